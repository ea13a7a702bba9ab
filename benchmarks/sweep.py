"""Generated lines from all corners, to find the kinds that the search is weak on."""

import random
from typing import Any, NamedTuple

from benchmarks.common import Library, gap, table
from solver import Instance, Options, Result, solve


class Shape(NamedTuple):
    units: int = 300
    models: int = 30
    stations: int = 20
    load: float = 0.96  # mean time, in launch intervals
    length: float = 1.3  # in launch intervals
    horizon: str = "cyclic"
    cost_range: float = 1  # the dearest station's cost over the cheapest's
    frozen: float = 0  # share of the units
    has_rules: bool = False
    has_due_dates: bool = False


SHAPES = {
    "The middle": Shape(),
    "100 units": Shape(units=100, models=15),
    "3,000 units": Shape(units=3_000, models=80, stations=40),
    "Four models": Shape(models=4),
    "1,000 units of 150 models": Shape(units=1_000, models=150),
    "Every unit different": Shape(models=300),
    "Light load": Shape(load=0.91),
    "Overloaded": Shape(load=1.01),
    "Short stations": Shape(length=1.1),
    "Long stations": Shape(length=1.9, load=0.995),
    "Costs 1 to 1,000": Shape(cost_range=1_000),
    "Open, 80 % frozen": Shape(units=1_000, horizon="open", frozen=0.8),
    "Spacing and paint": Shape(horizon="open", has_rules=True),
    "Due dates": Shape(horizon="open", has_due_dates=True),
}


def line_of(shape: Shape, seed: int = 0) -> Instance:
    draw = random.Random(seed)
    units = [f"M{at % shape.models}" for at in range(shape.models)]
    units += [f"M{draw.randrange(shape.models)}" for _ in range(shape.units - shape.models)]
    draw.shuffle(units)
    demands = [units.count(f"M{at}") for at in range(shape.models)]
    columns = [[draw.uniform(0.65, 1.35) for _ in demands] for _ in range(shape.stations)]
    scales = [60 * shape.load * shape.units / sum(map(float.__mul__, one, demands)) for one in columns]
    models: list[dict[str, Any]] = [
        {
            "name": f"M{at}",
            "demand": 0 if shape.has_due_dates else demand,
            "mean": [round(column[at] * scale, 1) for column, scale in zip(columns, scales, strict=True)],
            "features": {"roof": at % 4 == 0, "colour": f"C{draw.randrange(5)}"},
        }
        for at, demand in enumerate(demands)
    ]
    costs = [round(shape.cost_range ** draw.random(), 1) for _ in columns]
    line: dict[str, Any] = {"launch_interval": 60, "idle_cost": 0, "horizon": shape.horizon, "models": models}
    line["stations"] = [
        {"name": f"S{at}", "length": 60 * shape.length, "utility_cost": one} for at, one in enumerate(costs)
    ]
    line["frozen"] = units[: int(shape.frozen * shape.units)]
    if shape.has_rules:
        spacing = {"type": "spacing", "feature": "roof", "at_most": 1, "in_any": 2}
        line["rules"] = [spacing, {"type": "changeover", "feature": "colour", "cost": 5, "max_run": 15}]
    if shape.has_due_dates:
        line["orders"] = [
            {"id": f"K{at}", "model": name, "due": at + draw.randint(1, 80)} for at, name in enumerate(units)
        ]
    return Instance.model_validate(line)


def _solved(line: Instance, seconds: float, seed: int) -> Result:
    result = solve(line, Options(time_limit=seconds, seed=seed, simulation_runs=0))
    assert result.feasible
    return result


def corners(_: Library) -> str:
    """Idle time is free on these lines, so the whole cost depends on the order, but for that of frozen units."""
    rows = []
    for name, shape in SHAPES.items():
        short, *long = (_solved(line_of(shape), seconds, seed) for seed, seconds in enumerate((10, 30, 30)))
        best = min(result.cost for result in long)
        bound = max(result.lower_bound or 0 for result in long)
        rows.append(
            (name, f"{short.cost:,.1f}", f"{best:,.1f}", gap(short.cost, best) if best else "", f"{bound:,.1f}")
        )
    return table(("Line", "10 s", "Best of two runs of 30 s", "Gap", "Lower bound"), rows)
