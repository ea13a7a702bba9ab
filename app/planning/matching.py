"""Which units have a feature's value. Holds, call-offs, rules and option times all ignore the case of letters.

Values are compared as text, since a query has only text, and a part's number may be sent as either.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel

from app.planning.facts import BookOrder, Features, PlacedHold, SetUp
from solver.plant.line import Plant
from solver.rules.base import Pick
from solver.rules.features import Value

Reader = TypeVar("Reader", bound=BaseModel)

BUILT_IN = ("model", "order")


def as_text(value: Value) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).casefold()


def texts_of(value: Value | list[Value]) -> set[str]:
    return set(map(as_text, value if isinstance(value, list) else [value]))


def _own_value(features: Features, name: str) -> Value | None:
    if name in features or name in BUILT_IN:
        return features.get(name)
    return next((value for other, value in features.items() if other.casefold() == name.casefold()), None)


def features_read(plant: Plant) -> list[str]:
    """By its rules and option times, as they spell them."""
    return [name for reader in (*plant.rules, *plant.extra_times) for name in reader.features]


def value_of(setup: SetUp, order: str, model: str, features: Features, name: str) -> Value:
    """A unit's value of a feature: its own, or else its model's, or a built-in one, or false."""
    value = _own_value(features, name)
    if value is None and model in setup.models:
        value = _own_value(setup.models[model].features, name)
    return {"model": model, "order": order}.get(name.casefold(), False) if value is None else value


def text_of(setup: SetUp, order: str, model: str, features: Features, name: str) -> str:
    return as_text(value_of(setup, order, model, features, name))


def counts_amounts(reader: object) -> bool:
    """Whether it adds up a feature's numbers."""
    adds = getattr(reader, "type", None) == "supply" or getattr(reader, "by_amount", False)
    return adds and getattr(reader, "value", None) is True


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"\d{1,9}(\.\d+)?(e-\d+)?", text, re.ASCII) else None


def amount_of(setup: SetUp, pick: Pick, order: str, model: str, features: Features) -> float:
    """What a unit counts for a quota or a supply."""
    text = text_of(setup, order, model, features, pick.feature)
    return (counts_amounts(pick) and _number(text)) or int(text in texts_of(pick.value))


class HoldIndex:
    def __init__(self, setup: SetUp, holds: Sequence[PlacedHold]) -> None:
        self._setup = setup
        self._by_order: dict[str, list[PlacedHold]] = defaultdict(list)
        self._by_value: dict[str, dict[str, list[PlacedHold]]] = {}
        for hold in holds:
            for order in dict.fromkeys(hold.asked.orders or ()):
                self._by_order[order].append(hold)
            if feature := hold.asked.feature:
                for text in texts_of(hold.asked.value):
                    self._by_value.setdefault(feature, {}).setdefault(text, []).append(hold)

    def on(self, order: BookOrder) -> Iterator[PlacedHold]:
        """The holds that pick an order, whether or not they have ended."""
        yield from self._by_order.get(order.id, ())
        for feature, held in self._by_value.items():
            yield from held.get(text_of(self._setup, order.id, order.model, order.features, feature), ())


class Spelling:
    """One spelling for each feature that a line reads, and for each of its values, since the solver compares exactly.

    The line's own spelling wins, and then that of the first unit.
    """

    def __init__(self, plant: Plant, orders: Collection[BookOrder]) -> None:
        self._names: dict[str, str] = {}
        self._values: dict[tuple[str, str], Value] = {}
        self._respelled: dict[int, tuple[Features, dict[str, Value]]] = {}
        self._exact = {"model": {model.name for model in plant.models}, "order": set[str]()}
        owned = [*(model.features for model in plant.models), *(order.features for order in orders)]
        for name in features_read(plant):
            folded = name.casefold()
            is_built_in = folded in BUILT_IN and all(_own_value(one, name) is None for one in owned)
            self._names.setdefault(folded, folded if is_built_in else name)
        self._amounts = {self._names[rule.features[0].casefold()] for rule in plant.rules if counts_amounts(rule)}
        if self._names.get("order") == "order":
            self._exact["order"] = {order.id for order in orders}
        for name, values in self._exact.items():
            self._values |= {(name, as_text(value)): value for value in sorted(values)}
        self._values |= {(name, as_text(truth)): truth for name in self._names.values() for truth in (True, False)}
        self.plant = plant.model_copy(
            update={
                "rules": [self._reader(rule) for rule in plant.rules],
                **({"extra_times": list(map(self._reader, plant.extra_times))} if plant.extra_times else {}),
                "models": [self._owner(model) for model in plant.models],
            }
        )

    @property
    def reads_order_ids(self) -> bool:
        return "order" in self._names

    def features(self, features: Features) -> dict[str, Value]:
        """The same, with those that the line reads in its spelling."""
        if self._respelled.get(id(features), (None,))[0] is not features:
            new = {name: value for name, value in features.items() if not self._is_read(name)}
            for name in self._names.values():
                if (value := _own_value(features, name)) is not None:
                    new[name] = self._value(name, value)
            self._respelled[id(features)] = features, new
        return self._respelled[id(features)][1]

    def are_alike(self, one: Features, other: Features) -> bool:
        """Whether they are the same but for their spelling."""
        if one == other:
            return True
        first, second = ({name: as_text(value) for name, value in self.features(own).items()} for own in (one, other))
        return first == second

    def _is_read(self, name: str) -> bool:
        read = self._names.get(name.casefold())
        return read == name or (read is not None and read not in BUILT_IN)

    def _value(self, name: str, value: Value) -> Value:
        if name in self._amounts and isinstance(value, str) and (number := _number(value)) is not None:
            return number
        return value if value in self._exact.get(name, ()) else self._values.setdefault((name, as_text(value)), value)

    def _owner(self, model: Any) -> Any:
        return model.model_copy(update={"features": self.features(model.features)}) if model.features else model

    def _reader(self, reader: Reader) -> Reader:
        """Takes a rule, an option time, or a precedence's `before`."""
        given = {name: value for name, value in reader if name in reader.model_fields_set and value is not None}
        name = self._names[given["feature"].casefold()]
        update: dict[str, Any] = {"feature": name}
        if isinstance(values := given.get("value"), list):
            update["value"] = [self._value(name, value) for value in values]
        elif values is not None:
            update["value"] = self._value(name, values)
        if "before" in given:
            update["before"] = self._reader(given["before"])
        if "pairs" in given:
            pairs: dict[str, Any] = {}
            for pair in given["pairs"]:
                ends = {"after": self._value(name, pair.after), "next": self._value(name, pair.next)}
                pairs.setdefault(repr(ends), pair.model_copy(update=ends))
            update["pairs"] = list(pairs.values())
        return reader.model_copy(update=update)
