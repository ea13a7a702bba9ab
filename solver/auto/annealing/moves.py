"""The one move of the local search: two pieces of the line change places, and any of the three parts may turn round.

    … | left | middle | right | …   becomes   … | right | middle | left | …

Swaps have pieces of one unit, insertions have one empty piece, and a reversal has two and turns the middle.
"""

from typing import NamedTuple

from solver.arrays import Ints
from solver.auto.annealing.track import Grid, Track, bridging, joining, need_row
from solver.compiling.jit import helper, inlined
from solver.rules.cost import changes, crowding, overruns
from solver.rules.table import RuleTable

# Beyond this many units, a piece is taken to have forgotten what came before it.
SHORT = 4
SCRATCH = 3 * SHORT


class Move(NamedTuple):
    """Left is [begin, middle), the middle is [middle, right) and right is [right, end)."""

    begin: int
    middle: int
    right: int
    end: int
    turn_left: bool
    turn_middle: bool
    turn_right: bool


@inlined
def inverse(move: Move) -> Move:
    middle, right = move.begin + move.end - move.right, move.end - (move.middle - move.begin)
    return Move(move.begin, middle, right, move.end, move.turn_right, move.turn_middle, move.turn_left)


@inlined
def _copy(line: Ints, first: int, stop: int, turn: bool, out: Ints, at: int) -> int:
    if turn:
        for offset in range(stop - first):
            out[at + offset] = line[stop - 1 - offset]
    else:
        for offset in range(stop - first):
            out[at + offset] = line[first + offset]
    return at + stop - first


@inlined
def _spell(move: Move, line: Ints, out: Ints) -> int:
    """Write the units from `begin` to `end` as the move would leave them."""
    at = _copy(line, move.right, move.end, move.turn_right, out, 0)
    at = _copy(line, move.middle, move.right, move.turn_middle, out, at)
    return _copy(line, move.begin, move.middle, move.turn_left, out, at)


@inlined
def keeps_middle(move: Move) -> bool:
    return move.middle - move.begin == move.end - move.right and not move.turn_middle


@helper
def perform(move: Move, line: Ints, scratch: Ints) -> None:
    if keeps_middle(move):
        count = _copy(line, move.begin, move.middle, move.turn_left, scratch, 0)
        _copy(line, move.right, move.end, move.turn_right, line, move.begin)
        _copy(scratch, 0, count, False, line, move.right)
    else:
        _copy(scratch, 0, _spell(move, line, scratch), False, line, move.begin)


@inlined
def _present_price(track: Track, first: int, stop: int) -> int:
    """What `_price` gives for a piece where it stands."""
    if stop - first > SHORT:
        return track.join[first] + track.join[stop]
    price = track.join[stop]
    for index in range(first, stop):
        price += track.over[index]
    return price


@inlined
def _price(grid: Grid, track: Track, left: int, first: int, stop: int, turn: bool, right: int) -> int:
    """The price of the piece [first, stop) between two rows of `marks`."""
    if first == stop:
        return joining(grid, track, left, right)
    if stop - first > SHORT:
        head, tail = (stop, need_row(track, first)) if turn else (need_row(track, first), stop)
        return joining(grid, track, left, head) + joining(grid, track, tail, right)
    return bridging(grid, track, left, track.line, stop - 1 if turn else first, stop - first, -1 if turn else 1, right)


@inlined
def looks_cheaper(grid: Grid, track: Track, move: Move, allowance: int, scratch: Ints) -> bool:
    """Whether the lanes seem to pay at most `allowance` more. Exact, unless a start carries across a long part."""
    begin, middle, right, end = move.begin, move.middle, move.right, move.end
    if right - middle <= SHORT and end - begin <= SCRATCH:
        allowance += track.join[end]
        for index in range(begin, end):
            allowance += track.over[index]
        count = _spell(move, track.line, scratch)
        return bridging(grid, track, begin, scratch, 0, count, 1, need_row(track, end)) <= allowance
    if right - middle <= SHORT:
        return False  # Long pieces around a short middle: other moves reach the same orders.
    allowance += _present_price(track, begin, middle) + _present_price(track, right, end)
    if allowance < 0:
        return False
    head, tail = (right, need_row(track, middle)) if move.turn_middle else (need_row(track, middle), right)
    allowance -= _price(grid, track, begin, right, end, move.turn_right, head)
    if allowance < 0:
        return False
    return _price(grid, track, tail, begin, middle, move.turn_left, need_row(track, end)) <= allowance


