"""The incremental state of a sequence's terms, and how a move's result is read from it before it is made."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Longs, Shorts
from solver.auto.annealing.moves import Move, new_order
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import SHORTS, backwards, cell, load, spread, store, zeros
from solver.terms.counting import NO_UNIT, new_totals
from solver.terms.table import LEVEL, NEEDS, NEIGHBOURS, NEW_ONLY, Table

# Rows of `TermState.amount`.
NOW, CHANGE = range(2)
# Columns of `TermState.pieces`. A piece takes the positions from START up to STOP. It reads position p at column
# ORIGIN + p of a strip, or at ORIGIN − p if it is TURNED.
START, STOP, ORIGIN, TURNED = range(4)
FAR = 2**30


class Scratch(NamedTuple):
    units: Ints
    blame: Floats
    amount: Floats
    totals: Floats


class TermState(NamedTuple):
    """A term's *strip* has a column for each position, and a margin on both sides for what lies beyond the ends.

    For a term that counts marks, it holds how many come before each position. Those totals may wrap round in 16 bits,
    since only their differences are used. For neighbours and runs it holds the value at each position.

    Neighbours and runs pass over gaps. So on a line with gaps their strips have a column for each *unit*, and read a
    move as `among_units` gives it.
    """

    table: Table
    strips: Shorts  # [row, margin + position], and a row of scratch
    margin: int
    amount: Floats  # [NOW | CHANGE, row]. CHANGE is that of the move last looked at.
    blame: Floats  # [position]: the price of the broken windows and ranges that hold it
    pieces: Longs  # the line as the move last looked at would leave it
    used: Floats  # [level, position]: how much of the unit's part is used before it
    totals: Floats  # [level, part]: how much is used up to the end of the move last looked at
    rank: Longs  # [position], and one more: how many units stand before it. Only a line with gaps has these three.
    place: Longs  # [k]: the position of the k-th unit. That of the history's last comes first.
    spare: Longs  # [NOW | CHANGE]: the gaps that no rule needs
    scratch: Scratch


def new_state(table: Table, units: int) -> TermState:
    """An empty one for a line of this length. `rebuild_state` fills it."""
    margin, rows, totals = max(table.reach, len(table.history)) + 2 * SHORTS, len(table.price), new_totals(table)
    return TermState(
        table=table,
        strips=np.zeros((table.rows[LEVEL] + 1, units + 2 * margin), np.int16),
        margin=margin,
        amount=np.zeros((2, rows)),
        blame=np.zeros(units),
        pieces=np.zeros((5, 4), np.int64),
        used=np.zeros((table.rows[NEEDS] - table.rows[LEVEL], units)),
        totals=np.zeros((table.rows[NEEDS] - table.rows[LEVEL], totals.shape[1])),
        rank=np.zeros((units + 1) * table.has_gaps, np.int64),
        place=np.zeros((units + 1) * table.has_gaps, np.int64),
        spare=np.zeros(2, np.int64),
        scratch=Scratch(np.zeros(len(table.history) + units, np.int32), np.zeros(units), np.zeros((rows, 1)), totals),
    )


@inlined
def _number(short: Any) -> int:
    """A 16-bit number, widened so that sums of it do not wrap."""
    return short + 0


@inlined
def marks_between(strips: Shorts, row: int, first: int, stop: int) -> int:
    """`first` and `stop` are columns."""
    return _number(np.int16(cell(strips, row, stop) - cell(strips, row, first)))


@inlined
def among_units(state: TermState, move: Move) -> Move:
    """The same move on the line without its gaps."""
    if not state.table.has_gaps:
        return move
    rank = state.rank
    return Move(
        rank[move.begin],
        rank[move.middle],
        rank[move.right],
        rank[move.end],
        move.turn_left,
        move.turn_middle,
        move.turn_right,
    )


@inlined
def _set_piece(pieces: Longs, piece: int, start: int, stop: int, origin: int, turned: bool) -> None:
    """Fill one row of `pieces`."""
    pieces[piece, START], pieces[piece, STOP], pieces[piece, ORIGIN], pieces[piece, TURNED] = (
        start,
        stop,
        origin,
        turned,
    )


@inlined
def lay_out(pieces: Longs, margin: int, move: Move) -> int:
    """Fill `pieces` with all that precedes the move, its pieces that are not empty, and the rest. Returns how many."""
    _set_piece(pieces, 0, -FAR, move.begin, margin, False)
    count, start = 1, move.begin
    for first, stop, turned in new_order(move):
        _set_piece(
            pieces, count, start, start + stop - first, margin + (stop + start if turned else first - start), turned
        )
        count, start = count + (first < stop), start + stop - first
    _set_piece(pieces, count, move.end, FAR, margin, False)
    return count + 1


@inlined
def total_at(strips: Shorts, row: int, pieces: Longs, piece: int, position: int) -> int:
    """The marks before a position in a piece, but for a constant that is the piece's own."""
    if cell(pieces, piece, TURNED):
        return -_number(cell(strips, row, cell(pieces, piece, ORIGIN) - position))
    return _number(cell(strips, row, cell(pieces, piece, ORIGIN) + position))


