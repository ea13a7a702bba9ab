"""The compiled loop that reorders units, and its moves. walking.py prices them."""

import math

import numpy as np

from solver.arrays import Ints, Longs
from solver.auto.annealing.moves import Move, inverse, perform
from solver.auto.annealing.proposals import NO_MOVE, draw
from solver.auto.reordering.outline import POSITION, Outline, closing_cost, outline_change, trace
from solver.auto.reordering.walking import (
    BEST_BREACHES,
    BEST_COST,
    BEST_LENGTH,
    TRIED,
    WORK,
    Course,
    Heat,
    Order,
    is_as_outlined,
    keep_if_best,
    try_change,
)
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference

MOVE_WORK = 120  # in about nanoseconds


@inlined
def any_size(random: Longs, most: int) -> int:
    """From 1 to `most`, with each order of magnitude as likely as the others."""
    return min(most, int(math.exp(draw(random, 2**20) / 2**20 * math.log(most + 1.0))))


@helper
def _run_at(value: Ints, units: Ints, at: int) -> tuple[int, int]:
    """Where the run of one value that holds a unit begins and stops."""
    first, stop = at, at + 1
    while first and value[units[first - 1]] == value[units[at]]:
        first -= 1
    while stop < len(units) and value[units[stop]] == value[units[at]]:
        stop += 1
    return first, stop


@helper
def _draw_move(course: Course, order: Order) -> Move:
    """A piece is one or more runs, an end of one, or a unit. It goes to a border or anywhere, or changes places."""
    units, random, count = order.units, order.random, len(order.units)
    value, shape, at = course.grain[draw(random, len(course.grain))], draw(random, 8), draw(random, count)
    first, stop = (at, at + 1) if shape == 0 else _run_at(value, units, at)
    if shape == 1:
        first = stop - any_size(random, stop - first)
    elif shape == 2:
        stop = first + any_size(random, stop - first)
    for _ in range(any_size(random, 4) if shape == 3 else 0):
        stop = _run_at(value, units, min(stop, count - 1))[1]
    is_later = draw(random, count - stop + first + 1) >= first if first and stop < count else not first
    if stop - first == count:
        return NO_MOVE
    reach = count - stop if is_later else first
    distance = draw(random, reach) if draw(random, 2) else any_size(random, reach) - 1
    other = stop + distance if is_later else first - 1 - distance
    low, high = (
        (other, other + 1)
        if draw(random, 2 if shape == 0 else 8) == 0
        else _run_at(course.grain[draw(random, len(course.grain))], units, other)
    )
    low, high = (max(low, stop), high) if is_later else (low, min(high, first))
    if draw(random, 3):
        low = high = high if is_later else low
    return (
        Move(first, stop, low, high, False, False, False)
        if is_later
        else Move(low, high, first, stop, False, False, False)
    )


@inlined
def _perform(order: Order, move: Move) -> None:
    perform(move, order.units, order.scratch)
    perform(move, order.worth if len(order.worth) else order.waits, order.scratch)
    if len(order.counts):
        perform(move, order.counts, order.scratch)


@inlined
def draw_allowance(order: Order, heat: Heat) -> float:
    """The most that the next move may cost."""
    return -heat.temperature * math.log((draw(order.random, 2**30) + 1) / 2**30)


@helper
def change_waits(course: Course, order: Order, at: int, allowance: float, heat: Heat) -> bool:
    """Try more or fewer spare gaps before a unit. Returns whether that was kept."""
    was, size = order.waits[at], any_size(order.random, 2 + order.waits[at])
    order.waits[at] = max(0, was - size) if was and draw(order.random, 3) else was + size
    is_made = try_change(course, order, at, at + 1, allowance, heat)
    order.waits[at] = order.waits[at] if is_made else was
    return is_made


@inlined
def _one_move(course: Course, order: Order, outline: Outline, heat: Heat) -> bool:
    """Draw a move, of units or of the spare gaps before one. Returns whether it was made."""
    allowance = draw_allowance(order, heat)
    if course.steps.most_spare and not len(order.worth) and draw(order.random, 8) == 0:
        return change_waits(course, order, draw(order.random, len(order.units)), allowance, heat)
    move = _draw_move(course, order)
    if not move.end:
        return False
    is_outlined = len(outline.sums) > 0 and is_as_outlined(course, order, outline.sums[-1, POSITION])
    closing = closing_cost(outline, order)
    may_gain = outline.leeway + closing * (move.begin == 0 or move.end == len(order.units))
    if is_outlined and outline_change(outline, order, move) > allowance + may_gain:
        return False
    _perform(order, move)
    if try_change(course, order, move.begin, move.end, allowance + closing - closing_cost(outline, order), heat):
        return True
    _perform(order, inverse(move))
    return False


@kernel
def reorder(course: Course, order: Order, outline: Outline, heat: Heat) -> None:
    """Anneal until the work or the moves are used, and leave the best line seen in `order.best`.

    The marks after the first are derived anew. If the order has no room in the line, nothing is done.
    """
    shared, own, outlined, tally = by_reference(course), by_reference(order), by_reference(outline), order.tally
    tally[WORK] = tally[TRIED] = tally[BEST_LENGTH] = 0.0
    tally[BEST_BREACHES] = np.inf
    if not try_change(shared, own, 0, len(order.units), np.inf, heat):
        return
    is_made = True
    while True:
        if is_made:
            keep_if_best(shared, own, closing_cost(outlined, own))
            trace(outlined, own)
        if tally[WORK] >= heat.work or tally[TRIED] >= heat.moves or tally[BEST_COST] <= heat.enough:
            return
        tally[WORK], tally[TRIED] = tally[WORK] + MOVE_WORK, tally[TRIED] + 1
        is_made = _one_move(shared, own, outlined, heat)
