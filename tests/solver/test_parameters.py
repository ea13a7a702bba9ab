"""Which parameters and moves a line gets, and the temperatures that follow from them."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Instance
from solver.auto.annealing.choice import choose_parameters
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.prices import Prices
from solver.auto.annealing.proposals import AIM, ALIKE, ANYWHERE, AT_BORDER, AT_BREACH, AT_STRAIN, FITTING, MATCH
from solver.auto.annealing.selection import move_types
from solver.auto.annealing.stages import Tier, plan_stages
from solver.auto.annealing.temperature import schedule_for
from solver.line.problem import Problem
from solver.terms.definitions import Runs, Windows
from tests.support.lines import generated

DEFAULTS = Parameters()
CHANGEOVER = {"type": "changeover", "feature": "model", "cost": 5}
SPACING = {"type": "spacing", "feature": "rare", "at_most": 1, "in_any": 10, "penalty": 10}


def problem_of(line):
    return Problem.from_instance(Instance.model_validate(line))


def rules_alone(*rules):
    models = [{"name": "A", "demand": 4, "features": {"rare": True}}, {"name": "B", "demand": 196}]
    return problem_of({"models": models, "rules": rules})


@pytest.mark.parametrize("name", ["orders-500", "windows-500", "due-500", "day-1000"])
def test_each_thread_has_its_own_chain_only_where_most_units_differ_and_may_go_anywhere(name):
    stretch = choose_parameters(problem_of(generated(name)), "chance").shortest_stretch
    assert (stretch > DEFAULTS.shortest_stretch) == (name == "orders-500")


@pytest.mark.parametrize("name", ["orders-500", "windows-500", "due-500"])
def test_windows_and_due_dates_leave_the_temperature_to_the_stations(name):
    problem = problem_of(generated(name))
    stage = plan_stages(problem, DEFAULTS)[-1]
    tier = stage.tiers[-1]
    assert schedule_for(tier, 500, math.inf, math.inf, DEFAULTS).at(0) == pytest.approx(0.35 * tier.station_step)


def test_soft_spacing_changes_no_parameter_and_a_changeover_on_stations_some():
    assert choose_parameters(rules_alone(SPACING), "chance") == DEFAULTS
    mixed = choose_parameters(problem_of(generated("shift-300") | {"rules": [CHANGEOVER]}), "chance")
    assert mixed == replace(DEFAULTS, ample_work=1e7, lateness_price=1)


@pytest.mark.parametrize(("strain", "first"), [(3, 0.35), (0.3, 0.135), (0, 0.06)])
def test_a_strained_line_starts_hotter_than_a_slack_one(strain, first):
    schedule = schedule_for(Tier([], [], station_step=1), 300, strain, math.inf, DEFAULTS)
    assert schedule.at(0) == pytest.approx(first) and schedule.at(1) == pytest.approx(first / 20)
    assert 0.6 * first < schedule.at(0.5) < 0.8 * first


def test_beside_stations_a_dear_rule_sets_the_first_temperature_and_a_cheap_one_the_last():
    schedule = schedule_for(Tier([], [6, 0.001], station_step=1), 300, 3, math.inf, DEFAULTS)
    assert (schedule.at(0), schedule.at(1)) == pytest.approx((6 / math.log(301), 0.075 * 0.001))


@pytest.mark.parametrize(("at_most", "in_any", "hotter"), [(1, 10, 1), (1, 50, 5), (5, 50, 1)])
def test_only_a_rule_that_keeps_units_far_apart_makes_a_cooling_start_hotter(at_most, in_any, hotter):
    (stage,) = plan_stages(rules_alone(SPACING | {"at_most": at_most, "in_any": in_any}), DEFAULTS)
    schedule, usual = schedule_for(stage.tiers[-1], 200, 0, math.inf, DEFAULTS), 10 / math.log(201)
    assert schedule.at(0) == pytest.approx(hotter * usual)
    assert usual > schedule.at(0.6) > schedule.at(1) == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("rule", "has_gauges", "aims"),
    [(SPACING, False, {ANYWHERE, AT_BREACH}), (CHANGEOVER, True, {ANYWHERE, AT_BORDER, AT_STRAIN})],
)
def test_moves_aim_only_at_what_the_line_has(rule, has_gauges, aims):
    table = move_types(rules_alone(rule), DEFAULTS, has_gauges=has_gauges)
    assert set(table[:, AIM]) == aims and (FITTING in table[:, MATCH]) == has_gauges
    assert (ALIKE in table[:, MATCH]) == (rule is CHANGEOVER)


def test_threads_share_a_line_with_hard_rules_only_in_longer_stretches():
    soft, hard = (choose_parameters(rules_alone(SPACING | {"penalty": one}), "chance") for one in (10, None))
    assert hard.shortest_stretch > soft.shortest_stretch == DEFAULTS.shortest_stretch


def test_while_hard_rules_are_settled_the_price_of_a_broken_one_rises_to_its_limit():
    problem = rules_alone(SPACING | {"penalty": None}, CHANGEOVER | {"min_run": 2})
    hard, _ = plan_stages(problem, DEFAULTS)
    prices = Prices(hard, DEFAULTS)
    assert [type(term) for term in hard.problem.terms] == [Windows, Runs] and list(prices.of_terms) == [1, 1]
    for _ in range(100):
        prices.steer(np.array([0, 1]))
    assert list(prices.of_terms) == [1, 8]


@pytest.mark.parametrize(
    ("rules", "share"), [([], 1), ([CHANGEOVER], 0.1), ([{"type": "stability", "plan": ["M01"]}], 0.1)]
)
def test_a_short_cooling_is_colder_where_it_would_melt_runs_or_a_plan(rules, share):
    chosen = choose_parameters(problem_of(generated("shift-300") | {"rules": rules}), "chance")
    short, long = (schedule_for(Tier([], [], station_step=1), 300, 3, 300 * work, chosen) for work in (1e5, 1e8))
    assert (short.at(0), long.at(0)) == pytest.approx((0.35 * share, 0.35))


def test_lateness_starts_dear_and_has_its_own_price_from_the_knee_on():
    line = generated("due-500")
    line["orders"][0]["early_cost"] = 3
    problem = problem_of(line)
    prices = Prices(plan_stages(problem, DEFAULTS)[-1], DEFAULTS)
    assert [term.is_lateness for term in problem.terms] == [True, False]
    assert [list(prices.at(progress)) for progress in (0, DEFAULTS.knee, 1)] == [[20, 1], [1, 1], [1, 1]]


def test_due_dates_alone_are_no_plan_to_melt():
    assert choose_parameters(problem_of(generated("due-500")), "chance").ample_work == DEFAULTS.ample_work
