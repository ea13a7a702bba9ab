"""A validated instance as the arrays that every solver reads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints, numbered_rows
from solver.caching import Caching
from solver.line.times import operators_of, times_at, times_of
from solver.orders.kinds import Kinds
from solver.plant.line import Horizon
from solver.request.instance import Instance
from solver.rules.units import Units
from solver.schema.result import Result
from solver.terms.definitions import Level, Places, Term
from solver.terms.table import Frame, Table, in_order, tabulate


@dataclass(frozen=True, eq=False)
class Problem(Caching):
    """Kinds of unit are rows and stations are columns. A sequence is an int32 array of rows. Nothing writes to it.

    The engines call a row a model, which it is on a line without orders. They see a station's team as one operator
    who is that much faster and dearer. Utility and idle time are multiplied by `operators` where they are reported.
    """

    instance: Instance
    demand: Ints
    mean: Floats
    std_dev: Floats
    times: Floats  # planning times
    limit: Floats  # time that a unit spends in each station
    last_limit: Floats
    operators: Floats
    utility_cost: Floats
    idle_cost: Floats
    fixed_cost: Floats  # the `paper` horizon's constant
    previous: Ints
    frozen: Ints
    orders: Kinds
    terms: list[Term]  # of all rules and due dates, `in_order`. Those that cost nothing are left out.

    @classmethod
    def from_instance(cls, instance: Instance) -> "Problem":
        orders, stations = Kinds(instance), instance.stations
        units = orders.units
        mean, std_dev = times_of(instance, units)
        limit = np.array([station.length for station in stations], np.float64) / instance.conveyor_speed
        operators = operators_of(instance)
        utility_cost = operators * _costs((station.utility_cost for station in stations), instance.utility_cost)
        terms = [term for rule in instance.rules for term in rule.terms(units)] + _lateness(units)
        return cls(
            instance=instance,
            demand=units.demand,
            mean=mean,
            std_dev=std_dev,
            times=times_at(instance.distribution, mean, std_dev, NormalDist().inv_cdf(instance.confidence)),
            limit=limit,
            last_limit=last_limit_of(instance.horizon, limit, instance.launch_interval or 0.0),
            operators=operators,
            utility_cost=utility_cost,
            idle_cost=operators * _costs((station.idle_cost for station in stations), instance.idle_cost),
            fixed_cost=utility_cost * (np.cumsum(limit) - limit) * (instance.horizon == "paper"),
            previous=units.previous,
            frozen=units.frozen,
            orders=orders,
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
    def for_rules(self) -> Units:
        return self.orders.units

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

    @property
    def has_plan(self) -> bool:
        """Whether its units should stay near the places that an earlier plan gave them."""
        return any(isinstance(term, Places) and term.charges_for_being_early for term in self.terms)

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

    def times_at(self, kinds: Ints, score: Floats | float) -> Floats:
        """Of these units at each station, for standard normal scores."""
        return times_at(self.instance.distribution, self.mean[kinds], self.std_dev[kinds], score)

    def rows_of_result(self, result: Result) -> Ints:
        return self.orders.of_sequence(self.orders.lots.of_result(result.sequence, result.orders))

    def rows(self, names: Sequence[str]) -> Ints:
        """Of an old plan, less the names that are unknown."""
        return self.orders.of_sequence(self.orders.lots_of(names))

    def kinds(self, *figures: Floats) -> Ints:
        """The same number for models that neither a rule nor these figures, with a row for each model, tell apart."""
        uses = [term.use for term in self.terms if isinstance(term, Level)]
        return numbered_rows(np.column_stack((self.table.code.T, self.frame.positions.T, *uses, *figures)))

    def misplaced(self, sequence: Ints) -> dict[str, NDArray[np.bool_]]:
        """By position: the units that are not the frozen one, or are outside their window."""
        (earliest, latest), position = self.frame.positions[:, sequence], np.arange(len(sequence))
        frozen = sequence[: len(self.frozen)] != self.frozen
        return {"frozen": frozen, "earliest": position < earliest, "latest": position > latest}


def last_limit_of(horizon: Horizon, limit: Floats, interval: float) -> Floats:
    return {"cyclic": np.minimum(limit, interval), "open": limit, "paper": np.full_like(limit, interval)}[horizon]


def _lateness(units: Units) -> list[Term]:
    """Kinds with the same due date and cost share a slot."""
    paying = (units.late_cost > 0) & (units.demand > 0)
    if not paying.any():
        return []
    dates, slot = np.unique(np.column_stack((units.due, units.late_cost))[paying], axis=0, return_inverse=True)
    slots = np.zeros_like(units.demand)
    slots[paying] = 1 + slot.ravel()
    due, cost = np.vstack(([0.0, 0.0], dates)).T
    return [Places(1.0, slots, np.full_like(due, -1.0), due, cost)]


def _costs(overrides: Iterable[float | None], default: float) -> Floats:
    return np.array([default if cost is None else cost for cost in overrides], np.float64)
