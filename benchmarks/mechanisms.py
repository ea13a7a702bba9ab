"""What each mechanism of the search gains: the cost without it, on its own kind of line."""

import dataclasses
import math
import sys
from collections.abc import Callable
from functools import cache
from statistics import geometric_mean
from typing import Any, NamedTuple
from unittest import mock

from benchmarks import drawn
from benchmarks.common import Library, table
from benchmarks.compare import Ratio, decided_cost
from benchmarks.drawn import hard_rule_days
from benchmarks.rules import until_met
from solver import Instance, Options, auto, solve
from solver.auto.annealing.choice import choose_parameters
from solver.auto.annealing.parameters import Parameters

SECONDS, SEEDS = 2, 5
DEFAULTS = Parameters()
HARD_DAYS = "Hard-rule days of 200, by the time to meet them"


class Mechanism(NamedTuple):
    name: str
    line: str
    without: dict[str, Any]  # the parameters that switch it off


def _but(field: str, *names: str) -> dict[str, Any]:
    return {field: tuple(name for name in getattr(DEFAULTS, field) if name not in names)}


MECHANISMS = [
    Mechanism("Far moves, sifted by the stations", "Every unit different", _but("moves", "far")),
    Mechanism("Adaptive move selection", "Every unit different", {"adaptivity": 0}),
    Mechanism("A chain for each thread", "Every unit different", {"shortest_stretch": DEFAULTS.shortest_stretch}),
    Mechanism("A cooler start on a slack line", "brammer-large/1041", {"slack_temperature": 1}),
    Mechanism("A hot start on a strained line", "Windows", {"strain_share": 0}),
    Mechanism("Moderate prices for dear stations", "dear-station-500", {"dear_station": 1e12}),
    Mechanism("Starting from the plan or the due dates", "A re-plan", _but("starts", "timely")),
    Mechanism("Colder short coolings", "A re-plan", {"ample_work": 1}),
    Mechanism("Rising prices for hard rules", "A hard rule against due dates", {"price_rise": 1}),
    Mechanism("Moves between units of one colour", HARD_DAYS, _but("moves", "alike")),
    Mechanism("Tiers", "renault-rules/024-38-3", {"tier_gap": math.inf}),
    Mechanism("A hotter start for wide windows", "roadef/025_38_1_EP_ENP_RAF", {"wide_window": math.inf}),
    Mechanism("Moves aimed at breaches", "csplib-large/pb_400_02", _but("moves", "breaches")),
    Mechanism("Moves of whole runs", "car-plant/0220", _but("moves", "runs")),
    Mechanism("Draining short runs", "car-plant/0223", {"draining": 0}),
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


_MADE: dict[str, Callable[[], drawn.Line]] = {
    "Every unit different": lambda: drawn.random_line(300, 300),
    "1,000 units of 150 models": lambda: drawn.random_line(1_000, 150),
    "Windows": lambda: drawn.with_windows(0),
    "A re-plan": drawn.replan,
    "Runs that must be full": _full_runs,
    "A hard rule against due dates": _rule_against_due_dates,
}


def _measure(library: Library, name: str) -> Callable[[int], float]:
    """From a seed to what the named line costs."""
    if name == HARD_DAYS:
        return lambda seed: geometric_mean(until_met(line, seed).runtime for line in hard_rule_days(200))
    line = Instance.model_validate(_MADE[name]()) if name in _MADE else library.load(name)

    def cost(seed: int) -> float:
        result = solve(line, Options(time_limit=SECONDS, seed=seed, simulation_runs=0))
        return decided_cost(line.model_dump(), result.model_dump())

    return cost


def _with_changes(measure: Callable[[int], float], changes: dict[str, Any]) -> list[float]:
    """A figure for each seed, with these changes to whatever parameters the line would get."""
    with mock.patch.object(
        auto, "choose_parameters", lambda *of: dataclasses.replace(choose_parameters(*of), **changes)
    ):
        return [measure(seed) for seed in range(SEEDS)]


def gains(library: Library) -> str:
    @cache
    def with_all(name: str) -> tuple[Callable[[int], float], list[float]]:
        measure = _measure(library, name)
        return measure, _with_changes(measure, {})

    rows = []
    for name, line, without in MECHANISMS:
        measure, costs = with_all(line)
        rows.append((name, f"`{'`, `'.join(without)}`", line, Ratio.of_runs(_with_changes(measure, without), costs)))
        print(*rows[-1], sep=" | ", file=sys.stderr)
    return table(("Mechanism", "Parameter", "Line", "Cost without it ÷ with it"), rows)
