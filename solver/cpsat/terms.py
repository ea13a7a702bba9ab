"""Each term on the exact model. Frozen units and position windows are in its choice of Booleans."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from solver.arrays import Ints, Longs
from solver.cpsat.model import LineModel
from solver.cpsat.scaling import Deviations, Parts
from solver.terms.definitions import (
    AHEAD,
    BEHIND,
    UNLIMITED,
    Level,
    Neighbours,
    Places,
    Precedence,
    Ranges,
    Runs,
    Term,
    Usage,
    Windows,
)
from solver.terms.table import counted_ends


class Mark(NamedTuple):
    """Whether a unit has some property: a constant or a Boolean, and its value in the hint."""

    value: IntVar | int
    hint: int


NO, YES = Mark(0, 0), Mark(1, 1)


class Marks:
    """A mark for each position, and for those beyond the ends."""

    def __init__(self, line: LineModel, has: np.ndarray) -> None:
        self._problem, self._has, self._new = line.problem, has, []
        for choices, hinted in zip(line.launched, line.hint, strict=True):
            mark = line.variable(0, 1, int(has[hinted]))
            line.model.add(mark == LinearExpr.sum([chosen for model, chosen in choices.items() if has[model]]))
            self._new.append(Mark(mark, int(has[hinted])))

    def __getitem__(self, position: int) -> Mark:
        if self._problem.cyclic or 0 <= position < len(self._new):
            return self._new[position % len(self._new)]
        previous = self._problem.previous
        return YES if -len(previous) <= position < 0 and self._has[previous[position]] else NO


def add_terms(line: LineModel, *, breaches_only: bool) -> None:
    """With `breaches_only`, breaking a hard rule costs 1 and all else is free."""
    for term in line.problem.terms:
        if term.price is None:
            _add(line, term, 1 if breaches_only else None)
        elif not breaches_only:
            _add(line, term, int(line.scaled.cost(term.price)))


def _add(line: LineModel, term: Term, cost: int | None) -> None:
    """`cost` is that of an amount of 1, or None if there may be none."""
    ends = counted_ends(term, line.problem.frame)
    match term:
        case Windows():
            _limit(line, Marks(line, term.marked == 1), ends, term.span, term.at_most, cost)
        case Ranges():
            ends = range(term.first + term.span - 1, term.stop, term.span)
            _limit(line, Marks(line, term.marked == 1), ends, term.span, term.at_most, cost)
        case Precedence():
            _add_precedence(line, term, cost)
        case Neighbours():
            table = term.table.astype(np.int64) if term.price is None else line.scaled.cost(term.price * term.table)
            _add_neighbours(line, term, ends, table, None if cost is None else 1)
        case Runs():
            _add_runs(line, term, ends, cost)
        case Level():
            _add_level(line, line.scaled.levels[term])
        case Places():
            _add_places(line, term)
        case Usage():
            _add_usage(line, term, cost)


def _at_least(line: LineModel, floors: list[tuple[LinearExprT, int]], most: int, cost: int | None) -> Mark:
    """An amount that is no less than 0 or any of some expressions, each given with its value in the hint."""
    hinted = max(0, *(hint for _, hint in floors))
    amount = line.variable(0, 0 if cost is None else max(0, most), hinted, cost or 0)
    for floor, _ in floors:
        line.model.add(amount >= floor)
    return Mark(amount, hinted)


def _limit(line: LineModel, marks: Marks, ends: range, span: int, at_most: int, cost: int | None) -> None:
    for end in ends:
        values, hints = zip(*(marks[position] for position in range(end - span + 1, end + 1)), strict=True)
        _at_least(line, [(LinearExpr.sum(values) - at_most, sum(hints) - at_most)], span - at_most, cost)


def _both(one: Mark, other: Mark, weight: int = 1, unless: Mark = NO) -> tuple[LinearExprT, int]:
    return weight * (one.value + other.value - 1 - unless.value), weight * (one.hint + other.hint - 1 - unless.hint)


def _add_precedence(line: LineModel, term: Precedence, cost: int | None) -> None:
    ahead, behind, still_to_come = Marks(line, term.role == AHEAD), Marks(line, term.role == BEHIND), NO
    for position in reversed(range(line.problem.units)):
        _at_least(line, [_both(behind[position], still_to_come)], 1, cost)
        still_to_come = _at_least(line, [still_to_come, ahead[position]], 1, 0)


def _by_value(line: LineModel, value: Ints) -> dict[int, Marks]:
    present = np.unique(value[np.concatenate((line.problem.table.history, line.hint))])
    return {one: Marks(line, value == one) for one in present.tolist()}


def _changed(line: LineModel, by_value: dict[int, Marks], position: int, cost: int) -> Mark:
    """1 where a unit's value is not that of the unit before it."""
    pairs = ((marks[position], marks[position - 1]) for marks in by_value.values())
    return _at_least(line, [(now.value - before.value, now.hint - before.hint) for now, before in pairs], 1, cost)


