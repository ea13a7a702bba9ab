"""Times and costs as integers, rounded so that a bound on them still holds for the real ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Longs
from solver.line.problem import Problem
from solver.terms.definitions import Level, Neighbours, Places, Ranges, Term, Usage, tolerated
from solver.terms.table import rates

# A level's squares must leave room in the objective for the digits of its price.
LARGEST_STEP, LARGEST_SQUARES = 3e5, 1e15
LARGEST_USE = 1e15


@dataclass(frozen=True)
class Deviations:
    """A level in integers: by how much each model takes each part from its even use."""

    steps: Longs  # [part, model]
    widest: Longs  # [part]: no running total is further from 0
    error: float  # the most that rounding has moved a step
    price: float  # of a square of 1

    @classmethod
    def of(cls, term: Level, problem: Problem, resolution: float) -> "Deviations":
        rate, units = rates(term, problem.demand), problem.units
        parts = np.unique(term.part[(term.use != 0) & (problem.demand > 0)])
        exact = ((term.part == parts[:, None]) * term.use - rate[parts, None]) * (problem.demand > 0)
        if not exact.any():
            return cls(np.zeros((0, len(term.use)), np.int64), np.zeros(0, np.int64), 0.0, 0.0)
        squares = units * float(((np.maximum(0.0, exact) @ problem.demand) ** 2).sum())
        most = min(
            min(resolution, LARGEST_STEP) / np.abs(exact).max(), math.sqrt(LARGEST_SQUARES / max(squares, 1e-200))
        )
        # Whole uses have rates that are whole in 1 / units.
        scale = units * _scale(exact * units, most / units)
        steps = np.rint(exact * scale).astype(np.int64)
        error = 0.0 if _is_whole(exact * scale).all() else 0.5
        widest = np.maximum(np.maximum(0, steps) @ problem.demand, np.maximum(0, -steps) @ problem.demand)
        return cls(steps, widest, error, (term.price or 0.0) / scale**2)


@dataclass(frozen=True)
class Parts:
    """A usage in integers. It is as fine at every resolution, since it decides whether a hard rule is met."""

    use: Longs  # [model]
    limits: Longs  # [stretch]
    whole: int  # what one part counts

    @classmethod
    def of(cls, term: Usage, problem: Problem) -> "Parts":
        use = term.use * (problem.demand > 0)
        largest = max(1.0, problem.units * np.abs(use).sum(), -term.limits.min(initial=0.0))
        whole = max(1.0, _scale(use, LARGEST_USE / largest))
        limits = tolerated(np.minimum(term.limits, np.abs(use) @ problem.demand)) * whole
        return cls(_round(use * whole, np.floor), np.floor(limits).astype(np.int64), int(whole))


@dataclass(frozen=True)
class Scaled:
    """Times are counted from the launch interval. Work and costs round down, and room rounds up."""

    step: Longs  # [model, station]
    room: Longs
    last_room: Longs
    start: Longs
    utility_cost: Longs
    idle_cost: Longs
    levels: dict[Level, Deviations]
    unit: float  # the cost that 1 in the objective stands for
    offset: float

    @classmethod
    def of(cls, problem: Problem, resolution: float) -> "Scaled":
        """`resolution` is about the largest integer that a time or a cost may become."""
        interval, used = problem.launch_interval, problem.demand > 0
        step = np.where(used[:, None], problem.times - interval, 0.0)
        farthest = problem.start + problem.demand @ np.maximum(0.0, step)
        room, last_room = (np.minimum(limit - interval, farthest) for limit in (problem.limit, problem.last_limit))
        times = np.concatenate((step.ravel(), room, last_room, problem.start))
        longest = max(interval, float(np.abs(times).max(initial=0.0)))
        per_time = _scale(times, resolution / longest) if problem.stations else 1.0

        levels = {term: Deviations.of(term, problem, resolution) for term in problem.terms if isinstance(term, Level)}
        priced = [_prices(term, levels, problem.units) for term in problem.terms if term.price]
        costs = np.concatenate((problem.utility_cost, problem.idle_cost, *(prices * per_time for prices, _ in priced)))
        stations = (problem.utility_cost + problem.idle_cost).sum() * 4 * longest
        dearest = problem.units * per_time * (stations + sum(prices.max() * most for prices, most in priced))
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
            levels,
            unit=1 / (per_time * per_cost),
            offset=float(problem.fixed_cost.sum() - problem.idle_cost @ lost),
        )

    def cost(self, cost: float | Floats) -> Longs:
        return _round(np.asarray(cost) / self.unit, np.floor)

    def bound(self, objective: float) -> float:
        return objective * self.unit + self.offset


def _prices(term: Term, levels: dict[Level, Deviations], units: int) -> tuple[Floats, float]:
    """The prices in a soft term, and how often the highest may be paid for one unit."""
    price = np.array([term.price])
    match term:
        case Level():
            return np.array([levels[term].price]), float((levels[term].widest.astype(float) ** 2).sum())
        case Neighbours():
            return price * term.table.ravel(), 1
        case Places():
            return price * term.weight, max(units, float(term.first.max()))
        case Ranges():
            return price, 1 + max(0, -term.at_most)
        case Usage():
            lacking = 1 - term.limits.min(initial=0.0) / units
            return price, len(term.stops) * (np.abs(term.use).max() + lacking)
    return price, 2 * (term.reach + 1)


def _is_whole(values: Floats) -> np.ndarray:
    return np.isclose(values, np.rint(values), rtol=1e-13, atol=1e-10)


def _scale(values: Floats, most: float) -> float:
    """The least power of ten that makes every value whole, or else the largest that is allowed."""
    top = math.floor(math.log10(min(most, 1e100)))
    least = -math.ceil(math.log10(max(1e-100, float(np.abs(values).max())))) if values.any() else top
    return next((10.0**power for power in range(least, top) if _is_whole(values * 10.0**power).all()), 10.0**top)


def _round(values: Floats, direction: Callable[[Floats], Floats]) -> Longs:
    return np.where(_is_whole(values), np.rint(values), direction(values)).astype(np.int64)
