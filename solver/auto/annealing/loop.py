"""The compiled annealing loop."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Longs
from solver.auto.annealing.moves import (
    SHORT,
    Move,
    changeover_change,
    costs_at_cuts,
    inverse,
    keeps_middle,
    looks_cheaper,
    overruns_at_cuts,
    perform,
)
from solver.auto.annealing.track import Grid, Track, refresh_needs, refresh_starts
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.simd import SHORTS
from solver.rules.cost import misplaced
from solver.rules.table import RuleTable

# Columns of a table of tactics. A tactic is a family of moves: see tactics.py.
PIECE_MIN, PIECE_MAX, PARTNER, TURN_MIDDLE, DISTANCE, AIM = range(6)
# PARTNER is the other piece's length, or one of these.
SAME_LENGTH, ANY_LENGTH = -1, -2
# PIECE_MIN is a length, or this: the whole run of one changeover value.
WHOLE_RUN = -1
# How a tactic picks its first piece. AT_END also skips the estimate, which is blind to how a line ends.
ANYWHERE, AT_OVERLOAD, AT_END = range(3)
# Columns of the tally kept for each tactic.
WORK, TRIED, ACCEPTED, UPHILL, DISTANCE_MOVED = range(5)

SCAN = 16
DRAWS = 1024
# What each step costs, in about nanoseconds. Budgets count this work instead of time, so that runs can be repeated.
SCAN_WORK, TRY_WORK, ROW_WORK, CUT_WORK = 90, 22, 7, 12


class Walk(NamedTuple):
    """What one thread carries from call to call."""

    track: Track
    best: Ints
    scratch: Ints
    random: Longs
    tally: Floats


class Plan(NamedTuple):
    """What one call is asked to do. Costs are in grid units."""

    tactics: Longs
    lottery: Longs  # tactics, each as often as it should be drawn
    thresholds: Floats  # exponential draws: a move may cost the temperature times one of them
    first: int
    stop: int
    temperature: float
    breach_cost: float
    breaches: int
    work: int
    moves: int


@inlined
def _draw(walk: Walk, count: int) -> int:
    """A number below `count`, from a 64-bit linear congruential generator's upper half."""
    state = walk.random[0] * 6364136223846793005 + 1442695040888963407
    walk.random[0] = state
    return ((state >> 32) & 0xFFFFFFFF) * count >> 32


