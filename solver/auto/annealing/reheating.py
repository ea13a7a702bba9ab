"""How hot to reheat a good sequence: enough to improve it, and not so much that it becomes random.

No one temperature does for all lines. But each gains most when about two fifths of its neighbours stay together.
Two kinds of line restart hot each time instead: those with plateaus, where units change places for nothing, and those
with many like units. Their good neighbours meet again however hot it was, so what stays together says nothing.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.cooling import Cooling
from solver.auto.annealing.loop import ACCEPTED, UPHILL
from solver.auto.annealing.thermostats import affordable_steps

# In typical steps. Rules refuse most moves, so a line that has any needs more heat to move at all.
FIRST, FIRST_WITH_RULES, FIRST_IF_CONFINED, COLDEST, HOTTEST = 0.17, 0.27, 0.4, 0.01, 0.6
# Confined units have few places to go, and stay together at a heat that would scatter others.
KEPT, KEPT_IF_CONFINED, KEENNESS = 0.45, 0.25, 0.4
# On a plateau, more moves than this are made for each that goes uphill. That says nothing of confined units, as
# orders of one model change places for nothing on any line.
FLAT = 8
# The typical unit is one of no more than this many of its kind.
MOST_ALIKE = 3


class Reheating:
    def __init__(self, chain: Chain) -> None:
        self._chain, stage, kinds = chain, chain.stage, chain.free_kinds
        alike = np.bincount(kinds)[kinds].mean()
        self._kept = KEPT_IF_CONFINED if stage.is_confined else KEPT
        self._flat = math.inf if stage.is_confined else FLAT
        first = FIRST_IF_CONFINED if stage.is_confined else FIRST_WITH_RULES if stage.problem.has_rules else FIRST
        self._step = stage.tiers[-1].typical_step
        self.temperature = None if alike > MOST_ALIKE else first * self._step

    def heated(self, cooling: Cooling) -> Cooling:
        if self.temperature is not None:
            self.temperature = min(self.temperature, affordable_steps(self._chain.work_per_unit(cooling)) * self._step)
        return replace(cooling, reheat=self.temperature)

    def learn(self, before: Ints) -> None:
        """From the chain's latest cooling, and its kinds of unit before that."""
        chain = self._chain
        if self.temperature is None or chain.tally[ACCEPTED] > self._flat * (chain.tally[UPHILL] + 12):
            self.temperature = None
            return
        old, new = _neighbours(before), _neighbours(chain.free_kinds)
        change = max(0.5, (len(old & new) / max(1, len(old)) / self._kept) ** KEENNESS)
        self.temperature = min(max(self.temperature * change, COLDEST * self._step), HOTTEST * self._step)


def _neighbours(kinds: Ints) -> set[frozenset[int]]:
    return set(map(frozenset, pairwise(kinds.tolist())))
