"""Solvers, proofs and bounds against brute force."""

from collections import Counter

import numpy as np
import pytest
from pydantic import ValidationError

from solver import Instance, Monitor, Options, evaluate, solve
from solver.auto.bounds.capacity import capacity_bound
from solver.auto.bounds.means import bound_at_the_means
from solver.auto.bounds.neighbours import NeighbourBound
from solver.auto.bounds.terms import terms_bound
from solver.auto.exact import search
from solver.auto.gauges import planned_gauges
from solver.auto.proof import Prover
from solver.line.problem import Problem
from tests.support import plain, plain_orders
from tests.support.gap_lines import with_parts
from tests.support.lines import (
    PAPER_COSTS,
    generated,
    paper_line,
    random_line,
    valid_lines_with_rules,
    with_any_rules,
    with_orders,
    with_random_rules,
)
from tests.support.runs import new_run


def check_against_brute_force(line, instance, solver):
    line = plain_orders.written_out(line) if "orders" in line else line
    best, bounds = plain.optimum(line), []
    monitor = Monitor(lambda progress: bounds.append(progress.lower_bound or 0))
    result = solve(
        instance, Options(name=solver, time_limit=60, threads=1 + (solver == "auto"), simulation_runs=0), monitor
    )
    sequence = plain_orders.names(result)
    if best is None:
        assert result.proved_infeasible and not result.feasible and not result.optimal and result.violations, line
        if solver == "cpsat":
            placed = (
                one
                for one in plain.all_sequences(dict(Counter(sequence)))
                if not plain.rule_figures(line | {"rules": []}, one)[0]
            )
            assert plain.rule_figures(line, sequence)[0] == min(plain.rule_figures(line, one)[0] for one in placed)
        return False
    slack = 1e-9 * (best + line.get("launch_interval", 1))
    assert result.optimal and result.feasible, line
    assert plain.rule_figures(line, sequence)[0] == 0, line
    assert result.cost == pytest.approx(plain.cost(line, sequence), abs=slack), line
    assert result.cost == pytest.approx(best, abs=slack, rel=1e-4 if solver == "cpsat" else 0), line
    assert max(result.lower_bound, *bounds) <= best + slack, line
    return True


@pytest.mark.parametrize("solver", ["auto", "ihs", "cpsat"])
def test_the_papers_costs(solver):
    lines = (Instance.model_validate(paper_line(number)) for number in range(1, 7))
    assert [round(solve(line, Options(name=solver)).cost) for line in lines] == PAPER_COSTS


@pytest.mark.parametrize(("solver", "count"), [("auto", 450), ("cpsat", 120)])
def test_equals_brute_force(solver, count):
    for seed in range(count):
        line = random_line(seed, units=(1, 8))
        assert check_against_brute_force(line, Instance.model_validate(line), solver)


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "count"), [("auto", 1200), ("cpsat", 400)])
def test_equals_brute_force_with_rules(solver, count):
    lines = list(valid_lines_with_rules(range(count), units=(1, 8)))
    feasible = [check_against_brute_force(line, instance, solver) for line, instance in lines]
    assert not all(feasible)
    assert any(len(instance.frozen) == instance.units > 2 for _, instance in lines)
    assert any(instance.horizon == "cyclic" and instance.rules for _, instance in lines)


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "count"), [("auto", 900), ("cpsat", 300)])
def test_equals_brute_force_with_every_kind_of_rule(solver, count):
    lines = list(valid_lines_with_rules(range(count), with_any_rules, units=(2, 7), models=(2, 4)))
    feasible = [check_against_brute_force(line, instance, solver) for line, instance in lines]
    assert not all(feasible)
    covered = {(rule.type, one.horizon, bool(one.stations)) for _, one in lines for rule in one.rules}
    assert len(covered) == 5 * 3 * 2


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "count"), [("auto", 500), ("cpsat", 200)])
def test_equals_brute_force_with_orders(solver, count):
    lines = list(valid_lines_with_rules(range(count), with_orders, units=(2, 6), models=(1, 3)))
    assert sum(check_against_brute_force(line, instance, solver) for line, instance in lines) > count / 2


