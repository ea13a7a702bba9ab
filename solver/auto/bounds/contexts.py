"""Short runs of units, and what the next unit pays at least after each.

A *context* is the last few units launched. A unit pays at least what it would if every operator had been at the border
when that run began. Contexts form a tree that is grown only where a longer memory matters, and after each unit the line
is in the longest context that its end matches, as in Aho and Corasick's automaton.

A gauge that is overloaded on the whole has a backlog that no short run shows. There, utility time is a constant plus
the time lost in waiting. So such a gauge is *mirrored*: it counts the waits, from operators who are furthest behind.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.gauges import Gauges

ROOT, ORIGIN = 0, 1  # no memory at all, and the line's true start


class Contexts:
    """`pay`, `end` and `goto` are by [context, model]. All that the gauges pay is at least `constant` plus those."""

    def __init__(self, gauges: Gauges, demand: Ints) -> None:
        self._gauges, ahead = gauges, gauges.start + demand @ gauges.step
        self.mirrored = ahead > gauges.last_room
        self.constant = float(ahead @ self.mirrored)
        self._step = np.where(self.mirrored, -gauges.step, gauges.step)
        self._start, self._depth = np.zeros((0, len(gauges.room))), np.zeros(0, np.int32)
        self._child = np.zeros((0, len(demand)), np.int32)
        self.pay, self.end, self._next_starts = (np.zeros((0, len(demand))) for _ in range(3))
        self._append(np.stack((np.zeros_like(gauges.start), self._mirror(gauges.start))), np.arange(2, dtype=np.int32))
        self._link()

    def __len__(self) -> int:
        return len(self._depth)

    def forgetful(self) -> np.ndarray:
        """By [context, model]: whether a longer context would know of later starts after that unit."""
        return (self._child < 0) & (self._next_starts > self._start.sum(axis=1)[self.goto] * (1 + 1e-9))

    def extend(self, contexts: Ints, models: Ints) -> None:
        """Add the contexts that follow each of these with its model."""
        self._child[contexts, models] = len(self) + np.arange(len(contexts))
        self._append(
            np.clip(self._start[contexts] + self._step[models], 0.0, self._gauges.room), self._depth[contexts] + 1
        )
        self._link()

    def _mirror(self, start: Floats) -> Floats:
        """Starts counted from the other border in the mirrored gauges."""
        return np.where(self.mirrored, self._gauges.room - start, start)

    def _append(self, start: Floats, depth: Ints) -> None:
        """Store new contexts, with what each model pays after them."""
        gauges, real = self._gauges, self._mirror(start)
        pay, end, next_starts = np.empty((3, len(start), len(self._step)))
        for model, (step, real_step) in enumerate(zip(self._step, gauges.step, strict=True)):
            done = np.minimum(start + step, gauges.room)
            pay[:, model], next_starts[:, model] = (start + step - done).sum(axis=1), np.maximum(0.0, done).sum(axis=1)
            reach = real + real_step
            end[:, model] = np.maximum(0.0, reach - gauges.last_room) @ (1 - gauges.drift) + reach @ (
                gauges.drift - self.mirrored
            )
        self.pay, self.end = np.vstack((self.pay, pay)), np.vstack((self.end, end + gauges.last_extra))
        self._next_starts, self._start = np.vstack((self._next_starts, next_starts)), np.vstack((self._start, start))
        self._child = np.vstack((self._child, np.full(pay.shape, -1, np.int32)))
        self._depth = np.concatenate((self._depth, depth))

    def _link(self) -> None:
        """Where a context has no child for a model, it goes where its longest proper ending does."""
        self.goto, ending = np.zeros_like(self._child), np.full(len(self), ROOT)
        for depth in range(self._depth.max() + 1):
            level = np.flatnonzero(self._depth == depth)
            child, otherwise = self._child[level], self.goto[ending[level]]
            ending[child[child >= 0]] = otherwise[child >= 0]
            self.goto[level] = np.where(child >= 0, child, otherwise)
