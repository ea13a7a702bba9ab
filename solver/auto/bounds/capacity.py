"""What must be paid because a station has more work than time."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.gauges import Gauges


def beyond_capacity(gauges: Gauges, demand: Ints) -> Floats:
    """The least that each gauge pays, the ending included."""
    ahead = gauges.start + demand @ gauges.step
    lightest = gauges.step[demand > 0].min(axis=0)
    return (1 - gauges.drift) * np.maximum(0.0, ahead - gauges.last_room) + gauges.drift * np.maximum(ahead, lightest)


def capacity_bound(gauges: Gauges, demand: Ints) -> float:
    """Work that fits from no start is in the constant. To it add the overloads, or else the cheapest last unit."""
    overloaded = beyond_capacity(gauges, demand).sum() + gauges.last_extra[demand > 0].min()
    ending = (gauges.ending(0.0).sum(axis=1) + gauges.last_extra)[demand > 0].min()
    return gauges.constant + float(max(overloaded, ending))
