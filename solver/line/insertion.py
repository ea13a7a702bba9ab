"""What one unit would cost at every other position, in time that grows with units × stations."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.problem import Problem
from solver.terms.inserting import Insertion

# For the expected cost: simulated days × units × stations, and the limits on those days.
DRAWS, FEWEST_DAYS, MOST_DAYS = 2_500_000, 2, 4_000


class Places(NamedTuple):
    """By the position, from 0, at which the unit would stand."""

    cost_change: Floats
    broken: dict[int | str, np.ndarray]  # by a rule's index, `windows`, `frozen` or `gap_limit`: where that is broken
    landing: np.ndarray  # its position once the needed gaps have changed


def places_for(problem: Problem, sequence: Ints, position: int, *, expected: bool, seed: int = 0) -> Places:
    """The unit at `position` is taken out and put back. With `expected`, the cost is that of a real day.

    The line must have no gaps. moving.py prices a move on one that has.
    """
    insertion, units = Insertion(sequence, position, problem.frame), problem.for_rules
    cost = _station_costs(problem, sequence, position, expected and problem.has_spread, seed)
    broken: dict[int | str, np.ndarray] = {}
    terms = [(at, term) for at, rule in enumerate(problem.instance.rules) for term in rule.terms(units)]
    for (index, term), amount in zip(terms, insertion.amounts([term for _, term in terms]), strict=True):
        if term.price is None:
            broken[index] = broken.get(index, False) | (amount > 0.5)
        else:
            cost += term.price * amount
    cost += insertion.summed(lambda kinds, at: units.late_cost[kinds] * np.maximum(0, at - units.due[kinds]))
    cost += insertion.summed(lambda kinds, at: units.early_cost[kinds] * np.maximum(0, units.timely[kinds] - at))
    outside = insertion.summed(lambda kinds, at: (at < units.earliest[kinds]) | (at > units.latest[kinds]))
    frozen = np.append(problem.frozen, np.full(len(sequence) - len(problem.frozen), -1))
    displaced = insertion.summed(lambda kinds, at: (frozen[at] >= 0) & (frozen[at] != kinds))
    broken |= {"windows": outside > 0, "frozen": displaced > 0}
    return Places(cost - cost[position], broken, np.arange(len(sequence)))


def unit_times(problem: Problem, line: Ints, draws: int | None, seed: int) -> Floats:
    """By [unit, day, station]: on as many days as the draws allow, or without any on one at planning times."""
    if draws is None:
        return problem.times[line][:, None]
    days = int(np.clip(draws // (len(line) * problem.stations), FEWEST_DAYS, MOST_DAYS))
    return problem.times_at(line, _scores(days, (len(line), problem.stations), seed)).swapaxes(0, 1)


def _station_costs(problem: Problem, sequence: Ints, position: int, expected: bool, seed: int) -> Floats:
    """Each unit keeps its drawn times wherever it stands, so the days' noise mostly cancels."""
    if not problem.stations:
        return np.zeros(len(sequence))
    line = np.concatenate((problem.previous, sequence))
    times = unit_times(problem, line, DRAWS if expected else None, seed)
    before, at = len(problem.previous), len(problem.previous) + position
    start = np.zeros_like(times[0])
    for row in times[:before]:
        start = _next_start(problem, start + row)
    return _with_unit_at_each_place(problem, start, np.delete(times, at, axis=0)[before:], times[at])


def _scores(days: int, shape: tuple[int, int], seed: int) -> Floats:
    """By [day, unit, station]. Over the days, each time takes evenly spaced quantiles, in a random order."""
    quantiles = np.array([NormalDist().inv_cdf((day + 0.5) / days) for day in range(days)])
    scores = np.broadcast_to(quantiles / quantiles.std(), (*shape, days))
    return np.moveaxis(np.random.default_rng(seed).permuted(scores, axis=2), 2, 0)


def _next_start(problem: Problem, finish: Floats) -> Floats:
    return np.maximum(0.0, np.minimum(finish, problem.limit) - problem.launch_interval)


class _Rest(NamedTuple):
    """What the units from some position on cost, by [day, station], as a function of the operator's start x.

    A later start first fills idle time, may then cost nothing, and at last becomes utility work. So the cost is
    `fixed` + idle cost × max(0, `idle_until` − x) + utility cost × max(0, x − `utility_from`).
    """

    fixed: Floats
    idle_until: Floats
    utility_from: Floats

    def cost(self, problem: Problem, start: Floats) -> float:
        idle, utility = np.maximum(0.0, self.idle_until - start), np.maximum(0.0, start - self.utility_from)
        return float((self.fixed + problem.idle_cost * idle + problem.utility_cost * utility).sum()) / len(start)

    def after(self, problem: Problem, time: Floats) -> "_Rest":
        """With one more unit in front."""
        reach = problem.limit - problem.launch_interval  # below 0 at a station that is shorter than the interval
        latest, slack = np.maximum(0.0, reach), problem.launch_interval - time
        unfilled = np.maximum(0.0, self.idle_until - latest) + latest - reach
        fixed = self.fixed + problem.idle_cost * unfilled + problem.utility_cost * np.maximum(0.0, -self.utility_from)
        return _Rest(fixed, *(np.minimum(np.maximum(0.0, edge), reach) + slack for edge in self[1:]))

    @classmethod
    def of_the_last(cls, problem: Problem, time: Floats) -> "_Rest":
        idle_until = np.minimum(problem.last_limit, problem.launch_interval) - time
        return cls(
            np.zeros_like(time) + problem.cyclic * problem.idle_cost * (problem.launch_interval - idle_until - time),
            idle_until if problem.cyclic else np.full_like(time, -np.inf),
            problem.last_limit - time,
        )


def _with_unit_at_each_place(problem: Problem, start: Floats, others: Floats, unit: Floats) -> Floats:
    """Times are by [day, station], and `others` has those of each other unit."""
    starts, costs = [start], np.zeros(len(others) + 1)
    for at, time in enumerate(others):
        finish = starts[-1] + time
        done = np.minimum(finish, problem.limit)
        idle = np.maximum(0.0, problem.launch_interval - done)
        costs[at + 1] = costs[at] + ((finish - done) @ problem.utility_cost + idle @ problem.idle_cost).mean()
        starts.append(_next_start(problem, finish))
    costs[-1] += _Rest.of_the_last(problem, unit).cost(problem, starts.pop())
    rest = None
    for at in reversed(range(len(others))):
        rest = _Rest.of_the_last(problem, others[at]) if rest is None else rest.after(problem, others[at])
        costs[at] += rest.after(problem, unit).cost(problem, starts.pop())
    return costs
