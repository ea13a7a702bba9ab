"""What each mechanism of the search gains: the cost without it, on its own kind of line."""

import dataclasses
import math
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple
from unittest import mock

from benchmarks import drawn
from benchmarks.common import Library, table
from benchmarks.compare import Ratio, decided_cost
from benchmarks.rules import until_met
from solver import Instance, Options, auto, solve
from solver.auto.annealing.choice import choose_parameters
from solver.auto.annealing.parameters import Parameters

SECONDS, SEEDS = 2, 4
DEFAULTS = Parameters()

Measure = Callable[[drawn.Line, int], float]  # from a line and a seed to a figure that should be low


class Mechanism(NamedTuple):
    name: str
    kind: str  # of line
    without: dict[str, Any]  # the parameters that switch it off


def _but(field: str, *names: str) -> dict[str, Any]:
    return {field: tuple(name for name in getattr(DEFAULTS, field) if name not in names)}


DISTINCT, HARD = "Few units alike", "Hard-rule days, by the time to meet them"
SHARING = {"shortest_stretch": DEFAULTS.shortest_stretch}
MECHANISMS = [
    Mechanism("Far moves, sifted by the stations", DISTINCT, _but("moves", "far")),
    Mechanism("Adaptive move selection", DISTINCT, {"adaptivity": 0}),
    Mechanism("A chain for each thread", DISTINCT, SHARING),
    Mechanism("A cooler start on a slack line", "Slack", {"slack_temperature": 1}),
    Mechanism("A hot start on a strained line", "Windows", {"strain_share": 0}),
    Mechanism("Moderate prices for dear stations", "A dear station", {"dear_station": 1e12}),
    Mechanism("Starting from the plan or the due dates", "A re-plan", _but("starts", "timely")),
    Mechanism("Colder short coolings", "A re-plan", {"ample_work": 1}),
    Mechanism("Rising prices for hard rules", "A hard rule against due dates", {"price_rise": 1}),
    Mechanism("Moves between units of one colour", HARD, _but("moves", "alike")),
    Mechanism("Moves aimed at breaches", HARD, _but("moves", "breaches")),
    Mechanism("Even work among hard rules", HARD, {"hard_adaptivity": DEFAULTS.adaptivity}),
    Mechanism("A chain for each thread", HARD, SHARING),
    Mechanism("Tiers", "Ranked goals", {"tier_gap": math.inf}),
    Mechanism("A hotter start for wide windows", "Wide windows", {"wide_window": math.inf}),
    Mechanism("Moves of whole runs", "Car plant", _but("moves", "runs")),
    Mechanism("Draining short runs", "Car plant", {"draining": 0}),
    Mechanism("Starting from the fewest runs", "Runs that must be full", _but("starts", "batched")),
]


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


def _cost(line: drawn.Line, seed: int) -> float:
    result = solve(Instance.model_validate(line), Options(time_limit=SECONDS, seed=seed, simulation_runs=0))
    return decided_cost(line, result.model_dump())


def _kinds(library: Library) -> dict[str, tuple[Measure, list[drawn.Line]]]:
    def named(*names: str) -> list[drawn.Line]:
        return [library.load(name).model_dump(mode="json", exclude_unset=True) for name in names]

    return {
        DISTINCT: (_cost, [drawn.random_line(350, 350), drawn.random_line(600, 200)]),
        "Slack": (_cost, named("brammer-large/1041", "brammer-large/966", "brammer-large/541")),
        "Windows": (_cost, [drawn.with_windows(3)]),
        "A dear station": (_cost, named("dear-station-500")),
        "A re-plan": (_cost, [drawn.replan()]),
        "A hard rule against due dates": (_cost, [_rule_against_due_dates()]),
        HARD: (lambda line, seed: until_met(line, seed).runtime, drawn.hard_rule_days(400)),
        "Ranked goals": (_cost, named("renault-rules/024-38-3", "renault-rules/048-39-1")),
        "Wide windows": (_cost, named("roadef/025_38_1_EP_ENP_RAF")),
        "Car plant": (_cost, named("car-plant/0220", "car-plant/0223", "car-plant/0224")),
        "Runs that must be full": (_cost, [_full_runs()]),
    }


def _figures(measure: Measure, lines: list[drawn.Line], changes: dict[str, Any]) -> list[float]:
    """For each seed, the lines' sum, with these changes to whatever parameters they would get."""
    with mock.patch.object(
        auto, "choose_parameters", lambda *of: dataclasses.replace(choose_parameters(*of), **changes)
    ):
        return [sum(measure(line, seed) for line in lines) for seed in range(SEEDS)]


def gains(library: Library) -> str:
    kinds, rows = _kinds(library), []
    with_all = cache(lambda kind: _figures(*kinds[kind], {}))
    for name, kind, without in MECHANISMS:
        ratio = Ratio.of_runs(_figures(*kinds[kind], without), with_all(kind))
        rows.append((name, f"`{'`, `'.join(without)}`", kind, len(kinds[kind][1]), ratio))
        print(*rows[-1], sep=" | ", file=sys.stderr)
    return table(("Mechanism", "Parameter", "Kind of line", "Lines", "Without it ÷ with it"), rows)
