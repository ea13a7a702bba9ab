"""Sequences made without search: even spreading, the repair of a given order, and a timely one."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, turns, without
from solver.compiling.jit import kernel
from solver.line.problem import Problem
from solver.terms.definitions import Places
from solver.terms.stepping import launch_first_allowed, start

LOOKS = 1_000  # units, among which a position finds the first that may take it
TIMELY_TRIES = 3


def even_spread(problem: Problem) -> Ints:
    """Unit k of a model with demand d is due at (k + ½) / d of the way. Frozen units and windows are kept."""
    orders = problem.orders
    listed = np.repeat(orders.of_lot, orders.lots.quantity)
    return arrange(problem, *_spread(problem, without(listed, problem.for_rules.origin[problem.frozen])))


def repair(problem: Problem, old: Ints) -> Ints:
    """Keep the old order, drop units beyond the demand, and spread the missing ones evenly."""
    old, free = without(old, problem.frozen), problem.free_demand * ~problem.frame.is_gap
    kept = old[turns(old) < free[old]]
    every = np.repeat(np.arange(len(free), dtype=np.int32), free)
    added, due = _spread(problem, without(every, kept))
    kept_due = (np.arange(len(kept)) + 0.5) / max(1, len(kept))
    return arrange(problem, np.concatenate((kept, added)), np.concatenate((kept_due, due)))


def timely(problem: Problem, sequence: Ints) -> list[Ints]:
    """For the due dates, and for each plan: the sequence, changed only as far as it takes to meet them."""
    if len(sequence) == len(problem.frozen):
        return []
    return [_meeting(term, problem, sequence) for term in problem.terms if isinstance(term, Places)]


def timely_and_allowed(problem: Problem, sequence: Ints) -> Iterator[Ints]:
    """Sequences near this one that try to meet both the due dates and the hard rules.

    A hard rule may put a unit off past its due date. The next try then aims that unit earlier.
    """
    dates = next((one for one in problem.terms if isinstance(one, Places) and not one.is_plan), None)
    early, position = np.zeros(len(problem.demand)), np.arange(len(sequence))
    for _ in range(TIMELY_TRIES if len(sequence) > len(problem.frozen) else 0):
        aimed = _meeting(dates, problem, sequence, early) if dates else sequence
        yield (found := _allowed(problem, aimed))
        late, late_anyway = (one[position > problem.for_rules.due[one]] for one in (found, aimed))
        put_off = np.setdiff1d(late, late_anyway)
        if not len(put_off):
            return
        early[put_off] += problem.table.reach + 1


def _allowed(problem: Problem, sequence: Ints) -> Ints:
    """Each unit that would break a hard rule lets the next ones go first. Some breaches may be left at the end."""
    units = sequence[len(problem.frozen) :].copy()
    steps, memory = start(problem.table, problem.demand, problem.frozen, len(sequence))
    launch_first_allowed(steps._replace(most_spare=0), memory, units, LOOKS)
    return arrange(problem, units, np.arange(len(units), dtype=np.float64))


def _meeting(term: Places, problem: Problem, sequence: Ints, early: Floats | None = None) -> Ints:
    """The nearest sequence that has each unit in its place, as far as they can all be, or by kind so much earlier."""
    first = len(problem.frozen)
    units, slots, position = sequence[first:], term.slots_of(sequence)[first:], np.arange(first, len(sequence))
    bound = term.weight[slots] > 0
    last = np.where(bound, term.last[slots] - (0 if early is None else early[units]), len(sequence))
    order = np.argsort(np.clip(position, np.where(bound, term.first[slots], 0), last), kind="stable")
    units, last = units[order], last[order]
    earliest, latest = problem.frame.positions[:, units] - first
    # Where the dates cannot all be met, each is put off to its unit's place in the order of urgency.
    urgent = np.argsort(last, kind="stable")
    urgent = urgent[_fit_windows(earliest[urgent], latest[urgent])]
    latest = np.minimum(latest, np.maximum(last - first, np.argsort(urgent))).astype(np.int32)
    return np.concatenate((problem.frozen, units[_fit_windows(earliest, latest)]))


def arrange(problem: Problem, units: Ints, keys: Floats) -> Ints:
    """The frozen units, then `units` in the order of `keys`, changed where `earliest` and `latest` demand it.

    On a line that makes gaps, only those tell where a unit will stand, so nothing is changed.
    """
    ordered = units[np.argsort(keys, kind="stable")]
    is_placed = problem.table.has_positions and not problem.is_elastic
    return np.concatenate((problem.frozen, within_windows(problem, ordered) if is_placed else ordered))


def within_windows(problem: Problem, units: Ints) -> Ints:
    """The free units, reordered only as far as their windows demand. There must be such an order."""
    return units[_fit_windows(*problem.frame.positions[:, units] - len(problem.frozen))]


def _spread(problem: Problem, units: Ints) -> tuple[Ints, Floats]:
    """The units by model, and how far along the way each is due."""
    units = units[np.argsort(problem.for_rules.model[units], kind="stable")]
    model = problem.for_rules.model[units]
    return units, (turns(model) + 0.5) / np.bincount(model)[model]


def _fit_windows(earliest: Ints, latest: Ints) -> Ints:
    """An order of the indices that keeps each within its window, and is otherwise theirs."""
    deadlines, deadline_of, due = np.unique(latest, return_inverse=True, return_counts=True)
    order = np.arange(len(latest), dtype=np.int32)
    slack = (deadlines + 1 - np.cumsum(due)).astype(np.int32)
    _launch_first_fit(order, earliest.copy(), deadline_of.astype(np.int32), deadlines, slack)
    return order


@kernel
def _launch_first_fit(order: Ints, earliest: Ints, deadline_of: Ints, deadlines: Ints, slack: Ints) -> None:
    """At each position, launch the first ready unit that leaves room for all that are due.

    `slack[d]` counts the positions up to `deadlines[d]` that no unit due by then needs. Validation has shown that a
    placement exists, and each step keeps one, so the scan always finds a unit.
    """
    passed = 0
    for position in range(len(order)):
        while deadlines[passed] < position:
            passed += 1
        tight = passed
        while slack[tight] > 0 and tight < len(slack) - 1:
            tight += 1
        found = position
        while earliest[order[found]] > position or deadline_of[order[found]] > tight:
            found += 1
        unit = order[found]
        for index in range(found, position, -1):
            order[index] = order[index - 1]
        order[position] = unit
        for index in range(passed, deadline_of[unit]):
            slack[index] -= 1
