"""Gaps: where the units stand among them, and how many a move leaves lacking or spare at its cuts."""

from solver.arrays import Ints
from solver.auto.annealing.moves import Move, new_order, old_order
from solver.auto.annealing.terms.neighbours import Pieces
from solver.auto.annealing.terms.state import CHANGE, FAR, NOW, TermState
from solver.compiling.jit import helper, inlined
from solver.terms.counting import NO_UNIT, need_between
from solver.terms.table import GAPS, LEVEL, LIMIT, LOPSIDED, NEEDS, NEIGHBOURS, NEW_ONLY


@helper
def rank_units(state: TermState, line: Ints, first: int, stop: int) -> None:
    """Derive `rank` and `place` for the positions [first, stop), from the rank at `first`."""
    count = state.rank[first]
    for position in range(first, stop):
        if not state.table.is_gap[line[position]]:
            count += 1
            state.place[count] = position
        state.rank[position + 1] = count


@helper
def pass_over_gaps(state: TermState, line: Ints) -> None:
    """Derive all ranks and places, and fill the strips of neighbours and runs with the units alone."""
    table, margin = state.table, state.margin
    rank_units(state, line, 0, len(line))
    state.place[0], units = -FAR, state.rank[len(line)]
    for position in range(-len(table.history), 0):
        state.place[0] = state.place[0] if table.is_gap[table.history[position]] else position
    for row in range(table.rows[NEIGHBOURS], table.rows[LEVEL]):
        for column in range(state.strips.shape[1]):
            is_unit = 0 <= column - margin < units
            state.strips[row, column] = table.code[row, line[state.place[column - margin + 1]]] if is_unit else NO_UNIT
        column = margin
        for back in range(1, 1 + len(table.history) * (1 - table.shape[row, NEW_ONLY])):
            if not table.is_gap[table.history[-back]]:
                column -= 1
                state.strips[row, column] = table.code[row, table.history[-back]]


@inlined
def _turning(state: TermState, line: Ints, low: int, high: int) -> tuple[int, int]:
    """The lacking and the spare gaps that turning adds among the units after the `low`-th, up to the `high`-th."""
    lacking = spare = 0
    for rank in range(low + 1, high):
        one, other = state.place[rank], state.place[rank + 1]
        was = other - one - 1 - need_between(state.table, line[one], line[other])
        now = other - one - 1 - need_between(state.table, line[other], line[one])
        lacking, spare = lacking + max(0, -now) - max(0, -was), spare + max(0, now) - max(0, was)
    return lacking, spare


@helper
def _at_cuts(state: TermState, line: Ints, move: Move, pieces: Pieces, is_lopsided: bool) -> tuple[int, int, int]:
    """The lacking, the spare and all gaps between the units that meet at the cuts, with the pieces in this order."""
    table, last = state.table, state.place[state.rank[move.begin]]
    before = line[last] if last >= 0 else table.history[last] if last > -FAR else NO_UNIT
    since, previous = move.begin - 1 - max(last, -1), max(0, -1 - last)
    lacking = spare = gaps = 0
    for first, stop, turned in (*pieces, (move.end, len(line), False)):
        low, high = state.rank[first], state.rank[stop]
        if low == high:
            since += stop - first
            continue
        head, tail = state.place[low + 1], state.place[high]
        ahead, behind = head - first, stop - 1 - tail
        if turned:
            head, tail, ahead, behind = tail, head, behind, ahead
            more = _turning(state, line, low, high if is_lopsided else low)
            lacking, spare = lacking + more[0], spare + more[1]
        over = since + ahead - max(0, need_between(table, before, line[head]) - previous)
        lacking, spare, gaps = lacking + max(0, -over), spare + max(0, over), gaps + since + ahead
        before, since, previous = line[tail], behind, 0
    return lacking, spare, gaps


@helper
def gaps_change(state: TermState, line: Ints, move: Move) -> float:
    """The priced change in the rows of needs and gaps."""
    table, amount, is_lopsided, change = state.table, state.amount, False, 0.0
    for row in range(table.rows[NEEDS], table.rows[GAPS]):
        is_lopsided |= table.shape[row, LOPSIDED] == 1
    was, now = (
        _at_cuts(state, line, move, old_order(move), False),
        _at_cuts(state, line, move, new_order(move), is_lopsided),
    )
    state.spare[CHANGE] = now[1] - was[1]
    for row in range(table.rows[NEEDS], len(table.price)):
        if row < table.rows[GAPS]:
            amount[CHANGE, row] = (now[0] - was[0]) * (row == table.rows[NEEDS])
        elif table.shape[row, LIMIT] < 0:
            amount[CHANGE, row] = now[2] - was[2]
        else:
            amount[CHANGE, row] = (
                max(0, state.spare[NOW] + state.spare[CHANGE] - table.shape[row, LIMIT]) - amount[NOW, row]
            )
        change += table.price[row] * amount[CHANGE, row]
    return change