@pytest.mark.slow
def test_cpsat_equals_brute_force_with_parts_and_early_costs():
    lines = list(valid_lines_with_rules(range(400), with_parts, units=(2, 6), models=(1, 3)))
    feasible = [check_against_brute_force(line, instance, "cpsat") for line, instance in lines]
    assert not all(feasible) and sum(feasible) > 100


def test_cpsat_counts_amounts_that_no_decimal_holds():
    models = [{"name": "A", "demand": 4, "features": {"resin": 1 / 3}}, {"name": "B", "demand": 2}]
    supply = {"type": "supply", "feature": "resin", "stock": 1, "deliveries": [{"at": 6, "quantity": 1}]}
    line = {
        "models": models,
        "horizon": "open",
        "rules": [supply, {"type": "changeover", "feature": "model", "cost": 1}],
    }
    assert check_against_brute_force(line, Instance.model_validate(line), "cpsat")


@pytest.mark.parametrize("add_rules", [with_random_rules, with_any_rules])
def test_only_impossible_rules_are_refused(add_rules):
    refused = 0
    for seed in range(900):
        line = add_rules(random_line(seed, units=(1, 6)), seed)
        try:
            Instance.model_validate(line)
        except ValidationError as error:
            if "No model has" not in str(error) and "before earliest" not in str(error):
                assert plain.optimum(line) is None, (line, error)
                refused += 1
    assert refused > 50


def test_the_terms_bound_does_not_exceed_the_least_rule_cost():
    tight = 0
    for line, instance in valid_lines_with_rules(range(700), with_any_rules, units=(2, 6), models=(2, 3)):
        if best := plain.optimum(line | {"stations": []}):
            bound = terms_bound(Problem.from_instance(instance))
            assert bound <= best * (1 + 1e-9), line
            tight += bound == pytest.approx(best)
    assert tight > 40


def test_the_bound_on_late_and_moved_units_holds_and_is_often_met():
    tight = 0
    for line, instance in valid_lines_with_rules(range(200), with_orders, units=(2, 5), models=(1, 3)):
        if best := plain.optimum(plain_orders.written_out(line) | {"stations": []}):
            bound = terms_bound(Problem.from_instance(instance))
            assert bound <= best * (1 + 1e-9), line
            tight += bound == pytest.approx(best)
    assert tight > 10


@pytest.mark.slow
def test_terms_that_the_exact_search_leaves_out_keep_proofs_and_bounds_true(monkeypatch):
    monkeypatch.setattr(search, "MOST_REMEMBERED", 2)
    proved = []
    for line, instance in valid_lines_with_rules(range(250), with_any_rules, units=(4, 6), models=(2, 3)):
        best, result = (
            plain.optimum(line),
            solve(instance, Options(threads=1, time_limit=60, max_iterations=2_000, simulation_runs=0)),
        )
        assert best is None or not result.proved_infeasible
        if best is not None:
            slack = 1e-9 * (best + line.get("launch_interval", 1))
            assert result.lower_bound <= best + slack and result.cost == pytest.approx(best, abs=slack), line
            proved.append(result.optimal)
    assert any(proved) and not all(proved)


@pytest.mark.slow
def test_no_bound_exceeds_the_optimum():
    gained = 0
    for line, instance in valid_lines_with_rules(range(500), units=(3, 7), models=(2, 4)):
        if (best := plain.optimum(line)) is None:
            continue
        problem = Problem.from_instance(instance)
        gauges, used = planned_gauges(problem), np.flatnonzero(problem.demand).astype(np.int32)
        rules, slack = terms_bound(problem), 1e-7 * (best + line.get("launch_interval", 1))
        simple = capacity_bound(gauges, problem.demand) + rules
        bounds = [simple]
        if len(gauges.room):
            found = NeighbourBound(gauges.for_models(used), problem.demand[used]).tighten(
                best - gauges.constant + 1, 4e6, lambda: False
            )
            bounds += [gauges.constant + rules + bound for bound in found]
        assert max(bounds) <= best + slack, line
        gained += max(bounds) > simple + slack
    assert gained > 20


