"""Spacing and changeover rules on the exact model. Frozen units and windows are in its choice of Booleans."""

from collections.abc import Iterator

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from solver.cpsat.model import LineModel
from solver.rules.table import HARD

# Whether a unit has some property: a constant or a Boolean, and its value in the hint.
Mark = tuple[IntVar | int, int]


def add_rules(line: LineModel, *, breaches_only: bool) -> None:
    """With `breaches_only`, breaking a hard rule costs 1 and all else is free."""
    rules, hard = line.problem.rules, 1 if breaches_only else None
    for rule, marked in enumerate(rules.marked):
        cost = hard if rules.penalty[rule] == HARD else 0 if breaches_only else int(line.scaled.penalty[rule])
        if cost != 0:
            _limit_windows(line, _marks(line, marked == 1), int(rules.at_most[rule]), int(rules.in_any[rule]), cost)
    for rule, values in enumerate(rules.value):
        by_value = [_marks(line, values == value) for value in np.unique(values[line.problem.line(line.hint)])]
        if max_run := int(rules.max_run[rule]):
            for marks in by_value:
                _limit_windows(line, marks, max_run, max_run + 1, hard)
        if not breaches_only and (cost := int(line.scaled.change_cost[rule])):
            _charge_changes(line, by_value, cost)


def _marks(line: LineModel, has: np.ndarray) -> list[Mark]:
    marks: list[Mark] = [(int(has[model]), int(has[model])) for model in line.problem.rules.history]
    for choices, hinted in zip(line.launched, line.hint, strict=True):
        mark = line.variable(0, 1, int(has[hinted]))
        line.model.add(mark == LinearExpr.sum([chosen for model, chosen in choices.items() if has[model]]))
        marks.append((mark, int(has[hinted])))
    return marks


def _windows(line: LineModel, span: int) -> Iterator[list[int]]:
    """The indices of each full window that holds a new unit."""
    before = len(line.problem.rules.history)
    length = before + line.problem.units
    firsts = range(length) if line.problem.cyclic else range(max(0, before - span + 1), length - span + 1)
    return ([index % length for index in range(first, first + span)] for first in firsts)


def _limit_windows(line: LineModel, marks: list[Mark], at_most: int, span: int, cost: int | None) -> None:
    for window in _windows(line, span):
        hinted = max(0, sum(marks[index][1] for index in window) - at_most)
        excess = 0 if cost is None else line.variable(0, span - at_most, hinted, cost)
        line.model.add(LinearExpr.sum([marks[index][0] for index in window]) - excess <= at_most)


def _charge_changes(line: LineModel, by_value: list[list[Mark]], cost: int) -> None:
    for before, after in _windows(line, 2):
        changed = line.variable(0, 1, int(any(marks[before][1] != marks[after][1] for marks in by_value)), cost)
        for marks in by_value:
            line.model.add(changed >= marks[after][0] - marks[before][0])
