"""Like units together, wherever that costs nothing. Annealing mixes them freely where no cost tells them apart."""

from bisect import bisect_left
from collections import deque

import numpy as np

from solver.arrays import Ints, Longs, numbered_rows
from solver.line.evaluator import score
from solver.line.laying_out import families
from solver.line.problem import Problem


def tidied(problem: Problem, sequence: Ints, work: float) -> Ints:
    """In each run of a family, regroups the longest end that costs no more so, and then does the same with the rest."""
    places = np.flatnonzero(~problem.frame.is_gap[sequence])
    places, least = places[places >= len(problem.frozen)], score(problem, sequence)
    stretches = deque(np.split(places, 1 + np.flatnonzero(np.diff(families(problem)[sequence[places]]))))
    tries = work / (len(sequence) * (problem.stations + 10))

    def regroup(stretch: Longs) -> bool:
        """Returns whether its like units now stand together."""
        nonlocal sequence, least, tries
        for regrouped in _groupings(sequence[stretch]):
            if np.array_equal(regrouped, sequence[stretch]):
                return True
            trial, tries = sequence.copy(), tries - 1
            trial[stretch] = regrouped
            if tries >= 0 and (found := score(problem, trial)) <= least:
                sequence, least = trial, found
                return True
        return False

    while stretches and tries > 0:
        if not regroup(stretch := stretches.popleft()):
            ends = [stretch[first:] for first in 1 + np.flatnonzero(np.diff(sequence[stretch]))]
            longest = ends[min(bisect_left(ends, True, key=regroup), len(ends) - 1)]
            stretches.append(stretch[: -len(longest)])
    return sequence


def _groupings(units: Ints) -> tuple[Ints, Ints]:
    """By each kind's last unit, which suits due dates, and by its first, which suits earliest dates."""
    by_last, by_first = (one[np.argsort(numbered_rows(one[:, None]), kind="stable")] for one in (units[::-1], units))
    return by_last[::-1], by_first
