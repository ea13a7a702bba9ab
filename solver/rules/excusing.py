"""Hard terms that do not blame the frozen units for what they alone break.

Each frozen and previous unit is then a kind of its own. So a term lets one off by no longer marking it, and the engines
need to know nothing of it. The last of them stay marked, since the free units must still follow them rightly.
"""

from collections import deque
from dataclasses import replace
from itertools import groupby

import numpy as np

from solver.arrays import Floats, Ints
from solver.rules.units import Units
from solver.terms.definitions import BEHIND, UNLIMITED, Neighbours, Precedence, Ranges, Runs, Term, Usage, Windows


def excused(term: Term, units: Units) -> list[Term]:
    """The terms that count what the free units add to this one's amount."""
    if len(units.frozen) == units.count:
        return []
    if isinstance(term, Precedence):
        return [replace(term, role=_set(term.role, units.frozen[term.role[units.frozen] == BEHIND], 0))]
    if isinstance(term, Ranges):
        return [replace(term, marked=_set(term.marked, _beyond_ranges(term, units.frozen), 0))]
    if isinstance(term, Usage):
        return [replace(term, limits=_raised_limits(term, units.frozen))]
    if isinstance(term, Neighbours | Runs):
        units = units.gapless
    sees_previous = not isinstance(term, Runs) or term.carry_over
    previous = units.previous[max(0, len(units.previous) - term.reach) :] if sees_previous else units.previous[:0]
    forwards = _let_off(term, np.concatenate((previous, units.frozen)), len(previous))
    if not (units.cyclic and sees_previous) or is_same(forwards, term):
        return [forwards]
    # Where the sequence repeats, the free units also come before the first frozen ones.
    backwards = _let_off(_mirrored(term), units.frozen[::-1], 0)
    return [forwards, _mirrored(backwards)]


def is_same(one: Term, other: Term) -> bool:
    return type(one) is type(other) and all(map(np.array_equal, vars(one).values(), vars(other).values()))


def _let_off(term: Term, fixed: Ints, previous: int) -> Term:
    """`fixed` is in launch order, and begins with so many previous units."""
    match term:
        case Windows():
            return replace(term, marked=_set(term.marked, _beyond_windows(term, fixed), 0))
        case Neighbours():
            unnamed = len(term.table) - 1  # No change to or from this value is forbidden.
            value = np.minimum(term.value[fixed], unnamed)
            return replace(term, value=_set(term.value, fixed[:-1][term.table[value[:-1], value[1:]] > 0], unnamed))
        case Runs():
            return replace(term, value=_set(term.value, _in_odd_runs(term, fixed, previous), UNLIMITED))
    return term


def _mirrored(term: Term) -> Term:
    return replace(term, table=term.table.T.copy()) if isinstance(term, Neighbours) else term


def _set(values: Ints, kinds: Ints | list[int], value: int) -> Ints:
    values = values.copy()
    values[kinds] = value
    return values


def _beyond_windows(term: Windows, fixed: Ints) -> list[int]:
    """The marked units that a window has no room for, if it is filled from its end."""
    counted, beyond = deque[int](), []
    for at in np.flatnonzero(term.marked[fixed])[::-1].tolist():
        while counted and counted[0] - at >= term.span:
            counted.popleft()
        if len(counted) < term.at_most:
            counted.append(at)
        else:
            beyond.append(int(fixed[at]))
    return beyond


def _beyond_ranges(term: Ranges, frozen: Ints) -> list[int]:
    blocks = (frozen[first : first + term.span] for first in range(term.first, min(term.stop, len(frozen)), term.span))
    return [kind for block in blocks for kind in block[term.marked[block] == 1][term.at_most :].tolist()]


def _raised_limits(term: Usage, frozen: Ints) -> Floats:
    """Each stretch may use what its frozen units do. What one lacks, the free units must make up while they can."""
    used = np.concatenate(([0.0], np.cumsum(term.use[frozen])))
    own = used[np.minimum(term.stops, len(frozen))] - used[np.minimum(term.begins, len(frozen))]
    return np.where((term.limits >= 0) | (term.stops <= len(frozen)), np.maximum(term.limits, own), term.limits)


def _in_odd_runs(term: Runs, fixed: Ints, previous: int) -> list[int]:
    """The first units of each run that is too long, and all of each that a frozen unit ends too soon."""
    odd, stop = [], 0
    for _, group in groupby(fixed.tolist(), term.value.__getitem__):
        run = list(group)
        stop += len(run)
        if term.longest and stop > previous:
            odd += run[: -term.longest]
        if len(run) < term.shortest and previous <= stop < len(fixed):
            odd += run
    return odd
