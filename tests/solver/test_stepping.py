"""One step forward, held to the count of a whole sequence."""

import numpy as np

from solver.line.evaluator import rule_score
from solver.line.problem import Problem
from solver.terms.stepping import first_memory, launch_first_allowed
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
        found = np.concatenate((table.history, sequence))
        launch_first_allowed(table, first_memory(table, sequence), found, 0, len(sequence))
        found = found[len(table.history) :]
        before, after = (rule_score(problem, one).breaches for one in (sequence, found))
        assert sorted(found) == sorted(sequence) and (before or (found == sequence).all()), line
        outcomes.append((bool(before), bool(after)))
    assert outcomes.count((False, False)) > 100 and outcomes.count((True, False)) > 30
