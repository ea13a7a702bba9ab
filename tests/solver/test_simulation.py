import statistics
from statistics import NormalDist

import pytest

from solver import Instance, Options, evaluate, solve
from solver.auto import expected
from solver.line.construction import even_spread
from solver.line.problem import Problem
from solver.line.simulation import simulate
from tests.support import plain
from tests.support.lines import generated, shuffled, valid_lines_with_rules, worked_example

NORMAL = NormalDist()


def one_unit(mean, deviation, length):
    models = [{"name": "A", "demand": 1, "mean": [mean], "std_dev": [deviation]}]
    return Instance.model_validate(
        worked_example(stations=[{"name": "S", "length": length}], models=models, utility_cost=3)
    )


def beyond(mean, deviation, level):
    """E max(0, time − level)."""
    z = (level - mean) / deviation
    return deviation * (NORMAL.pdf(z) - z * (1 - NORMAL.cdf(z)))


@pytest.mark.parametrize(("mean", "deviation"), [(9, 2), (12, 1), (2, 6)])
def test_one_unit_at_one_station_agrees_with_the_closed_form(mean, deviation):
    real = evaluate(one_unit(mean, deviation, 14), ["A"], simulation_runs=400_000).simulation
    utility = beyond(mean, deviation, 10)
    idle = 10 - beyond(mean, deviation, 0) + utility  # Times are cut off at 0.
    assert real.expected_cost == pytest.approx(3 * utility + idle, abs=4 * real.standard_error)
    assert (real.expected_utility_time, real.expected_idle_time) == pytest.approx((utility, idle), abs=0.02)
    assert real.stations[0].overload_probability == pytest.approx(1 - NORMAL.cdf((10 - mean) / deviation), abs=0.003)


def test_the_quantiles_agree_with_the_closed_form():
    real = evaluate(one_unit(20, 1, 14), ["A"], simulation_runs=200_000).simulation
    assert (real.cost_p50, real.cost_p95) == pytest.approx((30, 30 + 3 * NORMAL.inv_cdf(0.95)), abs=0.05)


def test_without_spreads_it_agrees_with_the_evaluator():
    for line, _ in valid_lines_with_rules(range(200), units=(1, 15)):
        for model in line["models"]:
            model.pop("std_dev", None)
        instance, sequence = Instance.model_validate(line), shuffled(line, 0)
        problem, result = Problem.from_instance(instance), evaluate(instance, sequence)
        real = simulate(problem, problem.rows(sequence), even_spread(problem), 3, 0, lambda: False)
        assert result.simulation is None
        found = (
            real.expected_cost,
            real.cost_p95,
            real.expected_utility_time,
            real.expected_idle_time,
            real.baseline_expected_cost,
        )
        assert found == pytest.approx(
            (result.cost, result.cost, result.utility_time, result.idle_time, result.baseline_cost), abs=1e-9
        )


def test_the_standard_errors_match_the_spread_over_many_seeds():
    instance = Instance.model_validate(worked_example(variance_ratio=0.4))
    runs = [evaluate(instance, list("BAAA"), simulation_runs=100, seed=seed).simulation for seed in range(600)]
    for figure, error in (("expected_cost", "standard_error"), ("expected_saving", "saving_standard_error")):
        spread = statistics.stdev(getattr(run, figure) for run in runs)
        assert statistics.fmean(getattr(run, error) for run in runs) == pytest.approx(spread, rel=0.1)


def test_it_is_seeded_and_the_baseline_meets_the_same_draws():
    instance = Instance.model_validate(worked_example(variance_ratio=0.4))
    first, again, other = (evaluate(instance, list("AABA"), seed=seed).simulation for seed in (1, 1, 2))
    assert first == again != other
    assert (first.runs, first.expected_saving, first.saving_standard_error) == (2000, 0, 0)


def real_utility(instance, sequence):
    return evaluate(instance, sequence, simulation_runs=5000, seed=99).simulation.expected_utility_time


@pytest.mark.slow
@pytest.mark.parametrize("fewest_days", [expected.FEWEST_DAYS, 10**9], ids=["over random days", "padded only"])
def test_the_expected_objective_beats_the_chance_plan_on_real_days(monkeypatch, fewest_days):
    monkeypatch.setattr(expected, "FEWEST_DAYS", fewest_days)
    instance = Instance.model_validate(generated("noisy-60"))
    options = Options(threads=1, time_limit=20, max_iterations=1_500_000, exact_memory_mb=1)
    chance, real = (solve(instance, options.model_copy(update={"objective": goal})) for goal in ("chance", "expected"))
    assert real_utility(instance, real.sequence) < 0.9 * real_utility(instance, chance.sequence)
    assert chance.cost < real.cost == pytest.approx(plain.cost(generated("noisy-60"), real.sequence))
    assert (real.lower_bound, real.gap, real.optimal) == (None, None, False)


@pytest.mark.slow
def test_the_expected_objective_weighs_rules_against_workload():
    checked = 0
    for line, instance in valid_lines_with_rules(range(70), units=(4, 6), models=(2, 3)):
        demand = {model["name"]: model["demand"] for model in line["models"]}
        allowed = [one for one in plain.all_sequences(demand) if not plain.rule_figures(line, one)[0]]
        if len(allowed) < 2 or not Problem.from_instance(instance).has_spread:
            continue
        result = solve(instance, Options(objective="expected", threads=1, time_limit=2, max_iterations=30_000))
        reals = {tuple(one): evaluate(instance, one, simulation_runs=4000).simulation for one in allowed}
        found = reals[tuple(result.sequence)]
        assert (
            found.expected_cost <= 1.002 * min(real.expected_cost for real in reals.values()) + 4 * found.standard_error
        )
        checked += 1
    assert checked > 10
