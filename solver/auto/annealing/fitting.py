"""Passing over the far partners that do not suit the stations.

Nearly every far move fails on its gauges alone, and most on the first of its two halves: what the piece costs in the
partner's place. That half is priced for a block of partners at once, and the other only for those that pass.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from solver.arrays import Ints
from solver.auto.annealing.columns import NO_NEED, price_block
from solver.auto.annealing.position_windows import fits_window
from solver.auto.annealing.proposals import Scan
from solver.auto.annealing.track import BLOCK, Grid, Track, joining, need_row
from solver.auto.annealing.workload import SHORT, present_price, price_between
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import SHORTS, cell, entry

BLOCK_WORK = 12


@inlined
def _is_far(scan: Scan, other: int) -> bool:
    """Nearer than this, the two ends of a move feel each other. Other types of move try those."""
    return other - scan.at - scan.length > SHORT or scan.at - other - scan.partner > SHORT


@inlined
def _price_work(grid: Grid) -> int:
    """The work of pricing a unit in one place."""
    return 3 + grid.step.shape[1] // SHORTS


@inlined
def _first_halves(grid: Grid, track: Track, scan: Scan, length: int, partner: int, first: int, count: int) -> int:
    """Fill `track.prices` for the partners from `first` on. Returns the work done."""
    at = scan.at
    if length == 0 and len(track.columns):
        return price_block(grid, track, track.marks, at, first, NO_NEED)
    if length == 1 and len(track.columns):
        right = max(0, need_row(track, first + partner))  # The compiler then knows that it is not NO_NEED.
        return price_block(grid, track, grid.step, entry(track.line, at), first, right)
    for other in range(first, first + count):
        right = need_row(track, other + partner) if length else at
        track.prices[0, other - first] = price_between(grid, track, other, at, at + length, False, right)
    return count * _price_work(grid) // 2


@inlined
def _second_half(grid: Grid, track: Track, scan: Scan, length: int, partner: int, other: int) -> int:
    """What the partner at `other` pays in the piece's place."""
    after = need_row(track, scan.at + length)
    if length == 0:
        return joining(grid, track, after, need_row(track, other))
    return price_between(grid, track, scan.at, other, other + partner, False, after)


@inlined
def _may_gain(track: Track, partner: int, first: int, room: int) -> np.int64:
    """A bit for each partner of the block whose first half fits. In 32 bits throughout, the loop is vectorised."""
    least, bits = np.int32(min(max(-room, -(2**30)), 2**30)), np.uint32(0)
    for offset in range(BLOCK):
        gain = present_price(track, first + offset, first + offset + partner) - cell(track.prices, 0, offset)
        bits = np.uint32(bits | (np.int32(gain) >= least) << offset)
    return np.int64(bits)


@inlined
def _next(
    grid: Grid,
    track: Track,
    scan: Scan,
    length: int,
    partner: int,
    first: int,
    stop: int,
    room: int,
    position_windows: Ints,
) -> tuple[int, int]:
    """`next_fitting` for pieces of these lengths."""
    room, work = room + present_price(track, scan.at, scan.at + length), 0
    if length and not partner:
        # The gap closes alike for every partner. If that alone costs too much, hardly any will make up for it.
        room -= _second_half(grid, track, scan, length, 0, 0)
        if room < 0:
            return stop, BLOCK_WORK
    for block in range(first, stop, BLOCK):
        count = min(BLOCK, stop - block)
        work += BLOCK_WORK + _first_halves(grid, track, scan, length, partner, block, count)
        may_gain = ((1 << count) - 1) & _may_gain(track, partner, block, room)
        while may_gain:
            other, may_gain = block + trailing_zeros(may_gain), may_gain & (may_gain - 1)
            work += _price_work(grid)
            left = room + present_price(track, other, other + partner) - cell(track.prices, 0, other - block)
            if partner or not length:
                left -= _second_half(grid, track, scan, length, partner, other)
            if left < 0 or not _is_far(scan, other):
                continue
            if not partner or fits_window(track.line, position_windows, other, scan.at):
                return other, work
    return stop, work


@helper
def next_fitting(
    grid: Grid, track: Track, scan: Scan, first: int, stop: int, room: int, position_windows: Ints
) -> tuple[int, int]:
    """The first partner in [first, stop) for which the gauges seem to pay at most `room` more, or else `stop`.

    The scan is a reversal, or an insertion or swap of single units. Also returns the work done.
    """
    # With constant lengths, the loops are compiled without any inner one.
    if scan.length == 0:
        return _next(grid, track, scan, 0, 0, first, stop, room, position_windows)
    if scan.partner == 0:
        return _next(grid, track, scan, 1, 0, first, stop, room, position_windows)
    return _next(grid, track, scan, 1, 1, first, stop, room, position_windows)
