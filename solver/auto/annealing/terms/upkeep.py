"""Keeping the incremental state: after each move that is made, and from scratch."""

from solver.arrays import Ints
from solver.auto.annealing.moves import Move, inverse, is_swap, perform
from solver.auto.annealing.terms.gaps import pass_over_gaps, rank_units
from solver.auto.annealing.terms.ranges import blame_ranges
from solver.auto.annealing.terms.state import CHANGE, NOW, TermState, among_units, fill_strips, lay_out, rearrange
from solver.auto.annealing.terms.totals import parts_of, rebuild_used, refresh_used
from solver.auto.annealing.terms.windows import (
    blame_at_cuts,
    blame_windows,
    window_of,
)
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference
from solver.terms.counting import count_gaps, count_nearby, count_totals
from solver.terms.table import IN_TURN, LEVEL, NEEDS, NEIGHBOURS, PLACES, RANGES, USAGE


@inlined
def meets_itself(state: TermState, move: Move) -> bool:
    """Whether a term can see from the move's end, round the line, to its beginning."""
    return state.table.cyclic and len(state.blame) - (move.end - move.begin) <= state.table.reach


@helper
def recount(state: TermState, line: Ints, row: int) -> None:
    """Count the whole line into a row of `amount`."""
    table, whole, counted = state.table, state.scratch.units, state.scratch.amount
    for index in range(len(whole)):
        whole[index] = table.history[index] if index < len(table.history) else line[index - len(table.history)]
    for term in range(len(counted)):
        counted[term, 0] = 0.0
    count_nearby(table, whole, 0, len(line) + table.reach, counted)
    count_totals(table, whole, 0, len(line), counted, state.scratch.totals)
    state.spare[row] = count_gaps(table, whole, 0, len(line), counted)
    for term in range(len(counted)):
        state.amount[row, term] = counted[term, 0]


@helper
def _blame(state: TermState, move: Move, sign: float) -> bool:
    """Add or remove the blame for what the move cuts or shifts. Returns whether anything at all is broken."""
    table, strips, margin, any_broken = state.table, state.strips, state.margin, False
    for row in range(table.rows[RANGES + 1]):
        if state.amount[NOW, row] > 0:
            price, any_broken = sign * table.price[row], True
            if row < table.rows[RANGES]:
                window = window_of(table.shape, row, margin, table.cyclic)
                blame_at_cuts(strips, window, move, price, state.blame, table.cyclic)
            else:
                blame_ranges(strips, margin, table.shape, row, move.begin, move.end, price, state.blame)
    return any_broken


@helper
def _enter_among_gaps(state: TermState, line: Ints, move: Move) -> int:
    """The part of `enter` that passes over gaps. Returns the work done."""
    table, units = state.table, among_units(state, move)
    laid = lay_out(state.pieces, state.margin, units)
    for row in range(table.rows[NEIGHBOURS], table.rows[LEVEL]):
        rearrange(state.strips, row, state.margin, state.pieces, laid, False)
    state.spare[NOW] += state.spare[CHANGE]
    if is_swap(move) and table.is_gap[line[move.begin]] == table.is_gap[line[move.right]]:
        return 50
    rank_units(state, line, move.begin, move.end)
    return 50 + move.end - move.begin


@helper
def enter(state: TermState, line: Ints, move: Move) -> int:
    """Record the move that was last looked at, which `line` has just undergone. Returns the work done."""
    table, strips, margin = state.table, state.strips, state.margin
    if meets_itself(state, move):
        _rebuild(state, line)
        return 8 * len(line) * len(table.price)
    if _blame(state, move, -1.0):
        perform(move, state.blame, state.scratch.blame)
    laid, work = lay_out(state.pieces, margin, move), 250 + (move.end - move.begin) // 2
    for row in range(table.rows[NEIGHBOURS] if table.has_gaps else table.rows[LEVEL]):
        if not is_swap(move) or table.code[row, line[move.begin]] != table.code[row, line[move.right]]:
            rearrange(strips, row, margin, state.pieces, laid, row < table.rows[NEIGHBOURS])
            work += 35 + (move.end - move.begin) // 12
    if table.has_gaps:
        work += _enter_among_gaps(state, line, move)
    if table.cyclic and min(move.begin, len(line) - move.end) <= table.reach:
        _fill_margins(state, line)
    for row in range(table.rows[LEVEL], table.rows[NEEDS]):
        if not table.rows[PLACES] <= row < table.rows[USAGE] or table.shape[row, IN_TURN]:
            refresh_used(parts_of(state, row), line, move.begin, move.end)
    for row in range(len(table.price)):
        state.amount[NOW, row] += state.amount[CHANGE, row]
    _blame(state, inverse(move), 1.0)
    return work


@inlined
def _fill_margins(state: TermState, line: Ints) -> None:
    """Derive what the strips hold beyond both ends of the line."""
    reach = state.table.reach + 1
    fill_strips(state, line, -reach, 0, True)
    fill_strips(state, line, len(line), len(line) + reach, False)


@helper
def _rebuild(state: TermState, line: Ints) -> None:
    """Derive the strips, amounts, blame and totals from `line`."""
    table, strips, margin, blame = state.table, state.strips, state.margin, state.blame
    fill_strips(state, line, 0, len(line), False)
    _fill_margins(state, line)
    if table.has_gaps:
        pass_over_gaps(state, line)
    recount(state, line, NOW)
    for position in range(len(line)):
        blame[position] = 0.0
    for row in range(table.rows[RANGES + 1]):
        if state.amount[NOW, row] > 0 and row < table.rows[RANGES]:
            window = window_of(table.shape, row, margin, False)
            blame_windows(strips, window, window.first, window.stop, table.price[row], blame, table.cyclic)
        elif state.amount[NOW, row] > 0:
            blame_ranges(strips, margin, table.shape, row, 0, len(line), table.price[row], blame)
    for row in range(table.rows[LEVEL], table.rows[NEEDS]):
        rebuild_used(parts_of(state, row), line)


@kernel
def rebuild_state(state: TermState, line: Ints) -> None:
    """Derive everything from `line`."""
    _rebuild(by_reference(state), line)
