"""One step forward, held to the count of a whole sequence."""

import numpy as np
import pytest

from solver.line.evaluator import rule_score
from solver.line.problem import Problem
from solver.terms.stepping import launch_first_allowed, start, step_through
from tests.support.gap_lines import any_sequence, with_gaps
from tests.support.lines import shuffled, valid_lines_with_rules, with_any_rules


def as_hard_and_ongoing(line, seed):
    """Without what a step cannot see: windows, frozen units, and windows that a short line never completes."""
    line = with_any_rules(line | {"horizon": "open"}, seed)
    models = [model | {"earliest": None, "latest": None} for model in line["models"]]
    units = sum(model["demand"] for model in models)
    rules = [
        rule | {"penalty": None} for rule in line["rules"] if rule["type"] != "level" and rule.get("in_any", 0) <= units
    ]
    return line | {"models": models, "rules": rules, "frozen": [], "ongoing": True}


def test_a_unit_is_put_off_only_where_the_sequence_breaks_a_hard_rule():
    outcomes = []
    for line, instance in valid_lines_with_rules(range(1_500), as_hard_and_ongoing, units=(4, 9)):
        problem = Problem.from_instance(instance)
        table, sequence = problem.table, problem.rows(shuffled(line, 0))
        found = sequence.copy()
        launch_first_allowed(*start(table, problem.demand, problem.frozen, len(found)), found, len(found))
        before, after = (rule_score(problem, one).breaches for one in (sequence, found))
        assert sorted(found) == sorted(sequence) and (before or (found == sequence).all()), line
        outcomes.append((bool(before), bool(after)))
    assert outcomes.count((False, False)) > 100 and outcomes.count((True, False)) > 30


def test_the_steps_add_up_to_the_count_of_the_whole_sequence():
    """But for what hangs over the end, and for windows, which a step counts by the position."""
    compared = 0
    for seed, (line, instance) in enumerate(valid_lines_with_rules(range(1_000), with_gaps, units=(2, 14))):
        problem = Problem.from_instance(instance.taking(given := any_sequence(line, seed)))
        sequence = problem.orders.of_sequence(problem.orders.whole_pass((), given))
        problem, found = problem.with_length(len(sequence)), np.zeros(2)
        if any(rule.get("overhang") for rule in line["rules"]) or any(
            map(np.any, problem.misplaced(sequence).values())
        ):
            continue
        step_through(*start(problem.table, problem.demand, sequence[:0], len(sequence)), sequence, found)
        assert tuple(found[::-1]) == pytest.approx(tuple(rule_score(problem, sequence)), rel=1e-9, abs=1e-7), line
        compared += 1
    assert compared > 300
