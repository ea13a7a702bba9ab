"""Types of move, and how the search shares its work between them."""

import numpy as np

from solver.arrays import Floats, Longs
from solver.auto.annealing.loop import COST_MOVED, TALLIES, TRIED, WORK
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.proposals import (
    ALIKE,
    ALL,
    ANY_LENGTH,
    ANYWHERE,
    AT_BORDER,
    AT_BREACH,
    AT_GAP,
    AT_STRAIN,
    BORDERS,
    FITTING,
    SAME_LENGTH,
    THE_END,
    WHOLE_RUN,
)
from solver.auto.annealing.stages import Tier
from solver.line.problem import Problem
from solver.terms.definitions import Neighbours, Ranges, Runs, Windows

TICKETS = 512

# Shapes: (shortest piece, longest piece, partner, turn the middle). See proposals.py.
_SINGLES = [(1, 1, 1, 0), (1, 1, 0, 0), (0, 0, 0, 1)]  # swap, insertion, reversal
_BLOCK_SWAP = (2, 4, SAME_LENGTH, 0)

# Each family's (shape, aim, match).
_FAMILIES = {
    "near": [(shape, ANYWHERE, ALL) for shape in _SINGLES],
    "breaches": [(shape, AT_BREACH, ALL) for shape in _SINGLES],
    "alike": [(shape, aim, ALIKE) for shape in (*_SINGLES, _BLOCK_SWAP) for aim in (ANYWHERE, AT_BREACH)],
    "far": [(shape, AT_STRAIN, FITTING) for shape in _SINGLES],
    "runs": [
        *(((WHOLE_RUN, runs, one, 0), AT_BORDER, BORDERS) for runs in (1, 4) for one in (0, SAME_LENGTH, WHOLE_RUN)),
        *(((WHOLE_RUN, 1, partner, 0), AT_BORDER, ALIKE) for partner in (0, ANY_LENGTH)),
    ],
    "gaps": [
        *((shape, AT_GAP, ALL) for shape in (*_SINGLES[:2], (2, 8, 0, 0))),
        *((shape, AT_GAP, THE_END) for shape in (_SINGLES[1], (2, 8, 0, 0))),
    ],
}


def move_types(problem: Problem, parameters: Parameters, *, has_gauges: bool) -> Longs:
    """A row for each type of move that applies to the line, in the columns that proposals.py names."""
    has_runs = any(isinstance(term, Neighbours | Runs) for term in problem.terms)
    has_limits = any(isinstance(term, Windows | Ranges) for term in problem.terms)
    can_aim = {ANYWHERE: True, AT_BREACH: has_limits, AT_BORDER: has_runs, AT_GAP: problem.has_spare_gaps}
    can_aim[AT_STRAIN] = has_gauges
    can_match = {ALL: True, FITTING: has_gauges, ALIKE: has_runs, BORDERS: has_runs, THE_END: True}
    rows = []
    for family in parameters.moves:
        for shape, aim, match in _FAMILIES[family]:
            if not (can_aim[aim] and can_match[match]):
                continue
            assert match != FITTING or shape in _SINGLES, "Only single units and reversals can be sifted."
            distances = parameters.far_distances if match == FITTING else parameters.near_distances
            distances = (problem.units,) if match == THE_END else distances
            # Over half the line is as good as all of it.
            within = {distance if 2 * distance < problem.units else problem.units for distance in distances}
            aim = ANYWHERE if aim == AT_STRAIN and not parameters.aims_at_strain else aim
            rows += [(*shape, distance, aim, match) for distance in sorted(within)]
    return np.array(rows, np.int64)


class MoveSelection:
    """Adaptive: each type of move gets work by its *merit*, which is how far its recent work has moved the cost."""

    def __init__(self, table: Longs, tier: Tier, parameters: Parameters) -> None:
        self.table, self._parameters = table, parameters
        self._adaptivity = parameters.hard_adaptivity if tier.is_hard else parameters.adaptivity
        self._tally = np.zeros((len(table), TALLIES))
        self._tally[:, WORK] = self._tally[:, TRIED] = 1
        self._merit = np.ones(len(table))

    def record(self, tally: Floats) -> None:
        """Learn from a round's tally, which has a row for each type."""
        self._tally = self._parameters.merit_memory * self._tally + tally + 1e-9
        self._merit = (self._tally[:, COST_MOVED] / self._tally[:, WORK]) ** self._adaptivity

    def lottery(self) -> Longs:
        """Rows of the table, each at least once, and so often that even draws give it its share of the work."""
        even = self._parameters.even_share
        share = even / len(self._merit) + (1 - even) * self._merit / self._merit.sum()
        scans = share * self._tally[:, TRIED] / self._tally[:, WORK]
        tickets = np.maximum(1, np.rint(TICKETS * scans / scans.sum())).astype(np.int64)
        return np.repeat(np.arange(len(tickets)), tickets)
