"""What each plant rule comes to for a sequence, and where it is broken."""

from collections.abc import Iterator
from datetime import datetime
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.problem import Problem
from solver.rules import Rule
from solver.rules.base import Clause
from solver.rules.features import listed
from solver.schema.fields import quoted, rounded
from solver.schema.moments import shown_moment
from solver.schema.result import RuleFigures, Violation
from solver.terms.counting import amounts
from solver.terms.definitions import Gaps, Neighbours, Ranges, Runs, Usage, Windows
from solver.terms.needing import gaps_before
from solver.terms.table import tabulate

MISPLACED = {
    "frozen": "takes the place of a frozen unit",
    "earliest": "is before its earliest position",
    "latest": "is after its latest position",
}

MOST_EXCUSED = 10  # warnings
MOST_NAMED = 20  # units that lack a part

Finding = dict[str, Any]  # a violation's fields, but for those of its unit


class Launches(NamedTuple):
    """A sequence as a planner reads it."""

    models: list[str | None]
    orders: list[str | None] | None
    times: list[datetime] | None

    def violation(self, finding: Finding) -> Violation:
        """Its sentence names the units that are `at_fault`, and its fields the unit at its position."""
        at, at_fault = finding["position"] - 1, finding.pop("at_fault")
        order, time = (
            self.orders[at] if self.orders else None,
            self.times[at] if self.times and self._has_time(at) else None,
        )
        message = " ".join(filter(None, (finding["message"], self._naming(at_fault) if at_fault else self._until(at))))
        return Violation(**finding | {"message": message}, order=order, launch_at=time)

    def _has_time(self, at: int) -> bool:
        """Needed gaps may take a sequence past the last shift."""
        return at < len(self.times or ())

    def _naming(self, positions: list[int]) -> str:
        ids = list(dict.fromkeys(filter(None, (self.orders[at] for at in positions)))) if self.orders else []
        if len(positions) == 1:
            facts = [f"order {quoted(order)}" for order in ids]
            facts += (
                [f"launched at {shown_moment(self.times[positions[0]])}"]
                if self.times and self._has_time(positions[0])
                else []
            )
            return f"That unit is {', '.join(facts)}." if facts else ""
        facts = [f"of the order{'s' if len(ids) > 1 else ''} {listed(ids)}"] if ids else []
        if self.times and self._has_time(positions[-1]):
            first, last = (shown_moment(self.times[at]) for at in (positions[0], positions[-1]))
            facts.append(f"launched from {first} to {last}")
        return f"Those units are {', '.join(facts)}." if facts else ""

    def _until(self, at: int) -> str:
        return f"That stretch ends at {shown_moment(self.times[at])}." if self.times and self._has_time(at) else ""


def judge_rules(
    problem: Problem, sequence: Ints, launches: Launches, most: int
) -> tuple[list[RuleFigures], list[Violation]]:
    """The figures of each rule, and the violations with the hard ones first and the late units next."""
    figures = []
    hard = [_out_of_place(problem, sequence, launches), _too_many_gaps(problem, sequence)]
    soft = [_late(problem, sequence, launches)]
    for index, rule in enumerate(problem.instance.rules):
        cost, violations = 0.0, 0
        for clause in rule.binding(problem.for_rules):
            found = _amounts(problem, sequence, clause)
            cost += found.sum() * (clause.term.price or 0.0)
            if clause.explain:
                violations += int(found.sum())
                (hard if clause.term.price is None else soft).append(
                    _violations(problem, sequence, index, clause, found)
                )
        needs = list(rule.needs(problem.for_rules))
        gaps = int(gaps_before(needs, problem.frame, sequence)[1].sum()) if needs else 0
        figures.append(RuleFigures(cost=cost, violations=violations, message=_summary(rule, cost, violations, gaps)))
    return figures, [launches.violation(finding) for finding in islice(chain(*hard, *soft), most)]


def excused_breaches(problem: Problem, sequence: Ints, launches: Launches) -> list[str]:
    """Warnings that name what the frozen units alone break."""
    if not problem.for_rules.frozen_excused:
        return []
    found = list(_excused(problem, sequence, launches))
    warnings = [
        f"The frozen units alone break {what}, which is excused. {launches.violation(finding).message}"
        for what, finding in found[:MOST_EXCUSED]
    ]
    return warnings + [f"They make {len(found) - MOST_EXCUSED:,} more such breaches."] * (len(found) > MOST_EXCUSED)


def _excused(problem: Problem, sequence: Ints, launches: Launches) -> Iterator[tuple[str, Finding]]:
    units = problem.for_rules
    for at, kind in enumerate(units.origin[problem.frozen].tolist()):
        if not units.earliest[kind] <= at <= units.latest[kind]:
            end = "earliest" if at < units.earliest[kind] else "latest"
            yield "a window", _out_of(end, launches, at)
    for index, rule in enumerate(problem.instance.rules):
        if not rule.excuses_frozen(units):
            continue
        counted = {at for one in rule.binding(units) if one.explain for at in _ends(problem, sequence, one)}
        for clause in (clause for clause in rule.clauses(units.unexcused) if clause.explain):
            found = _amounts(problem, sequence, clause)
            found[[at for at in counted if at < len(found)]] = 0
            yield from ((rule.title(index), one) for one in _violations(problem, sequence, index, clause, found))


