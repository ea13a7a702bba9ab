"""What the next unit or gap breaks."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solver.line.problem import Problem
from solver.schema.fields import quoted
from solver.schema.result import Violation
from solver.terms.stepping import next_amounts, start
from solver.terms.table import in_order, tabulate

Runner = Callable[[Any], Any]  # gives a kernel as it is to be run


def violations_of(problem: Problem, kind: int, name: str | None, run: Runner) -> list[Violation]:
    """At the position behind the frozen ones. The hard ones come first."""
    found = [*_of_rules(problem, kind, quoted(name) if name else "A gap", run), *_of_dates(problem, kind, name)]
    where = {"position": len(problem.frozen) + 1, "order": name}
    return sorted((Violation(**one, **where) for one in found), key=lambda one: not one.hard)


def _of_rules(problem: Problem, kind: int, subject: str, run: Runner) -> Iterator[dict[str, Any]]:
    rules, units = problem.instance.rules, problem.for_rules
    # A plan is excused a change that none of its units can avoid. Other units are still to come to a buffer.
    unexcused = replace(units, ongoing=False, frozen_excused=False)
    clauses = (rule.binding(unexcused if rule.type == "changeover" else units) for rule in rules)
    owners = {one.term: at for at, own in enumerate(clauses) for one in own if one.explain}
    terms, amounts = in_order(owners), np.zeros(len(owners))
    steps, memory = run(start)(tabulate(terms, problem.frame), problem.demand, problem.frozen, problem.units)
    run(next_amounts)(steps, memory, kind, amounts)
    for term, amount in zip(terms, amounts.tolist(), strict=True):
        if amount > 0:
            rule, price = rules[owners[term]], term.price
            yield {
                "rule": owners[term],
                "type": rule.type,
                "feature": rule.features[0],
                "count": int(amount),
                "hard": price is None,
                "cost": amount * (price or 0.0),
                "message": f"{subject} breaks {rule.title(owners[term])}.",
            }


def _of_dates(problem: Problem, kind: int, name: str | None) -> Iterator[dict[str, Any]]:
    units, position, unruled = problem.for_rules, len(problem.frozen), {"rule": None, "feature": None}
    if position > units.latest[kind]:
        message = f"{quoted(name)} is after its latest position."
        yield unruled | {"type": "latest", "count": 1, "hard": True, "cost": 0.0, "message": message}
    if (late := position - int(units.due[kind])) > 0:
        cost = late * units.late_cost[kind]
        yield unruled | {
            "type": "due",
            "count": late,
            "hard": False,
            "cost": cost,
            "message": f"{quoted(name)} is late.",
        }
