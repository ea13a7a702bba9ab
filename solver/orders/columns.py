"""Each lot's value of the features that are read."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, count

import numpy as np

from solver.orders.lots import Lots
from solver.rules.features import ABSENT, Key, Value, key_of
from solver.rules.units import Column


def columns_of(lots: Lots, features: Iterable[str]) -> dict[str, Column]:
    """A feature that no model or order has is left out, unless the line is ongoing."""
    models, own, columns = lots.line.models, _OwnValues(lots), {}
    for feature in dict.fromkeys(features):
        if feature in own.values or any(feature in model.features for model in models):
            values = [model.features.get(feature, False) for model in models]
        elif feature == "model":
            values = [model.name for model in models]
        elif feature == "order" and len(lots.names) > len(models):
            columns[feature] = _order_ids(lots)
            continue
        elif lots.line.ongoing:
            values = [False] * len(models)
        else:
            continue
        numbers: dict[Key, int] = {}
        code = np.array([numbers.setdefault(key_of(value), len(numbers)) for value in values], np.int32)[lots.model]
        number_of = np.full(own.pairs, -1)
        for pair, value in own.values.get(feature, ()):
            number_of[pair] = numbers.setdefault(key_of(value), len(numbers))
        given = number_of[own.pair]
        code[own.lot[given >= 0]] = given[given >= 0]
        columns[feature] = Column(list(numbers), code)
    return columns


def _order_ids(lots: Lots) -> Column:
    """Units without an id lack the feature."""
    models = len(lots.line.models)
    code = np.maximum(0, np.arange(len(lots.names), dtype=np.int32) - (models - 1))
    return Column([ABSENT, *map(key_of, lots.names[models:])], code)


class _OwnValues:
    """What the orders say themselves: an entry for each feature of each. They are many, so no loop is in Python."""

    def __init__(self, lots: Lots) -> None:
        features = [order.features for order in lots.line.orders]
        values = list(chain.from_iterable(map(dict.values, features)))
        numbers: dict[tuple[str, Value, type], int] = defaultdict(count().__next__)
        pairs = zip(chain.from_iterable(features), values, map(type, values), strict=True)
        self.pair = np.fromiter(map(numbers.__getitem__, pairs), np.intp, len(values))
        self.lot = lots.first_order + np.repeat(np.arange(len(features)), list(map(len, features)))
        self.pairs = len(numbers)
        self.values: dict[str, list[tuple[int, Value]]] = {}
        for (feature, value, _), pair in numbers.items():
            self.values.setdefault(feature, []).append((pair, value))
