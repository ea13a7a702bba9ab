from statistics import fmean

import pytest

from solver import Instance, Options, evaluate, solve
from tests.support import plain, plain_days
from tests.support.lines import worked_example

MODELS = [
    {"name": "A", "demand": 3, "mean": [11], "std_dev": [7]},
    {"name": "B", "demand": 3, "mean": [6], "std_dev": [1]},
]
LINE = worked_example(models=MODELS, distribution="lognormal", horizon="open", previous=["A"])


def test_the_planning_time_is_the_lognormal_quantile():
    model = {"name": "A", "demand": 1, "mean": [10], "std_dev": [5]}
    line = worked_example(models=[model], distribution="lognormal", horizon="open")
    # exp(ln 10 − ln 1.25 / 2 + 1.959964 × √ln 1.25)
    assert evaluate(Instance.model_validate(line), ["A"]).utility_time == pytest.approx(22.575 - 14, abs=1e-3)


@pytest.mark.parametrize("solver", ["auto", pytest.param("cpsat", marks=pytest.mark.slow)])
def test_the_optimum_is_that_of_brute_force(solver):
    result = solve(Instance.model_validate(LINE), Options(name=solver))
    assert (
        result.optimal
        and result.cost == pytest.approx(plain.optimum(LINE), rel=1e-4)
        and not any("poor fit" in one for one in result.warnings)
    )


def test_the_simulation_draws_lognormal_times():
    costs = [plain.cost(*day) for day in plain_days.days(LINE, "ABABAB", 6_000)]
    skewed, normal = (
        evaluate(Instance.model_validate(LINE | {"distribution": name}), "ABABAB", simulation_runs=50_000).simulation
        for name in ("lognormal", "normal")
    )
    assert skewed.expected_cost == pytest.approx(fmean(costs), rel=0.02)
    assert skewed.cost_p50 == pytest.approx(sorted(costs)[3_000], rel=0.02) != normal.cost_p50
    assert skewed.cost_p95 == pytest.approx(sorted(costs)[5_700], rel=0.05)


def test_the_expected_objective_plans_for_them():
    line = Instance.model_validate(LINE)
    found = solve(line, Options(objective="expected", time_limit=5, max_iterations=200_000)).sequence
    costs = {
        "".join(one): evaluate(line, one, simulation_runs=20_000).simulation.expected_cost
        for one in plain.all_sequences({"A": 3, "B": 3})
    }
    assert costs["".join(found)] <= 1.01 * min(costs.values())
