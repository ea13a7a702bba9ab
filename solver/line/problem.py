"""A validated instance as the arrays that every solver reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np

from solver.arrays import Floats, Ints
from solver.rules.units import Units
from solver.schema.instance import Instance
from solver.terms.definitions import Level, Term
from solver.terms.table import Frame, Table, in_order, tabulate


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
    for_rules: Units
    terms: list[Term]  # of all rules, `in_order`. Those that cost nothing are left out.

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
        interval = np.full_like(limit, instance.launch_interval or 0.0)
        utility_cost = _costs((station.utility_cost for station in stations), instance.utility_cost)
        units = instance.as_units()
        terms = (term for rule in instance.rules for term, _ in rule.clauses(units))
        return cls(
            instance=instance,
            demand=units.demand,
            mean=mean,
            std_dev=std_dev,
            times=mean + NormalDist().inv_cdf(instance.confidence) * std_dev,
            limit=limit,
            last_limit={"cyclic": np.minimum(limit, interval), "open": limit, "paper": interval}[instance.horizon],
            utility_cost=utility_cost,
            idle_cost=_costs((station.idle_cost for station in stations), instance.idle_cost),
            fixed_cost=utility_cost * (np.cumsum(limit) - limit) * (instance.horizon == "paper"),
            previous=units.previous,
            frozen=units.frozen,
            for_rules=units,
            terms=in_order(term for term in terms if term.price != 0),
        )

    @cached_property
    def units(self) -> int:
        return int(self.demand.sum())

    @property
    def stations(self) -> int:
        return len(self.limit)

    @property
    def launch_interval(self) -> float:
        return float(self.instance.launch_interval or 0.0)

    @property
    def cyclic(self) -> bool:
        return self.instance.horizon == "cyclic"

    @property
    def frame(self) -> Frame:
        return self.for_rules.frame

    @cached_property
    def table(self) -> Table:
        return tabulate(self.terms, self.frame)

    @property
    def has_rules(self) -> bool:
        """Frozen and previous units alone do not count: they only move the start."""
        return bool(self.terms) or self.table.has_positions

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
        return self.instance.rows(names)

    def kinds(self, *figures: Floats) -> Ints:
        """The same number for models that neither a rule nor these figures, with a row for each model, tell apart."""
        uses = [term.use for term in self.terms if isinstance(term, Level)]
        rows, seen = np.column_stack((self.table.code.T, self.frame.positions.T, *uses, *figures)), dict[bytes, int]()
        return np.array([seen.setdefault(row.tobytes(), len(seen)) for row in rows], np.int32)

    def misplaced(self, sequence: Ints) -> int:
        """Units that are not the frozen one, or are outside their `earliest` and `latest`."""
        earliest, latest = self.frame.positions[:, sequence]
        position = np.arange(len(sequence))
        outside = (position < earliest) | (position > latest)
        return int(outside.sum() + (sequence[: len(self.frozen)] != self.frozen).sum())


def _costs(overrides: Iterable[float | None], default: float) -> Floats:
    return np.array([default if cost is None else cost for cost in overrides], np.float64)
