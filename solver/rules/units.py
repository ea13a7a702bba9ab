"""What a rule sees of a line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Ints
from solver.rules.features import Key, Value, key_of
from solver.terms.table import Frame


@dataclass(frozen=True, eq=False)
class Units:
    """Models are named by their index. Lists and arrays have an entry for each, but for `previous` and `frozen`."""

    names: Sequence[str]
    features: Sequence[Mapping[str, Value]]
    demand: Ints
    earliest: Ints  # from 0
    latest: Ints  # from 0, inclusive
    previous: Ints
    frozen: Ints
    horizon: str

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

    def has(self, feature: str) -> bool:
        return feature == "model" or any(feature in features for features in self.features)

    def values(self, feature: str) -> list[Key]:
        if feature == "model" and not any(feature in features for features in self.features):
            return [key_of(name) for name in self.names]
        return [key_of(features.get(feature, False)) for features in self.features]


def numbered(values: Sequence[Key], first: Sequence[Key] = ()) -> Ints:
    """A number for each distinct value, with the lowest for those in `first`."""
    numbers = {key: number for number, key in enumerate(first)}
    return np.array([numbers.setdefault(key, len(numbers)) for key in values], np.int32)
