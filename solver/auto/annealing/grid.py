"""Gauges rounded to the 16-bit grid that the annealer works on. Only its choices depend on this rounding."""

import math

import numpy as np

from solver.arrays import Floats, Ints, Shorts, padded
from solver.auto.annealing.track import Grid
from solver.auto.gauges import Gauges
from solver.compiling.simd import SHORTS

# A start, a step and a need must add up without overflow.
WIDEST_ROOM = 10_900


def choose_scale(rooms: Floats) -> float:
    """Grid units per unit of cost. One digit times a power of ten, so that round data stay exact and ties stay ties."""
    scale = WIDEST_ROOM / max(float(rooms.max(initial=0.0)) or 1.0, 1e-200)
    power = 10.0 ** math.floor(math.log10(scale))
    return math.floor(scale / power) * power


def to_grid(values: Floats, scale: float) -> np.ndarray:
    """Costs in whole grid units, cut off at the widest room."""
    return np.rint(values * scale).clip(-WIDEST_ROOM, WIDEST_ROOM).astype(np.int16)


def build_grid(gauges: Gauges) -> Grid:
    """With one row for each model."""
    scale = choose_scale(gauges.room)
    step, edge = to_grid(gauges.step, scale), to_grid(edges(gauges), scale)
    return assemble_grid(step, edge, gauges.drift, gauges.last_extra, np.arange(len(step), dtype=np.int32), scale)


def edges(gauges: Gauges) -> Floats:
    """The rows of `Grid.edge`, before rounding."""
    return np.stack((gauges.room, gauges.start, gauges.room - gauges.last_room))


def assemble_grid(step: Shorts, edge: Shorts, drift: Floats, last_extra: Floats, model: Ints, scale: float) -> Grid:
    """Pad the gauges to whole vectors. Where only the last unit matters, one vector of empty gauges carries that."""
    if step.shape[1] or np.ptp(last_extra) > 0:
        step, edge = padded(step, SHORTS), padded(edge, SHORTS)
    return Grid(step, edge, padded(drift, SHORTS), last_extra * scale, model, scale)
