"""Bounds and proofs that hold over every number of gaps: the exact search, at one length after another."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.bounds.terms import terms_bound
from solver.auto.exact.search import Kinds, search_exactly
from solver.auto.gauges import planned_gauges
from solver.line.evaluator import Score
from solver.line.laying_out import with_needed_gaps
from solver.line.problem import Problem
from solver.rules.room import fewest_positions, most_needed
from solver.running.run import Run
from solver.terms.definitions import Neighbours, Places, Term, Windows

LENGTH_WORK = 1_500_000  # to set the search up
MOST_STATES = 10**10


@dataclass
class _AtLength:
    """The run as the exact search sees it, which settles one length and not the run."""

    run: Run
    problem: Problem
    bound: float = -math.inf

    @property
    def score(self) -> Score:
        return self.run.score

    @property
    def tolerance(self) -> float:
        return self.run.tolerance

    @property
    def done(self) -> bool:
        return self.run.done or self.bound == math.inf

    def offer(self, sequence: Ints) -> None:
        self.run.offer(with_needed_gaps(self.run.problem, sequence))

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def prove(self) -> None:
        self.bound = math.inf


def prove_by_length(run: Run, work: float) -> float:
    """From the shortest length on, until none is left that could beat the best sequence. Returns the work done."""
    problem, done, unsettled = run.problem, 0.0, math.inf
    shortest = fewest_positions(problem.instance.rules, problem.for_rules).positions
    for length in range(shortest, _longest_worth_trying(problem) + 1):
        least = least_cost(problem, length, problem.times)
        run.raise_bound(min(least, unsettled, math.inf if run.score.breaches else run.score.cost))
        if not run.score.breaches and least >= run.score.cost - run.tolerance:
            break
        part = _AtLength(run, problem.with_length(length))
        kinds = Kinds.of(part.problem, gauges := planned_gauges(part.problem))
        if run.done or done >= work or kinds.states > MOST_STATES:
            return done
        done += LENGTH_WORK + search_exactly(part, gauges, kinds, work - done, run.exact_memory)
        unsettled = min(unsettled, max(least, part.bound))
    if unsettled == math.inf:
        run.prove()
    else:
        run.raise_bound(min(unsettled, math.inf if run.score.breaches else run.score.cost))
    return done


def least_cost(problem: Problem, length: int, times: Floats) -> float:
    """No sequence of this length or more costs less at these times: for its gaps, idle time, changes and late units."""
    units, latest_start = problem.for_rules, np.maximum(0.0, problem.limit - problem.launch_interval)
    busy = problem.demand @ times + latest_start * bool(len(problem.previous))
    idle = np.maximum(0.0, (length - 1) * problem.launch_interval - busy) @ problem.idle_cost
    changes = terms_bound(replace(problem, terms=[term for term in problem.terms if isinstance(term, Neighbours)]))
    # Gaps only put units off, and one of them is the last.
    dates: list[Term] = [term for term in problem.terms if isinstance(term, Places) and term.first.max() < 0]
    last_is_late = (units.late_cost * np.maximum(0, length - 1 - units.due))[units.gapless.demand > 0].min()
    late = max(terms_bound(replace(problem, terms=dates)), float(last_is_late))
    return problem.instance.gap_cost * (length - units.gapless.count) + float(idle) + changes + late


def _longest_worth_trying(problem: Problem) -> int:
    """Some best sequence is no longer, on a line that has units which are not frozen.

    Once nothing depends on the position any more, a stretch of gaps need be no longer than it takes every rule and
    every operator to forget what came before.
    """
    units, line, free = problem.for_rules, problem.instance, problem.free_demand > 0
    longest, needed = min(units.room, int(units.latest[free].max()) + 1), most_needed(problem.needs, units)
    if line.most_spare is not None:
        longest = min(longest, problem.units + needed + line.most_spare)
    timed = max(_timed_positions(problem), default=0)
    spans = [term.span for term in problem.terms if isinstance(term, Windows)]
    to_catch_up = math.ceil(problem.limit.max(initial=0) / (problem.launch_interval or 1))
    return min(longest, timed + needed + int(problem.free_demand.sum()) * (max([to_catch_up, *spans]) + 1))


def _timed_positions(problem: Problem) -> Iterator[int]:
    """How far along the line each thing reaches that makes a later position better than an earlier one."""
    units = problem.for_rules
    yield from (len(problem.frozen), int(units.earliest.max()), int(units.timely.max()))
    for rule in problem.instance.rules:
        if rule.type == "stability":
            yield len(rule.plan)
        elif rule.type == "supply":
            yield max(at for at in rule.arrivals(units.clock) if at < units.room)
        elif rule.type == "quota":
            repeats = rule.per or (rule.in_each and not rule.last)
            yield units.room if repeats else 1 + max(map(units.clock.last_until, (rule.first, rule.last or 1)))
