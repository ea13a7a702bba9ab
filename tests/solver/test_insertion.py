"""One unit at every other position."""

import numpy as np
import pytest

from solver import Instance, evaluate
from solver.line.insertion import places_for
from solver.line.moving import Moving
from solver.line.problem import Problem
from tests.support import plain, plain_orders
from tests.support.gap_lines import any_sequence, with_gaps, with_parts
from tests.support.lines import shuffled, valid_lines_with_rules, with_any_rules, with_orders, worked_example


def moved(sequence, position, to):
    rest = [*sequence[:position], *sequence[position + 1 :]]
    return [*rest[:to], sequence[position], *rest[to:]]


def assert_breaks(places, to, result):
    others = {"earliest": "windows", "latest": "windows", "frozen": "frozen", "gaps": "gap_limit"}
    causes = {others.get(one.type, one.rule) for one in result.violations if one.hard}
    assert {cause for cause, where in places.broken.items() if where[to]} == causes


def check(line, names, cost_of):
    problem = Problem.from_instance(instance := Instance.model_validate(line))
    for position in range(len(names)):
        places = places_for(problem, problem.rows(names), position, expected=False)
        sequences = [moved(names, position, to) for to in range(len(names))]
        assert places.cost_change == pytest.approx([cost_of(one) - cost_of(names) for one in sequences], abs=1e-6)
        for to, sequence in enumerate(sequences):
            assert_breaks(places, to, evaluate(instance, sequence, simulation_runs=0))


def test_moves_equal_the_plain_model():
    for seed, (line, _) in enumerate(valid_lines_with_rules(range(150), with_any_rules, units=(1, 8))):
        check(line, shuffled(line, seed), lambda sequence, line=line: plain.cost(line, sequence))


@pytest.mark.parametrize("add_rules", [with_orders, with_parts])
def test_and_on_lines_with_orders(add_rules):
    for line, _ in valid_lines_with_rules(range(90), add_rules, units=(2, 6)):
        lots = Problem.from_instance(Instance.model_validate(line)).orders.lots
        names = lots.names_of(np.repeat(np.arange(len(lots.names)), lots.quantity))
        check(line, names, lambda sequence, line=line: plain.cost(plain_orders.written_out(line), sequence))


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_the_expected_change_is_the_simulations(distribution):
    line = worked_example(variance_ratio=0.5, horizon="open", previous=["A"], distribution=distribution)
    problem, names = Problem.from_instance(instance := Instance.model_validate(line)), list("BAAA")
    costs = [evaluate(instance, moved(names, 0, to), simulation_runs=200_000).expected_cost for to in range(4)]
    found = places_for(problem, problem.rows(names), 0, expected=True).cost_change
    assert found == pytest.approx(np.array(costs) - costs[0], abs=0.1) and np.ptp(costs) > 1


def moving_in(instance, names):
    result = evaluate(instance, names, simulation_runs=0)
    problem = Problem.of_result(instance, result)
    return Moving(problem, problem.orders.lots.of_result(result.sequence, result.orders)), problem.orders.lots, result


def test_on_a_line_with_gaps_each_place_costs_what_the_moved_sequence_does():
    other_lengths = 0
    for seed, (line, instance) in enumerate(valid_lines_with_rules(range(200), with_gaps, units=(2, 5))):
        given = any_sequence(line, seed)
        if not instance.taking(given).has_gaps:
            continue
        moving, lots, result = moving_in(instance := instance.taking(given), given)
        names = plain_orders.names(result)
        for position in [at for at, name in enumerate(names) if name][::2]:
            places = moving.places(position, expected=False)
            for to in range(len(names)):
                after = lots.names_of(moving.lots(position, to)[0])
                assert [*filter(None, after)] == [*filter(None, moved(names, position, to))]
                found = evaluate(instance, after, simulation_runs=0)
                assert plain_orders.names(found) == after and after[places.landing[to]] == names[position]
                assert places.cost_change[to] == pytest.approx(found.cost - result.cost, abs=1e-6)
                assert_breaks(places, to, found)
                other_lengths += len(after) != len(names)
            assert lots.names_of(moving.lots(position, position)[0]) == names
    assert other_lengths > 100


def test_needed_gaps_follow_a_move_and_spare_ones_stay():
    line = worked_example(horizon="open", gaps={}, rules=[{"type": "changeover", "feature": "model", "gaps": 2}])
    moving, lots, _ = moving_in(Instance.model_validate(line), [None, "A", "A", None, None, "B", None, None, "A"])
    found = ["".join(name or "-" for name in lots.names_of(moving.lots(5, to)[0])) for to in (0, 1, 3, 8)]
    assert found == ["B---AAA", "-B--AAA", "-AA--B--A", "-AAA--B"]


def test_the_expected_change_with_gaps_is_the_simulations():
    rules = [{"type": "clearance", "feature": "model", "value": "B"}]
    instance = Instance.model_validate(worked_example(variance_ratio=0.5, horizon="open", previous=["A"], rules=rules))
    costs = [evaluate(instance, list(one), simulation_runs=200_000).expected_cost for one in ("BAAA", "ABAA", "AAAB")]
    found = moving_in(instance, list("BAAA"))[0].places(0, expected=True).cost_change
    assert found[[0, 2, 4]] == pytest.approx(np.array(costs) - costs[0], abs=0.1) and np.ptp(costs) > 1
