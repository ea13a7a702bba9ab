"""Large orders, which are reordered in portions."""

from itertools import groupby

import numpy as np
import pytest

from benchmarks import drawn
from benchmarks.rivals import whole_orders
from solver import Instance, Monitor, Options, evaluate, solve
from solver.auto.annealing.parameters import Parameters
from solver.auto.gaps.pool import with_pool
from solver.auto.reordering.loading import NO_OUTLINE, course_of, order_of, outline_of
from solver.auto.reordering.loop import reorder
from solver.auto.reordering.outline import PAID
from solver.auto.reordering.portions import Portions, cut_anew, has_large_orders
from solver.auto.reordering.walking import BEST_BREACHES, BEST_COST, BEST_LENGTH, Heat
from solver.line.problem import Problem
from solver.terms.stepping import start
from tests.support.gap_lines import enlarged, with_gaps, with_parts
from tests.support.lines import generated, valid_lines_with_rules

NO_MOVES = Heat(1.0, 0.0, 0, 0)
MODELS = [{"name": name, "features": {"family": name[0]}} for name in ("A1", "A2", "B1", "C1")]


def any_portions(problem, random):
    """Of the free units, in any order, and some behind spare gaps."""
    kinds = np.flatnonzero(free := problem.free_demand * ~problem.frame.is_gap).astype(np.int32)
    whole = Portions(kinds, free[kinds].astype(np.int32), 0 * kinds)
    units, counts, _ = cut_anew(whole, np.zeros(len(free), bool), 4, random)
    waits = random.choice([0, 0, 0, 1, 6], len(units)) * (problem.instance.most_spare != 0)
    order = random.permutation(len(units))
    return Portions(units[order], counts[order], waits.astype(np.int32))


def walked(problem, units, counts, waits, outline=NO_OUTLINE):
    """The order's breaches and cost, and its line."""
    course, first = course_of(problem, *start(problem.table, problem.demand, problem.frozen, problem.units))
    order = order_of(course, first, units, waits, waits[:0], 0)._replace(counts=counts)
    reorder(course, order, outline, NO_MOVES)
    return tuple(order.tally[[BEST_BREACHES, BEST_COST]]), order.best[: int(order.tally[BEST_LENGTH])].tolist()


def problem_with_room(instance):
    problem = Problem.from_instance(instance)
    return with_pool(problem, min(problem.for_rules.room, 4 * problem.units)) if problem.is_elastic else problem


def solved(line, moves=300_000, **options):
    options = Options(threads=1, max_iterations=moves, time_limit=600, simulation_runs=0, **options)
    return solve(Instance.model_validate(line), options)


def runs_of(result):
    return [(order, len(list(run))) for order, run in groupby(result.orders)]


@pytest.mark.parametrize("kind", [with_parts, with_gaps])
def test_a_portion_costs_what_its_units_do_one_by_one(kind):
    compared, random = 0, np.random.default_rng(0)
    for line, instance in valid_lines_with_rules(range(700), lambda *of: enlarged(kind(*of), 9), units=(2, 10)):
        problem = problem_with_room(instance)
        if (problem.free_demand * ~problem.frame.is_gap).any():
            units, counts, waits = any_portions(problem, random)
            single_waits = np.zeros(counts.sum(), np.int32)
            single_waits[np.cumsum(counts) - counts] = waits
            at_once, sequence = walked(problem, units, counts, waits)
            one_by_one, expected = walked(problem, np.repeat(units, counts), counts[:0], single_waits)
            assert sequence == expected and at_once == pytest.approx(one_by_one, rel=1e-9, abs=1e-7), line
            compared += bool(sequence)
    assert compared > 200


@pytest.mark.parametrize("draw", [drawn.with_changeover_cost, drawn.with_changeover_time])
@pytest.mark.parametrize("more", [{}, {"previous": ["C1"], "frozen": ["W3"], "early_cost": 0.01}])
def test_without_stations_the_outline_is_the_whole_cost(draw, more):
    line = draw(12, 0) | {"stations": []} | more
    line["models"] = [model | {"mean": []} for model in line["models"]]
    if "gaps" in line:
        line["gaps"], line["orders"][5]["earliest"] = {"cost": 7}, 3_000
    problem, random = problem_with_room(Instance.model_validate(line)), np.random.default_rng(0)
    for _ in range(20):
        portions = any_portions(problem, random)
        sums = np.tile([len(problem.frozen), 0.0], (len(portions.units) + 1, 1))
        (_, cost), _ = walked(problem, *portions, outline_of(problem)._replace(sums=sums))
        assert sums[-1, PAID] == pytest.approx(cost) and cost > 0


def test_new_cuts_keep_the_units_in_their_order_and_the_gaps_before_them():
    random, alone = np.random.default_rng(0), np.array([False, False, True])
    portions = Portions(*np.array([[0, 0, 1, 1, 2, 0], [30, 5, 1, 9, 1, 2], [0, 0, 0, 4, 0, 3]], np.int32))
    expected, counts = np.repeat(portions.units, portions.counts).tolist(), set()
    for _ in range(50):
        portions = cut_anew(portions, alone, 3, random)
        waits = dict(zip(np.cumsum(portions.counts) - portions.counts, portions.waits, strict=True))
        assert np.repeat(portions.units, portions.counts).tolist() == expected and portions.counts.all()
        assert {position: gaps for position, gaps in waits.items() if gaps} == {36: 4, 46: 3}
        counts.add(len(portions.units))
    assert counts == {5, 6, 7, 8}


