"""Moving one unit on a line with gaps. A move changes the needed gaps and so every later position."""

from collections.abc import Callable
from functools import cache

import numpy as np

from solver.arrays import Flags, Ints, Longs
from solver.clock import FARTHEST
from solver.line.evaluator import rule_score, walk
from solver.line.insertion import DRAWS, FEWEST_DAYS, Places, unit_times
from solver.line.problem import Problem
from solver.orders.lots import GAP
from solver.terms.counting import amounts
from solver.terms.definitions import Gaps, Needs, Term
from solver.terms.needing import gaps_before, largest_need, spaced
from solver.terms.table import Table, in_order, tabulate

# Each place is priced afresh. The work is counted in units at a station on a day, and this much takes a few seconds.
MOST_WORK = 2_000_000_000
OF_A_POSITION, OF_A_TERM = 150, 10
_MISPLACED = {"frozen": "frozen", "earliest": "windows", "latest": "windows"}


class TooLargeError(Exception):
    """Pricing every place would take too long."""


class Moving:
    """A sequence of lots. Its frozen and spare gaps stay among the other units, and the needed ones follow the move."""

    def __init__(self, problem: Problem, lots: Ints) -> None:
        self._problem, self._lots = problem, np.append(lots, np.int32(GAP))
        self._kinds, places = problem.orders.of_sequence(lots), np.flatnonzero(lots != GAP)
        gaps, needed = gaps_before(problem.needs, problem.frame, self._kinds)
        # The needed gaps before a unit come first.
        at = np.arange(len(lots))
        is_free_gap = (lots == GAP) & (at >= len(problem.frozen))
        self._is_spare: Flags = is_free_gap & (at >= (places - gaps + needed)[np.searchsorted(places, at)])
        self._is_fixed: Flags = ~is_free_gap

    def lots(self, position: int, to: int) -> tuple[Ints, int]:
        """With the unit at `position` moved past all up to `to`. Also gives the position that it then has."""
        origins = self._origins(position, to)
        return self._lots[origins], int(np.argmax(origins == position))

    def length(self, position: int, to: int) -> int:
        """That of the same sequence, which may be too long to make."""
        return int((self._units_and_gaps(position, to)[1] + 1).sum())

    def places(self, position: int, *, expected: bool, seed: int = 0) -> Places:
        """With `expected`, the cost is that of a real day."""
        problem = self._problem
        # To pass a needed gap changes nothing, so such a place is the same as the next one towards the unit.
        stays = self._is_fixed | self._is_spare
        passed = np.cumsum(stays) + (~stays & (np.arange(len(stays)) < position))
        _, targets, same = np.unique(passed, return_index=True, return_inverse=True)
        station_cost = self._station_cost(len(targets), expected and problem.has_spread, seed)
        hard_terms = cache(lambda length: _hard_terms(problem.with_length(length)))
        cost, landing, broken = np.zeros(len(targets)), np.zeros(len(targets), int), dict[int | str, np.ndarray]()
        for at, to in enumerate(targets.tolist()):
            origins = self._origins(position, to)
            sequence = problem.orders.of_sequence(self._lots[origins])
            breaches, rule_cost = rule_score(problem, sequence)
            cost[at], landing[at] = rule_cost + station_cost(origins), np.argmax(origins == position)
            if breaches:
                causes, table = hard_terms(len(sequence))
                found = [cause for cause, amount in zip(causes, amounts(table, sequence), strict=True) if amount]
                found += [_MISPLACED[kind] for kind, wrong in problem.misplaced(sequence).items() if wrong.any()]
                for cause in found:
                    broken.setdefault(cause, np.zeros(len(targets), bool))[at] = True
        broken = {cause: where[same] for cause, where in broken.items()}
        return Places((cost - cost[same[position]])[same], broken, landing[same])

    def _origins(self, position: int, to: int) -> Ints:
        """For each position after the move: where its unit stood before, or GAP."""
        return spaced(*self._units_and_gaps(position, to), GAP)

    def _units_and_gaps(self, position: int, to: int) -> tuple[Ints, Longs]:
        """The units after the move by their old positions, and the gaps before each."""
        problem = self._problem
        order = np.insert(np.delete(np.arange(len(self._kinds), dtype=np.int32), position), to, position)
        is_unit = self._lots[order] != GAP
        spare = np.diff(np.cumsum(self._is_spare[order])[is_unit], prepend=0)
        fixed = self._kinds[order[self._is_fixed[order]]]
        return order[is_unit], np.maximum(*gaps_before(problem.needs, problem.frame, fixed)) + spare

    def _station_cost(self, places: int, expected: bool, seed: int) -> Callable[[Ints], float]:
        """As a function of the origins. Each unit keeps its drawn times, so the days' noise mostly cancels."""
        problem, before = self._problem, len(self._problem.previous)
        # A move joins the unit's old neighbours, and gives it two new ones.
        longest = len(self._kinds) + 3 * largest_need(problem.needs)
        per_position = MOST_WORK // (places * longest) - OF_A_POSITION - OF_A_TERM * len(problem.terms)
        if per_position < problem.stations * (FEWEST_DAYS if expected else 1) or longest > FARTHEST:
            raise TooLargeError
        if not problem.stations:
            return lambda _: 0.0
        line = np.concatenate((problem.previous, self._kinds, [problem.for_rules.gap]))
        times = unit_times(problem, line, min(DRAWS, per_position * len(line)) if expected else None, seed)
        days, interval = times.shape[1], problem.launch_interval
        times = np.ascontiguousarray(times).reshape(len(line), -1)
        limit, utility_cost, idle_cost = (
            np.tile(one, days) for one in (problem.limit, problem.utility_cost, problem.idle_cost)
        )
        previous = np.arange(before, dtype=np.int32)
        start = walk(times, previous, np.zeros_like(limit), (limit, limit), interval, False, 1).start[before % 2]

        def cost(origins: Ints) -> float:
            rows = np.where(origins == GAP, len(line) - 1, origins + before).astype(np.int32)
            _, (utility,), (idle,) = walk(times, rows, start, (limit, limit), interval, False, 1)
            return float(utility @ utility_cost + idle @ idle_cost) / days

        return cost


def _hard_terms(problem: Problem) -> tuple[list[int | str], Table]:
    """What each row of the table is for: a rule's index, or the limit on spare gaps."""
    causes: dict[Term, int | str] = {term: "gap_limit" for term in problem.terms if isinstance(term, Needs | Gaps)}
    causes |= {term: at for at, rule in enumerate(problem.instance.rules) for term in rule.terms(problem.for_rules)}
    terms = in_order(term for term in causes if term.price is None)
    return [causes[term] for term in terms], tabulate(terms, problem.frame)
