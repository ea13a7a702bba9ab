"""Where a sequence breaks the plant rules."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from solver.arrays import Ints
from solver.line.problem import Problem
from solver.schema.fields import quoted
from solver.schema.result import Violation
from solver.schema.rules import Changeover, Spacing

MOST_LISTED = 10_000


def list_violations(problem: Problem, sequence: Ints) -> list[Violation]:
    """Hard ones first."""
    hard = [_out_of_place(problem, sequence)]
    soft: list[Iterator[Violation]] = []
    marks, values = iter(problem.rules.marked), iter(problem.rules.value)
    for index, rule in enumerate(problem.instance.rules):
        if isinstance(rule, Spacing):
            (hard if rule.penalty is None else soft).append(_crowded(problem, sequence, index, rule, next(marks)))
        else:
            hard.append(_overrun(problem, sequence, index, rule, next(values)))
    return list(islice(chain(*hard, *soft), MOST_LISTED))


def _behind(problem: Problem, sequence: Ints, count: int) -> Ints:
    """The sequence behind the `count` units that precede it, or as many as there are."""
    if problem.cyclic:
        return sequence.take(np.arange(-count, len(sequence)), mode="wrap")
    return np.concatenate((problem.previous[max(0, len(problem.previous) - count) :], sequence))


def _windows_over(flags: np.ndarray, span: int, most: int, units: int) -> Iterator[tuple[int, int]]:
    """The position at which each full window with more than `most` flags ends, and how many it has."""
    sums = np.concatenate(([0], np.cumsum(flags)))
    windows = sums[span:] - sums[: max(0, len(sums) - span)]
    return ((int(at) + units - len(windows) + 1, int(windows[at])) for at in np.flatnonzero(windows > most))


def _crowded(problem: Problem, sequence: Ints, index: int, rule: Spacing, marked: Ints) -> Iterator[Violation]:
    flags = marked[_behind(problem, sequence, rule.in_any - 1)]
    for position, count in _windows_over(flags, rule.in_any, rule.at_most, len(sequence)):
        what = quoted(rule.feature) + ("" if rule.value is True else f" = {quoted(rule.value)}")
        yield Violation(
            rule=index,
            type="spacing",
            feature=rule.feature,
            position=position,
            count=count - rule.at_most,
            hard=rule.penalty is None,
            cost=(count - rule.at_most) * (rule.penalty or 0.0),
            message=f"{count} of the {rule.in_any} units up to position {position} have {what}; "
            f"at most {rule.at_most} may.",
        )


def _overrun(problem: Problem, sequence: Ints, index: int, rule: Changeover, value: Ints) -> Iterator[Violation]:
    if rule.max_run is None:
        return
    repeats = np.diff(value[_behind(problem, sequence, rule.max_run)]) == 0
    for position, _ in _windows_over(repeats, rule.max_run, rule.max_run - 1, len(sequence)):
        yield Violation(
            rule=index,
            type="changeover",
            feature=rule.feature,
            position=position,
            count=1,
            hard=True,
            cost=0.0,
            message=f"Position {position} makes a run of more than {rule.max_run} of one {quoted(rule.feature)}.",
        )


def _out_of_place(problem: Problem, sequence: Ints) -> Iterator[Violation]:
    index, frozen = np.arange(len(sequence)), problem.frozen
    kinds = {
        "frozen": (sequence[: len(frozen)] != frozen, "is not the unit that is frozen there"),
        "earliest": (index < problem.rules.earliest[sequence], "is before its earliest position"),
        "latest": (index > problem.rules.latest[sequence], "is after its latest position"),
    }
    for kind, (wrong, cause) in kinds.items():
        for at in np.flatnonzero(wrong).tolist():
            message = f"{quoted(problem.instance.models[sequence[at]].name)} at position {at + 1} {cause}."
            yield Violation(
                rule=None, type=kind, feature=None, position=at + 1, count=1, hard=True, cost=0.0, message=message
            )
