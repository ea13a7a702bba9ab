"""Days behind a buffer. Each has a `line`, `orders` in their released order, `arrivals`, and the buffer's shape."""

import random
from typing import Any, NamedTuple

from benchmarks.drawn import Line
from benchmarks.order_days import order_day
from solver import Instance, Options, evaluate, solve
from solver.buffer.day import Day
from solver.buffer.replay import Shape, after_rework, distances, replay
from solver.buffer.searching import Outlook

CARS, REWORK, DELAY = 500, 0.08, (20, 80)
RATIOS = (1, 2), (2, 3), (1, 3), (2, 5), (1, 5)


class Outcome(NamedTuple):
    cost: float  # of rules and utility work, and the `stability_cost` for each place that a unit ends from its own
    violations: int
    utility_time: float
    distance: int


def _released(line: Line, orders: list[dict[str, Any]], seed: int, **shape: float) -> Line:
    options = Options(time_limit=60, max_iterations=20_000_000, threads=1, seed=seed, simulation_runs=0)
    release = solve(Instance.model_validate(line | {"orders": orders}), options).orders or []
    by_id = {order["id"]: order for order in orders}
    day = {"line": line, "orders": [by_id[name] for name in release], "lane_length": 6, "fill": 30} | shape
    return day | {"arrivals": after_rework(list(filter(None, release)), REWORK, DELAY, seed)}


def spacing_day(lanes: int, load: float, seed: int) -> Line:
    """Each of five options is ordered this share as often as its soft spacing rule allows."""
    draw, rules = random.Random(seed), []
    cars: list[dict[str, bool]] = [{} for _ in range(CARS)]
    for number, (most, span) in enumerate(RATIOS, 1):
        rules.append(
            {"type": "spacing", "feature": f"option-{number}", "at_most": most, "in_any": span, "penalty": 100}
        )
        for car in draw.sample(cars, round(CARS * load * most / span)):
            car[f"option-{number}"] = True
    line = {"horizon": "open", "models": [{"name": "Car"}], "rules": rules}
    orders = [{"id": f"K{at}", "model": "Car", "features": car} for at, car in enumerate(cars)]
    return _released(line, orders, seed, lanes=lanes, stability_cost=1)


def painted_day(seed: int) -> Line:
    """Half of `examples/order-day.json`, without its dates and spreads: 40 stations, spacing, and paint batches."""
    day = order_day()
    line = {
        name: day[name] for name in ("horizon", "launch_interval", "utility_cost", "idle_cost", "stations", "rules")
    }
    for name in ("models", "extra_times"):
        line[name] = [{field: value for field, value in one.items() if field != "std_dev"} for one in day[name]]
    orders = [{name: one[name] for name in ("id", "model", "features")} for one in day["orders"]]
    return _released(line, random.Random(seed).sample(orders, CARS), seed, lanes=6, stability_cost=1)


def outcome_of(day: Line, sequence: list[str | None]) -> Outcome:
    line = day["line"]
    result = evaluate(Instance.model_validate(line | {"orders": day["orders"]}), sequence, simulation_runs=0)
    distance = sum(distances([order["id"] for order in day["orders"]], sequence))
    cost = result.rule_cost + result.utility_time * (line.get("utility_cost", 1) + line.get("idle_cost", 1))
    violations = sum(rule.violations for rule in result.rules)
    return Outcome(cost + day["stability_cost"] * distance, violations, result.utility_time, distance)


def replayed(day: Line, seconds: float | None, outlook: Outlook | None = None) -> Outcome:
    release = {"type": "stability", "plan": [order["id"] for order in day["orders"]], "cost": day["stability_cost"]}
    line = day["line"] | {"orders": day["orders"], "rules": [*day["line"]["rules"], release]}
    shape = Shape(day["lanes"], day["lane_length"], day["fill"])
    return outcome_of(day, list(replay(Day(Instance.model_validate(line), outlook), day["arrivals"], shape, seconds)))