@inlined
def totals_from(strips: Shorts, row: int, pieces: Longs, piece: int, position: int) -> Any:
    """`total_at` for a vector of positions."""
    if cell(pieces, piece, TURNED):
        return zeros(np.int16) - backwards(load(strips, row, cell(pieces, piece, ORIGIN) - position - SHORTS + 1))
    return load(strips, row, cell(pieces, piece, ORIGIN) + position)


@helper
def rearrange(strips: Shorts, row: int, margin: int, pieces: Longs, count: int, holds_totals: bool) -> None:
    """Bring a strip into the order of `pieces`. Each piece's last vector spills over, and the next one mends that."""
    spare, begin, end = len(strips) - 1, pieces[0, STOP], pieces[count - 1, START]
    offset = 0
    for piece in range(1, count):
        start, origin = pieces[piece, START], pieces[piece, ORIGIN]
        if holds_totals:
            offset += total_at(strips, row, pieces, piece - 1, start) - total_at(strips, row, pieces, piece, start)
        for position in range(start, min(pieces[piece, STOP], end + 1), SHORTS):
            if holds_totals or not pieces[piece, TURNED]:
                vector = totals_from(strips, row, pieces, piece, position) + spread(np.int16(offset))
            else:
                vector = backwards(load(strips, row, origin - position - SHORTS))
            store(strips, spare, position, vector)
    for position in range(begin, end, SHORTS):
        store(strips, row, margin + position, load(strips, spare, position))


@helper
def fill_strips(state: TermState, line: Ints, first: int, stop: int, backward: bool) -> None:
    """Derive the columns of the positions [first, stop) from `line`. Totals go on from one end of that range."""
    table, strips, margin, units = state.table, state.strips, state.margin, len(line)
    for step in range(stop - first):
        position = stop - 1 - step if backward else first + step
        if 0 <= position < units:
            model = line[position]
        elif table.cyclic:
            model = line[position % units]
        else:
            model = table.history[position] if -len(table.history) <= position < 0 else NO_UNIT
        column = margin + position
        for row in range(table.rows[NEIGHBOURS]):
            mark = model != NO_UNIT and cell(table.code, row, model) == 1
            if backward:
                strips[row, column] = cell(strips, row, column + 1) - mark
            else:
                strips[row, column + 1] = cell(strips, row, column) + mark
        for row in range(table.rows[NEIGHBOURS], table.rows[LEVEL]):
            is_unseen = model == NO_UNIT or (cell(table.shape, row, NEW_ONLY) == 1 and not 0 <= position < units)
            strips[row, column] = NO_UNIT if is_unseen else cell(table.code, row, model)
