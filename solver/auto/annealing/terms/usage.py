"""Amounts that stretches use. A move changes only those that begin or stop within it."""

from solver.arrays import Ints
from solver.auto.annealing.moves import Move, new_order
from solver.auto.annealing.terms.state import TermState
from solver.auto.annealing.terms.totals import Parts, parts_of
from solver.compiling.jit import helper, inlined
from solver.terms.counting import beyond, stretch_of
from solver.terms.table import STRETCHES


@inlined
def _used(parts: Parts, line: Ints, position: int) -> float:
    """Before a position, which may be the line's end."""
    return parts.used[position] if position < len(line) else parts.used[position - 1] + parts.use[line[position - 1]]


@helper
def _used_after(parts: Parts, line: Ints, move: Move, position: int) -> float:
    """The same, as the move would leave the line."""
    if not move.begin < position < move.end:
        return _used(parts, line, position)
    used, left = _used(parts, line, move.begin), position - move.begin
    for first, stop, turned in new_order(move):
        count = min(left, stop - first)
        low = stop - count if turned else first
        used, left = used + _used(parts, line, low + count) - _used(parts, line, low), left - count
    return used


@helper
def usage_change(state: TermState, row: int, line: Ints, move: Move) -> float:
    """What the move adds to a row's amount."""
    table, parts, change = state.table, parts_of(state, row), 0.0
    parts.totals[0] = _used(parts, line, move.end)
    low, high = 0, table.shape[row, STRETCHES]
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if stretch_of(table, row, middle)[1] > move.begin else (middle + 1, high)
    for number in range(low, table.shape[row, STRETCHES]):
        begin, stop, limit = stretch_of(table, row, number)
        if begin > move.begin or stop < move.end:
            after = _used_after(parts, line, move, stop) - _used_after(parts, line, move, begin)
            change += beyond(after, limit) - beyond(_used(parts, line, stop) - _used(parts, line, begin), limit)
        if stop >= move.end:
            break
    return change
