"""The annealer's kernels against the plain evaluator."""

import random
import re

import numba
import numpy as np
import pytest
from llvmlite import binding

from solver import Instance, Options, solve
from solver.auto.annealing.fitting import next_fitting
from solver.auto.annealing.grid import build_grid
from solver.auto.annealing.loop import TALLIES, Walk, try_move
from solver.auto.annealing.moves import Move
from solver.auto.annealing.proposals import FITTING, Scan
from solver.auto.annealing.terms.state import NOW, new_state
from solver.auto.annealing.terms.upkeep import rebuild_state
from solver.auto.annealing.track import need_row, new_track, rebuild
from solver.auto.annealing.workload import SCRATCH, SHORT, estimate, present_price, price_between
from solver.auto.gauges import planned_gauges
from solver.compiling.jit import kernel
from solver.compiling.reference import by_reference
from solver.line.construction import even_spread
from solver.line.problem import Problem
from solver.terms.counting import amounts
from solver.terms.table import HARD
from tests.support import plain, plain_orders
from tests.support.gap_lines import any_sequence, with_gaps, with_parts
from tests.support.lines import (
    generated,
    random_line,
    shuffled,
    valid_lines_with_rules,
    with_any_rules,
    with_orders,
    with_random_rules,
)

# They compile for themselves, once for all of them.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("annealing")]

BREACH = 1e9


@kernel
def attempt(grid, state, walk, move, allowance):
    return try_move(grid, by_reference(state), walk, move, allowance)


@kernel
def fitting(grid, track, scan, first, stop, room, position_windows):
    return next_fitting(by_reference(grid), by_reference(track), scan, first, stop, room, position_windows)


@kernel
def closing_price(grid, track, at, end):
    """How much more the gauges pay once the units in [at, end) are taken out."""
    return price_between(grid, track, at, at, at, False, need_row(track, end)) - present_price(track, at, end)


@numba.njit(_nrt=False)
def estimated(grid, track, move, allowance, scratch):
    """Not cached, so that its machine code can be read."""
    return estimate(grid, track, move, allowance, scratch)


def begin(instance):
    problem = Problem.from_instance(instance)
    grid, line = build_grid(planned_gauges(problem)), even_spread(problem)
    scratch = np.zeros(len(line) + SCRATCH, np.int32)
    walk = Walk(new_track(grid, line), line.copy(), scratch, np.ones(1, np.int64), np.zeros((1, TALLIES)))
    rebuild(grid, walk.track)
    return problem, grid, walk


def state_of(problem, grid, line):
    table = problem.table._replace(price=problem.table.price * grid.scale + BREACH * problem.table.shape[:, HARD])
    state = new_state(table, len(line))
    rebuild_state(state, line)
    return state


def assert_same_state(kept, fresh):
    reach, dust = kept.table.reach, 1e-9 * kept.table.price.max(initial=0)
    seen = slice(kept.margin - reach - 1, kept.margin + len(kept.blame) + reach + 1)
    assert (kept.strips[:-1, seen] == fresh.strips[:-1, seen]).all()
    assert np.allclose(kept.amount[NOW], fresh.amount[NOW]) and np.allclose(kept.used, fresh.used)
    assert np.allclose(kept.blame, fresh.blame, atol=dust)


def random_move(draw, first, stop, longest):
    while True:
        begin = draw.randrange(first, stop)
        cuts = sorted(draw.randint(begin, min(stop, begin + longest)) for _ in range(3))
        if draw.random() < 0.3:
            cuts[1] = max(cuts[0], cuts[2] - (cuts[0] - begin))
        elif draw.random() < 0.3 and cuts[2] > begin + 1:
            cuts[:2] = begin + 1, cuts[2] - 1
        move = Move(begin, *cuts, *(draw.random() < 0.3 for _ in range(3)))
        if move.middle > move.begin or move.end > move.right or (move.turn_middle and move.end > move.begin):
            return move


def names(problem, walk):
    return problem.orders.lots.names_of(problem.orders.hand_out(walk.track.line, walk.track.line[:0]))


