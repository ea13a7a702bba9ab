"""The gaps that a sequence needs. It is plain numpy, since a request is checked before any kernel is loaded."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints, Longs
from solver.terms.definitions import Needs, Neighbours
from solver.terms.table import Frame


def pair_amounts(term: Needs | Neighbours, before: Ints, after: Ints) -> Floats:
    """The term's table, for each model of `after` behind the one of `before`. The two are broadcast."""
    one, other, last = term.value[before], term.value[after], len(term.table) - 1
    return term.table[np.minimum(one, last), np.minimum(other, last)] * ((one != other) | (one < last))


def need_between(needs: Sequence[Needs], before: Ints, after: Ints) -> Longs:
    """The gaps that each model of `after` needs behind the one of `before`. The two are broadcast."""
    most = np.zeros(np.broadcast_shapes(before.shape, after.shape), np.int64)
    for term in needs:
        most = np.maximum(most, pair_amounts(term, before, after).astype(np.int64))
    return most


def need_behind(needs: Sequence[Needs], frame: Frame, past: Ints, after: Ints) -> Longs:
    """The gaps that each model of `after` still needs behind a sequence, which may end in gaps or have no unit."""
    units = np.flatnonzero(~frame.is_gap[past])[-1:]
    if not len(units):
        return np.zeros(len(after), np.int64)
    return np.maximum(0, need_between(needs, past[units], after) - (len(past) - 1 - units))


def largest_need(needs: Sequence[Needs]) -> int:
    """No unit needs more gaps before it."""
    return int(max((term.table.max() for term in needs), default=0))


def gaps_before(needs: Sequence[Needs], frame: Frame, sequence: Ints) -> tuple[Longs, Longs]:
    """For each unit of the sequence: how many new gaps stand directly before it, and how many it needs there."""
    places = np.flatnonzero(~frame.is_gap[sequence])
    units = sequence[places]
    needed = np.zeros(len(units), np.int64)
    needed[1:] = need_between(needs, units[:-1], units[1:])
    needed[:1] = need_behind(needs, frame, frame.previous, units[:1])
    return np.diff(places, prepend=-1) - 1, needed


def spaced(units: Ints, gaps: Longs, gap: int) -> Ints:
    """The units, each behind its number of gaps."""
    sequence = np.full(len(units) + int(gaps.sum()), gap, np.int32)
    sequence[np.cumsum(gaps + 1) - 1] = units
    return sequence
