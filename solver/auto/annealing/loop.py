"""The compiled annealing loop. With None for the terms' state, numba compiles a version that has no rule code in it."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Longs
from solver.auto.annealing.fitting import next_fitting
from solver.auto.annealing.moves import Move, inverse, perform
from solver.auto.annealing.position_windows import within_windows
from solver.auto.annealing.proposals import FITTING, NO_MOVE, draw, move_to, new_scan, next_partner
from solver.auto.annealing.terms.change import first_look, second_look
from solver.auto.annealing.terms.state import TermState
from solver.auto.annealing.terms.upkeep import enter
from solver.auto.annealing.track import Grid, Track
from solver.auto.annealing.workload import SHORT, attempt, estimate
from solver.compiling.jit import inlined, kernel
from solver.compiling.reference import by_reference
from solver.compiling.simd import SHORTS, entry

# Columns of the tally kept for each type of move.
TALLIES = 3
WORK, TRIED, COST_MOVED = range(TALLIES)

SCAN, FITTING_SCAN = 16, 256
PASSED_PER_TRY = FITTING_SCAN // SCAN
DRAWS = 1024
# What each step costs, in about nanoseconds. Budgets count this work instead of time, so that runs can be repeated.
SCAN_WORK, TRY_WORK = 90, 22


class Walk(NamedTuple):
    """What one thread carries from call to call."""

    track: Track
    best: Ints
    scratch: Ints
    random: Longs
    tally: Floats


class Plan(NamedTuple):
    """What one call is asked to do. Costs are in grid units."""

    move_types: Longs
    lottery: Longs  # types of move, each as often as it should be drawn
    thresholds: Floats  # exponential draws: a move may cost the temperature times one of them
    kind: Ints  # [row of the grid]: the same for rows that nothing tells apart
    position_windows: Ints
    first: int
    stop: int
    temperature: float
    work: int
    moves: int


class Outcome(NamedTuple):
    made: bool
    change: float
    work: int


@inlined
def try_move(grid: Grid, state: TermState | None, walk: Walk, move: Move, allowance: float) -> Outcome:
    """Make the move if it costs at most `allowance`. The quickest tests come first."""
    track, has_gauges = walk.track, grid.step.shape[1] > 0
    change, max_gain, guess, work = 0.0, 0.0, 0, 0
    if state is not None:
        change, max_gain, work = first_look(state, track.line, move)
        if not has_gauges and change - max_gain > allowance:
            return Outcome(False, 0.0, work)
    if has_gauges:
        room = int(allowance if state is None else np.floor(min(allowance - change + max_gain, 1e15)))
        guess = estimate(grid, track, move, room, walk.scratch)
        if guess > room:
            return Outcome(False, 0.0, work)
    if state is not None:
        most = allowance - guess
        change, effort = second_look(state, track.line, move, change, max_gain, most)
        work += effort
        if change > most:
            return Outcome(False, 0.0, work)
    if has_gauges:
        made, paid, effort = attempt(by_reference(grid), by_reference(track), move, allowance - change, walk.scratch)
        change, work = change + paid, work + effort
        if not made:
            return Outcome(False, 0.0, work)
    else:
        perform(move, track.line, walk.scratch)
    if state is not None:
        work += enter(state, track.line, move)
    return Outcome(True, change, work)


@inlined
def _scan(
    grid: Grid, state: TermState | None, walk: Walk, plan: Plan, move_type: Longs, most: int
) -> tuple[Move, Outcome, int]:
    """Try up to `most` moves of one scan, until one is made. Also returns how many were tried."""
    scan = new_scan(state, walk.track.join, walk.random, move_type, plan.first, plan.stop)
    if state is not None:  # noqa: SIM102 (numba prunes only a test that stands alone)
        if scan.match == FITTING:
            scan = within_windows(scan, walk.track.line, plan.position_windows)
    offset, drawn = draw(walk.random, max(1, scan.choices)), draw(walk.random, DRAWS)
    sizes, vectors = 2 + min(scan.length, SHORT) + min(abs(scan.partner), SHORT), grid.step.shape[1] // SHORTS
    try_work, work, tried = TRY_WORK + vectors * sizes // 2, SCAN_WORK, 0
    allowance, unseen = plan.temperature * entry(plan.thresholds, drawn), min(scan.choices, FITTING_SCAN)
    for _ in range(min(SCAN, scan.choices, most)):
        if scan.match == FITTING:
            # One threshold serves the whole scan, so that what has been sifted by it is not judged twice.
            offset = (offset + 1) % scan.choices
            first, stop = scan.lowest + offset, scan.lowest + min(scan.choices, offset + unseen)
            other, effort = next_fitting(
                by_reference(grid), by_reference(walk.track), scan, first, stop, int(allowance), plan.position_windows
            )
            looked = min(other + 1, stop) - first
            offset, unseen, work = offset + looked - 1, unseen - looked, work + effort
            tried += looked // PASSED_PER_TRY
            if other == stop:
                if not unseen:
                    break
                continue
        else:
            offset, passed = next_partner(state, scan, offset)
            allowance, work = plan.temperature * entry(plan.thresholds, (drawn + tried) % DRAWS), work + passed
        move = move_to(state, scan, scan.lowest + offset, plan.stop, plan.kind, walk.track.line)
        if move.end:
            tried += 1
            made, change, effort = try_move(grid, state, walk, move, allowance)
            work += try_work + effort
            if made:
                return move, Outcome(True, change, work), min(tried, most)
    return NO_MOVE, Outcome(False, 0.0, work), max(1, min(tried, most))


@inlined
def _save(walk: Walk) -> None:
    """Keep the present line as the best."""
    for index in range(len(walk.best)):
        walk.best[index] = walk.track.line[index]


@inlined
def _anneal(grid: Grid, state: TermState | None, walk: Walk, plan: Plan) -> None:
    """Draw scans until the plan's work or moves are used, and tally each under its type."""
    cost, least, saved, work, moves = 0.0, 0.0, False, 0, 0
    while moves < plan.moves and work < plan.work:
        move_type = plan.lottery[draw(walk.random, len(plan.lottery))]
        move, (made, change, effort), tried = _scan(
            grid, state, walk, plan, plan.move_types[move_type], plan.moves - moves
        )
        work, moves, tally = work + effort, moves + tried, walk.tally[move_type]
        tally[WORK] += effort
        tally[TRIED] += tried
        if not made:
            continue
        tally[COST_MOVED] += min(abs(change) / plan.temperature, 20.0)
        # The best line is copied only as it is left, and so not at all while the search goes downhill.
        if change > 0 and not saved:
            _save(walk)
            perform(inverse(move), walk.best, walk.scratch)
            saved = True
        cost += change
        if cost < least:
            least, saved = cost, False
    if not saved:
        _save(walk)


@kernel
def anneal(grid: Grid, state: TermState | None, walk: Walk, plan: Plan) -> None:
    """Move units within [first, stop), and leave the cheapest line seen in `walk.best`."""
    _anneal(grid, by_reference(state), walk, plan)
