"""A day behind a buffer, and what its sequences come to. The command line and the page both replay one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from app.wording.tally import duration
from solver import Instance, evaluate
from solver.buffer.day import Day
from solver.buffer.replay import Shape, distances
from solver.request.buffer import MOST_UNITS
from solver.rules.stability import Stability
from solver.schema.fields import rounded

PRICELESS = "A hard rule has no price, so a cost leaves its violations out."


def usual_shape(lanes: int, lane_length: int) -> Shape:
    """A full buffer would leave an arriving unit no choice of lane."""
    return Shape(lanes, lane_length, min(MOST_UNITS, math.ceil(lanes * lane_length * 5 / 6)))


def day_of(line: Instance, release: list[str], stability_cost: float) -> Day:
    stability = Stability(type="stability", plan=list(release), cost=stability_cost)
    return Day(line.model_copy(update={"rules": [*line.rules, stability]}))


@dataclass(frozen=True)
class Figures:
    """Of one sequence. Its `cost` is that of the line, and the stability cost for each place of its `distance`."""

    violations: int
    hard_violations: int
    late_units: int
    gaps: int
    utility_time: float
    distance: int
    cost: float


def figures_of(line: Instance, release: list[str], sequence: Sequence[str | None], stability_cost: float) -> Figures:
    result, distance = evaluate(line, sequence), sum(distances(release, sequence))
    real, broken = result.simulation, [one for one in result.violations if one.type != "due"]
    return Figures(
        violations=sum(one.count for one in broken),
        hard_violations=sum(one.count for one in broken if one.hard),
        late_units=result.late_units,
        gaps=result.gaps,
        utility_time=real.expected_utility_time if real else result.utility_time,
        distance=distance,
        cost=(real.expected_cost if real else result.cost) + stability_cost * distance,
    )


def figure_rows(own: Sequence[Figures], time_unit: str | None) -> dict[str, list[str]]:
    """A cell for each sequence, by the row's label. A count that is 0 in all of them has no row."""
    rows = {
        "Violations": [f"{one.violations:,}" for one in own],
        "Of hard rules": [f"{one.hard_violations:,}" for one in own] * any(one.hard_violations for one in own),
        "Late units": [f"{one.late_units:,}" for one in own] * any(one.late_units for one in own),
        "Gaps": [f"{one.gaps:,}" for one in own] * any(one.gaps for one in own),
        "Utility work": [duration(one.utility_time, time_unit) for one in own],
        "Distance from the release": [f"{one.distance:,}" for one in own],
        "Cost": [rounded(one.cost) for one in own],
    }
    return {label: cells for label, cells in rows.items() if cells}