@helper
def _lanes_change(grid: Grid, track: Track, move: Move) -> tuple[int, int, int]:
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
def attempt(
    grid: Grid, rules: RuleTable | None, walk: Walk, move: Move, allowance: float, breach_cost: float, breaches: int
) -> tuple[bool, float, int, int]:
    """Make the move if it really costs at most `allowance`. Returns that, its cost, its breaches and the work done."""
    track, line, undo = walk.track, walk.track.line, inverse(move)
    span = 2 * (move.middle - move.begin) if keeps_middle(move) else move.end - move.begin
    row_work = ROW_WORK + 2 * grid.step.shape[1] // SHORTS
    work, change, broken = 20 + span // 2, 0.0, 0
    perform(move, line, walk.scratch)
    origin = 0
    if rules is not None:
        origin, moved = len(rules.history), undo.middle if keeps_middle(move) else move.end
        if rules.has_windows and misplaced(rules, line, move.begin, moved) + misplaced(
            rules, line, undo.right, move.end
        ):
            perform(undo, line, walk.scratch)
            return False, 0.0, 0, work + span
        overruns = overruns_at_cuts(rules, line, undo)
        work += CUT_WORK * (rules.hard_reach + span // 4)
        if overruns * breach_cost > allowance + breaches * breach_cost:
            perform(undo, line, walk.scratch)
            return False, 0.0, 0, work
        crowded, cost, looked_at = costs_at_cuts(rules, line, undo)
        perform(undo, line, walk.scratch)
        was_crowded, old_cost, _ = costs_at_cuts(rules, line, move)
        broken = overruns + crowded - was_crowded - (overruns_at_cuts(rules, line, move) if breaches else 0)
        change = (cost - old_cost) * grid.scale + broken * breach_cost
        work += CUT_WORK * (2 * looked_at + len(rules.in_any))
        if grid.paid_lanes == 0 and change > allowance:
            return False, 0.0, 0, work
        perform(move, line, walk.scratch)

    paid, between, settled = _lanes_change(grid, track, move)
    work += row_work * (span + settled - move.end + (between - move.middle if between < settled else 0))
    if change + paid > allowance:
        perform(undo, line, walk.scratch)
        _lanes_change(grid, track, undo)
        return False, 0.0, 0, 2 * work
    if between < settled:
        rows = refresh_needs(grid, track, origin, move.right, move.end, settled)
        rows += refresh_needs(grid, track, origin, move.begin, move.middle, between)
    else:
        rows = refresh_needs(grid, track, origin, move.begin, move.end, settled)
    return True, change + paid, broken, work + rows * row_work


@inlined
def _anchor(walk: Walk, aim: int, first: int, count: int) -> int:
    if aim == AT_END:
        offset = _draw(walk, 1 + _draw(walk, min(count, 2 * SHORT)))
        return first + (offset if _draw(walk, 3) == 0 else count - 1 - offset)
    at = first + _draw(walk, count)
    if aim == AT_OVERLOAD:
        for _ in range(32):
            if walk.track.join[at] + walk.track.over[at]:
                break
            at = first + _draw(walk, count)
    return at


@inlined
def _piece(rules: RuleTable | None, walk: Walk, plan: Plan, tactic: int) -> tuple[int, int]:
    line, shortest = walk.track.line, plan.tactics[tactic, PIECE_MIN]
    units = plan.stop - plan.first
    if rules is not None and shortest == WHOLE_RUN:
        value = rules.value[_draw(walk, len(rules.value))]
        return _run_at(value, line, plan, _anchor(walk, plan.tactics[tactic, AIM], plan.first, units))
    length = min(shortest + _draw(walk, plan.tactics[tactic, PIECE_MAX] - shortest + 1), units - 1)
    return _anchor(walk, plan.tactics[tactic, AIM], plan.first, units - length + 1), length


@inlined
def _run_at(value: Ints, line: Ints, plan: Plan, at: int) -> tuple[int, int]:
    stop = at + 1
    while at > plan.first and value[line[at - 1]] == value[line[at]]:
        at -= 1
    while stop < plan.stop and value[line[stop]] == value[line[at]]:
        stop += 1
    return at, stop - at


@inlined
def _changes_nothing(grid: Grid, line: Ints, at: int, length: int, other: int) -> bool:
    for offset in range(length):  # noqa: SIM110 (numba compiles no generator expression)
        if grid.model[line[at + offset]] != grid.model[line[other + offset]]:
            return False
    return True


@kernel
def anneal(grid: Grid, rules: RuleTable | None, walk: Walk, plan: Plan) -> None:
    """Move units within [first, stop), and leave the cheapest line seen in `walk.best`.

    Each scan picks one piece and tries it against neighbouring partners, so that branches and memory stay predictable.
    With None for `rules`, numba compiles a version that has no rule code in it.
    """
    track, line, first, stop = walk.track, walk.track.line, plan.first, plan.stop
    cost, least, saved, breaches = 0.0, 0.0, False, plan.breaches
    work, moves, vectors = 0, 0, grid.step.shape[1] // SHORTS
    while work < plan.work and moves < plan.moves:
        tactic = plan.lottery[_draw(walk, len(plan.lottery))]
        at, length = _piece(rules, walk, plan, tactic)
        partner, turn_middle = plan.tactics[tactic, PARTNER], plan.tactics[tactic, TURN_MIDDLE] == 1
        if partner < 0:
            partner = length if partner == SAME_LENGTH else 1 + _draw(walk, plan.tactics[tactic, PIECE_MAX])
        turns = _draw(walk, 4)
        turn, turn_partner = length > 1 and turns & 1 == 1, partner > 1 and turns & 2 == 2
        lowest = max(first, at - partner - plan.tactics[tactic, DISTANCE])
        choices = min(stop - partner, at + length + plan.tactics[tactic, DISTANCE]) - lowest + 1
        blind = plan.tactics[tactic, AIM] == AT_END
        offset, drawn = _draw(walk, max(1, choices)), _draw(walk, DRAWS)
        spent, tried = SCAN_WORK, 0
        try_work = TRY_WORK + vectors * (2 + min(length, SHORT) + min(partner, SHORT)) // 2
        if rules is not None:
            try_work += 10 * len(rules.value)

        for _ in range(min(1 if blind else SCAN, choices, plan.moves - moves)):
            offset = offset + 1 if offset + 1 < choices else 0
            other = lowest + offset
            if other >= at + length:
                move = Move(at, at + length, other, other + partner, turn, turn_middle, turn_partner)
            elif other + partner <= at:
                move = Move(other, other + partner, at, at + length, turn_partner, turn_middle, turn)
            else:
                continue
            if move.right - move.middle < (2 if length + partner == 0 else 1 if partner == 0 else 0):
                continue
            if length == partner and not turn_middle and _changes_nothing(grid, line, at, length, other):
                continue
            tried += 1
            spent += try_work
            allowance = plan.temperature * plan.thresholds[(drawn + tried) % DRAWS]
            left = allowance
            if rules is not None and len(rules.value):
                left -= changeover_change(rules, line, move) * grid.scale
            # While a hard rule is broken, some moves skip the estimate, which does not see every such rule.
            unchecked = blind or (breaches > 0 and (drawn + tried) % 16 == 0)
            if not (unchecked or looks_cheaper(grid, track, move, int(np.floor(left)), walk.scratch)):
                continue
            made, change, broken, effort = attempt(grid, rules, walk, move, allowance, plan.breach_cost, breaches)
            spent += effort
            if not made:
                continue
            if change > 0 and not saved:
                for index in range(len(line)):
                    walk.best[index] = line[index]
                perform(inverse(move), walk.best, walk.scratch)
                saved = True
            cost, breaches = cost + change, breaches + broken
            if cost < least:
                least, saved = cost, False
            walk.tally[tactic, ACCEPTED] += 1
            walk.tally[tactic, UPHILL] += min(1.0, max(0.0, change) / plan.temperature)
            walk.tally[tactic, DISTANCE_MOVED] += min(abs(change) / plan.temperature, 20.0)
            break
        walk.tally[tactic, WORK] += spent
        walk.tally[tactic, TRIED] += max(1, tried)
        work, moves = work + spent, moves + max(1, tried)
    if not saved:
        for index in range(len(line)):
            walk.best[index] = line[index]
