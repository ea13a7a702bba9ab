"""Times and costs as integers, rounded so that a bound on them still holds for the real ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Longs
from solver.line.problem import Problem


@dataclass(frozen=True)
class Scaled:
    """Times are counted from the launch interval. Work and costs round down, and room rounds up."""

    step: Longs  # [model, station]
    room: Longs
    last_room: Longs
    start: Longs
    utility_cost: Longs
    idle_cost: Longs
    penalty: Longs
    change_cost: Longs
    unit: float  # the cost that 1 in the objective stands for
    offset: float

    @classmethod
    def of(cls, problem: Problem, resolution: float) -> "Scaled":
        """`resolution` is about the largest integer that a time or a cost may become."""
        interval, rules, used = problem.launch_interval, problem.rules, problem.demand > 0
        step = np.where(used[:, None], problem.times - interval, 0.0)
        farthest = problem.start + problem.demand @ np.maximum(0.0, step)
        room, last_room = (np.minimum(limit - interval, farthest) for limit in (problem.limit, problem.last_limit))
        times = np.concatenate((step.ravel(), room, last_room, problem.start))
        longest = max(interval, float(np.abs(times).max()))
        per_time = _scale(times, resolution / longest)

        penalty = np.maximum(0.0, rules.penalty) * per_time
        change_cost = rules.change_cost * per_time
        costs = np.concatenate((problem.utility_cost, problem.idle_cost, penalty, change_cost))
        stations = (problem.utility_cost + problem.idle_cost).sum() * 4 * longest * per_time
        dearest = problem.units * (stations + penalty @ rules.in_any + change_cost.sum())
        # The objective is reported as a double, so it must stay exact in one.
        per_cost = _scale(costs, min(resolution / costs[costs > 0].min(initial=resolution), 2.0**53 / max(dearest, 1)))

        steps, start = _round(step * per_time, np.floor), _round(problem.start * per_time, np.floor)
        # Work that was rounded away shows up as idle time that the real line does not have.
        lost = problem.demand @ (step - steps / per_time) + problem.start - start / per_time
        return cls(
            steps,
            _round(room * per_time, np.ceil),
            _round(last_room * per_time, np.ceil),
            start,
            _round(problem.utility_cost * per_cost, np.floor),
            _round(problem.idle_cost * per_cost, np.floor),
            _round(penalty * per_cost, np.floor),
            _round(change_cost * per_cost, np.floor),
            unit=1 / (per_time * per_cost),
            offset=float(problem.fixed_cost.sum() - problem.idle_cost @ lost),
        )

    def bound(self, objective: float) -> float:
        return objective * self.unit + self.offset


def _is_whole(values: Floats) -> np.ndarray:
    return np.isclose(values, np.rint(values), rtol=1e-13, atol=1e-10)


def _scale(values: Floats, most: float) -> float:
    """The least power of ten that makes every value whole, or else the largest that is allowed."""
    top = math.floor(math.log10(min(most, 1e100)))
    least = -math.ceil(math.log10(max(1e-100, float(np.abs(values).max())))) if values.any() else top
    return next((10.0**power for power in range(least, top) if _is_whole(values * 10.0**power).all()), 10.0**top)


def _round(values: Floats, direction: Callable[[Floats], Floats]) -> Longs:
    return np.where(_is_whole(values), np.rint(values), direction(values)).astype(np.int64)
