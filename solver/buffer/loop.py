"""The compiled loops that order a buffer's units. walking.py prices the rules and the stations.

Units are numbered lane by lane, from each head. One in a store, or at the entrance, is a lane of its own. A move may
put units anywhere, and each lane's units are then dealt out again in their order, so every order can be pulled.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.auto.annealing.moves import Move, perform
from solver.auto.annealing.proposals import draw
from solver.auto.reordering.loop import MOVE_WORK, any_size, change_waits, draw_allowance
from solver.auto.reordering.walking import COST, WORK, Course, Heat, Order, keep_if_best, try_change
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference
from solver.terms.counting import place_amount
from solver.terms.stepping import POSITION, Steps, has_room, may_go, must_wait, step
from solver.terms.table import EARLIEST

# Rows of a *line-up*, which has a column for each turn. The last two are the `units` and the `waits` of an `Order`.
UNIT, SLOT, KIND, WAITS, ROWS = range(5)
NEAR = 32  # Most moves begin among so many first turns, which decide most.
TURN_WORK = 6


class Contents(NamedTuple):
    """Arrays by unit. An order's units take its slots, which are adjoining, in the turns in which they go."""

    kind: Ints
    lane: Ints
    order: Ints
    opens: Flags  # whether the arriving unit can be put behind it
    arriving: int  # the unit that must go behind one of those, or −1
    slots: Floats  # as `place_amount` reads them, in turns from now
    pull: Floats  # [slot]: a tiny gain for each turn that it goes sooner, so that ties go to the released order


class LineUps(NamedTuple):
    now: Ints
    before: Ints  # the same, while no move is being tried
    best: Ints
    following: Ints  # scratch, by lane or by order


@inlined
def _is_at_a_head(contents: Contents, has_gone: Flags, unit: int, is_open: bool) -> bool:
    if unit == contents.arriving:
        return is_open
    return unit == 0 or contents.lane[unit - 1] != contents.lane[unit] or has_gone[unit - 1]


@kernel
def line_up(steps: Steps, memory: Floats, contents: Contents, units: Ints, careful: int, has_gone: Flags) -> int:
    """Steps through the units, and reorders them so that each turn takes the first that is at a head and ready.

    In the first `careful` turns, that is the first that breaks no hard rule, if any does not. Returns how many can go.
    """
    shared, is_open = by_reference(steps), False
    for turn in range(len(units)):
        found = -1
        for index in range(turn, len(units)):
            kind = contents.kind[units[index]]
            is_ready = shared.table.positions[EARLIEST, kind] <= memory[POSITION]
            if is_ready and _is_at_a_head(contents, has_gone, units[index], is_open):
                found = index if found < 0 else found
                if turn >= careful or may_go(shared.table, memory, kind):
                    found = index
                    break
        if found < 0:
            return turn
        for behind in range(found, turn, -1):
            units[behind], units[behind - 1] = units[behind - 1], units[behind]
        kind = contents.kind[units[turn]]
        while has_room(shared, memory) and must_wait(shared, memory, kind, shared.most_spare):
            step(shared, memory, shared.gap)
        if not has_room(shared, memory):
            return turn
        step(shared, memory, kind)
        has_gone[units[turn]], is_open = True, is_open or contents.opens[units[turn]]
    return len(units)


@helper
def _distance(contents: Contents, line: Ints, begin: int, end: int) -> float:
    """What these turns of a line-up pay for their distance from the release."""
    paid = 0.0
    for turn in range(begin, end):
        slot = line[SLOT, turn]
        paid += place_amount(contents.slots, slot, turn) + contents.pull[slot] * turn
    return paid


@helper
def _deal(lines: LineUps, row: int, group: Ints, begin: int, end: int) -> None:
    """Within these turns, each group's units get the entries of a row that its units had, in their old order."""
    for turn in range(end - 1, begin - 1, -1):
        lines.following[group[lines.before[UNIT, turn]]] = lines.before[row, turn]
    for turn in range(begin, end):
        own = group[lines.now[UNIT, turn]]
        lines.now[row, turn], lines.following[own] = lines.following[own], lines.following[own] + 1