def _add_neighbours(line: LineModel, term: Neighbours, ends: range, table: Longs, cost: int | None) -> None:
    by_value, last = _by_value(line, term.value), len(table) - 1
    if not last and cost:
        for end in ends:
            _changed(line, by_value, end, int(table[0, 0]))
        return
    amounts = {
        before: [
            0 if last <= before == after else int(table[min(before, last), min(after, last)]) for after in by_value
        ]
        for before in by_value
    }
    for end in ends:
        values, hints = zip(*(marks[end] for marks in by_value.values()), strict=True)
        # Each floor holds only after its own value. After another, it is lowered to 0 or less.
        floors = [
            (
                LinearExpr.weighted_sum(values, row) - max(row) * (1 - by_value[before][end - 1].value),
                int(np.dot(hints, row)) - max(row) * (1 - by_value[before][end - 1].hint),
            )
            for before, row in amounts.items()
        ]
        _at_least(line, floors, int(table.max()), cost)


def _add_runs(line: LineModel, term: Runs, ends: range, cost: int | None) -> None:
    by_value, problem = _by_value(line, term.value), line.problem
    if term.longest:
        full = ends if term.carry_over else range(term.longest, ends.stop)
        for marks in (marks for value, marks in by_value.items() if value != UNLIMITED):
            _limit(line, marks, full, term.longest + 1, term.longest, cost)
    if term.shortest < 2:
        return
    first = ends.start - term.shortest + 1
    if not term.carry_over:
        first = 0
    elif not problem.cyclic:
        first = max(first, -len(problem.previous))
    changed = {position: _changed(line, by_value, position, 0) for position in range(first, ends.stop)}
    if not term.carry_over:
        changed[0] = YES
    for end in ends:
        if lengths := range(1, min(term.shortest, end - first + 1)):
            free = by_value[UNLIMITED][end - 1] if UNLIMITED in by_value else NO
            floors = [_both(changed[end], changed[end - one], term.shortest - one, unless=free) for one in lengths]
            _at_least(line, floors, term.shortest, cost)


def _add_level(line: LineModel, deviations: Deviations) -> None:
    cost = int(line.scaled.cost(deviations.price))
    for steps, widest in zip(deviations.steps.tolist(), deviations.widest.tolist(), strict=True):
        total: LinearExprT = 0
        hinted = 0
        for position, choices in enumerate(line.launched):
            reached = total + LinearExpr.weighted_sum(list(choices.values()), [steps[model] for model in choices])
            hinted += steps[line.hint[position]]
            total = line.variable(-widest, widest, hinted)
            line.model.add(total == reached)
            # What rounding may have added is taken off, so that a bound still holds.
            slack = int(np.ceil(deviations.error * (position + 1)))
            distance = _at_least(line, [(total - slack, hinted - slack), (-total - slack, -hinted - slack)], widest, 0)
            square = line.variable(0, widest**2, distance.hint**2, cost)
            line.model.add_multiplication_equality(square, [distance.value, distance.value])


def _add_usage(line: LineModel, term: Usage, cost: int | None) -> None:
    """Where each stretch begins with the line, its use is that of the one before and of the units between them."""
    parts = Parts.of(term, line.problem)
    use, widest = parts.use.tolist(), int(np.abs(parts.use) @ line.problem.demand)
    used: LinearExprT = 0
    hinted = reached = 0
    for stop, limit in zip(term.stops.tolist(), parts.limits.tolist(), strict=True):
        if term.span:
            used, hinted, reached = 0, 0, stop - term.span
        chosen = [(one, use[model]) for choices in line.launched[reached:stop] for model, one in choices.items()]
        hinted += int(parts.use[line.hint[reached:stop]].sum())
        total = line.variable(-widest, widest, hinted)
        line.model.add(total == used + LinearExpr.sum([one * amount for one, amount in chosen if amount]))
        most, excess = (max(0, -((limit - one) // parts.whole)) for one in (widest, hinted))
        beyond = 0 if cost is None else line.variable(0, most, excess, cost)
        line.model.add(total <= limit + parts.whole * beyond)
        used, reached = total, stop


def _add_places(line: LineModel, term: Places) -> None:
    prices = line.scaled.cost((term.price or 0.0) * term.weight).tolist()

    def cost(slot: int, position: int) -> int:
        return prices[slot] * int(max(0, term.first[slot] - position, position - term.last[slot]))

    if not term.in_turn:
        for position, choices in enumerate(line.launched):
            for model, chosen in choices.items():
                line.charge(chosen, cost(term.slot[model], position))
        return
    hinted, positions = term.slots_of(line.hint), range(line.problem.units)
    for first, count in enumerate(np.bincount(term.slot, line.problem.demand).astype(int).tolist()):
        if not (first and count):
            continue
        # A Boolean for each turn and position. Each turn is taken once, and after the one before it.
        taken = [
            [line.variable(0, 1, int(hinted[position] == slot), cost(slot, position)) for position in positions]
            for slot in range(first, first + count)
        ]
        marks = Marks(line, term.slot == first)
        for position in positions:
            line.model.add(LinearExpr.sum([turn[position] for turn in taken]) == marks[position].value)
        for turn in taken:
            line.model.add_exactly_one(turn)
        for earlier, later in pairwise(LinearExpr.weighted_sum(turn, positions) for turn in taken):
            line.model.add(earlier < later)
