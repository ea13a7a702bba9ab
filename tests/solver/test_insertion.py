"""One unit at every other position."""

import numpy as np
import pytest

from solver import Instance, evaluate
from solver.line.insertion import places_for
from solver.line.problem import Problem
from tests.support import plain, plain_orders
from tests.support.lines import shuffled, valid_lines_with_rules, with_any_rules, with_orders, worked_example


def moved(sequence, position, to):
    rest = [*sequence[:position], *sequence[position + 1 :]]
    return [*rest[:to], sequence[position], *rest[to:]]


def check(line, names, cost_of):
    problem = Problem.from_instance(instance := Instance.model_validate(line))
    for position in range(len(names)):
        places = places_for(problem, problem.rows(names), position, expected=False)
        sequences = [moved(names, position, to) for to in range(len(names))]
        assert places.cost_change == pytest.approx([cost_of(one) - cost_of(names) for one in sequences], abs=1e-6)
        for to, sequence in enumerate(sequences):
            hard = [one for one in evaluate(instance, sequence, simulation_runs=0).violations if one.hard]
            causes = {
                {"earliest": "windows", "latest": "windows", "frozen": "frozen"}.get(one.type, one.rule) for one in hard
            }
            assert {cause for cause, where in places.broken.items() if where[to]} == causes


def test_moves_equal_the_plain_model():
    for seed, (line, _) in enumerate(valid_lines_with_rules(range(150), with_any_rules, units=(1, 8))):
        check(line, shuffled(line, seed), lambda sequence, line=line: plain.cost(line, sequence))


def test_and_on_lines_with_orders():
    for line, _ in valid_lines_with_rules(range(60), with_orders, units=(2, 6)):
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
