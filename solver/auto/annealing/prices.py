"""What the annealer charges for breaking a hard rule.

At an infinite price a rule is a wall, and a sequence that breaks it once can be stuck there. So each has a small price
of its own, which rises while it is broken and falls while it is not. That pushes a breach on to the rules that have
room for it.
"""

import numpy as np

from solver.arrays import Floats
from solver.auto.annealing.stages import Stage

# The least and the most, in dearest steps of the soft rules and stations, or in breaches where nothing else costs.
BESIDE_COSTS, ALONE = (6.0, 1e4), (1.0, 8.0)
RISE, FALL = 1.1, 0.98


class Prices:
    def __init__(self, stage: Stage) -> None:
        terms, steps = stage.problem.terms, [tier.dearest for tier in stage.tiers if not tier.is_hard]
        self._least, self._most = [limit * steps[0] for limit in BESIDE_COSTS] if steps else ALONE
        self._is_hard = np.array([term.price is None for term in terms], bool)
        self._prices = np.where(self._is_hard, self._least, stage.problem.table.price)

    def of_terms(self, *, strict: bool) -> Floats:
        return np.where(self._is_hard & strict, self._most, self._prices)

    def steer(self, amounts: Floats) -> None:
        steered = np.clip(self._prices * np.where(amounts > 0, RISE, FALL), self._least, self._most)
        self._prices = np.where(self._is_hard, steered, self._prices)
