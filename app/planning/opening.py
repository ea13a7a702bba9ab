"""Whether a plan can begin at all, with every hard rule at once.

The launched units and the nearest `latest` bear on the first positions, and those are few enough to try in full.
"""

from collections.abc import Sequence

import numpy as np

from app.planning.fitting import FREE, Demand, hard_terms, limits_of
from solver.arrays import Ints, Longs, numbered_rows
from solver.rules import Rule
from solver.rules.units import Units
from solver.terms.definitions import AHEAD, BEHIND, UNLIMITED, Neighbours, Precedence, Runs

POSITIONS = 40
MOST_TRIES = 30_000  # Beyond these nothing is known, and the search is left to decide.

Run = tuple[int, int]  # a value, and how many units in a row have had it


class _GivenUpError(Exception):
    pass


class Opening:
    """Orders that no hard rule and no window tells apart are one *sort*. Sorts are numbered by urgency."""

    def __init__(self, demand: Demand, rules: Sequence[Rule], units: Units, kind: Ints) -> None:
        self._demand, self.stop = demand, min(demand.units, POSITIONS)
        groups, terms = list(limits_of(rules, units, kind)), [term for _, term in hard_terms(rules, units)]
        self._runs = [term for term in terms if isinstance(term, Runs)]
        self._pairs = [term for term in terms if isinstance(term, Neighbours)]
        roles = [term.role[kind] for term in terms if isinstance(term, Precedence)]
        values = [term.value[kind] for group in (self._runs, self._pairs) for term in group]
        windows = np.minimum(demand.first, self.stop), np.minimum(demand.last, self.stop)
        self.sort = numbered_rows(np.column_stack((*windows, *(marks for _, marks, _ in groups), *roles, *values)))
        self._order = order = np.unique(self.sort, return_index=True)[1]  # each sort's most urgent
        self._kind, self._first = kind[order].tolist(), demand.first[order].tolist()
        self._limits = [(marks[order].tolist(), limits) for _, marks, limits in groups]
        self._roles, self._previous = [role[order].tolist() for role in roles], units.previous.tolist()

    def allows(self, last: Longs) -> bool:
        """False only where that is certain. `last` has each order's last position."""
        return self.longest(last) is None

    def longest(self, last: Longs) -> list[int] | None:
        """The sorts of the longest beginning, if it is certain that none reaches `stop`."""
        self._last = last[self._order].tolist()
        self._left = np.bincount(self.sort, self._demand.quantity).astype(int).tolist()
        self._line, self._placed = list[int](), [[0] for _ in self._limits]
        self._dead, self._tries = set[object](), 0
        runs = [(UNLIMITED, 0)] * len(self._runs)
        for kind in self._previous:
            runs = [
                run if not term.carry_over else _went_on(run, term, kind)
                for run, term in zip(runs, self._runs, strict=True)
            ]
        self._best = list[int]()
        self._turn = sorted((sort for sort, left in enumerate(self._left) if left), key=self._last.__getitem__)
        try:
            return None if self._goes_on(runs) else self._best
        except _GivenUpError:
            return None

    def _goes_on(self, runs: list[Run]) -> bool:
        position = len(self._line)
        if position > len(self._best):
            self._best = list(self._line)
        if any(self._left[sort] and self._last[sort] < position for sort in self._turn[:POSITIONS]):
            return False
        if position == self.stop:
            return True
        if (state := self._state(runs)) in self._dead:
            return False
        for sort in self._turn:
            self._tries += 1
            if self._tries > MOST_TRIES:
                raise _GivenUpError
            if self._left[sort] and self._first[sort] <= position and self._may_follow(sort, runs):
                if self._goes_on(self._push(sort, runs)):
                    return True
                self._left[self._line.pop()] += 1
                for placed in self._placed:
                    placed.pop()
        self._dead.add(state)
        return False

    def _state(self, runs: list[Run]) -> object:
        """All that the rest depends on."""
        at = len(self._line)
        seen = (
            tuple(placed[since[at] :])
            for placed, (_, limits) in zip(self._placed, self._limits, strict=True)
            for since, _ in limits
        )
        return tuple(self._left), tuple(runs), tuple(self._line[-1:]), tuple(seen)

    def _may_follow(self, sort: int, runs: list[Run]) -> bool:
        at, kind = len(self._line), self._kind[sort]
        for placed, (marks, limits) in zip(self._placed, self._limits, strict=True):
            if marks[sort] and any(placed[-1] - placed[since[at]] >= most[at] for since, most in limits):
                return False
        for term, (value, length) in zip(self._runs, runs, strict=True):
            is_over = length >= (term.longest or FREE) if value == term.value[kind] else length < term.shortest
            if is_over and value != UNLIMITED:
                return False
        for before in [self._kind[one] for one in self._line[-1:]] or self._previous[-1:]:
            for pairs in self._pairs:
                if pairs.table[tuple(np.minimum(pairs.value[[before, kind]], len(pairs.table) - 1))]:
                    return False
        waits_for = (role for role in self._roles if role[sort] == BEHIND)
        return not any(left and role[other] == AHEAD for role in waits_for for other, left in enumerate(self._left))

    def _push(self, sort: int, runs: list[Run]) -> list[Run]:
        self._line.append(sort)
        self._left[sort] -= 1
        for placed, (marks, _) in zip(self._placed, self._limits, strict=True):
            placed.append(placed[-1] + marks[sort])
        return [_went_on(run, term, self._kind[sort]) for run, term in zip(runs, self._runs, strict=True)]


def _went_on(run: Run, term: Runs, kind: int) -> Run:
    value = int(term.value[kind])
    return value, min(run[1] + 1, term.reach) if value == run[0] else 1
