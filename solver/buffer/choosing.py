"""From a line and its buffer to the choice for the next takt."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.auto.gaps.pool import with_pool
from solver.buffer.breaking import violations_of
from solver.buffer.contents import Numbered, Released
from solver.buffer.loop import line_up
from solver.buffer.searching import Outlook, Start, best_order, cost_steps
from solver.compiling.interpreting import interpreted
from solver.line.laying_out import LEEWAY
from solver.line.problem import Problem
from solver.request.buffer import Buffer
from solver.request.instance import Instance
from solver.rules import Rule
from solver.schema.choice import Choice
from solver.schema.fields import quoted
from solver.schema.result import Violation
from solver.terms.definitions import Gaps, Places
from solver.terms.needing import gaps_before, largest_need
from solver.terms.stepping import PREVIOUS, SINCE, SPARE, carry_levels, sequence_of, start
from solver.terms.table import in_order

TIE = 1e-6  # of the cheapest step
LENGTH_GRAIN = 256  # Lengths are rounded up to this, so that a replay seldom needs new terms.

_compiled = threading.Event()


def compile_kernels() -> None:
    """Or loads them from the cache. Until that is done, every choice is a plain one."""
    line = Instance.model_validate({"horizon": "open", "models": [{"name": "A", "demand": 2}]})
    problem, buffer = Problem.from_instance(line), Buffer(store=["A", "A"])
    Chooser(problem, {"A": 0}, is_compiled=True).choose(problem.frozen, buffer, Released({}, 0, 1), 1e-3)
    _compiled.set()


@dataclass(frozen=True)
class Chooser:
    """For one problem. `kinds` has each name that a buffer may hold. Units with one place go in its order."""

    problem: Problem
    kinds: Mapping[str, int]
    outlook: Outlook = field(default_factory=Outlook)
    is_compiled: bool = field(default_factory=_compiled.is_set)

    def choose(self, gone: Ints, buffer: Buffer, released: Released, seconds: float | None) -> Choice:
        """Behind these kinds, which take the first positions. With no `seconds` at all, it heeds no rule either."""
        units = Numbered(buffer, self.kinds, released)
        problem = self._looking_ahead(gone, len(units.names))
        steps = cost_steps(problem, released.cost)
        begin = self._start(_with_priced_gaps(problem, TIE * min(steps)), len(units.names))
        contents, going, memory = units.contents(TIE * min(steps)), units.as_released(), begin.memory.copy()
        is_plain = not (seconds and self.is_compiled)
        careful = 0 if seconds is None else 1 if is_plain else len(going)
        going = going[: self._run(line_up)(begin.steps, memory, contents, going, careful, np.zeros(len(going), bool))]
        sequence = sequence_of(begin.steps, memory)[len(gone) :]
        if seconds and not is_plain and len(going):
            going, sequence = best_order(begin, contents, going, units.slots_of(going), steps, seconds, self.outlook)
        names = iter([units.names[unit] for unit in going.tolist()])
        is_gap = problem.frame.is_gap[sequence]
        order = [None if gap else next(names) for gap in is_gap[: np.flatnonzero(~is_gap).max(initial=-1) + 1].tolist()]
        put, answer = units.lane_to_enter(going), self._answer(problem, order, bool(units.names))
        lane = units.lane_of(int(going[0]), put) if answer["order"] else None
        return Choice(**answer, lane=lane, put=put, plain=is_plain)

    def _run(self, kernel: Any) -> Any:
        return kernel if self.is_compiled else interpreted(kernel)

    def _looking_ahead(self, gone: Ints, count: int) -> Problem:
        """With room for so many more units and their gaps. A release is priced apart, since it counts units."""
        problem = self.problem
        if problem.for_rules.has_gaps:
            wanted = len(gone) + count * (1 + largest_need(problem.needs)) + _most_waits(problem, count)
            wanted = min(problem.for_rules.room, -(-wanted // LENGTH_GRAIN) * LENGTH_GRAIN)
            problem = with_pool(problem, max(problem.units, wanted)) if problem.is_elastic else problem
        terms = [term for term in problem.terms if not (isinstance(term, Places) and term.is_plan)]
        return replace(problem, terms=terms, frozen=gone)

    def _start(self, problem: Problem, count: int) -> Start:
        steps, memory = self._run(start)(problem.table, problem.demand, problem.frozen, problem.units)
        if problem.instance.ongoing and not len(problem.frozen) and count:
            carry_levels(steps, memory, problem.previous, count)
        had = int(memory[SPARE] + memory[SINCE] - memory[PREVIOUS])
        return Start(
            problem, steps._replace(most_spare=min(steps.most_spare, had + _most_waits(problem, count))), memory
        )

    def _answer(self, problem: Problem, order: list[str | None], has_units: bool) -> dict[str, Any]:
        """The fields of a choice that follow from the order of all units and gaps."""
        may_wait, name = problem.instance.most_spare != 0, order[0] if order else None
        nothing: dict[str, Any] = {"order": None, "gap": may_wait, "then": [], "violations": []}
        if not order:
            return nothing | {
                "reason": "No unit that can be reached may go yet." if has_units else "The buffer is empty."
            }
        found = violations_of(problem, self.kinds[name] if name else problem.for_rules.gap, name, self._run)
        if name and (awaited := self._worth_waiting(problem, found)):
            return nothing | {"reason": f"Every unit that can be reached would break a hard rule. {awaited.message}"}
        reason = None if name else self._why_a_gap(problem, next(filter(None, order)))
        return {"order": name, "gap": not name, "then": order[1:], "violations": found, "reason": reason}

    def _worth_waiting(self, problem: Problem, found: list[Violation]) -> Violation | None:
        """A breach that a wait beyond the look-ahead would avoid, on a line that may wait for any time."""
        rules = problem.instance.rules
        awaited = [one for one in found if one.hard and one.rule is not None and _passes(rules[one.rule])]
        if problem.instance.most_spare is not None or not awaited:
            return None
        of_a_gap = violations_of(problem, problem.for_rules.gap, None, self._run)
        return None if any(one.hard for one in of_a_gap) else awaited[0]

    def _why_a_gap(self, problem: Problem, name: str) -> str:
        gaps, needed = gaps_before(problem.needs, problem.frame, np.append(problem.frozen, np.int32(self.kinds[name])))
        if (lacking := needed[-1] - gaps[-1]) > 0:
            return f"{quoted(name)} needs {lacking:,} more gap{'s' * int(lacking > 1)} behind the last unit."
        return f"Waiting before {quoted(name)} meets a hard rule or a date, or costs less than any unit now."


def _passes(rule: Rule) -> bool:
    """Whether what it has no room for now may have room later."""
    return rule.type == "supply" or (rule.type == "quota" and bool(rule.per or rule.in_each or rule.last))


def _most_waits(problem: Problem, count: int) -> int:
    """The spare gaps that a choice looks ahead over."""
    return 2 * count + LEEWAY if problem.instance.most_spare != 0 else 0


def _with_priced_gaps(problem: Problem, price: float) -> Problem:
    """A gap that is free would otherwise be as good as a unit, in every takt."""
    if not problem.is_elastic or any(isinstance(term, Gaps) and term.price for term in problem.terms):
        return problem
    return replace(problem, terms=in_order([*problem.terms, Gaps(price)]))
