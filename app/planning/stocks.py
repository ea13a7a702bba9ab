"""The parts that a saved line's hard supplies have for its next units."""

from bisect import bisect_right
from collections.abc import Hashable
from typing import cast

import numpy as np

from app.planning.facts import BookOrder
from app.planning.matching import amount_of
from app.planning.past import Past
from solver.clock import Clock
from solver.rules.supply import Supply
from solver.terms.definitions import tolerated


class Stocks:
    """They start as the launches have left them, and units then take their parts one after another."""

    def __init__(self, past: Past, clock: Clock) -> None:
        """Knows the supplies that the past has a tally of. `clock` must be able to look up every delivery."""
        self._setup, self._supplies = past.setup, []
        for index in past.tallies:
            if (rule := past.setup.plant.rules[index]).type == "supply" and rule.is_hard:
                arrivals = cast(Supply, past.counted(index, rule, clock)).arrivals(clock)
                self._supplies.append((rule, list(arrivals), tolerated(np.cumsum(list(arrivals.values()))).tolist()))
        self._used = [0.0] * len(self._supplies)
        self._by_order = any(rule.feature.casefold() == "order" for rule, _, _ in self._supplies)
        self._known: dict[Hashable, tuple[BookOrder, list[float]]] = {}

    def __bool__(self) -> bool:
        return bool(self._supplies)

    def lacking(self, order: BookOrder, position: int) -> Supply | None:
        """A supply that has too few parts left for a unit at this position, which counts from 0."""
        for use, used, (rule, positions, come) in zip(self._uses(order), self._used, self._supplies, strict=True):
            if use and used + use > come[bisect_right(positions, position) - 1]:
                return rule
        return None

    def take(self, order: BookOrder) -> None:
        self._used = [used + use for used, use in zip(self._used, self._uses(order), strict=True)]

    def _uses(self, order: BookOrder) -> list[float]:
        """Thousands of orders share a few sets of features. One order of each is kept, so that its `id` stays taken."""
        key = order.id if self._by_order else (order.model, id(order.features))
        if key not in self._known:
            rules = (rule for rule, _, _ in self._supplies)
            uses = [amount_of(self._setup, one, order.id, order.model, order.features) for one in rules]
            self._known[key] = order, uses
        return self._known[key][1]
