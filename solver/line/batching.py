"""Sequences in the fewest runs of one value.

Annealing does not find these where runs have a longest length: to save a run it must fill all the others at once.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from solver.arrays import Ints
from solver.line.construction import arrange
from solver.line.problem import Problem
from solver.terms.definitions import UNLIMITED, Neighbours, Runs


def batched(problem: Problem) -> Ints | None:
    """For the dearest changeover. None if there is none."""
    term = next((term for term in problem.terms if isinstance(term, Neighbours) and term.price), None)
    if term is None:
        return None
    units = np.repeat(np.arange(len(problem.demand), dtype=np.int32), problem.free_demand)
    units = units[np.argsort(term.value[units], kind="stable")]
    return arrange(problem, units, np.argsort(_values_in_runs(term, problem), kind="stable").astype(np.float64))


def longest_runs(term: Neighbours, problem: Problem) -> Ints:
    """That the hard rules allow of each of the term's values. Without a limit, more than any run can be."""
    longest = np.full(term.value.max() + 1, problem.units + 1, np.int32)
    for limit in _run_limits(term, problem):
        limited = limit.value[limit.value != UNLIMITED]
        longest[limited] = np.minimum(longest[limited], limit.reach)
    return longest


def open_run(term: Neighbours, problem: Problem, launched: Ints) -> tuple[int, int]:
    """The value that the previous and then the `launched` units end in, and how many more units its run may have."""
    previous, launched = (one[~problem.frame.is_gap[one]] for one in (problem.previous, launched))
    units = np.concatenate((previous, launched))
    values = term.value[units][::-1]
    length, room = int(np.argmax(np.append(values != values[0], True))), problem.units
    for limit in _run_limits(term, problem):
        if limit.value[units[-1]] != UNLIMITED:
            room = min(room, limit.reach - (length if limit.carry_over else min(length, len(launched))))
    return int(values[0]), max(0, room)


def _run_limits(term: Neighbours, problem: Problem) -> Iterator[Runs]:
    """The hard longest runs of some or all of the term's values."""
    for other in problem.terms:
        if isinstance(other, Runs) and other.price is None and other.longest:
            limited = np.where(np.isin(term.value, other.value), term.value, UNLIMITED)
            if np.array_equal(limited, other.value):
                yield other


def _values_in_runs(term: Neighbours, problem: Problem) -> list[int]:
    """The fixed units' last run goes on. Each next run is of the other value that has the most units left."""
    left = np.bincount(term.value, problem.free_demand).astype(int).tolist()
    longest = longest_runs(term, problem).tolist()
    if len(problem.for_rules.gapless.fixed):
        value, room = open_run(term, problem, problem.frozen)
    else:
        value = int(np.argmax(left))
        room = longest[value]
    waiting = [(-units, other) for other, units in enumerate(left) if units and other != value]
    heapq.heapify(waiting)
    values: list[int] = []
    while True:
        run = min(left[value], room) if waiting else left[value]
        values += [value] * run
        left[value] -= run
        if not waiting:
            return values
        following = heapq.heappop(waiting)[1]
        if left[value]:
            heapq.heappush(waiting, (-left[value], value))
        value, room = following, longest[following]
