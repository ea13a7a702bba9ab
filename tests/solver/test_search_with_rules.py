"""The annealer on lines with rules that are too large to prove."""

import random

import pytest

from benchmarks.drawn import days_of_orders
from solver import Instance, Options, solve
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import find_tiers
from solver.line.problem import Problem
from tests.support import plain, plain_rules
from tests.support.lines import ROOT, load, valid_lines_with_rules, with_any_rules, worked_example

RULES_ONLY = ROOT / "app" / "page" / "examples" / "rules-only.json"


def searched(line, moves, **options):
    options = {"threads": 1, "time_limit": 20, "max_iterations": moves, "exact_memory_mb": 1} | options
    return solve(Instance.model_validate(line), Options(simulation_runs=0, **options))


def ranked_day(weights, cars=240):
    """Built around an order in 23 changes of colour that meets its first two ratios."""
    draw = random.Random(0)
    kinds = [(at // 10 % 6, at % 3 == 0, at % 4 == 1, draw.random() < 0.35) for at in range(cars)]
    models = [
        {
            "name": str(kind),
            "demand": kinds.count(kind),
            "features": dict(zip(("colour", "a", "b", "c"), kind, strict=True)),
        }
        for kind in sorted(set(kinds))
    ]
    rules = [
        {"type": "spacing", "feature": "a", "at_most": 1, "in_any": 3, "penalty": weights[0]},
        {"type": "spacing", "feature": "b", "at_most": 1, "in_any": 4, "penalty": weights[0]},
        {"type": "changeover", "feature": "colour", "cost": weights[1], "max_run": 12},
        {"type": "spacing", "feature": "c", "at_most": 1, "in_any": 2, "penalty": weights[2]},
    ]
    return {"horizon": "open", "models": models, "rules": rules}


@pytest.mark.parametrize(
    ("weights", "sizes"), [((1e6, 1e3, 1), [1, 2, 1, 1]), ((1, 1e6, 1e3), [1, 1, 1, 2]), ((3, 2, 1), [1, 4])]
)
def test_tiers_are_found_from_the_weights(weights, sizes):
    tiers = find_tiers(Problem.from_instance(Instance.model_validate(ranked_day(weights))), Parameters().tier_gap)
    assert [len(tier.terms) for tier in tiers] == sizes and tiers[0].is_hard


def test_stations_take_their_place_among_the_tiers():
    line = worked_example(rules=[{"type": "changeover", "feature": "model", "cost": cost} for cost in (1e4, 1e-4)])
    dear, rest = find_tiers(Problem.from_instance(Instance.model_validate(line)), Parameters().tier_gap)
    assert dear.station_step == 0 < rest.station_step and len(rest.terms) == 1


def test_weights_far_apart_leave_no_tier_unsettled():
    result = searched(ranked_day((1e6, 1e3, 1)), 12_000_000)
    first, second, colours, last = result.rules
    assert result.feasible and first.cost == second.cost == 0
    assert colours.cost <= 23_000 and last.cost <= 5


def test_a_changeover_alone_is_solved_at_once_however_tightly_its_runs_must_be_filled():
    models = [{"name": name, "demand": demand} for name, demand in zip("ABCD", (300, 285, 150, 45), strict=True)]
    rule = {"type": "changeover", "feature": "model", "cost": 1, "max_run": 15}
    result = searched({"horizon": "open", "models": models, "rules": [rule]}, 10_000)
    assert result.optimal and result.cost == 780 / 15 - 1


def test_levelling_from_batches_is_as_good_as_repeating_the_best_short_pattern():
    def line(repeats):
        models = [{"name": name, "demand": demand * repeats} for name, demand in zip("ABCD", (4, 2, 1, 1), strict=True)]
        return {"horizon": "open", "models": models, "rules": [{"type": "level", "feature": "model"}]}

    start = [name for name, demand in zip("ABCD", (120, 60, 30, 30), strict=True) for _ in range(demand)]
    assert searched(line(30), 2_000_000, initial_sequence=start).cost <= 30 * plain.optimum(line(1)) + 1e-6


@pytest.mark.parametrize("horizon", ["open", "cyclic"])
def test_threads_that_share_a_sequence_keep_rules_that_see_all_of_it(horizon):
    line = load(RULES_ONLY) | {"horizon": horizon}
    for model in line["models"]:
        model["demand"] *= 3
    line["rules"].append(
        {"type": "quota", "feature": "colour", "value": "grey", "at_least": 50, "at_most": 50, "first": 90, "last": 290}
    )
    result = searched(line, 1_500_000, threads=2)
    assert result.feasible and plain.rule_figures(line, result.sequence) == (0, pytest.approx(result.cost))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", [{"time_limit": 0.2}, {"objective": "expected", "time_limit": 1}, {"name": "ihs"}], ids=str
)
def test_any_mix_of_rules_is_searched_and_reported_rightly(options):
    gained = 0
    for line, _ in valid_lines_with_rules(range(60), with_any_rules, units=(25, 40), models=(5, 8)):
        result = searched(line, 100 if "name" in options else 10_000, **options)
        assert result.cost == pytest.approx(plain.cost(line, result.sequence)), line
        found = [plain_rules.figures(line, rule, result.sequence)[0] for rule in line["rules"]]
        assert [rule.violations for rule in result.rules] == found
        assert result.feasible == (plain.rule_figures(line, result.sequence)[0] == 0)
        assert "name" in options or plain.rule_figures(line | {"rules": []}, result.sequence)[0] == 0
        gained += result.cost < result.baseline_cost
    assert gained > 10


@pytest.mark.slow
def test_a_short_replan_improves_on_its_plan_instead_of_melting_it():
    day = days_of_orders(1)
    old = searched(day, 6_000_000)
    new = searched(day, 2_000_000, initial_sequence=old.orders)
    assert new.cost < old.cost


@pytest.mark.slow
def test_a_line_with_due_dates_and_a_plan_starts_from_the_plan():
    day = days_of_orders(1)
    old = searched(day, 6_000_000)
    line = day | {"rules": [*day["rules"], {"type": "stability", "plan": old.orders, "cost": 0.15}]}
    assert searched(line, 1_000).cost <= old.cost + 1e-6
