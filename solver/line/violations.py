"""What each plant rule comes to for a sequence, and where it is broken."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.problem import Problem
from solver.rules import Rule
from solver.rules.base import Clause
from solver.schema.fields import quoted
from solver.schema.result import RuleFigures, Violation
from solver.terms.counting import amounts
from solver.terms.table import tabulate

MOST_LISTED = 10_000


def judge_rules(problem: Problem, sequence: Ints) -> tuple[list[RuleFigures], list[Violation]]:
    """The figures of each rule, and the violations with the hard ones first."""
    figures = []
    hard = [_out_of_place(problem, sequence)]
    soft: list[Iterator[Violation]] = []
    for index, rule in enumerate(problem.instance.rules):
        cost, violations = 0.0, 0
        for clause in rule.clauses(problem.for_rules):
            (found,) = amounts(tabulate([clause.term], problem.frame), sequence, by_position=True)
            cost += found.sum() * (clause.term.price or 0.0)
            if clause.explain:
                violations += int(found.sum())
                (hard if clause.term.price is None else soft).append(_violations(problem, index, rule, clause, found))
        figures.append(RuleFigures(cost=cost, violations=violations, message=_summary(rule, cost, violations)))
    return figures, list(islice(chain(*hard, *soft), MOST_LISTED))


def _summary(rule: Rule, cost: float, violations: int) -> str:
    verdict = [f"{violations:,} violation{'s' * (violations > 1)}"] if violations else []
    verdict += [f"cost {cost:,.10g}"] if cost else []
    return f"{rule.describe()}: {', '.join(verdict) or 'met'}."


def _violations(problem: Problem, index: int, rule: Rule, clause: Clause, found: Floats) -> Iterator[Violation]:
    assert clause.explain
    ends = np.flatnonzero(found)
    positions = (ends % problem.units if problem.cyclic else ends) + 1
    for position, count in sorted(zip(positions.tolist(), found[ends].astype(int).tolist(), strict=True)):
        yield Violation(
            rule=index,
            type=rule.type,
            feature=rule.feature,
            position=min(position, problem.units),
            count=count,
            hard=clause.term.price is None,
            cost=count * (clause.term.price or 0.0),
            message=clause.explain(position, count),
        )


def _out_of_place(problem: Problem, sequence: Ints) -> Iterator[Violation]:
    index, frozen = np.arange(len(sequence)), problem.frozen
    earliest, latest = problem.frame.positions[:, sequence]
    kinds = {
        "frozen": (sequence[: len(frozen)] != frozen, "is not the unit that is frozen there"),
        "earliest": (index < earliest, "is before its earliest position"),
        "latest": (index > latest, "is after its latest position"),
    }
    for kind, (wrong, cause) in kinds.items():
        for at in np.flatnonzero(wrong).tolist():
            message = f"{quoted(problem.instance.models[sequence[at]].name)} at position {at + 1} {cause}."
            yield Violation(
                rule=None, type=kind, feature=None, position=at + 1, count=1, hard=True, cost=0.0, message=message
            )
