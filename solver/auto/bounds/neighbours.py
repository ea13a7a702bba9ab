"""A bound from what units cost their near neighbours, at all stations together.

A unit pays at least what it would if every operator had been at the border a few units earlier. With that short memory
the cheapest line is a shortest path. The path is free to ignore the demand, but each model has a price, and the prices
are tuned until it no longer wants to (a Lagrangian relaxation). Any prices give a valid bound.
"""

from collections.abc import Callable, Iterator

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.lanes import Lanes
from solver.compiling.jit import kernel
from solver.compiling.simd import DOUBLES, load, minimum, spread, store

LEAST_STEPS = 40
MOST_STEPS = 400
MOST_CELLS = 4_000_000
# Neither building the paths nor one search of them can be interrupted. In about nanoseconds.
LONGEST_STEP = 1.5e8


def neighbour_bounds(
    lanes: Lanes, demand: Ints, target: float, work: float, done: Callable[[], bool]
) -> Iterator[float]:
    """Rising bounds on what the lanes pay, without the constant. `target` is what a known sequence pays."""
    models, units, best = len(demand), int(demand.sum()), -np.inf
    price = np.zeros(models)
    for memory in range(1, units):
        states = models**memory
        step_work = units * states * (models + 8) * 0.6 + 30_000
        build_work = 12.0 * states * models * len(lanes.room)
        cells = states * max(units, models, 2 * len(lanes.room))
        if models < 2 or cells > MOST_CELLS or max(build_work, step_work) > LONGEST_STEP:
            return
        if build_work + LEAST_STEPS * step_work > work or done():
            return
        # Short memories are cheap, and hand good prices on. The longest that fits gets what is left.
        last = (build_work + LEAST_STEPS * step_work) * models > 0.7 * work
        steps = int(min(MOST_STEPS, (work - build_work) * (1 if last else 0.3) / step_work))
        work -= build_work + steps * step_work
        path = _Path(lanes, units, memory)
        value, direction = path.cheapest(price, demand)
        stride = 0.3 if memory == 1 else 0.1
        for _ in range(steps):
            if value > best:
                best = value
                yield best
            if done() or value >= target or not direction.any():
                break
            # The volume algorithm: step from the best prices along a running mean of the shortfalls.
            trial = price + stride * (target - value) / max(float(direction @ direction), 1e-9) * direction
            found, shortfall = path.cheapest(trial, demand)
            gap = shortfall - direction
            share = np.clip(-float(direction @ gap) / max(float(gap @ gap), 1e-9), 0.02, 0.3)
            direction = direction + share * gap
            if found > value:
                price, value, stride = trial, found, min(2.0, 1.5 * stride)
            else:
                stride *= 0.85
        if value > best:
            best = value
            yield best


class _Path:
    """A state is the last `memory` models as digits, the oldest first."""

    def __init__(self, lanes: Lanes, units: int, memory: int) -> None:
        models = len(lanes.step)
        real, least, self._opening = lanes.start[None], np.zeros((1, len(lanes.room))), np.zeros(1)
        for _ in range(memory):
            reach = real[:, None] + lanes.step
            self._opening = (self._opening[:, None] + np.maximum(0.0, reach - lanes.room).sum(axis=2)).ravel()
            real = np.clip(reach, 0.0, lanes.room).reshape(len(self._opening), -1)
            least = np.clip(least[:, None] + lanes.step, 0.0, lanes.room).reshape(len(self._opening), -1)
        self._digits = np.indices((models,) * memory).reshape(memory, -1)
        self._pay = np.zeros((len(least), models + DOUBLES))
        self._end = np.empty((len(least), models))
        for model in range(models):
            one = lanes.for_models(np.array([model], np.int32))
            self._pay[:, model] = np.maximum(0.0, least + one.step - lanes.room).sum(axis=1)
            self._end[:, model] = one.ending(least).sum(axis=1) + one.last_extra
        self._value = np.empty((units - memory, len(least) + DOUBLES))

    def cheapest(self, price: Floats, demand: Ints) -> tuple[float, Floats]:
        """The bound at these prices, and by how much the cheapest path falls short of each demand."""
        states, models = self._end.shape
        self._value[0, :states] = self._opening - price[self._digits].sum(axis=0)
        used = np.zeros(models)
        cost, opening = _shortest(self._value, self._pay, self._end, np.append(price, np.zeros(DOUBLES))[None], used)
        used += np.bincount(self._digits[:, opening], minlength=models)
        return cost + float(price @ demand), demand - used


@kernel
def _shortest(value: Floats, pay: Floats, end: Floats, price: Floats, used: Floats) -> tuple[float, int]:
    """Fill `value` from its first row. Counts the path's later models in `used`; returns its cost and first state."""
    states, models = end.shape
    tails = states // models
    for row in range(1, len(value)):
        for tail in range(tails):
            # A vector may spill into the next tail's cells, which are written afterwards.
            for model in range(0, models, DOUBLES):
                least = spread(np.inf)
                for state in range(tail, states, tails):
                    least = minimum(spread(value[row - 1, state]) + load(pay, state, model), least)
                store(value, row, tail * models + model, least - load(price, 0, model))
    cost, state, last = np.inf, 0, 0
    for final in range(states):
        for model in range(models):
            if value[-1, final] + end[final, model] - price[0, model] < cost:
                cost, state, last = value[-1, final] + end[final, model] - price[0, model], final, model
    used[last] += 1
    for row in range(len(value) - 1, 0, -1):
        tail, model, lowest = state // models, state % models, np.inf
        used[model] += 1
        for before in range(tail, states, tails):
            if value[row - 1, before] + pay[before, model] < lowest:
                lowest, state = value[row - 1, before] + pay[before, model], before
    return cost, state
