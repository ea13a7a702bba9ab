"""What each mechanism of the search gains: the cost without it, on its own kind of line."""

import argparse
import dataclasses
import math
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple
from unittest import mock

from benchmarks import drawn
from benchmarks.common import Library, NeedsOutside, outside_folder, seed_count, table
from benchmarks.compare import Ratio, decided_cost
from benchmarks.rules import until_met
from solver import Instance, Options, auto, solve, warm_up
from solver.auto.annealing.choice import choose_parameters
from solver.auto.annealing.parameters import Parameters
from solver.line.problem import Problem

DEFAULTS = Parameters()


def _cost(line: drawn.Line, seed: int, seconds: float = 2) -> float:
    result = solve(Instance.model_validate(line), Options(time_limit=seconds, seed=seed, simulation_runs=0))
    return decided_cost(line, result.model_dump())


def _time_to_meet(line: drawn.Line, seed: int) -> float:
    return until_met(line, seed).runtime


class Kind(NamedTuple):
    """The lines that a mechanism is for. These kinds are narrower than those of suite.py."""

    name: str
    lines: Callable[[Library], list[drawn.Line]]
    seeds: int = 4
    measure: Callable[[drawn.Line, int], float] = _cost  # of a line, with a seed


class Mechanism(NamedTuple):
    name: str
    kind: Kind
    without: dict[str, Any]  # the parameters that switch it off


def _but(field: str, *names: str) -> dict[str, Any]:
    return {field: tuple(name for name in getattr(DEFAULTS, field) if name not in names)}


def _named(*names: str) -> Callable[[Library], list[drawn.Line]]:
    return lambda library: [library.read(name) for name in names]


