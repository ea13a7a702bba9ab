"""An order's *outline*: its changeovers, the gaps that they and its dates bring, and what its dates cost.

That is a few sums for each portion, and many times quicker than a walk. Most moves are refused by it alone.
"""

from typing import NamedTuple

from solver.arrays import Floats, Ints
from solver.auto.annealing.moves import Move, new_order
from solver.auto.reordering.walking import WORK, Order
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import cell, entry
from solver.terms.repeating import outside

READY, TIMELY, EARLY_COST, DUE, LATE_COST = range(5)
POSITION, PAID = range(2)
PORTION_WORK = 8  # in about nanoseconds


class Outline(NamedTuple):
    """The tables have a row for each kind, and a last one for what is ahead of the first portion. All may be empty."""

    price: Floats  # [kind before, kind]
    need: Ints  # the same
    closing: Floats  # [last kind, first kind], on a cyclic line
    dates: Floats  # [kind, READY to LATE_COST]
    gap_price: float
    leeway: float  # what the stations are likely to gain by a move at most
    sums: Floats  # [portion, POSITION | PAID] before it, and behind the last


@inlined
def _follow(outline: Outline, order: Order, before: int, index: int, position: int) -> tuple[int, float]:
    """Puts a portion behind a kind. Returns the position behind it, and its cost."""
    kind, count, dates = entry(order.units, index), entry(order.counts, index), outline.dates
    first = max(position + cell(outline.need, before, kind) + entry(order.waits, index), int(cell(dates, kind, READY)))
    cost = cell(outline.price, before, kind) + outline.gap_price * (first - position)
    if first < cell(dates, kind, TIMELY):
        cost += cell(dates, kind, EARLY_COST) * outside(cell(dates, kind, TIMELY), first + count, first, count)
    return first + count, cost + cell(dates, kind, LATE_COST) * outside(0.0, cell(dates, kind, DUE), first, count)


@inlined
def _kind_before(outline: Outline, order: Order, index: int) -> int:
    return entry(order.units, index - 1) if index else len(outline.dates)


@inlined
def closing_cost(outline: Outline, order: Order) -> float:
    """Of the changeover from the last portion round to the first, which no walk sees."""
    return outline.closing[order.units[-1], order.units[0]] if len(outline.closing) else 0.0


@helper
def trace(outline: Outline, order: Order) -> None:
    """Derives the sums behind the first."""
    sums = outline.sums
    for index in range(len(sums) - 1):
        position, cost = _follow(outline, order, _kind_before(outline, order, index), index, int(sums[index, POSITION]))
        sums[index + 1, POSITION], sums[index + 1, PAID] = position, sums[index, PAID] + cost


@helper
def outline_change(outline: Outline, order: Order, move: Move) -> float:
    """What the move would add to the outline's cost."""
    sums, before, count = outline.sums, _kind_before(outline, order, move.begin), len(order.units)
    position, paid = int(sums[move.begin, POSITION]), sums[move.begin, PAID]
    for first, stop, _ in new_order(move):
        for index in range(first, stop):
            position, cost = _follow(outline, order, before, index, position)
            before, paid = entry(order.units, index), paid + cost
    index = move.end
    while index < count and (index == move.end or position != cell(sums, index, POSITION)):
        position, cost = _follow(outline, order, before, index, position)
        before, paid, index = entry(order.units, index), paid + cost, index + 1
    order.tally[WORK] += PORTION_WORK * (index - move.begin)
    return paid - sums[index, PAID]
