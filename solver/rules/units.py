"""What a rule sees of a line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.caching import Caching
from solver.clock import Clock
from solver.rules.features import Key
from solver.schema.fields import Path
from solver.terms.table import Frame


class Column(NamedTuple):
    """A feature's distinct values, and which of them each entry has."""

    keys: list[Key]
    code: Ints


@dataclass(frozen=True, eq=False)
class Units(Caching):
    """Lists and arrays have an entry for each kind of unit. `previous` and `frozen` are sequences of kinds.

    Gaps are kinds too, so a rule sees a sequence of one length. A gap's name, model and columns mean nothing.
    """

    names: Sequence[str]  # its model, or else its first order
    model: Ints
    paths: Sequence[Path]  # where the request describes it
    columns: Mapping[str, Column]  # of the features that are read
    demand: Ints
    earliest: Ints  # from 0
    latest: Ints  # from 0, inclusive
    due: Ints  # the same
    late_cost: Floats
    timely: Ints  # the first position at which a unit is not early
    early_cost: Floats
    previous: Ints
    frozen: Ints
    horizon: str
    ongoing: bool  # Each previous unit is then a kind of its own, so that a rule can let it off.
    owners: str  # of features, for messages: "model", or "model or order"
    clock: Clock
    launch_interval: float | None
    by_name: Mapping[str, int]  # the models, and the orders that a rule names
    origin: Ints  # the kind itself, or the one that an excused frozen unit was set apart from
    is_gap: Flags
    room: int  # the most positions that a sequence may have
    is_elastic: bool  # Its sequences differ in their number of gaps, so counting at one length proves nothing.
    frozen_excused: bool = False  # Each frozen and previous unit is then a kind of its own.

    @cached_property
    def count(self) -> int:
        """Its positions."""
        return int(self.demand.sum())

    @cached_property
    def has_gaps(self) -> bool:
        return bool(self.is_gap.any())

    @property
    def gap(self) -> int:
        """The kind of the gaps that are free to move, on a line that has gaps."""
        return int(self.is_gap.argmax())

    def with_length(self, count: int) -> "Units":
        """With as many gaps as make so many positions."""
        demand = self.demand.copy()
        demand[self.gap] += count - self.count
        return replace(self, demand=demand)

    @cached_property
    def gapless(self) -> "Units":
        """As a rule sees them that passes over gaps."""
        if not self.has_gaps:
            return self
        previous, frozen = (one[~self.is_gap[one]] for one in (self.previous, self.frozen))
        earliest = self.earliest - np.int32(len(self.frozen) - len(frozen))
        return replace(self, demand=self.demand * ~self.is_gap, previous=previous, frozen=frozen, earliest=earliest)

    @property
    def cyclic(self) -> bool:
        return self.horizon == "cyclic"

    @property
    def fixed(self) -> Ints:
        """The units whose order is already settled."""
        return np.concatenate((self.previous, self.frozen))

    @property
    def past(self) -> Ints:
        """The units that no rule blames for what they alone make unavoidable."""
        return self.fixed if self.frozen_excused else self.previous if self.ongoing else self.previous[:0]

    def ready(self, wait: int) -> Ints:
        """By kind: the other units that may go so many positions after the first that follows the `past`."""
        frozen = self.frozen if self.frozen_excused else self.frozen[:0]
        free = self.demand - np.bincount(frozen, minlength=len(self.demand))
        return (free * (self.earliest <= len(frozen) + wait)).astype(np.int32)

    @cached_property
    def unexcused(self) -> "Units":
        return replace(self, frozen_excused=False) if self.frozen_excused else self

    def with_frozen_excused(self) -> "Units":
        """Each frozen unit becomes a kind of its own, which has no window."""
        count, frozen = len(self.demand), self.frozen
        origin = np.concatenate((self.origin, frozen))
        free = self.demand - np.bincount(frozen, minlength=count)
        return replace(
            self,
            names=[self.names[kind] for kind in origin.tolist()],
            model=self.model[origin],
            paths=[self.paths[kind] for kind in origin.tolist()],
            columns={name: Column(column.keys, column.code[origin]) for name, column in self.columns.items()},
            demand=np.concatenate((free, np.ones_like(frozen))).astype(np.int32),
            earliest=np.concatenate((self.earliest, np.zeros_like(frozen))),
            latest=np.concatenate((self.latest, np.full_like(frozen, self.room - 1))),
            due=self.due[origin],
            late_cost=self.late_cost[origin],
            timely=self.timely[origin],
            early_cost=self.early_cost[origin],
            is_gap=self.is_gap[origin],
            frozen=np.arange(count, len(origin), dtype=np.int32),
            origin=origin,
            frozen_excused=True,
        )

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.demand, self.previous, self.cyclic, np.stack((self.earliest, self.latest)), self.is_gap)


def numbered(values: Sequence[Key], first: Sequence[Key]) -> Ints:
    """A number for each distinct value, with the lowest for those in `first`."""
    numbers = {key: number for number, key in enumerate(first)}
    return np.array([numbers.setdefault(key, len(numbers)) for key in values], np.int32)
