"""Rule costs that no order avoids, found by counting."""

import numpy as np

from solver.line.batching import longest_runs, open_run
from solver.line.problem import Problem
from solver.rules.room import fewest_needed
from solver.terms.definitions import Gaps, Level, Neighbours, Places, Ranges, Term, Windows
from solver.terms.table import is_new_only, rates

MOST_LEVEL_CELLS = 2_000_000
MOST_WEIGHTS = 16


def terms_bound(problem: Problem) -> float:
    """For the sequences that meet the hard rules."""
    return float(sum(term.price * _least(term, problem) for term in problem.terms if term.price))


def _least(term: Term, problem: Problem) -> float:
    """No sequence gives the term a smaller amount. 0 for a kind of term that has no bound."""
    match term:
        case Windows():
            return _least_crowding(term, problem)
        case Ranges():
            inside = int(problem.demand @ term.marked) - (problem.units - term.blocks * term.span)
            return max(0, max(0, inside) - term.blocks * term.at_most)
        case Neighbours():
            return _least_changes(term, problem)
        case Level():
            return _least_unevenness(term, problem)
        case Places():
            return _least_displacement(term, problem)
        case Gaps():
            return fewest_needed(problem.needs, problem.for_rules) if problem.needs else 0
    return 0


def _least_crowding(term: Windows, problem: Problem) -> int:
    """The excess that the marked units force on the windows, however they are spread."""
    count, units, span = int(problem.demand @ term.marked), problem.units, term.span
    if problem.cyclic:
        return max(0, count * span - units * term.at_most)
    # The windows at one offset do not overlap. Those at each offset hold all marked units but the few outside them.
    offsets = np.arange(min(span, units))
    windows = (units - offsets) // span
    ends = np.array([offsets, (units - offsets) % span])
    outside = (np.minimum(ends, term.at_most) if term.overhang else ends).sum(axis=0)
    return int(np.maximum(0, count - outside - windows * term.at_most).sum())


def _least_changes(term: Neighbours, problem: Problem) -> float:
    """Every run opens with a change, but for one that opens the line or continues the previous units."""
    units, longest = np.bincount(term.value, problem.for_rules.gapless.demand), longest_runs(term, problem)
    runs = np.ceil(units / longest)
    if problem.cyclic and np.count_nonzero(units) == 1:
        return 0.0
    table = term.table.copy()
    np.fill_diagonal(table[:-1, :-1], np.inf)
    gapless = problem.for_rules.gapless
    before = np.minimum(term.value[np.append(np.flatnonzero(gapless.demand), gapless.previous[-1:])], len(table) - 1)
    table = table[np.unique(before)] if len(np.unique(before)) > 1 else table
    opening = table.min(axis=0)[np.minimum(np.arange(len(runs)), len(term.table) - 1)] * (runs > 0)
    if problem.cyclic and not any(map(is_new_only, problem.terms)):
        return float(runs @ opening)
    if not len(problem.for_rules.gapless.previous):
        return float(runs @ opening - opening.max())
    last, room = open_run(term, problem, problem.previous[:0])
    runs[last] = np.ceil(max(0, units[last] - room) / longest[last])
    return float(runs @ opening)


def _least_unevenness(term: Level, problem: Problem) -> float:
    """A part that is used in whole numbers is at least as far from its even use as the nearest whole number is."""
    rate = rates(term, problem.demand)
    if (term.use != np.rint(term.use)).any() or len(rate) * problem.units > MOST_LEVEL_CELLS:
        return 0.0
    even = np.outer(rate, np.arange(1, problem.units + 1))
    # The margin is for the rounding in `even`.
    return float((np.maximum(0.0, np.abs(even - np.rint(even)) - 1e-15 * np.abs(even)) ** 2).sum())


def _least_displacement(term: Places, problem: Problem) -> float:
    """At equal weights, launching by `last` is least late and launching by `first` least early.

    Unequal weights are a sum of layers, each with one weight for all the units that have at least that much.
    """
    slots = term.slots_of(np.repeat(np.arange(len(problem.demand), dtype=np.int32), problem.demand))
    least = below = 0.0
    for weight in np.unique(term.weight[term.weight > 0])[:MOST_WEIGHTS]:
        layer = slots[term.weight[slots] >= weight]
        position = np.arange(len(layer))
        late = np.maximum(0.0, position - np.sort(term.last[layer])).sum()
        early = np.maximum(0.0, np.sort(term.first[layer]) - (position + problem.units - len(layer))).sum()
        least, below = least + (weight - below) * (late + early), weight
    return float(least)
