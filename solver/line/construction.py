"""Sequences made without search: even spreading, and the repair of a given order."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling.jit import kernel
from solver.line.problem import Problem


def even_spread(problem: Problem) -> Ints:
    """Unit k of a model with demand d is due at (k + ½) / d of the way. Frozen units and windows are kept."""
    return arrange(problem, *_due(problem.free_demand))


def repair(problem: Problem, old: Ints) -> Ints:
    """Keep the old order, drop units beyond the demand, and spread the missing ones evenly."""
    frozen_left = problem.demand - problem.free_demand
    left = problem.free_demand.copy()
    kept = []
    for model in old:
        if frozen_left[model]:
            frozen_left[model] -= 1
        elif left[model]:
            left[model] -= 1
            kept.append(model)
    added, due = _due(left)
    kept_due = (np.arange(len(kept)) + 0.5) / max(1, len(kept))
    return arrange(problem, np.concatenate((np.array(kept, np.int32), added)), np.concatenate((kept_due, due)))


def arrange(problem: Problem, units: Ints, keys: Floats) -> Ints:
    """The frozen units, then `units` in the order of `keys`, changed where `earliest` and `latest` demand it."""
    ordered = units[np.argsort(keys, kind="stable")]
    if problem.table.has_positions:
        ordered = _fit_windows(problem, ordered)
    return np.concatenate((problem.frozen, ordered))


def _due(demand: Ints) -> tuple[Ints, Floats]:
    units = np.repeat(np.arange(len(demand), dtype=np.int32), demand)
    rank = np.arange(len(units)) - np.repeat(np.cumsum(demand) - demand, demand)
    return units, (rank + 0.5) / demand[units]


def _fit_windows(problem: Problem, units: Ints) -> Ints:
    first = len(problem.frozen)
    earliest, latest = problem.frame.positions[:, units] - first
    deadlines, deadline_of, due = np.unique(latest, return_inverse=True, return_counts=True)
    order = np.arange(len(units), dtype=np.int32)
    slack = (deadlines + 1 - np.cumsum(due)).astype(np.int32)
    _launch_first_fit(order, earliest.copy(), deadline_of.astype(np.int32), deadlines, slack)
    return units[order]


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
