"""Which of a line's units one sequence can hold, so that an awkward order waits and does not block the plan.

The solver finds the longest sequence that breaks no hard rule. The plan has those units, and starts from that sequence.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from app.planning.lumping import Entry, lumped
from solver.arrays import Ints, numbered_rows
from solver.auto.reordering.longest import WORTH, Wish, longest_sequence
from solver.clock import Clock
from solver.line.problem import Problem
from solver.plant.line import Line
from solver.request.instance import Instance
from solver.rules import Rule
from solver.rules.quota import Quota
from solver.terms.needing import largest_need

# Leaving out a unit that has a `latest` is as bad as leaving out this many others. The most urgent of those count this
# share more than the least urgent.
WITH_A_LATEST, URGENT = 4, 0.5
# The first unit may break a changeover rule, if a plan would otherwise end before this many units.
SHORT_PLAN = 40
MOST_BLAMED = 20  # searches for a rule that alone leaves a unit out

Cause = Rule | Literal["room", "limit", "earliest", "rules"]


class Fit(NamedTuple):
    sequence: list[str | None]  # of order ids, the frozen ones included
    rules: list[Rule]  # the line's, with what is excused
    missed: set[str]  # the orders that have a unit after their `latest`
    waiting: dict[str, Cause]  # the orders that have units left out


def fit(line: Line, wish: list[str]) -> Fit:
    """Takes a line with all units that could be planned, and its orders by urgency. `wish` has the free units."""
    fitting, rules = _Fitting(line, wish), list(line.rules)
    for index, rule in enumerate(rules):
        if rule.type == "quota" and rule.is_hard and rule.at_least and (short := fitting.out_of_reach(index, rule)):
            rules[index] = rule.model_copy(update={"excused": short})
    sequence = fitting.sequence(rules)
    excused = [
        one.model_copy(update={"excused": True}) if one.type == "changeover" and one.is_hard else one for one in rules
    ]
    count, enough = fitting.free_in(sequence), min(len(wish), SHORT_PLAN)
    if count < enough and (line.previous or line.frozen) and excused != rules:
        longer = fitting.sequence(excused)
        if fitting.free_in(longer) >= (enough if count else 1):
            rules, sequence = excused, longer
    missed = {name for at, name in enumerate(sequence, 1) if name and at > fitting.last.get(name, at)}
    return Fit(sequence, rules, missed, dict(fitting.causes(rules, sequence)))


def needs_fitting(line: Line) -> bool:
    """Whether anything could keep the units from going in any order."""
    has_windows = any(order.earliest or order.latest for order in line.orders)
    has_room = Clock(line).positions == line.units
    return has_windows or line.makes_gaps or not has_room or any(rule.is_hard for rule in line.rules)


class _Fitting:
    def __init__(self, line: Line, wish: list[str]) -> None:
        self._line, self._wish = line, wish
        self._clock = clock = Clock(line, line.most_positions if line.has_gaps else None)
        first_from, last_until = cache(clock.first_from), cache(clock.last_until)
        self.last = {order.id: last_until(order.latest) for order in line.orders if order.latest}
        self._entries = [
            Entry(one.id, one.model, one.features, one.quantity, first_from(one.earliest or 1), self.last.get(one.id))
            for one in line.orders
            if one.quantity
        ]
        self._urgency = {order.id: rank for rank, order in enumerate(line.orders)}
        self._worth = self._worth_of_each({one.id: one.due or one.latest for one in line.orders})

    def _worth_of_each(self, deadlines: dict[str, int | date | None]) -> Ints:
        positions = {one: self._clock.last_until(one) if one else math.inf for one in set(deadlines.values())}
        due = np.array([positions[deadlines[name]] for name in self._wish])
        later = 1 - np.searchsorted(np.sort(due), due, side="right") / max(1, len(due))
        has_latest = np.array([name in self.last for name in self._wish], bool)
        return (WORTH * np.where(has_latest, WITH_A_LATEST, 1 + URGENT * later**4)).astype(np.int32)

    def _problem(self, rules: list[Rule]) -> tuple[Problem, Ints]:
        """For these rules, and each wished unit's kind. Kinds that nothing here tells apart are one."""
        fields: dict[str, Any] = dict(self._line) | {"rules": [one for one in rules if one.is_hard or one.needs_gaps]}
        line, lumps = lumped(fields, self._entries, self._line.frozen)
        line.limit_positions(self._line.most_positions)
        problem = Problem.from_instance(cast(Instance, line))
        kinds = problem.orders.of_lot[problem.orders.lots.find([lumps[name] for name in self._wish])]
        hard = replace(problem, terms=[term for term in problem.terms if term.price is None])
        sort = numbered_rows(np.column_stack((hard.kinds(), problem.for_rules.due, *self._picks(problem))))[kinds]
        first = np.unique(sort, return_index=True, return_inverse=True)
        return problem, kinds[first[1]][first[2]]

    @staticmethod
    def _picks(problem: Problem) -> Iterator[np.ndarray]:
        """A quota may have no term until gaps make the line longer."""
        quotas = (rule for rule in problem.instance.rules if rule.type == "quota")
        return ((rule.amounts if rule.by_amount else rule.picked)(problem.for_rules) for rule in quotas)

    def _longest(self, problem: Problem, units: Ints, worth: Ints, effort: float = 1.0) -> Ints:
        if not len(units):
            return problem.frozen
        return longest_sequence(problem, Wish(units, worth), self._longest_wait(), self._clock.positions, effort)

    def _longest_wait(self) -> int:
        """A plan ends before a whole shift of spare gaps, or a day of them on a line without shifts."""
        if self._line.most_spare == 0:
            return 0
        clock, count = self._clock, 256
        while (
            len(periods := clock.periods("shift" if clock.has_shifts else "day", count)) < 4 and count < clock.positions
        ):
            count *= 4
        return max(period.stop - period.begin for period in periods) - 1

    def sequence(self, rules: list[Rule]) -> list[str | None]:
        """Of each kind the most urgent units are planned, in the order of the wish."""
        problem, kinds = self._problem(rules)
        found = self._longest(problem, kinds, self._worth)[len(problem.frozen) :]
        left, chosen = Counter(found.tolist()), []
        for at in sorted(range(len(kinds)), key=[self._urgency[name] for name in self._wish].__getitem__):
            if left[kind := kinds[at]]:
                left[kind] -= 1
                chosen.append(at)
        names: dict[int, list[str]] = defaultdict(list)
        for at in sorted(chosen, reverse=True):
            names[kinds[at]].append(self._wish[at])
        sequence = [*self._line.frozen, *(names[kind].pop() if kind in names else None for kind in found.tolist())]
        return sequence[: max((at for at, name in enumerate(sequence, 1) if name), default=0)]

    def free_in(self, sequence: list[str | None]) -> int:
        return sum(map(bool, sequence[len(self._line.frozen) :]))

    def out_of_reach(self, index: int, quota: Quota) -> int:
        """How far a block that has begun must stay below `at_least`, if the picked units go as soon as they can."""
        rules, first = list(self._line.rules), len(self._line.frozen)
        units = self._problem([quota])[0].for_rules
        for stretch in quota.stretches(units.unexcused):
            begin = first - (first - stretch.begin) % stretch.span
            if stretch.begin <= first < stretch.stop and stretch.least and (stretch.is_begun or begin < first):
                rules[index] = quota.model_copy(update={"at_least": 0})
                problem, kinds = self._problem(rules)
                counts = (quota.amounts if quota.by_amount else quota.picked)(problem.for_rules)
                kinds = kinds[np.argsort(-counts[kinds], kind="stable")]
                found = self._longest(problem, kinds, (WORTH * (1 + (counts[kinds] > 0))).astype(np.int32), 0)
                return max(0, math.ceil(stretch.least - counts[found[begin : begin + stretch.span]].sum() - 1e-9))
        return 0

    def causes(self, rules: list[Rule], sequence: list[str | None]) -> Iterator[tuple[str, Cause]]:
        """Why each order has units left out. A rule is named only if it alone has no room for one more of them."""
        left, entries = Counter(self._wish), {entry.id: entry for entry in self._entries}
        left.subtract(filter(None, sequence[len(self._line.frozen) :]))
        if not +left:
            return
        wait, by_rules = len(sequence) + self._longest_wait() + 1, []
        need = largest_need(self._problem(rules)[0].needs) if self._line.makes_gaps else 0
        for name in sorted((name for name, units in left.items() if units > 0), key=self._urgency.__getitem__):
            if len(sequence) + need >= self._clock.positions:
                yield name, "room" if self._clock.positions < self._line.most_positions else "limit"
            elif (entries[name].earliest or 1) > wait:
                yield name, "earliest"
            else:
                by_rules.append(name)
        blamed: dict[str, Cause] = {}
        for rule in (rule for rule in rules if rule.is_hard):
            if unexplained := [name for name in by_rules if name not in blamed]:
                blamed |= dict.fromkeys(self._left_out_by(rule, rules, sequence, unexplained), rule)
        yield from ((name, blamed.get(name, "rules")) for name in by_rules)

    def _left_out_by(
        self, rule: Rule, rules: list[Rule], sequence: list[str | None], names: list[str]
    ) -> Iterator[str]:
        """Those orders for which this rule alone leaves no room beside the planned units, with their windows."""
        soft = [one if one is rule or not one.is_hard else one.model_copy(update={"penalty": 0}) for one in rules]
        problem, kinds = self._problem(soft)
        kind_of = dict(zip(self._wish, kinds.tolist(), strict=True))
        planned = [kind_of[name] for name in sequence[len(self._line.frozen) :] if name]
        late = sum(at > self.last.get(name or "", at) for at, name in enumerate(sequence, 1))
        for kind in list(dict.fromkeys(kind_of[name] for name in names))[:MOST_BLAMED]:
            units = np.array([*planned, kind], np.int32)
            found = self._longest(problem, units, np.full_like(units, WORTH), 1 / MOST_BLAMED)
            has_all = np.count_nonzero(~problem.frame.is_gap[found[len(problem.frozen) :]]) == len(units)
            if not has_all or np.count_nonzero(np.arange(len(found)) > problem.for_rules.due[found]) > late:
                yield from (name for name in names if kind_of[name] == kind)
