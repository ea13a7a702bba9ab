"""Pricing one row of gauges against many places at once.

A vector of `Track.marks` holds sixteen gauges of one place, and must be summed across. A vector of `Track.columns`
holds two gauges of eight places, whose prices add up side by side. Marks are copied to the columns only when needed.
"""

import numpy as np

from solver.arrays import Shorts
from solver.auto.annealing.track import BLOCK, ROOM, Grid, Track
from solver.compiling.jit import inlined
from solver.compiling.simd import SHORTS, Vector, cell, is_zero, load, maximum, spread_pair, store, widen, zeros

PER_VECTOR = SHORTS // 2
NO_NEED = -1


@inlined
def _copy_block(track: Track, first: int) -> int:
    """Returns how many rows were stale."""
    if is_zero(load(track.stale, 0, first) | load(track.stale, 0, first + SHORTS)):
        return 0
    marks, columns, copied = track.marks, track.columns, 0
    for row in range(first, first + BLOCK):
        if cell(track.stale, 0, row):
            track.stale[0, np.uintp(row)], copied = 0, copied + 1
            for pair in range(len(columns)):
                columns[pair, np.uintp(2 * row)] = cell(marks, row, 2 * pair)
                columns[pair, np.uintp(2 * row + 1)] = cell(marks, row, 2 * pair + 1)
    return copied


@inlined
def _overload(track: Track, pair: int, left: int, right: int, offset: int, slack: Vector) -> Vector:
    """What one pair of gauges pays at the eight places from `offset` on."""
    reach = load(track.columns, pair, 2 * (left + offset))
    if right > NO_NEED:
        reach = reach + load(track.columns, pair, 2 * (right + offset))
    return widen(maximum(reach - slack, zeros(np.int16)))


@inlined
def price_block(grid: Grid, track: Track, table: Shorts, row: int, left: int, right: int) -> int:
    """Fill `track.prices` for `table[row]` between the rows of marks from `left` on and those from `right` on.

    With a unit's steps that is `placing`, and with a row of marks and NO_NEED it is `joining`. Returns the work done.
    """
    copied = _copy_block(track, left) + (0 if right == NO_NEED else _copy_block(track, right))
    first = second = third = fourth = zeros(np.int32)
    for pair in range(len(track.columns)):
        slack = spread_pair(grid.edge, ROOM, 2 * pair) - spread_pair(table, row, 2 * pair)
        first = first + _overload(track, pair, left, right, 0, slack)
        second = second + _overload(track, pair, left, right, PER_VECTOR, slack)
        third = third + _overload(track, pair, left, right, 2 * PER_VECTOR, slack)
        fourth = fourth + _overload(track, pair, left, right, 3 * PER_VECTOR, slack)
    store(track.prices, 0, 0, first)
    store(track.prices, 0, PER_VECTOR, second)
    store(track.prices, 0, 2 * PER_VECTOR, third)
    store(track.prices, 0, 3 * PER_VECTOR, fourth)
    return len(track.columns) * (copied + (3 if right == NO_NEED else 5)) // 2