@inlined
def _can_enter(contents: Contents, line: Ints) -> bool:
    """Whether the arriving unit goes behind the last unit of some lane that has room."""
    for turn in range(line.shape[1] if contents.arriving >= 0 else 0):
        if contents.opens[line[UNIT, turn]] or line[UNIT, turn] == contents.arriving:
            return line[UNIT, turn] != contents.arriving
    return True


@helper
def _copy(source: Ints, target: Ints, begin: int, end: int) -> None:
    for row in range(ROWS):
        for turn in range(begin, end):
            target[row, turn] = source[row, turn]


@inlined
def _draw_move(order: Order, at: int) -> Move:
    """Two units change places, a few go sooner or later, or a stretch turns round. It begins at that turn."""
    end, shape = at + 1 + any_size(order.random, len(order.units) - 1 - at), draw(order.random, 8)
    size = 1 if shape < 6 else min(end - at - 1, 2 + draw(order.random, 3))
    if shape < 2:
        return Move(at, at + 1, end - 1, end, False, False, False)
    if shape == 2:
        return Move(at, at, end, end, False, True, False)
    if draw(order.random, 2):
        return Move(at, at + size, end, end, False, False, False)
    return Move(at, at, end - size, end, False, False, False)


@helper
def _one_move(course: Course, order: Order, contents: Contents, lines: LineUps, heat: Heat) -> tuple[bool, float]:
    """Returns whether a move was made, and what it adds to the distance from the release."""
    now, count = lines.now, len(order.units)
    at = draw(order.random, min(count, NEAR) if draw(order.random, 8) else count)
    allowance = draw_allowance(order, heat) * course.weights[at, COST]
    if course.steps.most_spare and draw(order.random, 8) == 0:
        is_made = change_waits(course, order, at, allowance, heat)
        lines.before[WAITS, at] = now[WAITS, at]
        return is_made, 0.0
    if at == count - 1:
        return False, 0.0
    move, part = _draw_move(order, at), draw(order.random, 4) if course.steps.most_spare else 0
    if part != 1:  # Spare gaps go with their units, or move alone, or stay, or are given up for the move.
        perform(move, now[UNIT], order.scratch)
    if part != 2:
        perform(move, order.waits, order.scratch)
    for turn in range(at, move.end if part == 3 else at):
        order.waits[turn] = 0
    _deal(lines, UNIT, contents.lane, at, move.end)
    _deal(lines, SLOT, contents.order, at, move.end)
    is_same = True
    for turn in range(at, move.end):
        now[KIND, turn] = contents.kind[now[UNIT, turn]]
        is_same &= now[KIND, turn] == lines.before[KIND, turn] and now[WAITS, turn] == lines.before[WAITS, turn]
    more = _distance(contents, now, at, move.end) - _distance(contents, lines.before, at, move.end)
    order.tally[WORK] += TURN_WORK * (move.end - at)
    is_made = _can_enter(contents, now) and (
        more <= allowance if is_same else try_change(course, order, at, move.end, allowance - more, heat)
    )
    _copy(now if is_made else lines.before, lines.before if is_made else now, at, move.end)
    return is_made, more


@kernel
def anneal(course: Course, order: Order, contents: Contents, lines: LineUps, heat: Heat) -> None:
    """From `lines.now`, until the work is used. It keeps the best of all calls, with its gaps in `order.best`."""
    shared, own, held, kept = by_reference(course), by_reference(order), by_reference(contents), by_reference(lines)
    count, order.tally[WORK] = len(order.units), 0.0
    _copy(lines.now, lines.before, 0, count)
    is_made, distance = try_change(shared, own, 0, count, np.inf, heat), _distance(held, lines.now, 0, count)
    while True:
        if is_made and keep_if_best(shared, own, distance):
            _copy(lines.now, lines.best, 0, count)
        if order.tally[WORK] >= heat.work:
            return
        order.tally[WORK] += MOVE_WORK
        is_made, more = _one_move(shared, own, held, kept, heat)
        distance += more * is_made
