"""Large orders as *pieces* of many like units, so that a search's work grows with the runs and not with the units."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Ints, numbered_rows
from solver.line.laying_out import families
from solver.line.problem import Problem
from solver.terms.definitions import Level, Neighbours, Windows

MOST_KINDS = 1_000  # An outline has a figure for each pair of them.


class Pieces(NamedTuple):
    """As in an `Order`."""

    units: Ints
    counts: Ints
    waits: Ints


def goes_alone(problem: Problem) -> Flags:
    """By kind: whether a run of it would break a spacing rule or a level."""
    alone = np.full(len(problem.demand), any(isinstance(term, Level) for term in problem.terms))
    for term in problem.terms:
        if isinstance(term, Windows) and term.at_most < term.span:
            alone |= term.marked == 1
    return alone


def has_large_orders(problem: Problem, size: float) -> bool:
    """Whether changeovers cost money or time, and the free units could go in pieces of this mean size."""
    free = problem.free_demand * ~problem.frame.is_gap
    pieces = np.where(goes_alone(problem), free, free > 0).sum()
    has_changeovers = any(isinstance(term, Neighbours) and term.price for term in problem.terms) or problem.needs
    return bool(has_changeovers and len(free) <= MOST_KINDS and 1 < pieces <= free.sum() / size)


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


def cut_anew(pieces: Pieces, alone: Flags, share: float, random: np.random.Generator) -> Pieces:
    """Like neighbours are joined, and this share of the runs is then cut in two. Most cuts are near an end."""
    units, counts, waits = pieces
    begins = np.cumsum(counts) - counts
    is_first = (np.diff(units, prepend=-1) != 0) | (waits > 0) | alone[units]
    firsts = begins[is_first]
    sizes = np.diff(firsts, append=counts.sum())
    offsets = (sizes ** random.random(len(sizes))).astype(np.int64)
    offsets = np.where(random.random(len(sizes)) < 0.5, offsets, sizes - offsets) % sizes
    cuts = np.union1d(firsts, (firsts + offsets)[random.random(len(sizes)) < share])
    old = np.searchsorted(begins, cuts, side="right") - 1
    return Pieces(units[old], np.diff(cuts, append=counts.sum()).astype(np.int32), waits[old] * (begins[old] == cuts))