@pytest.mark.slow
def test_the_two_exact_methods_agree_beyond_brute_force():
    for seed in range(6):
        instance = Instance.model_validate(random_line(seed, units=(11, 13), stations=(3, 4), models=(3, 4)))
        ours, theirs = (solve(instance, Options(name=name, time_limit=120)) for name in ("auto", "cpsat"))
        assert ours.optimal and theirs.optimal
        assert ours.cost == pytest.approx(theirs.cost, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("table7-1", 3154.1873),
        ("table7-6", 4291.5272),
        ("exact-40", 466.8378),
        pytest.param("cell-60", 1356.2056, marks=pytest.mark.slow),
    ],
)
def test_proves_the_papers_large_sizes(name, cost):
    result = solve(Instance.model_validate(generated(name)), Options(time_limit=600))
    assert result.optimal and result.gap == 0
    assert result.cost == pytest.approx(cost, abs=1e-3)


def test_without_memory_for_a_proof_the_bound_is_still_valid(monkeypatch):
    monkeypatch.setattr(Prover, "bound", lambda *_: 0.0)  # With its guide, the search would need next to none.
    options = Options(time_limit=60, exact_memory_mb=1, max_iterations=200_000, threads=1)
    result = solve(Instance.model_validate(generated("exact-40")), options)
    assert not result.optimal
    assert 0 < result.lower_bound <= 466.8378 <= result.cost + 1e-3


@pytest.mark.slow
def test_the_guided_exact_search_equals_brute_force():
    guided = 0
    for line, instance in valid_lines_with_rules(range(200), units=(4, 7), models=(2, 4)):
        run = new_run(problem := Problem.from_instance(instance))
        prover = Prover(run, planned_gauges(problem))
        prover.bound(3e6)
        guided += prover._neighbours.guide() is not None
        prover._search_exactly(1e9)
        best = plain.optimum(line)
        assert best is None or (run.outcome().optimal and run.score.cost == pytest.approx(best, abs=1e-6)), line
    assert guided > 30


@pytest.mark.slow
def test_the_bound_of_a_long_line_stays_below_its_proved_optimum():
    gained = 0
    for seed in range(25):
        instance = Instance.model_validate(random_line(seed, units=(130, 200), stations=(2, 4), models=(2, 2)))
        problem, result = Problem.from_instance(instance), solve(instance, Options(time_limit=600, simulation_runs=0))
        gauges = planned_gauges(problem)
        bounds = NeighbourBound(gauges, problem.demand).tighten(result.cost - gauges.constant + 1, 2e7, lambda: False)
        best = gauges.constant + max(bounds, default=-np.inf)
        assert result.optimal and best <= result.cost * (1 + 1e-9) + 1e-7
        gained += best > capacity_bound(gauges, problem.demand) + 1e-6
    assert gained > 2


@pytest.mark.slow
def test_no_sequence_has_an_expected_cost_below_the_bound_at_the_means():
    for seed in range(40):
        line = random_line(seed, units=(3, 5)) | {
            "variance_ratio": 0.3,
            "distribution": ("normal", "lognormal")[seed % 2],
        }
        bound = bound_at_the_means(new_run(Problem.from_instance(instance := Instance.model_validate(line))), 3e6)
        for sequence in plain.all_sequences({model["name"]: model["demand"] for model in line["models"]}):
            real = evaluate(instance, sequence, simulation_runs=400).simulation
            assert real is None or bound <= real.expected_cost + 5 * real.standard_error + 1e-6
