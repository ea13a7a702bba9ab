import pytest

from solver import Instance, Options, solve
from tests.support.lines import generated


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "ihs"])
def test_a_stall_limit_ends_a_search_that_nothing_else_would(solver):
    line = generated("noisy-60") | {
        "rules": [{"type": "changeover", "feature": "model", "cost": 5, "min_run": 2, "penalty": 1}]
    }
    options = Options(name=solver, time_limit=1e6, stall_limit=0.3, simulation_runs=0, ihs={"improvisations": 10**12})
    assert not solve(Instance.model_validate(line), options).optimal
