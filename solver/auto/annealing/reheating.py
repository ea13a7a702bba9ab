"""How hot to reheat a good sequence: enough to improve it, and not so much that it melts.

No one temperature does for all lines. But each gains most when about two fifths of its neighbours stay together.
Two kinds of line are melted each time instead: those with plateaus, where units change places for nothing, and those
with few models, whose best orders are patterns that only grow from the melt.
"""

import math

import numpy as np

from solver.arrays import Ints

# In typical steps. Rules refuse most moves, so a line that has any needs more heat to move at all.
FIRST, FIRST_WITH_RULES, COLDEST, HOTTEST = 0.17, 0.27, 0.01, 0.6
KEPT, KEENNESS = 0.45, 0.4
# On a plateau, more moves than this are made for each that goes uphill.
FLAT = 8
LONGEST_RUN = 3


class Reheating:
    def __init__(self, kinds: Ints, *, has_rules: bool) -> None:
        # Runs of this many units do not recur by chance.
        alike = float(((np.bincount(kinds) / len(kinds)) ** 2).sum())
        self._run = max(2, math.ceil(math.log(10 * len(kinds)) / max(0.1, -math.log(alike))))
        self.temperature = None if self._run > LONGEST_RUN else FIRST_WITH_RULES if has_rules else FIRST

    def learn(self, before: Ints, after: Ints, made: float, uphill: float) -> None:
        """From the kinds of unit before and after a cooling, and its moves."""
        if self.temperature is None or made > FLAT * uphill + 100:
            self.temperature = None
            return
        old, new = self._runs(before), self._runs(after)
        change = max(0.5, (len(old & new) / max(1, len(old)) / KEPT) ** KEENNESS)
        self.temperature = min(max(self.temperature * change, COLDEST), HOTTEST)

    def _runs(self, kinds: Ints) -> set[tuple[int, ...]]:
        """The same either way round."""
        return {min(run, run[::-1]) for run in zip(*(kinds[at:].tolist() for at in range(self._run)), strict=False)}
