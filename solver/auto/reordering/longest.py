"""The longest sequence that breaks no hard rule, where some units may have to be left out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, without
from solver.auto.reordering.loading import NO_OUTLINE, course_of, order_of
from solver.auto.reordering.loop import reorder
from solver.auto.reordering.tight import with_fewest_breaches
from solver.auto.reordering.walking import BEST_COST, BEST_LENGTH, PAST_LATEST, Heat, Order
from solver.line.laying_out import LEEWAY, families
from solver.line.problem import Problem
from solver.terms.definitions import Ranges, Term, Usage, Windows
from solver.terms.needing import largest_need
from solver.terms.stepping import launch_first_allowed, start
from solver.terms.table import LATEST, NO_LIMIT, tabulate

WORTH = 1_000  # of a unit that nothing makes urgent
# The search's work, in about nanoseconds: for each pair of units, and its limits. It is the same on every machine.
WORK_PER_PAIR, LEAST_WORK, MOST_WORK = 2e4, 4e6, 6e8
ROUNDS, FIRST_HEAT, LAST_HEAT = 20, 0.25 * WORTH, 0.1 * WORTH
# Where a limit leaves some units out anyway, this share of the others is enough, and the stronger search is shorter.
NEARLY_ALL, CROWDED_EFFORT = 0.97, 0.25


class Wish(NamedTuple):
    """Arrays by free unit, in the order in which they would best go."""

    units: Ints
    worth: Ints  # what it costs to leave it out. A unit that goes after its `due` costs most of that.


def longest_sequence(problem: Problem, wish: Wish, longest_wait: int, room: int, effort: float = 1.0) -> Ints:
    """The frozen units, and then as many others as fit `room` positions, with at most so many spare gaps in a row.

    It is the wished order if that fits. Only the problem's hard terms count. `effort` is a share of the usual work.
    """
    if not problem.is_elastic:
        return _without_gaps(problem, wish, min(room, problem.units), effort)
    step = longest_wait + largest_need(problem.needs)
    positions = problem.units
    while True:
        positions = min(room, 2 * positions + 4 * step + LEEWAY)
        found = _Search(problem.with_length(max(positions, problem.units)), wish, longest_wait, positions).run(effort)
        if positions == room or len(found) + step < positions:
            return found


def _without_gaps(problem: Problem, wish: Wish, positions: int, effort: float) -> Ints:
    """If it holds fewer units than each limit alone has room for, those get a stronger search."""
    search, first = _Search(problem, wish, 0, positions), len(problem.frozen)
    found = search.run(effort)
    if effort < 1 or len(found) == positions:
        return found
    groups: dict[bytes, list[Term]] = defaultdict(list)
    for term in (term for term in problem.terms if term.price is None and isinstance(term, Windows | Ranges | Usage)):
        groups[(term.use if isinstance(term, Usage) else term.marked).tobytes()].append(term)
    units, undated = wish.units, replace(problem.for_rules, due=np.full_like(problem.demand, NO_LIMIT))
    for terms in groups.values() or [[]]:
        alone = Wish(units, np.full_like(units, WORTH))
        units = (
            _Search(replace(problem, terms=terms, for_rules=undated), alone, 0, positions).run(0)[first:]
            if len(units)
            else units
        )
    is_crowded = len(units) < np.count_nonzero(undated.earliest[wish.units] < first + len(units))
    if len(found) - first >= len(units) * (NEARLY_ALL if is_crowded else 1):
        return found
    units = with_fewest_breaches(problem, units, CROWDED_EFFORT if is_crowded else 1)
    return search.run(effort / 4, np.concatenate((units, without(wish.units, units))))


class _Search:
    def __init__(self, problem: Problem, wish: Wish, longest_wait: int, positions: int) -> None:
        self._problem = problem = replace(problem, terms=[term for term in problem.terms if term.price is None])
        self._wish, self._positions = wish, max(positions, len(problem.frozen))
        self._table = tabulate(problem.terms, problem.frame)
        self._table.positions[LATEST] = problem.for_rules.due
        steps, memory = start(self._table, 0 * problem.demand, problem.frozen, self._positions)
        self._course, self._first = course_of(problem, steps, memory, min(longest_wait, steps.most_spare))
        self._best, self._cost = problem.frozen, np.inf

    def run(self, effort: float, units: Ints | None = None) -> Ints:
        """Anneals this order, or the best of a few constructed ones. Returns the best sequence of all its runs."""
        tried = []
        for one in self._starts() if units is None else [units]:
            tried.append(order := self._order(one))
            if self._anneal(order, 1.0, 0):
                return self._best
        order = min(tried, key=lambda order: order.tally[BEST_COST])
        work = effort * np.clip(WORK_PER_PAIR * len(order.units) ** 2, LEAST_WORK, MOST_WORK) / ROUNDS
        for heat in np.geomspace(FIRST_HEAT, LAST_HEAT, ROUNDS if effort else 0).tolist():
            if self._anneal(order, heat, int(work)):
                break
        return self._best

    def _anneal(self, order: Order, temperature: float, work: int) -> bool:
        """Returns whether nothing is left to gain."""
        order.line[:] = self._course.steps.line
        heat = Heat(temperature, 0.0, work, 2**62, self._unavoidable() if work else 0.0)
        reorder(self._course, order, NO_OUTLINE, heat)
        if order.tally[BEST_COST] < self._cost:
            self._cost = float(order.tally[BEST_COST])
            self._best = order.best[len(self._table.history) : int(order.tally[BEST_LENGTH])].copy()
        return self._cost <= self._unavoidable()

    def _order(self, units: Ints) -> Order:
        """A kind's first units are those that are worth most."""
        by_worth, worth = np.lexsort((-self._wish.worth, self._wish.units)), np.empty_like(self._wish.worth)
        worth[np.argsort(units, kind="stable")] = self._wish.worth[by_worth]
        return order_of(self._course, self._first, units.copy(), np.zeros_like(units), worth, 1)

    def _unavoidable(self) -> float:
        """What the units cost that are due before the start, or not ready after a wait behind the best sequence."""
        units, worth = self._problem.for_rules, self._wish.worth
        is_unready = units.earliest[self._wish.units] > len(self._best) + self._course.longest_wait
        is_overdue = units.due[self._wish.units] < len(self._problem.frozen)
        return float(worth @ np.maximum(is_unready, PAST_LATEST * is_overdue))

    def _starts(self) -> Iterator[Ints]:
        """The wish, and then greedy orders: by due date, and then by family or by the limits that count a unit."""
        wished, problem = self._wish.units, self._problem
        yield wished
        limits = [term.marked for term in problem.terms if isinstance(term, Windows | Ranges)]
        limits += [(term.use != 0).astype(np.int32) for term in problem.terms if isinstance(term, Usage)]
        load = np.unique([0 * problem.demand, *limits], axis=0).sum(axis=0)[wished]
        ranks = [0 * load, -load, np.where(load, load, len(limits) + 1), np.where(load == 1, -1, load)]
        ranks += [families(problem)[wished]] * bool(problem.needs)
        for rank in {rank.tobytes(): rank for rank in ranks}.values():
            yield self._greedy(wished[np.lexsort((rank, problem.for_rules.due[wished]))])

    def _greedy(self, units: Ints) -> Ints:
        """Units that a precedence holds back for one that never goes get a second turn."""
        problem, patience = self._problem, self._course.longest_wait
        steps, memory = start(self._table, problem.demand, problem.frozen, self._positions)
        gone = launch_first_allowed(steps, memory, units, len(units), patience)
        steps, memory = start(self._table, 0 * problem.demand, problem.frozen, self._positions)
        launch_first_allowed(steps, memory, units[:gone], 1)
        launch_first_allowed(steps, memory, units[gone:], len(units), patience)
        return units
