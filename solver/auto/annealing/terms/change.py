"""All terms together: what a move would change.

Most moves are bad, so they are judged in two steps and dropped as early as can be. The first step is quick. It finds
what the move *might* gain from the windows and ranges that are broken at its cuts. The second counts what those come to
afterwards, and stops when that is more than the move can afford.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.annealing.moves import Move, inverse, is_swap, keeps_middle, new_order, old_order, perform, spell
from solver.auto.annealing.terms.gaps import gaps_change
from solver.auto.annealing.terms.neighbours import limits_of, neighbours_change, runs_at_cuts
from solver.auto.annealing.terms.places import change_in_turn, middle_change, pieces_change
from solver.auto.annealing.terms.ranges import ranges_change
from solver.auto.annealing.terms.state import CHANGE, NOW, TermState, among_units, lay_out, marks_between
from solver.auto.annealing.terms.totals import level_change, overtakers, parts_of
from solver.auto.annealing.terms.upkeep import meets_itself, recount
from solver.auto.annealing.terms.usage import usage_change
from solver.auto.annealing.terms.windows import (
    after_swap,
    excess_after,
    excess_now,
    window_of,
)
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import cell
from solver.terms.counting import is_misplaced
from solver.terms.table import (
    GAPS,
    IN_TURN,
    LEVEL,
    LOPSIDED,
    NEEDS,
    NEIGHBOURS,
    PLACES,
    PRECEDENCE,
    RANGES,
    RUNS,
    USAGE,
)

# Levels and places are counted unit by unit. More units than this are left to the last, and cannot make up for others.
FEW_UNITS = 32
# What each step costs, in about nanoseconds.
LOOK_WORK, WINDOW_WORK, RANGE_WORK, RUN_WORK, SWAP_WORK, LAY_OUT_WORK, PLACE_WORK = 25, 26, 24, 50, 14, 16, 10
TURN_WORK = 8  # for the gaps that a turned unit needs


@inlined
def _at_cut(blame: Floats, cut: int) -> float:
    """No less than the price of what is broken across the cut before a position."""
    return min(blame[max(0, cut - 1)], blame[min(cut, len(blame) - 1)])


@inlined
def _max_gain(blame: Floats, first: int, stop: int) -> float:
    """No less than the price of what is broken across a piece's ends."""
    if stop - first == 1:
        return blame[first]
    return _at_cut(blame, first) + (_at_cut(blame, stop) if stop > first else 0.0)


@helper
def _slow_terms(state: TermState, line: Ints, move: Move, early: bool) -> tuple[float, int]:
    """The change in the terms that are counted unit by unit, and the work done.

    One that is not broken can only get worse, so it can wait until the other terms have had their say.
    """
    table, strips, margin, amount = state.table, state.strips, state.margin, state.amount
    spelt, change, work, length = state.scratch.units, 0.0, 0, move.end - move.begin
    for row in range(table.rows[PRECEDENCE], table.rows[PRECEDENCE + 1]):
        if (amount[NOW, row] > 0) == early:
            amount[CHANGE, row] = 0.0
            later = marks_between(strips, row, margin + move.end, margin + len(line))
            if not later and marks_between(strips, row, margin + move.begin, margin + move.end):
                after = overtakers(table.code[row], spelt, 0, spell(move, line, spelt))
                amount[CHANGE, row] = after - overtakers(table.code[row], line, move.begin, move.end)
                change, work = change + table.price[row] * amount[CHANGE, row], work + 3 * length
    for row in range(table.rows[LEVEL], table.rows[PLACES] if (length <= FEW_UNITS) == early else 0):
        spell(move, line, spelt)
        amount[CHANGE, row] = level_change(parts_of(state, row), line, spelt, move)
        change, work = change + table.price[row] * amount[CHANGE, row], work + 6 * length
    return change, work + RUN_WORK


