"""Neighbours and runs, which change only where pieces meet."""

from typing import NamedTuple

from solver.arrays import Floats, Longs, Shorts
from solver.auto.annealing.moves import Move, Piece, new_order, old_order
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import cell
from solver.terms.counting import NO_UNIT, pair_amount
from solver.terms.definitions import UNLIMITED
from solver.terms.table import FIGURES, LIMIT, LOPSIDED, SIZE, SPAN

Pieces = tuple[Piece, Piece, Piece]


class Limits(NamedTuple):
    reach: int  # A run is followed only this far.
    shortest: int
    longest: int


@inlined
def _follow(strips: Shorts, row: int, margin: int, before: int, piece: Piece) -> tuple[int, int]:
    """Put a piece behind a value. Returns whether the value changes there, and the value that is now the last."""
    first, stop, turned = piece
    head, tail = cell(strips, row, margin + first), cell(strips, row, margin + stop - 1)
    if first == stop:
        return 0, before
    return int(before != (tail if turned else head)), head if turned else tail


@inlined
def _changes(strips: Shorts, row: int, margin: int, move: Move, pieces: Pieces) -> int:
    """How often the value changes at the cuts, with the pieces in this order."""
    one, value = _follow(strips, row, margin, cell(strips, row, margin + move.begin - 1), pieces[0])
    two, value = _follow(strips, row, margin, value, pieces[1])
    three, value = _follow(strips, row, margin, value, pieces[2])
    return one + two + three + (value != cell(strips, row, margin + move.end))


@helper
def _joints(strips: Shorts, row: int, margin: int, shape: Longs, figures: Floats, move: Move, pieces: Pieces) -> float:
    """What the pairs at the cuts come to, and what turning adds to those within the pieces."""
    table, last = shape[row, FIGURES], shape[row, SIZE]
    amount, before = 0.0, cell(strips, row, margin + move.begin - 1)
    for first, stop, turned in pieces:
        if first < stop:
            head, tail = (stop - 1, first) if turned else (first, stop - 1)
            amount += pair_amount(figures, table, last, before, cell(strips, row, margin + head))
            before = cell(strips, row, margin + tail)
        for column in range(margin + first + 1, margin + stop if turned and shape[row, LOPSIDED] else 0):
            one, other = cell(strips, row, column - 1), cell(strips, row, column)
            if one != other:
                amount += pair_amount(figures, table, last, other, one) - pair_amount(figures, table, last, one, other)
    return amount + pair_amount(figures, table, last, before, cell(strips, row, margin + move.end))


@inlined
def neighbours_change(strips: Shorts, row: int, margin: int, shape: Longs, figures: Floats, move: Move) -> float:
    """What the move adds to a row's amount."""
    if cell(shape, row, SIZE):
        after = _joints(strips, row, margin, shape, figures, move, new_order(move))
        return after - _joints(strips, row, margin, shape, figures, move, old_order(move))
    # Every change costs the same. An open end counts as one both before and after the move.
    changes = _changes(strips, row, margin, move, new_order(move)) - _changes(
        strips, row, margin, move, old_order(move)
    )
    return changes * figures[cell(shape, row, FIGURES)]


@inlined
def _run_from(strips: Shorts, row: int, column: int, step: int, most: int) -> int:
    """How far the run at a column goes in the direction `step`, up to `most`."""
    length = 1
    while length < most and cell(strips, row, column + length * step) == cell(strips, row, column):
        length += 1
    return length


@inlined
def _run_amount(limits: Limits, value: int, length: int, following: int) -> float:
    """What a run of this value and length counts, with the value `following` after it."""
    if value in (NO_UNIT, UNLIMITED):
        return 0.0
    lacking = 0 if following == NO_UNIT else max(0, limits.shortest - length)
    return lacking + max(0, length - limits.longest)


@inlined
def limits_of(shape: Longs, row: int) -> Limits:
    """Those of a row of runs."""
    return Limits(cell(shape, row, SPAN) - 1, cell(shape, row, SIZE), cell(shape, row, LIMIT))


@helper
def runs_at_cuts(strips: Shorts, row: int, margin: int, limits: Limits, move: Move, pieces: Pieces) -> float:
    """What the runs that touch the cuts come to."""
    reach, amount = limits.reach, 0.0
    column = margin + move.begin - 1
    value, length = cell(strips, row, column), _run_from(strips, row, column, -1, reach)
    for first, stop, turned in (*pieces, (move.end, move.end + reach, False)):
        if first == stop:
            continue
        head, tail, step = (stop - 1, first, -1) if turned else (first, stop - 1, 1)
        opening = cell(strips, row, margin + head)
        if opening != value:
            amount, value, length = amount + _run_amount(limits, value, length, opening), opening, 0
        run = _run_from(strips, row, margin + head, step, min(reach, stop - first))
        length += run
        if run < stop - first or first == move.end:
            amount += _run_amount(limits, value, length, cell(strips, row, margin + head + run * step))
            value = cell(strips, row, margin + tail)
            length = _run_from(strips, row, margin + tail, -step, min(reach, stop - first))
    return amount
