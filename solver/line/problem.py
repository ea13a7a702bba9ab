"""A validated instance as the arrays that every solver reads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints, numbered_rows
from solver.caching import Caching
from solver.line.times import operators_of, times_at, times_of
from solver.orders.kinds import Kinds
from solver.orders.lots import Entry
from solver.plant.line import Horizon
from solver.request.instance import Instance
from solver.rules.units import Units
from solver.schema.result import Result
from solver.terms.definitions import Gaps, Level, Needs, Places, Term, Usage
from solver.terms.needing import gaps_before
from solver.terms.table import NO_LIMIT, Frame, Table, in_order, tabulate

MOST_LENGTHS = 8  # that are kept for use again


@dataclass(frozen=True, eq=False)
class Problem(Caching):
    """Kinds of unit are rows and stations are columns. A sequence is an int32 array of rows. Nothing writes to it.

    The engines call a row a model, which it is on a line without orders. They see a station's team as one operator
    who is that much faster and dearer. Utility and idle time are multiplied by `operators` where they are reported.

    A gap is a row with no work, and the engines count it among the `units`. So a problem is for sequences of one
    length, and `with_length` gives that of another. The one that an instance makes has only the frozen gaps.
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
    for_rules: Units
    terms: list[Term]  # of all rules and due dates, `in_order`. Those that cost nothing are left out.

    @classmethod
    def from_instance(cls, instance: Instance) -> "Problem":
        orders, stations = Kinds(instance), instance.stations
        units = orders.units
        mean, std_dev = times_of(instance, units)
        limit = np.array([station.length for station in stations], np.float64) / instance.conveyor_speed
        operators = operators_of(instance)
        utility_cost = operators * _costs((station.utility_cost for station in stations), instance.utility_cost)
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
            for_rules=units,
            terms=_terms(orders, units),
        )

    @classmethod
    def of_result(cls, instance: Instance, result: Result) -> "Problem":
        """For the sequence of one of the instance's results."""
        return cls.from_instance(instance.taking(result.sequence)).with_length(len(result.sequence))

    def with_length(self, positions: int) -> "Problem":
        """The same line, with as many gaps as make a sequence this long."""
        if positions == self.units:
            return self
        if (known := self._other_lengths.get(positions)) is None:
            units = self.for_rules.with_length(positions)
            known = replace(self, demand=units.demand, for_rules=units, terms=_terms(self.orders, units))
            if len(self._other_lengths) >= MOST_LENGTHS:
                self._other_lengths.clear()
            self._other_lengths[positions] = known
        return known

    @cached_property
    def _other_lengths(self) -> dict[int, "Problem"]:
        return {}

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
    def is_elastic(self) -> bool:
        """Whether its instance's sequences differ in their number of gaps."""
        return self.for_rules.is_elastic

    @property
    def has_spare_gaps(self) -> bool:
        """Whether it has gaps that are not frozen, and that may stand where no rule needs them."""
        return self.instance.most_spare != 0 and bool(self.free_demand @ self.frame.is_gap)

    @property
    def needs(self) -> list[Needs]:
        return [term for term in self.terms if isinstance(term, Needs)]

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
        return any(isinstance(term, Places) and term.is_plan for term in self.terms)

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

    def rows(self, names: Sequence[Entry]) -> Ints:
        """Of an old plan, less the names that are unknown."""
        return self.orders.of_sequence(self.orders.lots_of(names))

    def kinds(self, *figures: Floats) -> Ints:
        """The same number for models that neither a rule nor these figures, with a row for each model, tell apart."""
        uses = [term.use for term in self.terms if isinstance(term, Level | Usage)]
        return numbered_rows(
            np.column_stack((self.table.code.T, self.frame.positions.T, self.frame.is_gap, *uses, *figures))
        )

    def misplaced(self, sequence: Ints) -> dict[str, NDArray[np.bool_]]:
        """By position: the units that are not the frozen one, or are outside their window."""
        (earliest, latest), position = self.frame.positions[:, sequence], np.arange(len(sequence))
        frozen = sequence[: len(self.frozen)] != self.frozen[: len(sequence)]
        return {"frozen": frozen, "earliest": position < earliest, "latest": position > latest}


def last_limit_of(horizon: Horizon, limit: Floats, interval: float) -> Floats:
    return {"cyclic": np.minimum(limit, interval), "open": limit, "paper": np.full_like(limit, interval)}[horizon]


def _terms(orders: Kinds, units: Units) -> list[Term]:
    line = orders.lots.line
    terms = [term for rule in line.rules for term in rule.terms(units)]
    terms += _off_date(units, units.late_cost, np.full_like(units.due, -1), units.due)
    terms += _off_date(units, units.early_cost, units.timely, np.full_like(units.due, NO_LIMIT))
    if units.has_gaps:
        needs, spare = orders.needs(units), line.most_spare
        if spare is not None and units.frozen_excused:
            # Frozen gaps at the end count as spare, since any unit may follow them.
            gaps, needed = gaps_before(needs, units.frame, units.frozen)
            spare = max(spare, len(units.frozen) - len(gaps) - int(needed.sum()))
        terms += [*needs, Gaps(line.gap_cost), *([] if spare is None else [Gaps(None, spare)])]
    return in_order(term for term in terms if term.price != 0)


def _off_date(units: Units, cost: Floats, first: Ints, last: Ints) -> list[Term]:
    """For standing before `first` or after `last`, by kind. Kinds with the same figures share a slot."""
    paying = (cost > 0) & (units.demand > 0)
    if not paying.any():
        return []
    dates, slot = np.unique(np.column_stack((first, last, cost))[paying], axis=0, return_inverse=True)
    slots = np.zeros_like(units.demand)
    slots[paying] = 1 + slot.ravel()
    firsts, lasts, weights = np.vstack(([-1.0, 0.0, 0.0], dates)).T
    return [Places(1.0, slots, firsts, lasts, weights)]


def _costs(overrides: Iterable[float | None], default: float) -> Floats:
    return np.array([default if cost is None else cost for cost in overrides], np.float64)