def test_gauges_give_the_whole_cost():
    for seed in range(300):
        line = random_line(seed, units=(1, 20), stations=(1, 8))
        problem, sequence = Problem.from_instance(Instance.model_validate(line)), shuffled(line, seed)
        gauges, rows = planned_gauges(problem), problem.rows(sequence)
        start, paid = gauges.after(rows[:-1])
        cost = gauges.constant + paid + gauges.ending(start)[rows[-1]].sum() + gauges.last_extra[rows[-1]]
        assert cost == pytest.approx(plain.cost(line, sequence), abs=1e-8 * line["launch_interval"]), seed


@pytest.mark.parametrize(
    ("add_rules", "count"), [(with_random_rules, 150), (with_any_rules, 500), (with_orders, 150), (with_parts, 200)]
)
def test_each_move_changes_the_cost_as_the_plain_model_does(add_rules, count):
    made_in_all = refused = 0
    for line, instance in valid_lines_with_rules(
        range(count), add_rules, units=(8, 40), stations=(1, 20), models=(2, 6)
    ):
        (problem, grid, walk), draw = begin(instance), random.Random(0)
        line = plain_orders.written_out(line) if "orders" in line else line
        state, first, before = state_of(problem, grid, walk.track.line), len(problem.frozen), names(problem, walk)
        breaches, cost = plain.rule_figures(line, before)[0], plain.cost(line, before)
        for _ in range(25 * (problem.units - first > 2)):
            allowance = draw.choice([0.0, 1e14])
            made, change, _ = attempt(grid, state, walk, random_move(draw, first, problem.units, 40), allowance)
            after = names(problem, walk)
            made_in_all, refused = made_in_all + made, refused + (not made)
            assert made or after == before
            assert change <= allowance
            if made:
                broken, dearer = plain.rule_figures(line, after)[0] - breaches, plain.cost(line, after) - cost
                rounding = 2 * problem.units * (problem.stations + 1) * bool(problem.stations) + 1e-4
                assert change - broken * BREACH == pytest.approx(dearer * grid.scale, abs=rounding, rel=1e-9), line
                before, breaches, cost = after, breaches + broken, cost + dearer
            fresh = new_track(grid, walk.track.line)
            rebuild(grid, fresh)
            assert not grid.step.size or all((one == other).all() for one, other in zip(walk.track, fresh, strict=True))
            assert_same_state(state, state_of(problem, grid, walk.track.line))
    assert made_in_all > 500 and refused > 200


def test_among_gaps_each_move_changes_every_term_as_a_fresh_count_does():
    made_in_all = 0
    for seed, (line, instance) in enumerate(
        valid_lines_with_rules(range(400), with_gaps, units=(6, 30), models=(2, 6))
    ):
        problem, draw = Problem.from_instance(instance.taking(given := any_sequence(line, seed))), random.Random(seed)
        rows = problem.orders.of_sequence(problem.orders.whole_pass((), given))
        if not problem.table.has_gaps:
            continue
        rows = np.pad(rows, (0, seed % 4), constant_values=problem.for_rules.gap)
        problem = problem.with_length(len(rows))
        grid, scratch = build_grid(planned_gauges(problem)), np.zeros(len(rows) + SCRATCH, np.int32)
        walk = Walk(new_track(grid, rows), rows.copy(), scratch, np.ones(1, np.int64), np.zeros((1, TALLIES)))
        rebuild(grid, walk.track)
        state = state_of(problem, grid, rows)
        for _ in range(25):
            made_in_all += attempt(grid, state, walk, random_move(draw, 0, len(rows), 40), 1e14).made
            fresh = state_of(problem, grid, walk.track.line)
            assert np.allclose(state.amount[NOW], amounts(problem.table, walk.track.line), atol=1e-6), line
            assert_same_state(state, fresh)
            assert (state.rank == fresh.rank).all() and (state.place == fresh.place).all()
    assert made_in_all > 2_000


