"""Fixed ranges. A move changes those that it cuts, and those that it shifts units through."""

import numpy as np

from solver.arrays import Floats, Longs, Shorts
from solver.auto.annealing.terms.state import ORIGIN, START, STOP, TURNED, marks_between, total_at
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import cell
from solver.terms import table
from solver.terms.table import LIMIT, SPAN


@inlined
def _touched(shape: Longs, row: int, begin: int, end: int) -> tuple[int, int]:
    """The first position of the first range that overlaps [begin, end), and where the overlap stops."""
    first, stop = cell(shape, row, table.FIRST), min(end, cell(shape, row, table.STOP))
    if max(begin, first) >= stop:
        return 0, 0
    return max(begin, first) - max(0, begin - first) % cell(shape, row, SPAN), stop


@inlined
def ranges_change(
    strips: Shorts, margin: int, shape: Longs, row: int, pieces: Longs, count: int, most: float
) -> tuple[int, int]:
    """The excess added and removed. It gives up once more than `most` is added."""
    span, at_most = cell(shape, row, SPAN), cell(shape, row, LIMIT)
    edge, stop = _touched(shape, row, cell(pieces, 0, STOP), cell(pieces, count - 1, START))
    added = removed = piece = offset = before = 0
    cut, opening = cell(pieces, 0, STOP), True
    while edge < stop and added <= most:
        edge += 0 if opening else span
        while cut < edge:
            offset += total_at(strips, row, pieces, piece, cut) - total_at(strips, row, pieces, piece + 1, cut)
            piece, cut = piece + 1, cell(pieces, piece + 1, STOP)
        reached = offset + total_at(strips, row, pieces, piece, edge)
        if not opening:
            had = marks_between(strips, row, margin + edge - span, margin + edge)
            change = max(at_most, np.int16(reached - before)) - max(at_most, had)
            added, removed = added + max(0, change), removed + max(0, -change)
        if cell(pieces, piece, ORIGIN) == margin and not cell(pieces, piece, TURNED) and min(cut, stop) - edge >= span:
            # This piece stays where it is, and so do the ranges within it.
            edge += (min(cut, stop) - edge) // span * span
            reached = offset + total_at(strips, row, pieces, piece, edge)
        before, opening = reached, False
    return added, removed


@helper
def blame_ranges(
    strips: Shorts, margin: int, shape: Longs, row: int, begin: int, end: int, price: float, blame: Floats
) -> None:
    """Add the price of each excess in the ranges that overlap [begin, end) to the positions that they hold."""
    span, (edge, stop) = shape[row, SPAN], _touched(shape, row, begin, end)
    for first in range(edge, stop, span):
        excess = marks_between(strips, row, margin + first, margin + first + span) - shape[row, LIMIT]
        for position in range(first, first + span * (excess > 0)):
            blame[position] += excess * price
