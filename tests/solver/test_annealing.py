"""The annealer's kernels against the plain evaluator."""

import random
import re

import numpy as np
import pytest
from llvmlite import binding

from solver import Instance
from solver.auto.annealing.grid import build_grid
from solver.auto.annealing.loop import Walk, attempt
from solver.auto.annealing.moves import SCRATCH, SHORT, Move, looks_cheaper
from solver.auto.annealing.track import new_track, rebuild
from solver.auto.lanes import planned_lanes
from solver.line.construction import even_spread
from solver.line.problem import Problem
from tests.support import plain
from tests.support.lines import random_line, shuffled, valid_lines_with_rules

BREACH = 1e9


@pytest.fixture(scope="module")
def compiled():
    """Callable from Python, and not cached, so that their machine code can be read."""
    import numba

    return [numba.njit(function.py_func, _nrt=False) for function in (attempt, looks_cheaper)]


def begin(instance):
    problem = Problem.from_instance(instance)
    grid, line = build_grid(problem, planned_lanes(problem)), problem.line(even_spread(problem))
    walk = Walk(
        new_track(grid, line),
        line.copy(),
        np.zeros(len(line) + SCRATCH, np.int32),
        np.ones(1, np.int64),
        np.zeros((1, 5)),
    )
    rebuild(grid, walk.track, len(problem.rules.history))
    return problem, grid, walk


def random_move(draw, first, stop, longest):
    while True:
        begin = draw.randrange(first, stop)
        cuts = sorted(draw.randint(begin, min(stop, begin + longest)) for _ in range(3))
        if draw.random() < 0.3:
            cuts[1] = max(cuts[0], cuts[2] - (cuts[0] - begin))
        move = Move(begin, *cuts, *(draw.random() < 0.3 for _ in range(3)))
        if move.middle > move.begin or move.end > move.right or (move.turn_middle and move.end > move.begin):
            return move


def names(problem, walk):
    return [problem.instance.models[model].name for model in walk.track.line[len(problem.rules.history) :]]


def test_lanes_give_the_whole_cost():
    for seed in range(300):
        line = random_line(seed, units=(1, 20), stations=(1, 8))
        problem, sequence = Problem.from_instance(Instance.model_validate(line)), shuffled(line, seed)
        lanes, rows = planned_lanes(problem), problem.rows(sequence)
        start, paid = lanes.after(rows[:-1])
        cost = lanes.constant + paid + lanes.ending(start)[rows[-1]].sum() + lanes.last_extra[rows[-1]]
        assert cost == pytest.approx(plain.cost(line, sequence), abs=1e-8 * line["launch_interval"]), seed


def test_each_move_changes_the_cost_as_the_plain_model_does(compiled):
    made_in_all = refused = 0
    for line, instance in valid_lines_with_rules(range(150), units=(8, 40), stations=(1, 20), models=(2, 6)):
        problem, grid, walk = begin(instance)
        origin, draw = len(problem.rules.history), random.Random(0)
        first, stop = origin + len(problem.frozen), len(walk.track.line)
        for _ in range(25 * (stop - first > 2)):
            before = names(problem, walk)
            breaches, allowance = plain.rule_figures(line, before)[0], draw.choice([0.0, 1e18])
            move = random_move(draw, first, stop, 40)
            made, change, broken, _ = compiled[0](grid, problem.rules, walk, move, allowance, BREACH, breaches)
            after = names(problem, walk)
            made_in_all, refused = made_in_all + made, refused + (not made)
            assert made or after == before
            assert change <= allowance
            assert broken == plain.rule_figures(line, after)[0] - breaches
            rounding = 2 * problem.units * (problem.stations + 1) / grid.scale
            expected = plain.cost(line, after) - plain.cost(line, before)
            assert (change - broken * BREACH) / grid.scale == pytest.approx(expected, abs=rounding)
            fresh = new_track(grid, walk.track.line)
            rebuild(grid, fresh, origin)
            assert all((kept == rebuilt).all() for kept, rebuilt in zip(walk.track, fresh, strict=True))
    assert made_in_all > 500 and refused > 200


def test_the_estimate_of_a_short_move_is_exact(compiled):
    for seed in range(0, 120, 3):
        problem, grid, walk = begin(
            Instance.model_validate(random_line(seed, units=(20, 30), stations=(1, 40), models=(3, 6)))
        )
        draw = random.Random(seed)
        for _ in range(20):
            move, was = random_move(draw, 0, problem.units, SHORT + 1), new_track(grid, walk.track.line)
            if move.right - move.middle > SHORT:
                continue
            rebuild(grid, was, 0)
            change = int(compiled[0](grid, None, walk, move, 1e18, BREACH, 0)[1])
            assert compiled[1](grid, was, move, change, walk.scratch)
            assert not compiled[1](grid, was, move, change - 1, walk.scratch)


@pytest.mark.skipif(not binding.get_host_cpu_features().get("avx2"), reason="this processor has no AVX2")
def test_the_estimate_runs_on_256_bit_vectors(compiled):
    _, grid, walk = begin(Instance.model_validate(random_line(0, units=(9, 9))))
    compiled[1](grid, walk.track, Move(0, 1, 7, 8, False, False, False), 0, walk.scratch)
    code = next(iter(compiled[1].inspect_asm().values()))
    for instruction in ("vpaddw", "vpminsw", "vpmaxsw", "vpmaddwd"):
        assert re.search(rf"{instruction}\s.*ymm", code), instruction
