"""Lines that the benchmarks make themselves."""

import json
import random
from typing import Any

import numpy as np

from benchmarks.common import HERE
from benchmarks.order_days import order_day
from solver import Instance, Options, solve

Line = dict[str, Any]


def own(name: str) -> Line:
    return dict(json.loads((HERE / "instances" / f"{name}.json").read_text()))


def _shuffled_orders(seed: int) -> tuple[Line, list[dict[str, Any]]]:
    """`orders-500` without demands, and an order for each of its units in a random sequence."""
    line = own("orders-500")
    models = [model["name"] for model in line["models"] for _ in range(model["demand"])]
    random.Random(seed).shuffle(models)
    line |= {"horizon": "open", "models": [model | {"demand": 0} for model in line["models"]]}
    return line, [{"id": f"K{at}", "model": model} for at, model in enumerate(models)]


def with_windows(seed: int, reach: int = 60) -> Line:
    """Each unit may stand within `reach` of its place in a random sequence."""
    line, orders = _shuffled_orders(seed)
    windows = ({"earliest": max(1, at - reach), "latest": at + reach} for at in range(1, len(orders) + 1))
    return line | {"orders": [order | window for order, window in zip(orders, windows, strict=True)]}


def with_due_dates(seed: int, slack: int = 60) -> Line:
    """Each unit is due up to `slack` positions after its place in a random sequence."""
    (line, orders), draw = _shuffled_orders(seed), random.Random(seed)
    return line | {"orders": [order | {"due": at + draw.randint(0, slack)} for at, order in enumerate(orders, 1)]}


def random_line(units: int, models: int, stations: int = 20) -> Line:
    """Each station is loaded to 96 %, and is 1.3 launch intervals long."""
    draw = random.Random(0)
    demands = [1] * models
    for _ in range(units - models):
        demands[draw.randrange(models)] += 1
    times = np.array([[draw.uniform(0.65, 1.35) for _ in range(stations)] for _ in demands])
    means = (times * 60 * 0.96 / np.average(times, axis=0, weights=demands)).round(1).tolist()
    return {
        "launch_interval": 60,
        "idle_cost": 0,
        "stations": [{"name": f"S{at}", "length": 78} for at in range(stations)],
        "models": [{"name": f"M{at}", "demand": demands[at], "mean": mean} for at, mean in enumerate(means)],
    }


def days_of_orders(days: int) -> Line:
    """Copies of one day's orders. Each is due at the end of its day or, for half of them, of the next."""
    day = {name: value for name, value in order_day().items() if name not in ("start_time", "time_zone", "breaks")}
    count = len(day["orders"])
    orders = [
        order | {"id": f"{order['id']}-{number}", "due": count * (number + 1 + at % 2), "late_cost": 5}
        for number in range(days)
        for at, order in enumerate(day["orders"])
    ]
    return day | {"orders": orders}


def replan() -> Line:
    """A day of orders that should stay near a plan of the working tree's, and take in a rush order."""
    day = days_of_orders(1)
    plan = solve(Instance.model_validate(day), Options(time_limit=2, simulation_runs=0)).orders
    rush = {"id": "rush", "model": "Van", "features": {"colour": "red"}, "due": 60}
    stability = {"type": "stability", "plan": plan, "cost": 0.15}
    return day | {"orders": [*day["orders"], rush], "rules": [*day["rules"], stability]}
