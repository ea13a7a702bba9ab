"""Which units a hold or a call-off picks."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from app.bodies.line_requests import HoldRequest
from app.planning.timing import Timing
from app.store.line_records import HoldRow, OrderRow, UnitRow
from solver.clock import Slot
from solver.rules.features import Value


def as_text(value: Value) -> str:
    """Values are compared so, since a query has only text, and a part's number may be either. Case is ignored."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).casefold()


def values_of(unit: OrderRow | UnitRow, of_models: Mapping[str, Mapping[str, Value]]) -> dict[str, Value]:
    """Its features, as a rule sees them."""
    return {"model": unit.model, "order": unit.id if isinstance(unit, OrderRow) else unit.order} | {
        **of_models.get(unit.model, {}),
        **json.loads(unit.features),
    }


class Holds:
    def __init__(self, rows: Sequence[HoldRow], of_models: Mapping[str, Mapping[str, Value]]) -> None:
        """`of_models` has each model's features."""
        self.all = [HoldRequest.model_validate_json(row.body) for row in rows]
        self._of_models = of_models
        self._by_order: dict[str, list[int]] = defaultdict(list)
        self._by_value: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for index, hold in enumerate(self.all):
            for order in dict.fromkeys(hold.orders or ()):
                self._by_order[order].append(index)
            values: Iterable[Value] = hold.value if isinstance(hold.value, list) else [hold.value]
            for value in set(map(as_text, values)) if hold.feature else ():
                self._by_value[hold.feature or ""][value].append(index)

    def indices(self, unit: OrderRow | UnitRow) -> Iterator[int]:
        """Of the holds that pick it."""
        yield from self._by_order.get(unit.id if isinstance(unit, OrderRow) else unit.order, ())
        if self._by_value:
            values = values_of(unit, self._of_models)
            for feature, held in self._by_value.items():
                yield from held.get(as_text(values.get(feature, False)), ())

    def on(self, unit: OrderRow | UnitRow) -> list[HoldRequest]:
        return [self.all[index] for index in self.indices(unit)]

    def forbid(self, unit: OrderRow | UnitRow, slot: Slot | None, timing: Timing) -> bool:
        """Whether it may not be launched then. Where the time is unknown, only a hold without an end does."""
        return any(not hold.until or (slot and timing.is_before(slot, hold.until)) for hold in self.on(unit))