def _amounts(problem: Problem, sequence: Ints, clause: Clause) -> Floats:
    """By the position at which they end."""
    return amounts(tabulate([clause.term], problem.frame), sequence, by_position=True)[0]


def _ends(problem: Problem, sequence: Ints, clause: Clause) -> list[int]:
    return np.flatnonzero(_amounts(problem, sequence, clause)).tolist()


def _summary(rule: Rule, cost: float, violations: int, gaps: int) -> str:
    verdict = [f"{violations:,} violation{'s' * (violations > 1)}"] if violations else []
    verdict += [f"{gaps:,} gap{'s' * (gaps > 1)}"] if gaps else []
    verdict += [f"cost {rounded(cost)}"] if cost else []
    return f"{rule.name or rule.describe()}: {', '.join(verdict) or 'met'}."


def _violations(problem: Problem, sequence: Ints, index: int, clause: Clause, found: Floats) -> Iterator[Finding]:
    assert clause.explain
    rule = problem.instance.rules[index]
    ends = np.flatnonzero(found)
    positions = (ends % problem.units if problem.cyclic else ends) + 1
    for position, count in sorted(zip(positions.tolist(), found[ends].astype(int).tolist(), strict=True)):
        yield {
            "rule": index,
            "type": rule.type,
            "feature": rule.features[0],
            "position": min(position, problem.units),
            "count": count,
            "hard": clause.term.price is None,
            "cost": count * (clause.term.price or 0.0),
            "message": clause.explain(position, count),
            "at_fault": _at_fault(problem, sequence, clause, position - 1, count),
        }


def _at_fault(problem: Problem, sequence: Ints, clause: Clause, end: int, count: int) -> list[int]:
    """The positions, from 0, of the new units that make a violation which ends at `end`."""
    term = clause.term
    if clause.counts_lacking:
        return []
    if isinstance(term, Usage):
        users = np.flatnonzero(term.use[sequence[: end + 1]])
        return users[users > end - (term.span or len(sequence))][-min(count, MOST_NAMED) :].tolist()
    if isinstance(term, Windows | Ranges):
        stretch = np.arange(end - term.span + 1, end + 1)
        stretch = stretch % len(sequence) if problem.cyclic else stretch[(stretch >= 0) & (stretch < len(sequence))]
        return stretch[term.marked[sequence[stretch]] == 1].tolist()
    places = np.flatnonzero(~problem.frame.is_gap[sequence]) if problem.table.has_gaps else None
    last = end if places is None else int(np.searchsorted(places, end))  # among the units
    if isinstance(term, Runs) and term.shortest:
        stretch = np.arange(last - (term.shortest - count), last)
    else:
        stretch = np.arange(last - isinstance(term, Neighbours), last + 1)
    stretch = stretch % len(sequence) if problem.cyclic else stretch[(stretch >= 0) & (stretch < len(sequence))]
    return (stretch if places is None else places[stretch]).tolist()


def _too_many_gaps(problem: Problem, sequence: Ints) -> Iterator[Finding]:
    for term in (term for term in problem.terms if isinstance(term, Gaps) and term.price is None):
        found = amounts(tabulate([*problem.needs, term], problem.frame), sequence, by_position=True)[-1]
        allowed = f"at most {term.spare:,} may be" if term.spare else "the line allows no spare gaps"
        for at in np.flatnonzero(found).tolist():
            message = f"Position {at + 1} is a gap that no rule needs; {allowed}."
            finding = {"rule": None, "type": "gaps", "feature": None, "position": at + 1, "message": message}
            yield finding | {"at_fault": [], "count": 1, "hard": True, "cost": 0.0}


def _out_of_place(problem: Problem, sequence: Ints, launches: Launches) -> Iterator[Finding]:
    for kind, wrong in problem.misplaced(sequence).items():
        for at in np.flatnonzero(wrong).tolist():
            yield _out_of(kind, launches, at)


def _out_of(kind: str, launches: Launches, at: int) -> Finding:
    return _of_one_unit(kind, launches, at, MISPLACED[kind]) | {"count": 1, "hard": True, "cost": 0.0}


def _late(problem: Problem, sequence: Ints, launches: Launches) -> Iterator[Finding]:
    units = problem.for_rules
    lateness = np.arange(len(sequence)) - units.due[sequence]
    for at in np.flatnonzero(lateness > 0).tolist():
        count = int(lateness[at])
        finding = _of_one_unit("due", launches, at, f"is {count:,} position{'s' * (count > 1)} late")
        yield finding | {"count": count, "hard": False, "cost": count * units.late_cost[sequence[at]]}


def _of_one_unit(kind: str, launches: Launches, at: int, cause: str) -> Finding:
    model = launches.models[at]
    message, at_fault = f"{quoted(model) if model else 'The gap'} at position {at + 1} {cause}.", [at] * bool(model)
    return {"rule": None, "type": kind, "feature": None, "position": at + 1, "message": message, "at_fault": at_fault}
