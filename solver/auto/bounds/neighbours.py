"""A bound from what units cost their near neighbours, at all stations together.

With a short memory the cheapest line is a shortest path through `Contexts`. The path is free to ignore the demand, but
each model has a price, and the prices are tuned until it no longer wants to (a Lagrangian relaxation). Any prices give
a valid bound. Then the contexts on the cheapest paths are made longer, and so on in turn.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.bounds.contexts import ORIGIN, ROOT, Contexts
from solver.auto.bounds.paths import cheapest_rests, cheapest_through
from solver.auto.gauges import Gauges

# A longer line is worked out for fewer units than this. Each further PERIOD adds at least what the last one did.
LONGEST_PATH, PERIOD = 128, 48
# In about nanoseconds. Neither growing the contexts nor one search of them can be interrupted.
EDGE_WORK, GAUGE_WORK, STEP_WORK, LONGEST_STEP = 2.0, 15.0, 60_000, 1.5e8
MOST_CONTEXTS = 40_000
FEWEST_STEPS, STEPS_PER_MODEL = 15, 2


class Guide(NamedTuple):
    """What the rest of a line pays at least: `value`, the prices of its units, and the mirrored gauges' work."""

    goto: Ints
    value: Floats  # [units left − 1, context]
    price: Floats
    mirrored: Floats  # [gauge]: 1 or 0


class NeighbourBound:
    """On what the gauges pay, without their constant. Each call of `tighten` goes on where the last one stopped."""

    def __init__(self, gauges: Gauges, demand: Ints) -> None:
        self._gauges, self._demand, units = gauges, demand, int(demand.sum())
        self._periods = max(0, (units - LONGEST_PATH + PERIOD) // PERIOD)
        self._length = units - PERIOD * self._periods
        self._contexts: Contexts | None = None
        self._price, self._direction, self._value = np.zeros(len(demand)), np.zeros(len(demand)), -np.inf
        self._stride, self._steps_left, self._credit = 0.3, 0, 0.0
        self.is_spent = not len(gauges.room) or len(demand) < 2 or self._most_contexts() < len(demand) + 2

    def tighten(self, target: float, work: float, done: Callable[[], bool]) -> Iterator[float]:
        """Rising bounds. `target` is what a known sequence pays. Work that is too little for a step is saved up."""
        self._credit += work
        while not self.is_spent and self._value < target and self._credit > self._next_work() and not done():
            self._credit -= self._next_work()
            before = self._value
            if self._steps_left:
                self._steps_left -= 1
                self._step(target)
            else:
                self._grow()
            if self._value > before:
                yield self._value

    def guide(self) -> Guide | None:
        """None for a long line, or before any work."""
        if self._contexts is None or self._periods:
            return None
        return Guide(
            self._contexts.goto, self._rests(self._price)[0], self._price, self._contexts.mirrored.astype(np.float64)
        )

    def _most_contexts(self) -> int:
        """As many as one step of the search can afford."""
        per_context = len(self._demand) * max(EDGE_WORK * self._length, GAUGE_WORK * len(self._gauges.room) / 2)
        return min(MOST_CONTEXTS, int(LONGEST_STEP / per_context))

    def _next_work(self) -> float:
        """What the next step will cost."""
        edges = len(self._demand) * (len(self._contexts) if self._contexts else len(self._demand))
        search = STEP_WORK + EDGE_WORK * edges * self._length
        return search if self._steps_left else 4 * search + GAUGE_WORK * edges * len(self._gauges.room)

    def _grow(self) -> None:
        """Lengthen the memory where the cheapest paths run."""
        models = len(self._demand)
        if (contexts := self._contexts) is None:
            contexts = self._contexts = Contexts(self._gauges, self._demand)
            contexts.extend(np.full(models, ROOT, np.int32), np.arange(models, dtype=np.int32))
        else:
            through, reached = np.full(contexts.pay.shape, np.inf), np.full((2, len(contexts)), np.inf)
            reached[0, ORIGIN] = 0.0
            cheapest_through(through, reached, self._rests(self._price)[0], contexts.goto, contexts.pay, self._price)
            edges = np.flatnonzero(contexts.forgetful() & (through < np.inf))
            count = min(max(10, len(contexts) // 3), self._most_contexts() - len(contexts))
            chosen = edges[np.argsort(through.ravel()[edges], kind="stable")[:count]]
            self.is_spent = not len(chosen) and self._stride < 1e-3
            contexts.extend(*np.divmod(chosen.astype(np.int32), np.int32(models)))
            self._stride = max(self._stride, 0.05 * bool(len(chosen)))
        value, self._direction = self._cheapest(self._price)
        self._value, self._steps_left = max(self._value, value), FEWEST_STEPS + STEPS_PER_MODEL * models

    def _step(self, target: float) -> None:
        """The volume algorithm: step from the best prices along a running mean of the shortfalls."""
        direction = self._direction
        trial = (
            self._price + self._stride * (target - self._value) / max(float(direction @ direction), 1e-9) * direction
        )
        found, shortfall = self._cheapest(trial)
        gap = shortfall - direction
        self._direction = direction + np.clip(-float(direction @ gap) / max(float(gap @ gap), 1e-9), 0.02, 0.3) * gap
        if found > self._value:
            self._price, self._value, self._stride = trial, found, min(2.0, 1.5 * self._stride)
        else:
            self._stride *= 0.85

    def _rests(self, price: Floats) -> tuple[Floats, Ints]:
        """The cheapest rest from each position and context at these prices, and the cheapest path."""
        assert self._contexts
        contexts, path = self._contexts, np.zeros(self._length, np.int32)
        value = np.empty((self._length, len(contexts)))
        cheapest_rests(value, contexts.goto, contexts.pay, contexts.end, price, path, ORIGIN)
        return value, path

    def _cheapest(self, price: Floats) -> tuple[float, Floats]:
        """The bound at these prices, and by how much the cheapest path falls short of each demand."""
        assert self._contexts
        value, path = self._rests(price)
        bound, used = value[-1, ORIGIN], np.bincount(path, minlength=len(price))
        if self._periods:
            bound += self._periods * (value[-1] - value[-1 - PERIOD]).min()
            used += self._periods * np.bincount(path[(len(path) - PERIOD) // 2 :][:PERIOD], minlength=len(price))
        # The margin is for rounding, where large prices cancel.
        bound += price @ self._demand + self._contexts.constant - 1e-13 * (np.abs(price) @ self._demand)
        return float(bound), (self._demand - used).astype(np.float64)
