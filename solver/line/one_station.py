"""The utility work that each unit of a sequence is expected to need at one station."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.line.times import times_at, times_of
from solver.orders.kinds import Kinds
from solver.plant.line import Line, Plant
from solver.plant.parts import Order

DAYS = 1_000
# The fields of a plant that the figures depend on.
WORK_FIELDS = {
    "launch_interval",
    "conveyor_speed",
    "variance_ratio",
    "distribution",
    "stations",
    "models",
    "extra_times",
}


def expected_utility(plant: Plant, units: Sequence[Order], station: int) -> Floats:
    """For each unit, as the mean of simulated days. A unit of a model that the plant lacks needs no work.

    A unit's figure does not depend on the units after it.
    """
    known = {model.name for model in plant.models}
    made = [at for at, unit in enumerate(units) if unit.model in known]
    mean, std_dev = np.zeros((2, len(units)))
    if made:
        models = [model.model_copy(update={"earliest": None, "latest": None}) for model in plant.models]
        work = {"models": models, "orders": [units[at] for at in made], "ongoing": True}
        line = Line.model_construct(**dict(plant) | work | {"rules": [], "breaks": [], "shifts": [], "closed": []})
        kinds = Kinds(line)
        mean[made], std_dev[made] = (one[kinds.of_lot[len(models) :], station] for one in times_of(line, kinds.units))
    limit = plant.stations[station].length / plant.conveyor_speed
    draw, start, utility = np.random.default_rng(0), np.zeros(DAYS), np.zeros(len(units))
    for at in range(len(units)):
        finish = start + times_at(plant.distribution, mean[at], std_dev[at], draw.standard_normal(DAYS))
        done = np.minimum(finish, limit)
        utility[at], start = (finish - done).mean(), np.maximum(0.0, done - (plant.launch_interval or 0.0))
    return utility * plant.stations[station].operators
