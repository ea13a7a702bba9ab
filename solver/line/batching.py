"""Sequences in the fewest runs of one value.

Annealing does not find these where runs have a longest length: to save a run it must fill all the others at once.
"""

import heapq

import numpy as np

from solver.arrays import Ints
from solver.line.construction import arrange
from solver.line.problem import Problem
from solver.terms.definitions import Neighbours, Runs


def batched(problem: Problem) -> Ints | None:
    """For the dearest changeover. None if there is none."""
    term = next((term for term in problem.terms if isinstance(term, Neighbours) and term.price), None)
    if term is None:
        return None
    units = np.repeat(np.arange(len(problem.demand), dtype=np.int32), problem.free_demand)
    units = units[np.argsort(term.value[units], kind="stable")]
    return arrange(problem, units, np.argsort(_values_in_runs(term, problem), kind="stable").astype(np.float64))


def longest_run(term: Neighbours, problem: Problem) -> int:
    """That the hard rules allow of the term's values. Without a limit, more than any run can be."""
    runs = (other for other in problem.terms if isinstance(other, Runs) and other.price is None)
    limits = (other.longest for other in runs if other.longest and np.array_equal(other.value, term.value))
    return min(limits, default=problem.units + len(problem.previous))


def last_run(term: Neighbours, units: Ints) -> tuple[int, int]:
    """Its value and its length."""
    values = term.value[units][::-1]
    return int(values[0]), int(np.argmax(np.append(values != values[0], True)))


def _values_in_runs(term: Neighbours, problem: Problem) -> list[int]:
    """The fixed units' last run goes on. Each next run is of the other value that has the most units left."""
    left, longest = np.bincount(term.value, problem.free_demand).astype(int).tolist(), longest_run(term, problem)
    fixed = np.concatenate((problem.previous, problem.frozen))
    value, length = last_run(term, fixed) if len(fixed) else (int(np.argmax(left)), 0)
    waiting = [(-units, other) for other, units in enumerate(left) if units and other != value]
    heapq.heapify(waiting)
    values: list[int] = []
    while True:
        run = min(left[value], max(0, longest - length)) if waiting else left[value]
        values += [value] * run
        left[value] -= run
        if not waiting:
            return values
        following = heapq.heappop(waiting)[1]
        if left[value]:
            heapq.heappush(waiting, (-left[value], value))
        value, length = following, 0
