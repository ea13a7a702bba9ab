"""What the annealer charges for breaking a hard rule, and for lateness.

At an infinite price a rule is a wall, and a sequence that breaks it once can be stuck there. So each has a small price
of its own, which rises while it is broken and falls while it is not. That pushes a breach on to the rules that have
room for it.

While the stations are hot, a unit drifts past its due date for a small gain. It finds no way back once they have set,
since the places ahead are taken. So lateness starts dearer than it is.
"""

import numpy as np

from solver.arrays import Floats
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import Stage
from solver.terms.definitions import Places


class Prices:
    def __init__(self, stage: Stage, parameters: Parameters) -> None:
        self._parameters = parameters
        if soft_steps := [tier.dearest for tier in stage.tiers if not tier.is_hard]:
            self._least, self._most = np.multiply(parameters.hard_price, soft_steps[0])
        else:
            self._least, self._most = parameters.hard_price_alone
        self._is_hard = np.array([term.price is None for term in stage.problem.terms], bool)
        self.of_terms: Floats = np.where(self._is_hard, self._least, stage.problem.table.price)
        is_lateness = np.array([isinstance(term, Places) and term.is_lateness for term in stage.problem.terms], bool)
        self._first_factors = np.where(is_lateness & (stage.tiers[-1].station_step > 0), parameters.lateness_price, 1.0)

    def at(self, progress: float) -> Floats:
        """Of each term, at this point of a cooling."""
        return self.of_terms * self._first_factors ** max(0.0, 1 - progress / self._parameters.knee)

    def steer(self, amounts: Floats) -> None:
        """Raise the price of each hard term that has an amount, and lower the other hard ones'."""
        factors = np.where(amounts > 0, self._parameters.price_rise, self._parameters.price_fall)
        steered = np.clip(self.of_terms * factors, self._least, self._most)
        self.of_terms = np.where(self._is_hard, steered, self.of_terms)
