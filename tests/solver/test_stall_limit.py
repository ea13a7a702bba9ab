import time
from types import SimpleNamespace

import pytest

from solver import Instance, Options, solve, warm_up
from solver.auto import chance, expected
from solver.auto.annealing.scenarios import Scenarios
from solver.cpsat import client
from tests.support.lines import generated, worked_example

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


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "ihs"])
def test_a_stall_limit_ends_a_search_that_nothing_else_would(solver):
    line = generated("noisy-60") | {
        "rules": [{"type": "changeover", "feature": "model", "cost": 5, "min_run": 2, "penalty": 1}]
    }
    options = Options(name=solver, time_limit=1e6, stall_limit=0.3, simulation_runs=0, ihs={"improvisations": 10**12})
    assert not solve(Instance.model_validate(line), options).optimal
