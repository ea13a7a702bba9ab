"""Large orders as *portions* of many like units, so that a search's work grows with the runs and not with the units."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Ints, numbered_rows
from solver.line.laying_out import families
from solver.line.problem import Problem
from solver.terms.definitions import Level, Neighbours, Places, Windows
from solver.terms.needing import need_between

MOST_KINDS = 1_000  # An outline has a figure for each pair of them.


class Portions(NamedTuple):
    """As in an `Order`."""

    units: Ints
    counts: Ints
    waits: Ints


def goes_alone(problem: Problem) -> Flags:
    """By kind: whether a run of it would have gaps between its units, or break a spacing rule or a level.

    Beside dates that cost, only hard rules count. The annealer's stages would settle the others with no eye on those.
    """
    kinds = np.arange(len(problem.demand), dtype=np.int32)
    alone = need_between(problem.needs, kinds, kinds) > 0
    has_dates = any(isinstance(term, Places) for term in problem.terms)
    for term in (term for term in problem.terms if term.price is None or not has_dates):
        alone |= term.marked == 1 if isinstance(term, Windows) and term.at_most < term.span else isinstance(term, Level)
    return alone


def has_large_orders(problem: Problem, size: float) -> bool:
    """Whether changeovers cost money or time, and the free units could go in portions of this mean size."""
    free = problem.free_demand * ~problem.frame.is_gap
    portions = np.where(goes_alone(problem), free, free > 0).sum()
    has_changeovers = problem.needs or any(isinstance(term, Neighbours) and term.price for term in problem.terms)
    are_large = len(free) <= MOST_KINDS and 1 < portions <= free.sum() / size
    return bool(has_changeovers and are_large)


def mean_run(problem: Problem, sequence: Ints) -> float:
    """How many units of one family the sequence has in a row."""
    family = families(problem)[sequence[~problem.frame.is_gap[sequence]]]
    return len(family) / (1 + np.count_nonzero(np.diff(family)))


def grouped(problem: Problem, units: Ints, long_run: float) -> Ints:
    """Like units join the first of them, within each run of a family if those are long. Those that go alone stay."""
    free, units = ~goes_alone(problem)[units], units.copy()
    run = np.cumsum(np.diff(families(problem)[units], prepend=-1) != 0) * (mean_run(problem, units) >= long_run)
    units[free] = units[free][np.argsort(numbered_rows(np.column_stack((run, units))[free]), kind="stable")]
    return units


def cut_anew(portions: Portions, alone: Flags, count: int, random: np.random.Generator) -> Portions:
    """Like neighbours are joined, and then runs are cut at up to so many places. Most cuts are near an end."""
    units, counts, waits = portions
    begins = np.cumsum(counts) - counts
    is_first = (np.diff(units, prepend=-1) != 0) | (waits > 0) | alone[units]
    firsts = begins[is_first]
    sizes = np.diff(firsts, append=counts.sum())
    runs = random.integers(len(sizes), size=count)
    offsets = (sizes[runs] ** random.random(count)).astype(np.int64) * random.choice((-1, 1), count)
    cuts = np.union1d(firsts, firsts[runs] + offsets % sizes[runs])
    old = np.searchsorted(begins, cuts, side="right") - 1
    return Portions(units[old], np.diff(cuts, append=counts.sum()).astype(np.int32), waits[old] * (begins[old] == cuts))
