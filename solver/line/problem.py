"""A validated instance as the arrays that every solver reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from solver.arrays import Floats, Ints
from solver.rules.table import RuleTable, build_rule_table
from solver.schema.instance import Instance


@dataclass(frozen=True, eq=False)
class Problem:
    """Models are rows and stations are columns. A sequence is an int32 array of model rows. Nothing writes to it."""

    instance: Instance
    demand: Ints
    mean: Floats
    std_dev: Floats
    times: Floats  # planning times
    limit: Floats  # time that a unit spends in each station
    last_limit: Floats
    utility_cost: Floats
    idle_cost: Floats
    fixed_cost: Floats  # the `paper` horizon's constant
    previous: Ints
    frozen: Ints
    rules: RuleTable

    @classmethod
    def from_instance(cls, instance: Instance) -> "Problem":
        models, stations = instance.models, instance.stations
        mean = np.array([model.mean for model in models], np.float64)
        std_dev = np.sqrt(instance.variance_ratio * mean)
        for row, model in enumerate(models):
            if model.std_dev is not None:
                std_dev[row] = model.std_dev
            elif model.variance is not None:
                std_dev[row] = np.sqrt(model.variance)
        limit = np.array([station.length for station in stations], np.float64) / instance.conveyor_speed
        interval = np.full_like(limit, instance.launch_interval)
        utility_cost = _costs((station.utility_cost for station in stations), instance.utility_cost)
        previous = _rows(instance, instance.previous)
        return cls(
            instance=instance,
            demand=np.array(instance.demands, np.int32),
            mean=mean,
            std_dev=std_dev,
            times=mean + NormalDist().inv_cdf(instance.confidence) * std_dev,
            limit=limit,
            last_limit={"cyclic": np.minimum(limit, interval), "open": limit, "paper": interval}[instance.horizon],
            utility_cost=utility_cost,
            idle_cost=_costs((station.idle_cost for station in stations), instance.idle_cost),
            fixed_cost=utility_cost * (np.cumsum(limit) - limit) * (instance.horizon == "paper"),
            previous=previous,
            frozen=_rows(instance, instance.frozen),
            rules=build_rule_table(instance, previous),
        )

    @cached_property
    def units(self) -> int:
        return int(self.demand.sum())

    @property
    def stations(self) -> int:
        return len(self.limit)

    @property
    def launch_interval(self) -> float:
        return float(self.instance.launch_interval)

    @property
    def cyclic(self) -> bool:
        return self.instance.horizon == "cyclic"

    @property
    def has_rules(self) -> bool:
        """Frozen and previous units alone do not count: they only move the start."""
        return bool(self.instance.rules) or self.rules.has_windows

    @cached_property
    def free_demand(self) -> Ints:
        """The demand that is not frozen."""
        return (self.demand - np.bincount(self.frozen, minlength=len(self.demand))).astype(np.int32)

    @cached_property
    def has_spread(self) -> bool:
        return bool(self.std_dev[self.demand > 0].any() or self.std_dev[np.unique(self.previous)].any())

    @cached_property
    def start(self) -> Floats:
        """Where the previous units leave each operator, at planning times."""
        return self.start_after(self.times[model] for model in self.previous)

    def start_after(self, times: Iterable[Floats]) -> Floats:
        start = np.zeros(self.stations)
        for row in times:
            start = np.maximum(0.0, np.minimum(start + row, self.limit) - self.launch_interval)
        return start

    def rows(self, names: Iterable[str]) -> Ints:
        return _rows(self.instance, names)

    def line(self, sequence: Ints) -> Ints:
        """The sequence behind the previous units that rules can see."""
        return np.concatenate((self.rules.history, sequence))


def _costs(overrides: Iterable[float | None], default: float) -> Floats:
    return np.array([default if cost is None else cost for cost in overrides], np.float64)


def _rows(instance: Instance, names: Iterable[str]) -> Ints:
    """Names that are no model's are left out: an old plan may hold orders that have since been removed."""
    row = {model.name: index for index, model in enumerate(instance.models)}
    return np.array([row[name] for name in names if name in row], np.int32)
