"""Each kind of unit's processing times: its model's, and those of its options."""

import numpy as np

from solver.arrays import Floats
from solver.plant.line import Distribution, Plant
from solver.rules.units import Units


def times_of(instance: Plant, units: Units) -> tuple[Floats, Floats]:
    """Means and deviations of how long a unit takes, by [kind, station]: its work, shared among the operators."""
    mean = np.array([model.mean for model in instance.models], np.float64)
    std_dev = np.sqrt(instance.variance_ratio * mean)
    for row, model in enumerate(instance.models):
        if model.std_dev is not None:
            std_dev[row] = model.std_dev
        elif model.variance is not None:
            std_dev[row] = np.sqrt(model.variance)
    # Stations are rows here, since an option adds work at few of them.
    mean, std_dev = mean.T[:, units.model].copy(), std_dev.T[:, units.model].copy()
    for extra in instance.extra_times:
        picked = extra.picked(units)
        spreads = extra.std_dev or np.sqrt(instance.variance_ratio * np.array(extra.mean))
        for station, (more, spread) in enumerate(zip(extra.mean, spreads, strict=True)):
            if more or spread:
                mean[station] += more * picked
                std_dev[station] = np.sqrt(std_dev[station] ** 2 + spread**2 * picked)
    operators = operators_of(instance)
    mean[:, units.is_gap] = std_dev[:, units.is_gap] = 0.0
    return mean.T.copy() / operators, std_dev.T.copy() / operators


def operators_of(plant: Plant) -> Floats:
    return np.array([station.operators for station in plant.stations], np.float64)


def times_at(distribution: Distribution, mean: Floats, std_dev: Floats, score: Floats | float) -> Floats:
    """The times at the quantiles of standard normal scores."""
    if distribution == "normal":
        return np.maximum(0.0, mean + std_dev * score)
    shape = log_deviation(mean, std_dev)
    return mean * np.exp(shape * (score - shape / 2))


def log_deviation(mean: Floats, std_dev: Floats) -> Floats:
    """Of a lognormal time's logarithm. A time that is never negative and has a mean of 0 is always 0."""
    return np.sqrt(np.log1p((std_dev / np.maximum(mean, 1e-100)) ** 2)) * (mean > 0)
