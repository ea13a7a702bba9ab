"""Passing over the far partners that do not suit the stations.

Nearly every far move fails on its lanes alone. These loops find that out in a few vector instructions for each partner,
which is a tenth of what it takes to make up a move and estimate it.
"""

from solver.auto.annealing.proposals import Scan
from solver.auto.annealing.track import Grid, Track, joining, need_row
from solver.auto.annealing.workload import SHORT, present_price, price_between
from solver.compiling.jit import inlined
from solver.compiling.simd import entry


@inlined
def _is_far(scan: Scan, other: int) -> bool:
    """Nearer than this, the two ends of a move feel each other. Other tactics try those."""
    return other - scan.at - scan.length > SHORT or scan.at - other - scan.partner > SHORT


@inlined
def _reversal(grid: Grid, track: Track, scan: Scan, first: int, stop: int, room: int) -> int:
    room += entry(track.join, scan.at)
    for other in range(first, stop):
        left = room + entry(track.join, other) - joining(grid, track, scan.at, other)
        if left >= 0:
            left -= joining(grid, track, need_row(track, scan.at), need_row(track, other))
            if left >= 0 and _is_far(scan, other):
                return other
    return stop


@inlined
def _exchange(grid: Grid, track: Track, scan: Scan, length: int, partner: int, first: int, stop: int, room: int) -> int:
    at, end = scan.at, scan.at + length
    room += present_price(track, at, end) - (0 if partner else joining(grid, track, at, need_row(track, end)))
    for other in range(first, stop):
        left = room + present_price(track, other, other + partner)
        left -= price_between(grid, track, other, at, end, scan.turn, need_row(track, other + partner))
        if left >= 0:
            if partner:
                left -= price_between(grid, track, at, other, other + partner, scan.turn_partner, need_row(track, end))
            if left >= 0 and _is_far(scan, other):
                return other
    return stop


@inlined
def next_fitting(grid: Grid, track: Track, scan: Scan, first: int, stop: int, room: int) -> int:
    """The first partner in [first, stop) for which the lanes seem to pay at most `room` more, or else `stop`."""
    if scan.length == 0:
        return _reversal(grid, track, scan, first, stop, room)
    # With constant lengths, the two commonest loops are compiled without any inner one.
    if scan.length == 1 and scan.partner == 0:
        return _exchange(grid, track, scan, 1, 0, first, stop, room)
    if scan.length == 1 and scan.partner == 1:
        return _exchange(grid, track, scan, 1, 1, first, stop, room)
    return _exchange(grid, track, scan, scan.length, scan.partner, first, stop, room)
