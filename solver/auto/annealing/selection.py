"""Types of move, and how the search shares its work between them."""

import numpy as np

from solver.arrays import Floats, Longs
from solver.auto.annealing.loop import ACCEPTED, DISTANCE_MOVED, SCAN, TRIED, WORK
from solver.auto.annealing.proposals import (
    AIM,
    ALIKE,
    ALL,
    ANY_LENGTH,
    ANYWHERE,
    AT_BORDER,
    AT_END,
    AT_FAULT,
    BORDERS,
    FITTING,
    MATCH,
    SAME_LENGTH,
    WHOLE_RUN,
)
from solver.line.problem import Problem
from solver.terms.definitions import Neighbours, Places, Runs

TICKETS = 512
EVEN_SHARE = 0.15
MEMORY = 0.8
# A move that leaves the cost as it is still explores a plateau, and counts as this many temperatures.
FLAT_MOVE = 0.05
# Below 1, so that a lucky type does not crowd out the others.
KEENNESS = 0.6
# Near moves mostly undo each other. Where far ones are sifted for the whole cost, the near ones' merit is cut to this.
NEAR_WORTH = 0.2
FEW_UNITS = 64

# (shortest piece, longest piece, partner, turn the middle)
_SWAP, _INSERT, _REVERSE = (1, 1, 1, 0), (1, 1, 0, 0), (0, 0, 0, 1)
_SHAPES = [
    _SWAP,
    _INSERT,
    _REVERSE,
    (2, 4, SAME_LENGTH, 0),
    (2, 4, 0, 0),
    (1, 4, ANY_LENGTH, 0),
    (5, 24, SAME_LENGTH, 0),
    (5, 24, 0, 0),
]
# With changeovers: (shape, aim, match)
_BATCHING = [
    *((shape, ANYWHERE, ALIKE) for shape in _SHAPES[:6]),
    *((shape, AT_FAULT, ALIKE) for shape in _SHAPES[:3]),
    *((shape, AT_BORDER, match) for shape in _SHAPES[:3] for match in (ALIKE, BORDERS)),
    ((2, 8, 0, 0), AT_BORDER, ALIKE),
    ((2, 8, SAME_LENGTH, 0), AT_BORDER, BORDERS),
    ((2, 8, ANY_LENGTH, 0), AT_BORDER, BORDERS),
    *(
        ((WHOLE_RUN, runs, partner, 0), AT_BORDER, BORDERS)
        for runs in (1, 4)
        for partner in (0, SAME_LENGTH, WHOLE_RUN)
    ),
    *(((WHOLE_RUN, 1, partner, 0), AT_BORDER, ALIKE) for partner in (0, ANY_LENGTH)),
]


def _are_sifted(problem: Problem, has_lanes: bool) -> bool:
    return has_lanes and problem.units > FEW_UNITS


def goes_by_stations(problem: Problem, has_lanes: bool) -> bool:
    """Otherwise a far move that suits no station may pay, by mending a rule."""
    return _are_sifted(problem, has_lanes) and all(isinstance(term, Places) for term in problem.terms)


def _rows(problem: Problem, has_lanes: bool) -> list[tuple[int, ...]]:
    units = problem.units
    near, far = ([one for one in group if 2 * one < units] + [units] for group in ((8, 48), (32, 128)))
    general = [(shape, aim) for shape in _SHAPES for aim in (ANYWHERE, AT_FAULT) if shape[0] < units]
    by_stations = goes_by_stations(problem, has_lanes)
    # One unit's move is enough for a due date.
    rows: list[tuple[int, ...]] = [
        (*shape, distance, aim, ALL)
        for shape, aim in general
        for distance in (near[:1] if by_stations and not (problem.terms and shape in (_SWAP, _INSERT)) else near)
    ]
    if _are_sifted(problem, has_lanes):
        rows += [(*shape, distance, aim, FITTING) for shape, aim in general for distance in far]
    if any(isinstance(term, Neighbours | Runs) for term in problem.terms):
        rows += [(*shape, one, aim, match) for shape, aim, match in _BATCHING for one in near if shape[0] < units]
    return rows + [(*shape, min(units, 200), AT_END, ALL) for shape in (_SWAP, _INSERT, _REVERSE)]


class MoveSelection:
    """Adaptive: each type of move gets work in proportion to how far its recent work has moved the cost."""

    def __init__(self, problem: Problem, *, has_lanes: bool) -> None:
        rows = _rows(problem, has_lanes)
        self.table: Longs = np.array(rows, np.int64)
        self._tally = np.zeros((len(rows), 5))
        self._tally[:, WORK] = self._tally[:, TRIED] = 1
        self._scan = np.where(self.table[:, AIM] == AT_END, 1, SCAN)
        self._merit = np.ones(len(rows))
        self._worth = np.where((self.table[:, MATCH] != FITTING) & goes_by_stations(problem, has_lanes), NEAR_WORTH, 1)

    def record(self, tally: Floats) -> None:
        self._tally = MEMORY * self._tally + tally + 1e-9
        moved = self._tally[:, DISTANCE_MOVED] + FLAT_MOVE * self._tally[:, ACCEPTED]
        self._merit = self._worth * (moved / self._tally[:, WORK]) ** KEENNESS

    def lottery(self) -> Longs:
        share = EVEN_SHARE / len(self._merit) + (1 - EVEN_SHARE) * self._merit / self._merit.sum()
        scans = share * self._tally[:, TRIED] / self._tally[:, WORK] / self._scan
        tickets = np.maximum(1, np.rint(TICKETS * scans / scans.sum())).astype(np.int64)
        return np.repeat(np.arange(len(tickets)), tickets)
