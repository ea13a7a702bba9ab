"""The annealer's picture of a sequence, and the kernels that keep it up to date.

Beside each operator's start before a position, it stores the *need*: the same recurrence run from the other end. What
follows a position costs exactly max(0, start + need − room) more than it would from a start of 0. So the price of
joining any two stretches is one pass over the gauges, however long they are, and reversing a stretch only exchanges
its starts with its needs.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Longs, Shorts, aligned_zeros
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference
from solver.compiling.simd import SHORTS, entry, is_zero, load, maximum, minimum, store, total, widen, zeros


class Grid(NamedTuple):
    """Gauges as 16-bit integers. There are none where the order does not matter to any station."""

    step: Shorts  # [row, gauge]
    edge: Shorts  # [ROOM | FIRST_START | LAST_NEED, gauge]
    drift: Floats
    last_extra: Floats  # [row]
    model: Ints  # [row]
    scale: float  # grid units in one unit of cost


ROOM, FIRST_START, LAST_NEED = range(3)
# Places that are priced together. With more pairs of gauges than the second, that gains too little for its memory.
BLOCK, MOST_PAIRS = 2 * SHORTS, 128


class Track(NamedTuple):
    line: Ints  # rows of the grid
    marks: Shorts  # starts before each index, then needs from each index: see `need_row`
    over: Ints  # [index]: what the unit pays
    paid: Longs  # [index]: the same, but with the line's ending for the last unit
    join: Ints  # [index]: what the start before it adds to the cost of all that follows
    columns: Shorts  # [pair of gauges]: the marks again, for columns.py, or none beyond MOST_PAIRS
    stale: Shorts  # [0, row of marks]: whether it has changed since it was copied to the columns
    prices: Ints  # [0, place]: the latest that were read from the columns


def _pairs_in_columns(grid: Grid) -> int:
    """Without the gauges that only fill the last vector."""
    if grid.step.shape[1] > 2 * MOST_PAIRS:
        return 0
    return int(np.flatnonzero(grid.step.any(axis=0) | grid.edge.any(axis=0)).max(initial=-1)) // 2 + 1


def new_track(grid: Grid, line: Ints) -> Track:
    """What is read in blocks has a block to spare at its end."""
    size = len(line) + 1
    marks = aligned_zeros((2 * size, grid.step.shape[1]), np.int16)
    width = BLOCK * (2 * (len(marks) // BLOCK + 2) + 1)  # An odd number of cache lines spreads them over the cache.
    return Track(
        line.copy(),
        marks,
        over=np.zeros(size + BLOCK, np.int32),
        paid=np.zeros(size, np.int64),
        join=np.zeros(size + BLOCK, np.int32),
        columns=aligned_zeros((_pairs_in_columns(grid), width), np.int16),
        stale=np.zeros((1, len(marks) + BLOCK), np.int16),
        prices=np.zeros((1, BLOCK), np.int32),
    )


@inlined
def need_row(track: Track, index: int) -> int:
    """The row of `marks` with the needs of the units from `index` on."""
    return len(track.paid) + index


@inlined
def joining(grid: Grid, track: Track, left: int, right: int) -> int:
    """The price of following the starts in row `left` of `marks` with the needs in row `right`."""
    price, zero = zeros(np.int32), zeros(np.int16)
    for gauge in range(0, grid.step.shape[1], SHORTS):
        reach = load(track.marks, left, gauge) + load(track.marks, right, gauge)
        price = price + widen(maximum(reach - load(grid.edge, ROOM, gauge), zero))
    return total(price)


@inlined
def placing(grid: Grid, track: Track, left: int, unit: int, right: int) -> int:
    """The price of one unit between two rows of `marks`."""
    price, zero = zeros(np.int32), zeros(np.int16)
    for gauge in range(0, grid.step.shape[1], SHORTS):
        reach = load(track.marks, left, gauge) + load(grid.step, unit, gauge) + load(track.marks, right, gauge)
        price = price + widen(maximum(reach - load(grid.edge, ROOM, gauge), zero))
    return total(price)


@inlined
def bridging(grid: Grid, track: Track, left: int, units: Ints, first: int, count: int, way: int, right: int) -> int:
    """The same for `count` units, read from `units[first]` on in direction `way`."""
    price, zero = zeros(np.int32), zeros(np.int16)
    final = entry(units, first + (count - 1) * way)
    if count == 1:
        return placing(grid, track, left, final, right)
    for gauge in range(0, grid.step.shape[1], SHORTS):
        start, room = load(track.marks, left, gauge), load(grid.edge, ROOM, gauge)
        for offset in range(count - 1):
            reach = start + load(grid.step, entry(units, first + offset * way), gauge)
            done = minimum(reach, room)
            price = price + widen(reach - done)
            start = maximum(done, zero)
        reach = start + load(grid.step, final, gauge) + load(track.marks, right, gauge)
        price = price + widen(maximum(reach - room, zero))
    return total(price)


@inlined
def _advance(grid: Grid, track: Track, row: int, source: int, target: int) -> tuple[int, bool]:
    """Carry `marks[source]` over a unit. Returns its payment, and if `target` is unchanged."""
    price, zero, changed = zeros(np.int32), zeros(np.int16), zeros(np.int16)
    marks, step, edge = track.marks, grid.step, grid.edge  # Or each store would make the loop look them up again.
    for gauge in range(0, step.shape[1], SHORTS):
        reach = load(marks, source, gauge) + load(step, row, gauge)
        done = minimum(reach, load(edge, ROOM, gauge))
        price = price + widen(reach - done)
        start = maximum(done, zero)
        changed = changed | (start ^ load(marks, target, gauge))
        store(marks, target, gauge, start)
    track.stale[0, np.uintp(target)] = 1
    return total(price), is_zero(changed)


@helper
def _ending(grid: Grid, track: Track) -> int:
    """What the last unit pays, as the horizon ends the line."""
    last = len(track.line) - 1
    row = track.line[last]
    price = grid.last_extra[row]
    for gauge in range(grid.step.shape[1]):
        reach = track.marks[last, gauge] + grid.step[row, gauge]
        last_room = grid.edge[ROOM, gauge] - grid.edge[LAST_NEED, gauge]
        price += (1 - grid.drift[gauge]) * max(0, reach - last_room) + grid.drift[gauge] * reach
    return int(np.rint(price))


@helper
def refresh_starts(grid: Grid, track: Track, first: int, stop: int) -> tuple[int, int]:
    """After `line[first:stop]` has changed. Returns the change in cost, and where the starts agree again."""
    change, index = 0, first
    while index < len(track.line):
        paid, same = _advance(grid, track, track.line[index], index, index + 1)
        track.over[index] = paid
        if index == len(track.line) - 1:
            paid = _ending(grid, track)
        change += paid - track.paid[index]
        track.paid[index] = paid
        index += 1
        if same and index >= stop:
            break
    return change, index


@helper
def refresh_needs(grid: Grid, track: Track, first: int, stop: int, settled: int) -> int:
    """After `line[first:stop]` and the starts up to `settled` have changed. Returns the number of rows touched."""
    index = stop
    while index > 0:
        index -= 1
        source = need_row(track, index + 1)
        _, same = _advance(grid, track, track.line[index], source, source - 1)
        if same and index <= first:
            break
    for cut in range(index, settled + 1):
        track.join[cut] = joining(grid, track, cut, need_row(track, cut))
    return settled + 1 - index


@kernel
def rebuild(grid: Grid, track: Track) -> int:
    """Derive everything from `track.line`. Returns what its units pay."""
    size = len(track.line)
    for gauge in range(grid.step.shape[1]):
        track.marks[0, gauge] = grid.edge[FIRST_START, gauge]
        track.marks[need_row(track, size), gauge] = grid.edge[LAST_NEED, gauge]
    track.stale[0, 0] = track.stale[0, need_row(track, size)] = 1
    refresh_starts(by_reference(grid), by_reference(track), 0, size)
    refresh_needs(by_reference(grid), by_reference(track), 0, size, size)
    cost = 0
    for index in range(size):
        cost += track.paid[index]
    return cost
