"""Which units one sequence can hold, so that an awkward order waits and does not block the plan.

Each hard rule is tried on its own, by launching the units that it limits as early as it allows, the most urgent first.
What is left when no unit may go next is what no sequence could hold. `opening.py` tries the rules together.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Longs
from solver.rules import Rule
from solver.rules.units import Units
from solver.terms.definitions import AHEAD, BEHIND, UNLIMITED, Neighbours, Precedence, Ranges, Runs, Term, Windows

FREE = 2**31 - 1  # as a position or a count


class Limit(NamedTuple):
    """By position: a marked unit may go there while fewer than `most` stand from `since` on."""

    since: list[int]
    most: list[int]


class Trial(NamedTuple):
    marked_at: list[int]  # the positions of the marked units
    left: Longs  # by order: the units that found no position
    late: list[int]  # the orders that missed their last position


@dataclass
class Demand:
    """Arrays by order, the most urgent first. Positions count from 0."""

    quantity: Longs
    first: Longs
    last: Longs  # FREE where it has none
    room: int  # positions that the shifts have
    surplus: dict[int, Rule | None] = field(default_factory=dict)  # by order: the rule that left units out, if one did

    @property
    def units(self) -> int:
        return int(self.quantity.sum())

    def fit_windows(self) -> bool:
        """Returns whether anything had to change, as the other steps do."""
        return self._settle(self._try(np.ones_like(self.quantity)), None)

    def fit_rules(self, rules: Sequence[Rule], units: Units, kind: Ints) -> bool:
        """`units` is the line as it now stands, and `kind` has each order's kind in it."""
        changed = False
        for rule, marked, limits in limits_of(rules, units, kind, has_windows=bool(self.first.any())):
            changed |= self._settle(self._try(marked, limits), rule)
        for rule, term in hard_terms(rules, units):
            if isinstance(term, Precedence):
                changed |= self._fit_precedence(term.role[kind], rule)
            elif isinstance(term, Runs) and term.shortest:
                changed |= self._fit_short_runs(term, units, kind, rule)
            elif isinstance(term, Neighbours):
                changed |= self._fit_pairs(term, kind, rule)
        return changed

    def most_by(self, stop: int, picked: Ints, rules: Sequence[Rule], units: Units, kind: Ints) -> int:
        """How many units of the picked kinds the hard rules allow before a position."""
        alike = (own for _, marked, own in limits_of(rules, units, kind) if np.array_equal(marked, picked[kind]))
        return sum(position < stop for position in self._try(picked[kind], next(alike, [])).marked_at)

    def _try(self, marked: np.ndarray, limits: Sequence[Limit] = (), first: Longs | None = None) -> Trial:
        starts = (self.first if first is None else first).tolist()
        left, last, is_marked = self.quantity.tolist(), self.last.tolist(), marked.astype(bool).tolist()
        placed, marked_at, late = [0], list[int](), []
        coming = sorted((order for order, units in enumerate(left) if units), key=starts.__getitem__, reverse=True)
        ready: tuple[list[tuple[int, int]], ...] = [], []  # unmarked and marked, by last position and urgency
        for position in range(min(self.room, self.units)):
            while coming and starts[coming[-1]] <= position:
                order = coming.pop()
                heapq.heappush(ready[is_marked[order]], (last[order], order))
            while ready[True] and ready[True][0][0] < position:
                late.append(ready[True][0][1])
                heapq.heapreplace(ready[True], (FREE, late[-1]))
            takes_marked = bool(ready[True]) and all(
                placed[-1] - placed[since[position]] < most[position] for since, most in limits
            )
            if not (queue := ready[takes_marked]):
                break
            left[order := queue[0][1]] -= 1
            if not left[order]:
                heapq.heappop(queue)
            placed.append(placed[-1] + takes_marked)
            marked_at += [position] if takes_marked else []
        return Trial(marked_at, np.array(left, np.int64), late)

    def _settle(self, trial: Trial, rule: Rule | None) -> bool:
        self.last[trial.late] = FREE
        stop = self.units - int(trial.left.sum())
        for order in np.flatnonzero(trial.left).tolist():
            self.surplus.setdefault(order, rule if self.first[order] < stop < self.room or not stop else None)
        self.quantity -= trial.left
        return bool(trial.late or trial.left.any())

    def _fit_precedence(self, role: Ints, rule: Rule) -> bool:
        """A unit that is not ready while others can fill the line would hold back all that must follow it."""
        ahead, behind = (role == AHEAD) & (self.quantity > 0), (role == BEHIND) & (self.quantity > 0)
        if not (ahead.any() and behind.any()):
            return False
        trial = self._try(ahead, first=np.where(behind, FREE, self.first))
        after = np.where(behind, np.maximum(self.first, max(trial.marked_at, default=-1) + 1), self.first)
        if self._settle(trial._replace(left=trial.left * ahead), rule):
            return True
        return self._settle(self._try(np.ones_like(role), first=after), rule)

    def _fit_short_runs(self, term: Runs, units: Units, kind: Ints, rule: Rule) -> bool:
        """Only the last run of the sequence may be short, and the most urgent order gets that place."""
        value, longest = term.value[kind], getattr(rule, "max_run", None) or FREE
        begun = term.value[units.previous[-1:]].tolist() if term.carry_over else []
        counts = _units_by_value(value, self.quantity)
        excess = {one: max(0, count - count // term.shortest * longest) for one, count in counts.items()}
        odd = [one for one, units_over in excess.items() if units_over and one not in (UNLIMITED, *begun)]
        return self.leave_out(value, {one: excess[one] for one in odd[1:]}, rule)

    def _fit_pairs(self, term: Neighbours, kind: Ints, rule: Rule) -> bool:
        """Only one value that no other may follow can end the sequence, and only one that follows none can start it."""
        value = term.value[kind]
        counts = _units_by_value(value, self.quantity)
        if len(used := list(counts)) < 2 or max(used) >= len(term.table) - 1:
            return False
        allowed = (term.table[np.ix_(used, used)] == 0) & ~np.eye(len(used), dtype=bool)
        for axis in (1, 0):
            stuck = [one for one, is_free in zip(used, allowed.any(axis=axis), strict=True) if not is_free]
            if self.leave_out(value, {one: counts[one] for one in stuck[1:]}, rule):
                return True
        return False

    def leave_out(self, value: Ints, excess: dict[int, int], rule: Rule | None) -> bool:
        """That many units of each value, the least urgent first."""
        for order in np.flatnonzero(np.isin(value, list(excess)))[::-1].tolist():
            if units := min(excess[value[order]], int(self.quantity[order])):
                excess[value[order]] -= units
                self.quantity[order] -= units
                self.surplus.setdefault(order, rule)
        return bool(excess)


def _units_by_value(value: Ints, quantity: Longs) -> dict[int, int]:
    """In the order of each value's most urgent unit."""
    counts: dict[int, int] = defaultdict(int)
    for one, units in zip(value[quantity > 0].tolist(), quantity[quantity > 0].tolist(), strict=True):
        counts[one] += units
    return counts


def hard_terms(rules: Sequence[Rule], units: Units) -> Iterator[tuple[Rule, Term]]:
    return ((rule, term) for rule in rules for term in rule.terms(units) if term.price is None)


def limits_of(
    rules: Sequence[Rule], units: Units, kind: Ints, *, has_windows: bool = False
) -> Iterator[tuple[Rule, Ints, list[Limit]]]:
    """For each set of orders that hard rules limit: the tightest such rule, its marks, and all the limits."""
    groups: dict[bytes, dict[int, tuple[Rule, Longs]]] = defaultdict(dict)
    for rule, hard in hard_terms(rules, units):
        for term in _as_windows(hard, units, has_windows) if isinstance(hard, Runs) else [hard]:
            if isinstance(term, Windows | Ranges):
                empty = np.stack((np.zeros(units.count, np.int64), np.full(units.count, FREE)))
                _add(term, units, groups[term.marked[kind].tobytes()].setdefault(id(rule), (rule, empty))[1])
    for marks, group in groups.items():
        tightest = min(group.values(), key=lambda one: _share(one[1]))[0]
        yield tightest, np.frombuffer(marks, np.int32), [Limit(*limit.tolist()) for _, limit in group.values()]


def _share(limit: Longs) -> float:
    """About which part of the positions it leaves to marked units."""
    return float(np.minimum(1, limit[1] / (np.arange(limit.shape[1]) + 1 - limit[0])).mean())


def _as_windows(term: Runs, units: Units, has_windows: bool) -> Iterator[Windows]:
    """A longest run is a spacing rule for each value. Unless some must wait, only the commonest can be too many."""
    counts = np.bincount(term.value[term.value != UNLIMITED], units.demand[term.value != UNLIMITED])
    for value in np.argsort(-counts)[: 20 if has_windows else 1].tolist() if term.longest else ():
        marked = (term.value == value).astype(np.int32)
        marked[units.previous] &= term.carry_over
        if term.longest and counts[value]:
            yield Windows(None, marked, term.longest, term.longest + 1)


def _add(term: Windows | Ranges, units: Units, limit: Longs) -> None:
    position = np.arange(units.count)
    if isinstance(term, Ranges):
        inside = position[term.first : term.stop]
        limit[0, inside], limit[1, inside] = inside - (inside - term.first) % term.span, term.at_most
        return
    latest_first = np.concatenate(([0], np.cumsum(term.marked[units.previous][::-1])))
    seen = latest_first[np.clip(term.reach - position, 0, len(units.previous))]
    limit[:] = np.maximum(0, position - term.reach), term.at_most - seen