def test_the_estimate_of_a_short_move_is_exact():
    for seed in range(0, 120, 3):
        line = random_line(seed, units=(20, 30), stations=(1, 40), models=(3, 6))
        (problem, grid, walk), draw = begin(Instance.model_validate(line)), random.Random(seed)
        state = state_of(problem, grid, walk.track.line)
        for _ in range(20):
            move, was = random_move(draw, 0, problem.units, SHORT + 1), new_track(grid, walk.track.line)
            if move.right - move.middle > SHORT:
                continue
            rebuild(grid, was)
            change = int(attempt(grid, state, walk, move, 1e14).change)
            assert estimated(grid, was, move, change, walk.scratch) == change
            assert estimated(grid, was, move, change - 1, walk.scratch) > change - 1


def far_moves(scan, units):
    at, end = scan.at, scan.at + scan.length
    for other in range(units + 1 - scan.partner):
        if at - other - scan.partner > SHORT:
            yield other, Move(other, other + scan.partner, at, end, scan.turn_partner, scan.turn_middle, scan.turn)
        elif other - end > SHORT:
            yield other, Move(at, end, other, other + scan.partner, scan.turn, scan.turn_middle, scan.turn_partner)


@pytest.mark.parametrize("stations", [1, 7, 16, 33, 500])
def test_a_far_scan_stops_at_just_the_partners_whose_estimate_fits(stations):
    line = random_line(stations, units=(70, 110), stations=(stations, stations), models=(20, 30))
    (problem, grid, walk), draw = begin(Instance.model_validate(line)), random.Random(0)
    state, track, units = state_of(problem, grid, walk.track.line), walk.track, problem.units
    position_windows = np.array([[0], [units]], np.int32).repeat(len(grid.step), axis=1)
    assert (len(track.columns) == 0) == (stations == 500), grid.step.shape
    passed = 0
    for length, partner in [(0, 0), (1, 0), (1, 1)] * 20:
        attempt(grid, state, walk, random_move(draw, 0, units, 40), draw.choice([0.0, 1e14]))
        at, stop = draw.randrange(units - length), units + 1 - partner
        scan = Scan(at, length, partner, False, length == 0, False, 0, stop, FITTING, 0)
        prices = {other: estimated(grid, track, move, 2**40, walk.scratch) for other, move in far_moves(scan, units)}
        room = max(0, sorted(prices.values())[len(prices) // 2])
        found = [-1]
        while found[-1] < stop:
            found.append(fitting(grid, track, scan, found[-1] + 1, stop, room, position_windows)[0])
        given_up = length and not partner and closing_price(grid, track, at, at + length) > room
        assert found[1:-1] == [other for other, price in prices.items() if price <= room and not given_up]
        passed += len(found) - 2
    assert passed > 1_500


@pytest.mark.skipif(not binding.get_host_cpu_features().get("avx2"), reason="this processor has no AVX2")
def test_the_estimate_runs_on_256_bit_vectors():
    _, grid, walk = begin(Instance.model_validate(random_line(0, units=(9, 9))))
    estimated(grid, walk.track, Move(0, 1, 7, 8, False, False, False), 0, walk.scratch)
    code = next(iter(estimated.inspect_asm().values()))
    for instruction in ("vpaddw", "vpminsw", "vpmaxsw", "(vpmaddwd|vpdpwssd)"):  # VNNI has the add built in.
        assert re.search(rf"{instruction}\s.*ymm", code), instruction
        assert not re.search(rf"{instruction}\s.*zmm", code), instruction  # Wider ones slow some processors down.


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["chance", "expected"])
def test_a_very_dear_station_does_not_blur_the_others(objective):
    def utility(cost):
        line = generated("dear-station-500")
        line["stations"][-1]["utility_cost"] = cost
        options = Options(objective=objective, threads=1, time_limit=30, max_iterations=1_000_000, simulation_runs=50)
        result = solve(Instance.model_validate(line), options)
        assert cost < 2 or result.stations[-1].utility_time == 0
        return result.utility_time if objective == "chance" else result.simulation.expected_utility_time

    assert utility(1e9) < 1.15 * utility(1.2)
