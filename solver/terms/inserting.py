"""The amount of each term with one unit put back at every position, in one sweep."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from solver.arrays import Floats, Ints, turns
from solver.terms.counting import amounts, count, new_totals
from solver.terms.definitions import AHEAD, BEHIND, Level, Places, Precedence, Ranges, Term, Usage, tolerated
from solver.terms.table import Frame, in_order, rates, tabulate


class Insertion:
    """Each result is by the position, from 0, at which the unit stands."""

    def __init__(self, sequence: Ints, position: int, frame: Frame) -> None:
        self._frame, self._unit, self._others = frame, sequence[position], np.delete(sequence, position)
        self._at = np.arange(len(sequence))

    def amounts(self, terms: Sequence[Term]) -> Iterator[Floats]:
        nearby = self._nearby(
            in_order(one for one in terms if not isinstance(one, Ranges | Precedence | Level | Places | Usage))
        )
        for term in terms:
            match term:
                case Ranges():
                    begin = np.arange(term.first, term.stop, term.span)
                    yield self._stretches(term.marked, begin, begin + term.span, term.at_most)
                case Usage():
                    yield self._stretches(term.use, term.begins, term.stops, tolerated(term.limits))
                case Precedence():
                    yield self._precedence(term)
                case Level():
                    yield self._level(term)
                case Places():
                    yield self._places(term)
                case _:
                    yield nearby[term]

    def summed(self, figure: Callable[[Ints, np.ndarray], np.ndarray]) -> Floats:
        """Of a figure that each unit has by its kind and its position alone."""
        own = figure(np.full(len(self._at), self._unit), self._at)
        return _joined(figure(self._others, self._at[:-1]), own, figure(self._others, self._at[1:]))

    def _nearby(self, terms: list[Term]) -> dict[Term, Floats]:
        """The unit starts in front and changes places with each next one. Only what those two bear on is recounted."""
        if not terms:
            return {}
        table, first, units = tabulate(terms, self._frame), np.append(self._unit, self._others), len(self._at)
        line, origin, totals = np.concatenate((table.history, first)), len(table.history), new_totals(table)
        before, after = np.zeros((2, units, len(terms), 1))
        for at in range(units - 1):
            stretches = [(at, at + table.reach + 2)]
            if table.cyclic:  # The same ends come round again.
                rounds = range(0, units + table.reach, units)
                stretches = [(at + turn, at + turn + min(units, table.reach + 2)) for turn in (-units, *rounds)]
            for out in (before, after):
                for begin, end in stretches:
                    count(table, line, begin, end, out[at + 1], totals)
                if out is before:
                    line[origin + at], line[origin + at + 1] = line[origin + at + 1], line[origin + at]
        found = amounts(table, first) + np.cumsum((after - before)[:, :, 0], axis=0)
        return dict(zip(terms, found.T, strict=True))

    def _stretches(self, use: np.ndarray, begin: np.ndarray, end: np.ndarray, limit: Floats | int) -> Floats:
        """A stretch has one total while the unit is before it, one while it is inside, and one after."""
        used, last = _running(use[self._others]), len(self._others)
        before = used[end - 1] - used[np.maximum(0, begin - 1)]
        inside = used[end - 1] - used[begin] + use[self._unit]
        after = used[np.minimum(end, last)] - used[begin]
        before, inside, after = (np.maximum(0, np.ceil(one - limit)) for one in (before, inside, after))
        steps = np.bincount(begin, inside - before, last + 2) + np.bincount(end, after - inside, last + 2)
        return before.sum() + np.cumsum(steps)[:-1]

    def _precedence(self, term: Precedence) -> Floats:
        role = term.role[self._others]
        behind, stop = _running(role == BEHIND), np.flatnonzero(role == AHEAD).max(initial=-1) + 1
        if term.role[self._unit] == AHEAD:
            return behind[np.maximum(self._at, stop)]
        return behind[stop] + (self._at < stop) * (term.role[self._unit] == BEHIND)

    def _level(self, term: Level) -> Floats:
        """When the unit changes places with the next, only the use up to its old position changes."""
        rate, part, use = rates(term, self._frame.demand), term.part[self._others], term.use[self._others]
        own_part, own_use, order = term.part[self._unit], term.use[self._unit], np.argsort(part, kind="stable")
        used, sorted_use = np.empty(len(part)), _running(use[order])
        used[order] = sorted_use[:-1] - sorted_use[np.searchsorted(part[order], part[order])]
        ahead = used - self._at[1:] * rate[part]
        own_ahead = _running(use * (part == own_part))[:-1] - self._at[1:] * rate[own_part]
        first = amounts(tabulate([term], self._frame), np.append(self._unit, self._others))
        return first + _running(use * (2 * ahead + use) - own_use * (2 * own_ahead + own_use))

    def _places(self, term: Places) -> Floats:
        def amount(slot: np.ndarray, position: np.ndarray) -> Floats:
            return term.weight[slot] * np.maximum(
                0.0, np.maximum(term.first[slot] - position, position - term.last[slot])
            )

        slot, own = term.slot[self._others], term.slot[self._unit]
        is_alike = (slot == own) & (own > 0) & term.in_turn  # Those after the unit each take the next slot.
        slot = slot + turns(slot) * (slot > 0) * term.in_turn
        own_amount = amount(own + _running(is_alike).astype(np.intp), self._at)
        return _joined(amount(slot, self._at[:-1]), own_amount, amount(slot + is_alike, self._at[1:]))


def _running(values: np.ndarray) -> Floats:
    """The sums of the first 0, 1, 2 and so on."""
    return np.concatenate(([0.0], np.cumsum(values)))


def _joined(ahead: np.ndarray, own: np.ndarray, behind: np.ndarray) -> Floats:
    """`ahead` and `behind` have each other unit's figure where it stands ahead of the unit, and behind it."""
    return _running(ahead) + own + _running(behind[::-1])[::-1]
