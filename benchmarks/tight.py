"""Car sequencing with hardly any room to spare, and a plain annealer to compare with."""

import time
from typing import Any

import numba
import numpy as np

from solver.arrays import Floats, Ints, Longs

RATIOS = ((1, 2), (2, 3), (1, 3), (2, 5), (1, 5))
CLASSES = 22


def tight_line(cars: int, seed: int) -> dict[str, Any]:
    """CSPLib's five ratios, each used to between 90 and 100 %, on random classes of car."""
    random = np.random.default_rng([cars, seed])
    share = np.array([most / span for most, span in RATIOS])
    wanted = np.ceil(cars * share * random.uniform(0.9, 0.99, len(RATIOS)))
    options, line = next(filter(None, (_mix(cars, wanted, random) for _ in range(1_000))))
    return {
        "horizon": "open",
        "models": [
            {
                "name": f"C{index}",
                "demand": int((line == index).sum()),
                "features": {f"O{at}": True for at in np.flatnonzero(row)},
            }
            for index, row in enumerate(options)
        ],
        "rules": [
            {"type": "spacing", "feature": f"O{at}", "at_most": most, "in_any": span, "penalty": 1}
            for at, (most, span) in enumerate(RATIOS)
        ],
    }


def _mix(cars: int, wanted: Floats, random: np.random.Generator) -> tuple[Longs, Longs] | None:
    """Each class's options and each car's class. None if these classes do not add up to the wanted options."""
    classes = random.choice(np.arange(1, 2 ** len(RATIOS)), CLASSES, replace=False)
    options, line = classes[:, None] >> np.arange(len(RATIOS)) & 1, random.integers(CLASSES, size=cars)
    off = options[line].sum(axis=0) - wanted
    for car, other in zip(random.integers(cars, size=50 * cars), random.integers(CLASSES, size=50 * cars), strict=True):
        if np.abs(then := off + options[other] - options[line[car]]).sum() <= np.abs(off).sum():
            line[car], off = other, then
        if not off.any():
            return options, line
    return None


def plain_annealer(line: dict[str, Any], seconds: float, seed: int) -> int:
    """The fewest violations that swaps and reversals reach on one core, cooling from 0.25 to 0.1."""
    options = [sum(1 << int(name[1:]) for name in model["features"]) for model in line["models"]]
    cars = np.repeat(np.array(options, np.int32), [model["demand"] for model in line["models"]])
    np.random.default_rng(seed).shuffle(cars)
    cost = best = _violations(cars, 0, len(cars))
    _steps(cars.copy(), 1.0, cost, seed, 1)
    began = time.perf_counter()
    while (gone := (time.perf_counter() - began) / seconds) < 1 and best:
        cost, least = _steps(cars, 0.25 * 0.4**gone, cost, int(gone * 1e9), 50_000)
        best = min(best, least)
    return best


@numba.njit
def _violations(cars: Ints, first: int, stop: int) -> int:
    """In the windows that hold any of the cars [first, stop)."""
    violations = 0
    for option, (most, span) in enumerate(RATIOS):
        begin, held = max(0, first - span + 1), 0
        for index in range(begin, min(len(cars), stop + span - 1)):
            held += cars[index] >> option & 1
            if index - begin >= span - 1:
                violations += max(0, held - most)
                held -= cars[index - span + 1] >> option & 1
    return violations


@numba.njit
def _around(cars: Ints, one: int, other: int) -> int:
    if other - one < 5:
        return _violations(cars, one, other + 1)
    return _violations(cars, one, one + 1) + _violations(cars, other, other + 1)


@numba.njit
def _turn(cars: Ints, one: int, other: int, depth: int) -> None:
    for offset in range(min(depth, (other - one + 1) // 2)):
        cars[one + offset], cars[other - offset] = cars[other - offset], cars[one + offset]


@numba.njit
def _steps(cars: Ints, temperature: float, cost: int, seed: int, count: int) -> tuple[int, int]:
    """A reversal is judged with only its ends turned, since the windows within it keep their counts."""
    np.random.seed(seed)
    least = cost
    for step in range(count):
        one, other = np.random.randint(len(cars)), np.random.randint(len(cars))
        one, other, depth = min(one, other), max(one, other), 1 + 4 * (step & 1)
        change = -_around(cars, one, other)
        _turn(cars, one, other, depth)
        change += _around(cars, one, other)
        _turn(cars, one, other, depth)
        if change <= 0 or np.random.random() < np.exp(-change / temperature):
            _turn(cars, one, other, len(cars) if step & 1 else 1)
            cost += change
            least = min(least, cost)
    return cost, least
