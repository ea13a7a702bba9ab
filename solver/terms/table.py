"""Terms as the arrays that kernels read."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints, Longs
from solver.terms.definitions import (
    Gaps,
    Level,
    Needs,
    Neighbours,
    Places,
    Precedence,
    Ranges,
    Runs,
    Term,
    Usage,
    Windows,
)

ORDER = (Windows, Ranges, Precedence, Neighbours, Runs, Level, Places, Usage, Needs, Gaps)
WINDOWS, RANGES, PRECEDENCE, NEIGHBOURS, RUNS, LEVEL, PLACES, USAGE, NEEDS, GAPS = range(len(ORDER))
# Columns of `Table.shape`. A term counts what ends at the positions from FIRST up to STOP, which is past the end of
# the line where it overhangs or wraps round. SIZE is the shortest run, a table's last index, or the number of
# parts or slots. A term that is NEW_ONLY sees nothing beyond the ends of the sequence.
FIRST, STOP, LIMIT, SPAN, SIZE, FIGURES, HARD, NEW_ONLY = range(8)
LOPSIDED = LIMIT  # For neighbours: whether a change costs something else in the other direction.
IN_TURN = LIMIT  # For places.
STRETCHES = LIMIT  # For usage: how many it has.
EARLIEST, LATEST = range(2)
NO_LIMIT = 2**30


class Frame(NamedTuple):
    """What terms need to know of the line that they are applied to."""

    demand: Ints
    previous: Ints
    cyclic: bool
    positions: Ints  # [EARLIEST | LATEST, model], inclusive
    is_gap: Flags  # [model]


class Table(NamedTuple):
    """A row for each term, in the order of `in_order`."""

    rows: tuple[int, ...]  # [sort of term]: its first row. One more entry ends the last.
    shape: Longs
    code: Ints  # [row, model]: its mark, role, value, part or slot
    # At shape[row, FIGURES]: a table of neighbours. Or each model's use, and then each part's rate or each slot's
    # first, last and weight, or each stretch's stop and limit. A unit uses one turn of its slot.
    figures: Floats
    price: Floats  # 0 for a hard term
    positions: Ints
    is_gap: Flags
    history: Ints  # the previous units that a term can still see
    reach: int
    cyclic: bool
    has_positions: bool
    has_gaps: bool


def in_order(terms: Iterable[Term]) -> list[Term]:
    """By sort, and then the dearest first, since that is the likeliest to rule a move out."""
    return sorted(terms, key=lambda term: (ORDER.index(type(term)), -np.inf if term.price is None else -term.price))


def tabulate(terms: Sequence[Term], frame: Frame, more_models: Ints | None = None) -> Table:
    """`terms` must be `in_order`. `more_models` adds a column for each entry, which stands for that model too."""
    models = np.arange(len(frame.demand), dtype=np.int32)
    models = models if more_models is None else np.concatenate((models, more_models))
    reach, units = max((term.reach for term in terms), default=0), int(frame.demand.sum())
    shape, code = np.zeros((len(terms), NEW_ONLY + 1), np.int64), np.zeros((len(terms), len(models)), np.int32)
    figures, offset = [np.zeros(0)], 0
    for row, term in enumerate(terms):
        shape[row, :FIGURES], values, more = _describe(term, frame, models)
        shape[row, FIGURES:], code[row] = (offset, term.price is None, is_new_only(term)), values[models]
        figures.append(more)
        offset += len(more)
    return Table(
        rows=tuple(accumulate((sum(type(term) is sort for term in terms) for sort in ORDER), initial=0)),
        shape=shape,
        code=code,
        figures=np.concatenate(figures),
        price=np.array([term.price or 0.0 for term in terms], np.float64),
        positions=np.ascontiguousarray(frame.positions[:, models]),
        is_gap=frame.is_gap[models],
        history=last_units(frame, reach).copy(),
        reach=reach,
        cyclic=frame.cyclic,
        has_positions=bool(frame.positions[EARLIEST].any() or (frame.positions[LATEST] < units - 1).any()),
        has_gaps=bool(frame.is_gap.any()),
    )


def last_units(frame: Frame, count: int) -> Ints:
    """So many of the previous units, with the gaps among and behind them."""
    units = np.flatnonzero(~frame.is_gap[frame.previous])
    return frame.previous[: len(frame.previous) * bool(count)][units[-count] if 0 < count <= len(units) else 0 :]


def is_new_only(term: Term) -> bool:
    return isinstance(term, Runs) and not term.carry_over


def counted_ends(term: Term, frame: Frame) -> range:
    """The positions at which a window, a pair of neighbours or a run may end and be counted."""
    units = int(frame.demand.sum())
    if frame.cyclic and not is_new_only(term):
        return range(term.reach, units + term.reach)
    if isinstance(term, Windows) and term.overhang:
        return range(units + term.reach)
    return range(0 if isinstance(term, Runs) else max(0, term.reach - len(frame.previous)), units)


def rates(term: Level, demand: Ints) -> Floats:
    """Each part's mean use by a unit."""
    return np.bincount(term.part, term.use * demand) / demand.sum()


def _describe(term: Term, frame: Frame, models: Ints) -> tuple[tuple[int, ...], Ints, Floats]:
    """The columns of `shape` up to SIZE, the code of each model, and the term's figures."""
    ends, none = counted_ends(term, frame), np.zeros(0)
    first, stop = ends.start, ends.stop
    match term:
        case Windows():
            return (first, stop, term.at_most, term.span, 0), term.marked, none
        case Ranges():
            return (term.first, term.stop, term.at_most, term.span, 0), term.marked, none
        case Precedence():
            return (first, stop, 0, 0, 0), term.role, none
        case Neighbours() | Needs():
            lopsided = bool((term.table != term.table.T).any())
            return (first, stop, lopsided, 2, len(term.table) - 1), term.value, term.table.ravel()
        case Runs():
            return (first, stop, term.longest or NO_LIMIT, term.reach + 1, term.shortest), term.value, none
        case Level():
            rate = rates(term, frame.demand)
            return (first, stop, 0, 0, len(rate)), term.part, np.concatenate((term.use[models], rate))
        case Places():
            slots = np.column_stack((term.first, term.last, term.weight)).ravel()
            uses = (term.slot[models] > 0) * float(term.in_turn)
            return (first, stop, term.in_turn, 0, len(term.weight)), term.slot, np.concatenate((uses, slots))
        case Usage():
            stretches = np.column_stack((term.stops, term.limits)).ravel()
            part = np.zeros_like(frame.demand)
            return (first, stop, len(term.stops), term.span, 1), part, np.concatenate((term.use[models], stretches))
        case Gaps():
            return (first, stop, -1 if term.spare is None else term.spare, 0, 0), np.zeros_like(frame.demand), none
    raise TypeError(term)
