"""The part of a line's cost that depends on the order, in the form that the searches and bounds work on.

A station becomes a *gauge*. With `step` = time − launch interval and `room` = time in the station − launch interval:

    reach = start + step;   pay max(0, reach − room);   next start = clip(reach, 0, room)

Idle time is total capacity less total work plus utility time, so a unit of utility time costs utility_cost +
idle_cost and idle time itself drops out. Each gauge is multiplied by that weight, which turns its times into costs.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.line.problem import Problem


@dataclass(frozen=True, eq=False)
class Gauges:
    """Cost = constant + what every unit but the last pays + `ending` of the last. |step| ≤ room in every gauge."""

    step: Floats  # [model, gauge]
    room: Floats
    start: Floats
    last_room: Floats
    drift: Floats  # idle cost's share of the weight, where the last unit's idle time is not counted
    last_extra: Floats  # [model]
    constant: float

    def ending(self, start: Floats | float) -> Floats:
        """What each model pays in each gauge as the last unit, besides `last_extra`."""
        reach = start + self.step
        return (1 - self.drift) * np.maximum(0.0, reach - self.last_room) + self.drift * reach

    def after(self, models: Ints) -> tuple[Floats, float]:
        """The starts after these units, and what they pay."""
        start, paid = self.start, 0.0
        for model in models:
            reach = start + self.step[model]
            paid += float(np.maximum(0.0, reach - self.room).sum())
            start = np.clip(reach, 0.0, self.room)
        return start, paid

    def only(self, gauges: NDArray[np.intp], last_extra: Floats, constant: float = 0.0) -> "Gauges":
        """These gauges alone, with the given ending and constant."""
        return Gauges(
            self.step[:, gauges],
            self.room[gauges],
            self.start[gauges],
            self.last_room[gauges],
            self.drift[gauges],
            last_extra,
            constant,
        )

    def for_models(self, models: Ints) -> "Gauges":
        """With rows for these models, in their order."""
        return replace(self, step=self.step[models], last_extra=self.last_extra[models])


def planned_gauges(problem: Problem) -> Gauges:
    """At planning times, with a row for each model."""
    return build_gauges(problem, problem.times, problem.start, problem.demand)


def build_gauges(problem: Problem, times: Floats, start: Floats, demand: Ints) -> Gauges:
    """`times` has a row for each entry of `demand` and a column for each station."""
    interval = problem.launch_interval
    weight = problem.utility_cost + problem.idle_cost
    drift = np.zeros_like(weight)
    if not problem.cyclic:
        np.divide(problem.idle_cost, weight, out=drift, where=weight > 0)
    step = (times - interval) * weight
    room = (problem.limit - interval) * weight
    constant = problem.fixed_cost.sum() - problem.idle_cost @ (demand @ (times - interval) + start)
    start = start * weight

    # Work that fits from no start is paid whatever the order.
    unfit = np.maximum(0.0, step - room)
    constant += (demand @ unfit).sum()
    zero = np.zeros(len(step))
    whole = Gauges(step, room, start, (problem.last_limit - interval) * weight, drift, zero, 0.0)

    # No start gets further than all the positive steps together, so any room beyond that is never used.
    farthest = start + demand @ np.maximum(0.0, step)
    room = np.maximum(0.0, np.minimum(room, farthest))
    clipped = Gauges(np.clip(step, -room, room), room, start, np.clip(whole.last_room, 0.0, room), drift, zero, 0.0)
    last_extra = (whole.ending(0.0) - unfit - clipped.ending(0.0)).sum(axis=1)
    return clipped.only(np.flatnonzero(room > 0), last_extra, float(constant))
