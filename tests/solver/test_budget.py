"""Stopping rules, and how a budget is cut into coolings."""

import math
from itertools import islice

import pytest

from solver import Instance
from solver.auto.annealing.budget import MOVE, SECOND, Allowance, Budget, move_allowance
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stopping import Pace, StoppingRule
from solver.line.problem import Problem
from tests.support.lines import generated
from tests.support.runs import new_run


def test_the_rule_that_is_furthest_along_sets_the_pace_and_any_ends_it():
    work, moves = Allowance(100, used=20), Allowance(1_000)
    pace = Pace((work.until(0.6), moves.until(1)))
    work.used, moves.used = 30, 100
    assert pace.progress() == pytest.approx(0.25)
    moves.used = 1_000
    assert pace.progress() == 1


def test_a_late_rule_has_no_say_at_first_and_then_spreads_the_rest_over_its_time():
    work, clock = Allowance(100), Allowance(10)
    pace = Pace((work.until(1), StoppingRule(lambda: clock.used, stop=10, start=8)))
    work.used, clock.used = 20, 8
    assert pace.progress() == pytest.approx(0.2)
    clock.used = 9
    assert pace.progress() == pytest.approx(0.6)


def test_a_cooling_that_is_over_before_it_begins_ends_at_once():
    assert Pace((Allowance(100, used=70).until(0.7),)).progress() == 1


def budget_of(name, **options):
    run = new_run(Problem.from_instance(Instance.model_validate(generated(name))), threads=1, **options)
    return Budget(run, Parameters(), move_allowance(run))


def shares_at_the_ends(budget, coolings):
    shares = []
    for cooling in coolings:
        budget.work.used += cooling.work * (1 + 1e-9)
        budget.moves.used += cooling.work * (1 + 1e-9) / MOVE
        shares.append(budget.gone)
    return shares


@pytest.mark.parametrize(("first", "shares"), [(SECOND, [1 / 8, 1 / 4, 1 / 2, 1]), (math.inf, [1])])
def test_each_of_a_series_of_coolings_ends_twice_as_late(first, shares):
    budget = budget_of("day-1000", max_iterations=int(10 * SECOND / MOVE))
    assert shares_at_the_ends(budget, budget.growing_coolings(first)) == pytest.approx(shares)


def test_a_stall_limit_cuts_the_time_into_equal_coolings():
    budget = budget_of("cell-60", time_limit=100, stall_limit=40)
    shares = shares_at_the_ends(budget, islice(budget.equal_coolings(), 5))
    assert shares == pytest.approx([0.2, 0.4, 0.6, 0.8, 1])


def test_a_stage_that_keeps_gaining_gets_equal_coolings_up_to_its_share():
    budget = budget_of("cell-60", time_limit=100, stall_limit=1.6)

    def gaining():
        for cooling in budget.equal_coolings(0.05):
            budget.note_gain()
            yield cooling

    shares = shares_at_the_ends(budget, gaining())
    assert len(shares) > 3 and shares == pytest.approx([0.05 * (at + 1) / len(shares) for at in range(len(shares))])


def test_a_lone_thread_whose_plan_is_done_goes_on_while_there_is_time():
    budget = budget_of("day-1000", time_limit=100)
    budget.work.used = planned = budget.work.limit
    assert next(budget.equal_coolings()).work == pytest.approx(planned / 4)