@helper
def _places_change(state: TermState, line: Ints, move: Move, early: bool) -> tuple[float, int]:
    """The change in the places, and the work done. What shifts more than a few units is not counted `early`."""
    table, spelt, length = state.table, state.scratch.units, move.end - move.begin
    change, work, between = 0.0, 0, 0 if keeps_middle(move) else move.right - move.middle
    for row in range(table.rows[PLACES], table.rows[USAGE]):
        parts, amount = parts_of(state, row), 0.0
        if not table.shape[row, IN_TURN]:
            if early:
                amount = pieces_change(parts.part, parts.figures, line, move)
                work += PLACE_WORK + 2 * (length - move.right + move.middle)
            if (between <= FEW_UNITS) == early:
                amount, work = amount + middle_change(parts.part, parts.figures, line, move), work + 2 * between
        elif (length <= FEW_UNITS) == early:
            spell(move, line, spelt)
            amount, work = change_in_turn(parts, line, spelt, move), work + RUN_WORK + 6 * length
        state.amount[CHANGE, row] = amount if early else state.amount[CHANGE, row] + amount
        change += table.price[row] * amount
    return change, work


@inlined
def _runs_and_totals(state: TermState, line: Ints, move: Move, early: bool) -> tuple[float, int]:
    """The change in the runs, places, precedences and levels, and the work done.

    It is called `early` and then again, and each term is counted in one of the two calls.
    """
    table, strips, margin, amount = state.table, state.strips, state.margin, state.amount
    change, work, needed = 0.0, 0, table.rows[LEVEL] < table.rows[PLACES]
    for row in range(table.rows[RUNS], table.rows[RUNS + 1]):
        if (cell(amount, NOW, row) > 0) == early:
            limits, units = limits_of(table.shape, row), among_units(state, move)
            before = runs_at_cuts(strips, row, margin, limits, units, old_order(units)) if early else 0.0
            amount[CHANGE, row] = runs_at_cuts(strips, row, margin, limits, units, new_order(units)) - before
            change, work = change + table.price[row] * amount[CHANGE, row], work + RUN_WORK * (1 + early)
    for row in range(table.rows[PRECEDENCE], table.rows[PRECEDENCE + 1]):
        needed |= (cell(amount, NOW, row) > 0) == early
    if table.rows[PLACES] < table.rows[USAGE]:
        more, effort = _places_change(state, line, move, early)
        change, work = change + more, work + effort
    if needed:
        more, effort = _slow_terms(state, line, move, early)
        return change + more, work + effort
    return change, work


@helper
def _usage_and_gaps(state: TermState, line: Ints, move: Move) -> tuple[float, int]:
    """The change in those terms, and the work done."""
    table, change, work = state.table, 0.0, 0
    for row in range(table.rows[USAGE], table.rows[NEEDS]):
        state.amount[CHANGE, row] = usage_change(state, row, line, move)
        change, work = change + table.price[row] * state.amount[CHANGE, row], work + RANGE_WORK
    if table.rows[NEEDS] < len(table.price):
        return change + gaps_change(state, line, move), work + RUN_WORK
    return change, work


@inlined
def _turning_work(state: TermState, move: Move) -> int:
    """Where a changeover differs by its direction, a long piece that turns is counted unit by unit."""
    table, turned, rows = state.table, 0, 0
    for first, stop, is_turned in new_order(move):
        turned += (stop - first) * is_turned
    for row in range(table.rows[NEIGHBOURS], table.rows[GAPS] if turned > FEW_UNITS else 0):
        rows += table.shape[row, LOPSIDED] * (1 if row < table.rows[RUNS] else TURN_WORK * (row >= table.rows[NEEDS]))
    return turned * rows


@inlined
def first_look(state: TermState, line: Ints, move: Move) -> tuple[float, float, int]:
    """The change in the terms that come first, the most that the others are likely to gain, and the work done."""
    table = state.table
    if meets_itself(state, move):
        return 0.0, 1e15, 0
    change, work = _runs_and_totals(state, line, move, True)
    for row in range(table.rows[NEIGHBOURS], table.rows[NEIGHBOURS + 1]):
        amount = neighbours_change(
            state.strips, row, state.margin, table.shape, table.figures, among_units(state, move)
        )
        state.amount[CHANGE, row] = amount
        change += table.price[row] * amount
    if table.rows[USAGE] < len(table.price):
        more, effort = _usage_and_gaps(state, line, move)
        change, work = change + more, work + effort
    max_gain = _max_gain(state.blame, move.begin, move.middle) + _max_gain(state.blame, move.right, move.end)
    return change, max_gain, work + LOOK_WORK * (len(table.price) > 0) + _turning_work(state, move)