def _rule_against_due_dates() -> drawn.Line:
    """A quarter of the orders are due sooner than a hard spacing rule lets them all be built."""
    line = drawn.with_due_dates(0)
    orders = [order | {"late_cost": 20} for order in line["orders"]]
    orders[::4] = [order | {"features": {"roof": True}, "due": 1 + order["due"] // 3} for order in orders[::4]]
    return line | {"orders": orders, "rules": [{"type": "spacing", "feature": "roof", "at_most": 1, "in_any": 3}]}


def _full_runs() -> drawn.Line:
    """The fewest changeovers leave no run shorter than the longest allowed."""
    models = [{"name": f"C{colour}", "demand": 15 * runs} for colour, runs in enumerate((20, 19, 10, 3))]
    rule = {"type": "changeover", "feature": "model", "cost": 1, "max_run": 15}
    return {"horizon": "open", "models": models, "rules": [rule]}


DISTINCT = Kind("Few units alike", lambda _: [drawn.random_line(350, 350), drawn.random_line(600, 200)])
DIFFERENT = Kind("No two units alike", lambda _: [drawn.random_line(280, 280), drawn.random_line(350, 350)])
SLACK = Kind("Slack", _named("brammer-large/1041", "brammer-large/966", "brammer-large/541"), seeds=12)
WINDOWS = Kind("Windows", lambda _: [drawn.with_windows(3)])
DEAR = Kind("A dear station", _named("dear-station-500"))
REPLAN = Kind("A re-plan", lambda _: [drawn.replan()])
CONFLICT = Kind("A hard rule against due dates", lambda _: [_rule_against_due_dates()])
# The other hard-rule days are mostly met in the opening, which would hide a gain.
TIGHTEST_DAYS = ("hard-rules/runs-pairs-400", "hard-rules/runs-windows-400")
HARD = Kind("Tight hard rules, by the time to meet them", _named(*TIGHTEST_DAYS), seeds=8, measure=_time_to_meet)
SPACING = Kind("Tight spacing", _named(*(f"csplib-large/pb_400_0{number}" for number in range(1, 8))))
RANKED = Kind("Ranked goals", _named("renault-rules/024-38-3", "renault-rules/048-39-1"), seeds=12)
WIDE = Kind("Wide windows", _named("roadef/025_38_1_EP_ENP_RAF"), seeds=6, measure=partial(_cost, seconds=6))
CAR_PLANT = Kind("Car plant", _named("car-plant/0220", "car-plant/0223", "car-plant/0224"))
FULL_RUNS = Kind("Runs that must be full", lambda _: [_full_runs()])
DATES = Kind("Due dates", lambda _: [drawn.with_due_dates(3)], measure=partial(_cost, seconds=3))
BATCHES = Kind("Large orders", _named("batches-40", "batches-100"), measure=partial(_cost, seconds=1))
FEW_BATCHES = Kind("A few very large orders", _named("batches-18"), measure=BATCHES.measure)
MANY_BATCHES = Kind(
    "300 large orders",
    lambda _: [drawn.enlarged(drawn.with_changeover_cost(300, 0), 3)],
    seeds=8,
    measure=BATCHES.measure,
)
CHANGEOVERS = Kind(
    "Changeovers that take time",
    lambda _: [drawn.enlarged(drawn.with_changeover_time(100, 0), factor) for factor in (1, 5)],
    measure=BATCHES.measure,
)
SPARE = Kind(
    "Spare gaps", lambda _: [drawn.with_spare_gaps(drawn.own("orders-500"), 30), drawn.crowded_day(600, 0)], seeds=6
)

SHARING = {"shortest_stretch": DEFAULTS.shortest_stretch}
MECHANISMS = [
    Mechanism("Far moves, sifted by the stations", DISTINCT, _but("moves", "far")),
    Mechanism("Far moves aimed at strain", DISTINCT, {"aims_at_strain": False}),
    Mechanism("Adaptive move selection", DISTINCT, {"adaptivity": 0}),
    Mechanism("A chain for each thread", DIFFERENT, SHARING),
    Mechanism("A cooler start on a slack line", SLACK, {"slack_temperature": 1}),
    Mechanism("A hot start on a strained line", WINDOWS, {"strain_share": 0}),
    Mechanism("Lateness that starts dear", DATES, {"lateness_price": 1}),
    Mechanism("Moderate prices for dear stations", DEAR, {"dear_station": 1e12}),
    Mechanism("Starting from the plan or the due dates", REPLAN, _but("starts", "timely")),
    Mechanism("Colder short coolings", REPLAN, {"ample_work": 1}),
    Mechanism("Rising prices for hard rules", CONFLICT, {"price_rise": 1}),
    Mechanism("Moves between units of one colour", HARD, _but("moves", "alike")),
    Mechanism("Even work among hard rules", HARD, {"hard_adaptivity": DEFAULTS.adaptivity}),
    Mechanism("A chain for each thread", HARD, SHARING),
    Mechanism("Moves aimed at breaches", SPACING, _but("moves", "breaches")),
    Mechanism("Tiers", RANKED, {"tier_gap": math.inf}),
    Mechanism("A hotter start for wide windows", WIDE, {"wide_window": math.inf}),
    Mechanism("Moves of whole runs", CAR_PLANT, _but("moves", "runs")),
    Mechanism("Starting from the fewest runs", FULL_RUNS, _but("starts", "batched")),
    Mechanism("Reordering large orders in portions", BATCHES, {"large_order": math.inf}),
    Mechanism("Splitting large orders", FEW_BATCHES, {"cuts": 0}),
    Mechanism("Sifting moves by their outline", MANY_BATCHES, {"outlines": False}),
    Mechanism("Reordering units with their gaps", CHANGEOVERS, {"reordering_share": 0}),
    Mechanism("No soft stages, and dear hard rules, among long runs", CHANGEOVERS, {"long_run": math.inf}),
    Mechanism("Moves of spare gaps", SPARE, _but("moves", "gaps")),
    Mechanism("A chain for each thread, among spare gaps", SPARE, SHARING),
]


def _changes_parameters(mechanism: Mechanism, line: drawn.Line) -> bool:
    problem = Problem.from_instance(Instance.model_validate(line))
    chosen = choose_parameters(problem.with_length(problem.units + problem.is_elastic), "chance")
    return dataclasses.replace(chosen, **mechanism.without) != chosen


def _figure(kind: Kind, lines: list[drawn.Line], changes: dict[str, Any], seed: int) -> float:
    """The lines' sum, with these changes to whatever parameters they would get."""
    with mock.patch.object(
        auto, "choose_parameters", lambda *of: dataclasses.replace(choose_parameters(*of), **changes)
    ):
        return sum(kind.measure(line, seed) for line in lines)


def gains(library: Library, chosen: Sequence[Mechanism] = MECHANISMS, seeds: int | None = None) -> str:
    """Within a kind the sides take turns, so that a slow minute of the machine hits them all."""
    kinds, rows = {kind: kind.lines(library) for kind in dict.fromkeys(one.kind for one in chosen)}, []
    for one in chosen:
        if not any(_changes_parameters(one, line) for line in kinds[one.kind]):
            raise SystemExit(f"The row {one.name!r} switches nothing off: its lines already get {one.without}.")
    warm_up()
    for kind, lines in kinds.items():
        own = [one for one in chosen if one.kind == kind]
        sides = [{}, *(one.without for one in own)]
        count = seeds or kind.seeds
        runs = [[_figure(kind, lines, changes, seed) for changes in sides] for seed in range(count)]
        with_all, *others = zip(*runs, strict=True)
        for one, without in zip(own, others, strict=True):
            ratio = Ratio.of_runs(without, with_all)
            rows.append((one.name, f"`{'`, `'.join(one.without)}`", kind.name, len(lines), count, ratio))
            print(*rows[-1], sep=" | ", file=sys.stderr)
    return table(("Mechanism", "Parameter", "Kind of line", "Lines", "Seeds", "Without it ÷ with it"), rows)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.mechanisms", description=__doc__)
    parser.add_argument("words", nargs="+", metavar="WORD", help="the mechanisms with this in their names")
    parser.add_argument("--outside", type=outside_folder, help="the folder of third-party instances")
    parser.add_argument("--seeds", type=seed_count, help="runs of each line on each side (default: as in the table)")
    arguments = parser.parse_args()
    found = {word: [one for one in MECHANISMS if word.lower() in one.name.lower()] for word in arguments.words}
    if unknown := [word for word, named in found.items() if not named]:
        parser.error(f"no mechanism has {unknown[0]!r} in its name. See the table in docs/benchmarks.md")
    chosen = [one for one in MECHANISMS if any(one in named for named in found.values())]
    try:
        print(gains(Library(arguments.outside), chosen, arguments.seeds))
    except NeedsOutside as missing:
        parser.error(str(missing))


if __name__ == "__main__":
    main()
