"""Lines that the benchmarks make themselves."""

import random
from itertools import permutations
from typing import Any

import numpy as np

from benchmarks.common import Library
from benchmarks.order_days import order_day
from solver import Instance, Options, solve

Line = dict[str, Any]

_OWN = Library(outside=None)
own = _OWN.read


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


def random_line(units: int, models: int) -> Line:
    """Each of its 20 stations is loaded to 96 %, and is 1.3 launch intervals long."""
    draw, stations = random.Random(0), 20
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


def hard_rule_days(units: int) -> list[Line]:
    """The six of this size in `instances/hard-rules/`."""
    return [own(name) for name in _OWN.names(f"hard-rules/*-{units}")]


def hard_rule_day(units: int, seed: int) -> Line:
    """Drawn around a sequence that meets five tight spacing rules, runs of 4 to 8 and, with an odd seed, 24 pairs."""
    draw, colours = random.Random(seed), [f"C{at}" for at in range(8)]
    forbidden = {one: draw.sample(sorted(set(colours) - {one}), 3 * (seed % 2)) for one in colours}
    cars: list[dict[str, Any]] = []
    colour = colours[0]
    while len(cars) < units:
        colour = draw.choice([one for one in colours if one not in (colour, *forbidden[colour])])
        cars += [{"colour": colour} for _ in range(draw.randint(4, 8))]
    rules: list[dict[str, Any]] = []
    for at_most, in_any in (1, 2), (2, 3), (1, 3), (2, 5), (1, 5):
        option = f"{at_most} in {in_any}"
        rules.append({"type": "spacing", "feature": option, "at_most": at_most, "in_any": in_any})
        for at, car in enumerate(cars):
            has_room = sum(other[option] for other in cars[max(0, at + 1 - in_any) : at]) < at_most
            car[option] = has_room and draw.random() < 0.78
    pairs = [{"after": one, "next": other} for one in colours for other in forbidden[one]]
    rules.append({"type": "changeover", "feature": "colour", "cost": 1, "min_run": 4, "max_run": 8, "pairs": pairs})
    draw.shuffle(cars)
    orders = [{"id": f"K{at}", "model": "Car", "features": car} for at, car in enumerate(cars)]
    return {"horizon": "open", "models": [{"name": "Car"}], "orders": orders, "rules": rules}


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


def _week_of_batches(orders: int, seed: int) -> tuple[Line, dict[tuple[str, str], int]]:
    """About 3,600 units in a few large orders, each due at a day's end. Also how dear each change of family is."""
    draw, families, stations = random.Random(seed), "ABCDEF", 10
    models: list[dict[str, Any]] = [
        {"name": f"{family}{at}", "features": {"family": family}, "mean": draw.choices(range(48, 63), k=stations)}
        for family in families
        for at in (1, 2, 3)
    ]
    sizes = [round(3_600 / orders * draw.uniform(0.3, 1.7)) for _ in range(orders)]
    book = [
        {"id": f"W{at}", "model": draw.choice(models)["name"], "quantity": size, "due": 800 * draw.randint(1, 5)}
        for at, size in enumerate(sizes)
    ]
    line = {
        "horizon": "open",
        "launch_interval": 60,
        "idle_cost": 0,
        "stations": [{"name": f"S{at}", "length": 75} for at in range(stations)],
        "models": models,
        "orders": [order | {"late_cost": 0.05} for order in book],
    }
    return line, {pair: draw.choice((600, 900, 1_800, 2_700)) for pair in permutations(families, 2)}


def with_changeover_cost(orders: int, seed: int) -> Line:
    """Like `batches-*`: changes of family are dear, a change of model costs less, and the last day is full."""
    line, changes = _week_of_batches(orders, seed)
    pairs = [{"after": one, "next": other, "cost": cost} for (one, other), cost in changes.items()]
    day = sum(order["quantity"] for order in line["orders"]) // 5
    return line | {
        "orders": [order | {"due": order["due"] // 800 * day} for order in line["orders"]],
        "rules": [
            {"type": "changeover", "feature": "family", "pairs": pairs},
            {"type": "changeover", "feature": "model", "cost": 240},
        ],
    }


def with_changeover_time(orders: int, seed: int) -> Line:
    """A change of family takes 10 to 45 takts. The models of one family may be mixed freely."""
    line, changes = _week_of_batches(orders, seed)
    pairs = [{"after": one, "next": other, "time": time} for (one, other), time in changes.items()]
    return line | {
        "rules": [{"type": "changeover", "feature": "family", "pairs": pairs}],
        "gaps": {"at_most": 0, "cost": 60},
    }


def enlarged(line: Line, factor: int) -> Line:
    """With quantities and due dates so many times as large."""
    orders = [order | {name: factor * order[name] for name in ("quantity", "due")} for order in line["orders"]]
    return line | {"orders": orders}


def with_spare_gaps(line: Line, cost: float) -> Line:
    """An empty carrier, at this cost, may relieve the stations or meet a spacing rule."""
    return line | {"horizon": "open", "idle_cost": 0, "gaps": {"cost": cost}}


def crowded_day(units: int, seed: int) -> Line:
    """Its three options are each ordered a little more often than a soft spacing rule allows. Gaps are cheap."""
    draw, ratios = random.Random(seed), {"roof": (1, 3), "hitch": (2, 5), "hybrid": (1, 4)}
    cars = ({name: draw.random() < 1.05 * most / span for name, (most, span) in ratios.items()} for _ in range(units))
    rules = [
        {"type": "spacing", "feature": name, "at_most": most, "in_any": span, "penalty": 100}
        for name, (most, span) in ratios.items()
    ]
    orders = [{"id": f"K{at}", "model": "Car", "features": car} for at, car in enumerate(cars)]
    return with_spare_gaps({"models": [{"name": "Car"}], "orders": orders, "rules": rules}, 30)


def replan() -> Line:
    """A day of orders that should stay near a plan of the working tree's, and take in a rush order."""
    day = days_of_orders(1)
    plan = solve(Instance.model_validate(day), Options(time_limit=2, simulation_runs=0)).orders
    rush = {"id": "rush", "model": "Van", "features": {"colour": "red"}, "due": 60}
    stability = {"type": "stability", "plan": plan, "cost": 0.15}
    return day | {"orders": [*day["orders"], rush], "rules": [*day["rules"], stability]}
