"""What must be paid because a station has more work than time."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.lanes import Lanes


def beyond_capacity(lanes: Lanes, demand: Ints) -> Floats:
    """The least that each lane pays, the ending included."""
    ahead = lanes.start + demand @ lanes.step
    lightest = lanes.step[demand > 0].min(axis=0)
    return (1 - lanes.drift) * np.maximum(0.0, ahead - lanes.last_room) + lanes.drift * np.maximum(ahead, lightest)


def capacity_bound(lanes: Lanes, demand: Ints) -> float:
    """Work that fits from no start is in the constant. To it add the overloads, or else the cheapest last unit."""
    overloaded = beyond_capacity(lanes, demand).sum() + lanes.last_extra[demand > 0].min()
    ending = (lanes.ending(0.0).sum(axis=1) + lanes.last_extra)[demand > 0].min()
    return lanes.constant + float(max(overloaded, ending))
