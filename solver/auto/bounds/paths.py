"""Cheapest paths through the contexts, where each model has a price that is taken off what it pays."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling.jit import kernel
from solver.compiling.simd import cell, entry


@kernel
def cheapest_rests(value: Floats, goto: Ints, pay: Floats, end: Floats, price: Floats, path: Ints, origin: int) -> None:
    """`value[k, context]` becomes the least for k + 1 more units, and `path` the cheapest line from `origin`."""
    contexts, models = goto.shape
    for row in range(len(value)):
        for context in range(contexts):
            least = np.inf
            for model in range(models):
                rest = cell(value, row - 1, cell(goto, context, model)) if row else 0.0
                least = min(least, cell(pay if row else end, context, model) - entry(price, model) + rest)
            value[row, context] = least
    for position in range(len(value)):
        row, least = len(value) - 1 - position, np.inf
        for model in range(models):
            cost = pay[origin, model] + value[row - 1, goto[origin, model]] if row else end[origin, model]
            if cost - price[model] < least:
                least, path[position] = cost - price[model], model
        origin = goto[origin, path[position]]


@kernel
def cheapest_through(through: Floats, reached: Floats, value: Floats, goto: Ints, pay: Floats, price: Floats) -> None:
    """The cheapest line that takes each [context, model]. `reached` is infinite but for the origin in its first row."""
    contexts, models = goto.shape
    for position in range(len(value) - 1):
        now, following, row = reached[position % 2], reached[1 - position % 2], len(value) - 2 - position
        for context in range(contexts):
            before, now[context] = now[context], np.inf
            for model in range(models if before < np.inf else 0):
                cost, target = before + pay[context, model] - price[model], goto[context, model]
                following[target] = min(following[target], cost)
                through[context, model] = min(through[context, model], cost + value[row, target])
