"""What a rule sees of a line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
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
    """Lists and arrays have an entry for each kind of unit. `previous` and `frozen` are sequences of kinds."""

    names: Sequence[str]  # its model, or else its first order
    model: Ints
    paths: Sequence[Path]  # where the request describes it
    columns: Mapping[str, Column]  # of the features that are read
    demand: Ints
    earliest: Ints  # from 0
    latest: Ints  # from 0, inclusive
    due: Ints  # the same
    late_cost: Floats
    previous: Ints
    frozen: Ints
    horizon: str
    ongoing: bool  # Each previous unit is then a kind of its own, so that a rule can let it off.
    owners: str  # of features, for messages: "model", or "model or order"
    clock: Clock
    by_name: Mapping[str, int]  # the models, and the orders that a rule names

    @cached_property
    def count(self) -> int:
        return int(self.demand.sum())

    @property
    def cyclic(self) -> bool:
        return self.horizon == "cyclic"

    @property
    def fixed(self) -> Ints:
        """The units whose order is already settled."""
        return np.concatenate((self.previous, self.frozen))

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.demand, self.previous, self.cyclic, np.stack((self.earliest, self.latest)))


def numbered(values: Sequence[Key], first: Sequence[Key]) -> Ints:
    """A number for each distinct value, with the lowest for those in `first`."""
    numbers = {key: number for number, key in enumerate(first)}
    return np.array([numbers.setdefault(key, len(numbers)) for key in values], np.int32)
