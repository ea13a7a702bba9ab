"""What a move does to the stations' gauges: a quick estimate, and the exact attempt."""

from solver.arrays import Ints
from solver.auto.annealing.moves import Move, inverse, keeps_middle, perform, spell
from solver.auto.annealing.track import Grid, Track, bridging, joining, need_row, refresh_needs, refresh_starts
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import SHORTS, entry

# Beyond this many units, a piece is taken to have forgotten what came before it.
SHORT = 4
SCRATCH = 3 * SHORT
ROW_WORK = 7


@inlined
def present_price(track: Track, first: int, stop: int) -> int:
    """What `price_between` gives for a piece where it stands."""
    if stop - first > SHORT:
        return entry(track.join, first) + entry(track.join, stop)
    price = entry(track.join, stop)
    for index in range(first, stop):
        price += entry(track.over, index)
    return price


@inlined
def price_between(grid: Grid, track: Track, left: int, first: int, stop: int, turn: bool, right: int) -> int:
    """The price of the piece [first, stop) between two rows of `marks`."""
    if first == stop:
        return joining(grid, track, left, right)
    if stop - first > SHORT:
        head, tail = (stop, need_row(track, first)) if turn else (need_row(track, first), stop)
        return joining(grid, track, left, head) + joining(grid, track, tail, right)
    return bridging(grid, track, left, track.line, stop - 1 if turn else first, stop - first, -1 if turn else 1, right)


@inlined
def estimate(grid: Grid, track: Track, move: Move, allowance: int, scratch: Ints) -> int:
    """How much more the gauges seem to pay, or anything above `allowance` once it is clear that it is more.

    Exact, unless a start carries across a long part.
    """
    begin, middle, right, end = move.begin, move.middle, move.right, move.end
    if right - middle <= SHORT and end - begin <= SCRATCH:
        change = -entry(track.join, end)
        for index in range(begin, end):
            change -= entry(track.over, index)
        return change + bridging(
            grid, track, begin, scratch, 0, spell(move, track.line, scratch), 1, need_row(track, end)
        )
    if right - middle <= SHORT:
        return allowance + 1  # Long pieces around a short middle: other moves reach the same orders.
    change = -present_price(track, begin, middle) - present_price(track, right, end)
    if change > allowance:
        return change
    head, tail = (right, need_row(track, middle)) if move.turn_middle else (need_row(track, middle), right)
    change += price_between(grid, track, begin, right, end, move.turn_right, head)
    if change > allowance:
        return change
    return change + price_between(grid, track, tail, begin, middle, move.turn_left, need_row(track, end))


@helper
def _refresh(grid: Grid, track: Track, move: Move) -> tuple[int, int, int]:
    """Bring the starts up to date. Returns the change in cost, and where they settled after each piece."""
    if not keeps_middle(move):
        change, settled = refresh_starts(grid, track, move.begin, move.end)
        return change, settled, settled
    change, between = refresh_starts(grid, track, move.begin, move.middle)
    if between >= move.end:
        return change, between, between
    more, settled = refresh_starts(grid, track, max(between, move.right), move.end)
    return change + more, between, settled


@helper
def attempt(grid: Grid, track: Track, move: Move, allowance: float, scratch: Ints) -> tuple[bool, int, int]:
    """Make the move if the gauges really pay at most `allowance` more. Returns that, how much, and the work done."""
    span = 2 * (move.middle - move.begin) if keeps_middle(move) else move.end - move.begin
    row_work = ROW_WORK + 2 * grid.step.shape[1] // SHORTS
    perform(move, track.line, scratch)
    change, between, settled = _refresh(grid, track, move)
    rows = span + settled - move.end + (between - move.middle if between < settled else 0)
    work = 20 + span // 2 + rows * row_work
    if change > allowance:
        perform(inverse(move), track.line, scratch)
        _refresh(grid, track, inverse(move))
        return False, 0, 2 * work
    if between < settled:
        rows = refresh_needs(grid, track, move.right, move.end, settled)
        rows += refresh_needs(grid, track, move.begin, move.middle, between)
    else:
        rows = refresh_needs(grid, track, move.begin, move.end, settled)
    return True, change, work + rows * row_work
