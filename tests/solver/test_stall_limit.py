import time
from itertools import islice
from types import SimpleNamespace

import pytest

from solver import Instance, Options, solve, warm_up
from solver.auto import chance, expected
from solver.auto.annealing.budget import Budget, move_allowance
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.scenarios import Scenarios
from solver.auto.annealing.search import Search
from solver.auto.annealing.stages import plan_stages
from solver.auto.proof import Prover
from solver.cpsat import client
from solver.line.problem import Problem
from tests.support.lines import generated, worked_example
from tests.support.runs import new_run

STALL = 15
PATIENT = {"time_limit": 60, "stall_limit": STALL, "simulation_runs": 0, "exact_memory_mb": 1}


@pytest.fixture
def slow_down(monkeypatch):
    """Makes the first call of a function seem to take longer than STALL."""
    warm_up()
    lost = set()
    clock = SimpleNamespace(perf_counter=lambda: time.perf_counter() + sum(lost))
    monkeypatch.setattr("solver.running.run.time", clock)

    def slow(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: lost.add(STALL + 1) or real(*arguments))

    return slow


@pytest.mark.parametrize(
    ("objective", "owner", "step"),
    [("expected", Scenarios, "draw"), ("expected", expected, "work_together"), ("chance", chance, "plan_stages")],
)
def test_getting_ready_is_no_stall(slow_down, objective, owner, step):
    line = Instance.model_validate(generated("noisy-60"))
    slow_down(owner, step)
    options = Options(objective=objective, max_iterations=100_000, threads=1, **PATIENT)
    result = solve(line, options)
    assert result.cost < result.baseline_cost


def test_nor_is_starting_cpsat(slow_down):
    slow_down(client, "_borrow")
    assert solve(Instance.model_validate(worked_example()), Options(name="cpsat", **PATIENT)).optimal


@pytest.mark.parametrize(
    ("objective", "owner", "step"), [("chance", Prover, "prove"), ("expected", expected, "bound_at_the_means")]
)
def test_a_proof_or_a_bound_leaves_time_to_anneal(monkeypatch, objective, owner, step):
    warm_up()
    allowed = []
    monkeypatch.setattr(owner, step, lambda _, work: allowed.append(work) or 0.0)
    options = Options(objective=objective, time_limit=600, stall_limit=3, max_iterations=1_000, threads=1)
    solve(Instance.model_validate(generated("noisy-60")), options)
    assert allowed == [1e9]


def begin(line, **options):
    warm_up()
    run = new_run(Problem.from_instance(Instance.model_validate(line)), threads=1, **options)
    budget = Budget(run, Parameters(), move_allowance(run))
    return run, Chain(run, budget, 0, 1, None), budget


@pytest.mark.parametrize(
    ("stall_limit", "share", "gains", "coolings"),
    [(STALL, 0.5, False, 1), (STALL, 0.5, True, 5), (STALL, 1.0, False, 5), (None, 0.5, False, 5)],
)
def test_a_stage_that_stalls_makes_way_for_the_next(stall_limit, share, gains, coolings):
    run, _, budget = begin(generated("noisy-60"), time_limit=1e4, stall_limit=stall_limit)
    run.restart_stall_clock()
    given = 0
    for _ in islice(budget.equal_coolings(share), 5):
        given += 1
        if gains:
            budget.note_gain()
    assert given == coolings


def test_a_gain_in_a_dearer_tier_is_no_stall():
    line = generated("shift-300") | {"rules": [{"type": "changeover", "feature": "model", "cost": 1e6}]}
    run, chain, budget = begin(line, time_limit=10, max_iterations=100_000)
    moments, gains = [0.0], []

    def offer_nothing(_):
        gains.append(run.has_gained_since(moments[-1]))
        moments.append(time.perf_counter())

    stages = plan_stages(run.problem, Parameters())
    Search(run, stages, Parameters(), chain, budget, offer_nothing).settle_dearer_tiers(run.sequence)
    assert any(gains[1:])  # Beginning the stage restarts the clock too.


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "ihs"])
def test_a_stall_limit_ends_a_search_that_nothing_else_would(solver):
    line = generated("noisy-60") | {
        "rules": [{"type": "changeover", "feature": "model", "cost": 5, "min_run": 2, "penalty": 1}]
    }
    options = Options(name=solver, time_limit=1e6, stall_limit=0.3, simulation_runs=0, ihs={"improvisations": 10**12})
    assert not solve(Instance.model_validate(line), options).optimal


def test_growing_coolings_that_stall_make_way_for_the_next_step():
    run, _, budget = begin(generated("shift-300"), time_limit=1_000, stall_limit=300)
    coolings = budget.growing_coolings(1e6, until=0.5)
    next(coolings)
    run._gained_at = time.perf_counter() - 101
    budget.work.used = 1e9
    assert not list(coolings) and not run.done