@pytest.mark.parametrize(
    ("rule", "is_large"),
    [
        ({"type": "spacing", "feature": "model", "value": "C1", "at_most": 1, "in_any": 3}, True),
        ({"type": "spacing", "feature": "model", "value": "A1", "at_most": 1, "in_any": 2}, False),
        ({"type": "spacing", "feature": "model", "value": "A1", "at_most": 1, "in_any": 2, "penalty": 1}, False),
        ({"type": "level", "feature": "model"}, False),
        ({"type": "clearance", "feature": "family", "value": "A", "gaps": 1}, False),
    ],
)
def test_orders_are_large_unless_a_rule_places_most_of_their_units_one_by_one(rule, is_large):
    models = [model | {"demand": demand} for model, demand in zip(MODELS, (100, 100, 100, 5), strict=True)]
    change = {"type": "changeover", "feature": "family", "cost": 1}
    alone, with_change = (
        Problem.from_instance(Instance.model_validate({"horizon": "open", "models": models, "rules": rules}))
        for rules in ([rule], [rule, change])
    )
    assert has_large_orders(with_change, Parameters().large_order) == is_large
    assert not has_large_orders(alone, Parameters().large_order)


@pytest.mark.parametrize(
    "line",
    [generated("batches-18"), drawn.with_changeover_time(14, 7), drawn.enlarged(drawn.with_changeover_cost(14, 8), 5)],
    ids=["batches-18", "changeover time", "five times the units"],
)
def test_a_few_moves_match_the_best_order_of_whole_orders(line, monkeypatch):
    monkeypatch.setattr(whole_orders, "FEWEST_MOVES", 0)
    cost, sequence = whole_orders.best_whole_orders(line)
    assert evaluate(Instance.model_validate(line), sequence, simulation_runs=0).cost == pytest.approx(cost)
    assert solved(line).cost <= cost + 1e-6


def test_an_order_is_split_where_that_pays():
    """B1 may not go early, and is dear when late. Only a part of A1 fits ahead of it."""
    orders = [
        {"id": "long", "model": "A1", "quantity": 900},
        {"id": "rush", "model": "B1", "quantity": 100, "earliest": 338, "due": 437, "late_cost": 1},
        {"id": "last", "model": "C1", "quantity": 500, "earliest": 800},
    ]
    rules = [{"type": "changeover", "feature": "family", "cost": 500}]
    result = solved({"horizon": "open", "models": MODELS, "orders": orders, "rules": rules})
    assert result.feasible and runs_of(result) == [("long", 337), ("rush", 100), ("long", 563), ("last", 500)]


@pytest.mark.parametrize(("horizon", "cost"), [("open", 40), ("cyclic", 90)])
def test_the_change_that_closes_a_cyclic_line_counts(horizon, cost):
    """Due dates keep A1 first. A, B, C is the cheapest path, and A, C, B the cheapest round."""
    costs = {"AB": 20, "BC": 20, "CA": 900, "AC": 30, "CB": 30, "BA": 30}
    pairs = [{"after": one, "next": other, "cost": cost} for (one, other), cost in costs.items()]
    orders = [{"id": name, "model": name, "quantity": 400} for name in ("A1", "B1", "C1")]
    orders[0] |= {"due": 400, "late_cost": 0.1}
    rules = [{"type": "changeover", "feature": "family", "pairs": pairs}]
    assert solved({"horizon": horizon, "models": MODELS, "orders": orders, "rules": rules}, 30_000).cost == cost


@pytest.mark.parametrize("line", [generated("batches-100"), drawn.with_changeover_time(40, 0)], ids=["cost", "time"])
def test_the_best_cost_only_falls(line):
    costs = []
    options = Options(threads=2, max_iterations=400_000, time_limit=600, simulation_runs=0)
    result = solve(Instance.model_validate(line), options, Monitor(lambda progress: costs.append(progress.cost)))
    assert costs == sorted(costs, reverse=True) and costs[-1] == pytest.approx(result.cost) and len(set(costs)) > 3


def test_a_new_order_joins_a_plan_whole_and_the_others_keep_their_order():
    orders = [{"id": name, "model": name, "quantity": 300} for name in ("A1", "B1", "C1")]
    plan = [order["id"] for order in orders for _ in range(300)]
    rules = [
        {"type": "changeover", "feature": "family", "cost": 900},
        {"type": "stability", "plan": plan, "cost": 0.01},
    ]
    orders.append({"id": "new", "model": "A2", "quantity": 50, "due": 400, "late_cost": 1})
    result = solved({"horizon": "open", "models": MODELS, "orders": orders, "rules": rules}, 50_000)
    assert runs_of(result) == [("A1", 300), ("new", 50), ("B1", 300), ("C1", 300)]


@pytest.mark.parametrize("seed", range(4))
def test_a_result_has_few_more_runs_than_orders_where_no_station_gains_by_mixing(seed):
    line = drawn.with_changeover_time(8, seed) | {"stations": []}
    line["models"] = [model | {"mean": []} for model in line["models"]]
    assert sum(order is not None for order, _ in runs_of(solved(line, 40_000))) <= 16


@pytest.mark.parametrize(
    "rule",
    [
        {"type": "spacing", "feature": "family", "value": "A", "at_most": 1, "in_any": 2, "penalty": 0.01},
        {"type": "level", "feature": "family", "value": "A", "cost": 1e-7},
    ],
)
def test_a_mild_rule_does_not_keep_orders_with_due_dates_from_going_whole(rule):
    line = drawn.with_changeover_cost(12, 3)
    mild, whole = line | {"rules": [*line["rules"], rule]}, solved(line, 50_000).orders
    assert solved(mild, 50_000).cost <= 1.01 * evaluate(Instance.model_validate(mild), whole, simulation_runs=0).cost


def test_a_lone_thread_repeats_its_sequence():
    first, second = (solved(generated("batches-40"), 100_000, seed=3) for _ in range(2))
    assert first.orders == second.orders