@helper
def _counts_change(state: TermState, move: Move, max_gain: float, room: float) -> tuple[float, int]:
    """Of the windows and ranges. Infinite as soon as they are found to add more than `room`."""
    table, strips, margin, amount, pieces = state.table, state.strips, state.margin, state.amount, state.pieces
    swap, left, right = is_swap(move), margin + move.begin, margin + move.right
    change, work, laid = 0.0, 0, 0
    for row in range(table.rows[RANGES + 1]):
        price = table.price[row]
        moved = marks_between(strips, row, right, right + 1) - marks_between(strips, row, left, left + 1)
        if swap and not moved:
            amount[CHANGE, row], work = 0.0, work + 2
            continue
        window = window_of(table.shape, row, margin, table.cyclic)
        is_window, is_broken = row < table.rows[RANGES], max_gain > 0.5 * price and cell(amount, NOW, row) > 0
        if swap and is_window and right - left >= window.span:
            gains, loses = (move.begin, move.right) if moved > 0 else (move.right, move.begin)
            (added, removed), work = after_swap(strips, window, gains, loses, is_broken), work + SWAP_WORK
        else:
            if not laid:
                laid, work = lay_out(pieces, margin, move), work + LAY_OUT_WORK
            if is_window:
                added, work = excess_after(strips, window, pieces, laid), work + WINDOW_WORK + window.span // 4
                removed = excess_now(strips, window, move) if is_broken and added * price <= room else 0
            else:
                added, removed = ranges_change(strips, margin, table.shape, row, pieces, laid, room / price)
                work += RANGE_WORK
        room -= added * price
        if room < 0:
            return np.inf, work
        amount[CHANGE, row] = added - removed
        change += (added - removed) * price
    return change, work


@helper
def _misplaces(state: TermState, line: Ints, move: Move) -> bool:
    """Whether the move would put a unit outside its `earliest` and `latest`."""
    position = move.begin
    for first, stop, turned in new_order(move):
        for offset in range(stop - first if turned or first != position else 0):
            if is_misplaced(state.table, line[stop - 1 - offset if turned else first + offset], position + offset):
                return True
        position += stop - first
    return False


@helper
def _change_by_recount(state: TermState, line: Ints, move: Move) -> float:
    """The whole change, from counting the line afresh. `line` is left as it was."""
    perform(move, line, state.scratch.units)
    recount(state, line, CHANGE)
    perform(inverse(move), line, state.scratch.units)
    change = 0.0
    for row in range(len(state.table.price)):
        change += state.table.price[row] * (state.amount[CHANGE, row] - state.amount[NOW, row])
    return change


@helper
def second_look(
    state: TermState, line: Ints, move: Move, change: float, max_gain: float, allowance: float
) -> tuple[float, int]:
    """Go on from `first_look` to the whole change, or to anything above `allowance`. Also returns the work done."""
    if meets_itself(state, move):
        change, work = _change_by_recount(state, line, move), 100 + 3 * len(line) * len(state.table.price)
    else:
        more, work = _counts_change(state, move, max_gain, allowance - change + max_gain)
        change, may_gain = change + more, state.table.rows[LEVEL] < state.table.rows[USAGE] and more < np.inf
        if change > allowance and not may_gain:
            return np.inf, work
        more, effort = _runs_and_totals(state, line, move, False)
        change, work = change + more, work + effort
    if change <= allowance and state.table.has_positions:
        work += 20 + (0 if keeps_middle(move) else move.end - move.begin)
        return np.inf if _misplaces(state, line, move) else change, work
    return change, work