@inlined
def _changeovers(
    rules: RuleTable, rule: int, line: Ints, before: int, first: int, stop: int, turn: bool
) -> tuple[int, int]:
    """Follow a unit of value `before` with a piece. Returns whether the value changes, and the piece's last value."""
    if first == stop:
        return 0, before
    head, tail = (stop - 1, first) if turn else (first, stop - 1)
    return int(rules.value[rule, line[head]] != before), rules.value[rule, line[tail]]


@inlined
def changeover_change(rules: RuleTable, line: Ints, move: Move) -> float:
    """The change in changeover costs, or 0 for a move that touches an end of the line."""
    cost = 0.0
    if move.begin == 0 or move.end == len(line):
        return cost
    for rule in range(len(rules.change_cost)):
        before, after = rules.value[rule, line[move.begin - 1]], rules.value[rule, line[move.end]]
        one, value = _changeovers(rules, rule, line, before, move.begin, move.middle, False)
        two, value = _changeovers(rules, rule, line, value, move.middle, move.right, False)
        three, value = _changeovers(rules, rule, line, value, move.right, move.end, False)
        old = one + two + three + (value != after)
        one, value = _changeovers(rules, rule, line, before, move.right, move.end, move.turn_right)
        two, value = _changeovers(rules, rule, line, value, move.middle, move.right, move.turn_middle)
        three, value = _changeovers(rules, rule, line, value, move.begin, move.middle, move.turn_left)
        cost += rules.change_cost[rule] * (one + two + three + (value != after) - old)
    return cost


@inlined
def _cuts(rules: RuleTable, line: Ints, move: Move) -> tuple[int, int, int, int, int]:
    """The move's four cuts, behind the cut that comes before them.

    Only a window across a cut can change, since the others move whole. Each is counted at the first cut it crosses.
    """
    outer = move.end - len(line) if rules.cyclic else 0
    return outer, move.begin, move.middle, move.right, move.end


@helper
def overruns_at_cuts(rules: RuleTable, line: Ints, move: Move) -> int:
    breaches, cuts = 0, _cuts(rules, line, move)
    for rule in range(len(rules.max_run)):
        for at in range(1, 5):
            breaches += overruns(rules, rule, line, max(cuts[at - 1], cuts[at] - rules.max_run[rule]), cuts[at])
    return breaches


@inlined
def _same_marks(marked: Ints, line: Ints, move: Move) -> bool:
    """Whether a rule sees no difference, which is so for most rules when two pieces of one length change places."""
    if not keeps_middle(move):
        return False
    for offset in range(move.middle - move.begin):
        from_right = move.end - 1 - offset if move.turn_right else move.right + offset
        from_left = move.middle - 1 - offset if move.turn_left else move.begin + offset
        if marked[line[move.begin + offset]] != marked[line[from_right]]:
            return False
        if marked[line[move.right + offset]] != marked[line[from_left]]:
            return False
    return True


@helper
def costs_at_cuts(rules: RuleTable, line: Ints, move: Move) -> tuple[int, float, int]:
    """In the windows that the move can change: breaches of hard spacing rules, all rule costs, and units looked at."""
    breaches, cost, looked_at, cuts = 0, 0.0, 0, _cuts(rules, line, move)
    for rule in range(len(rules.in_any)):
        if _same_marks(rules.marked[rule], line, move):
            continue
        excess = 0
        for at in range(1, 5):
            excess += crowding(rules, rule, line, max(cuts[at - 1], cuts[at] - rules.in_any[rule] + 1), cuts[at])
        looked_at += rules.in_any[rule] + 2
        if rules.penalty[rule] < 0:
            breaches += excess
        else:
            cost += excess * rules.penalty[rule]
    for rule in range(len(rules.change_cost)):
        for at in range(1, 5):
            cost += rules.change_cost[rule] * changes(rules, rule, line, max(cuts[at - 1], cuts[at] - 1), cuts[at])
    return breaches, cost, looked_at
