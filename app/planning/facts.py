"""What a saved line knows, as typed values. `app/lines/stored.py` reads them from their rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple

from app.bodies.line_requests import HoldRequest, LineSettings
from app.planning.line_calendar import Calendar
from solver.caching import Caching
from solver.plant.line import Plant
from solver.plant.parts import Model, Order
from solver.rules.features import Value

Features = Mapping[str, Value]  # Equal ones are often one object, so none is ever written to.


@dataclass(frozen=True)
class SetUp(Caching):
    """What a line was saved with."""

    plant: Plant
    settings: LineSettings
    written: dict[str, Any]  # the body of a request that saves the same

    @cached_property
    def models(self) -> dict[str, Model]:
        return {model.name: model for model in self.plant.models}

    @cached_property
    def calendar(self) -> Calendar:
        """Without the line's stops."""
        return Calendar.of(self.plant)

    def features_of(self, model: str, own: Features) -> Features:
        """A unit's own features over its model's. The line may no longer have the model of a launched unit."""
        inherited = self.models[model].features if model in self.models else None
        return {**inherited, **own} if inherited else own


class Dates(NamedTuple):
    earliest: date | None = None
    latest: date | None = None
    due: date | None = None
    late_cost: float = 1
    early_cost: float | None = None


class BookOrder(NamedTuple):
    id: str
    model: str
    features: Features
    dates: Dates
    quantity: int
    launched: int = 0
    added: int = 0  # This and the next are versions of the line.
    changed: int = 0

    @property
    def left(self) -> int:
        """Its units that are still to launch."""
        return self.quantity - self.launched


class PastUnit(NamedTuple):
    """A launched unit, with the model and the features that it had then."""

    at: int
    order: str
    model: str
    features: Features
    day: date
    reported: int  # a version of the line
    gaps: int = 0  # that went directly before it


class PlacedHold(NamedTuple):
    id: str
    placed: int  # a version of the line
    created_at: datetime
    asked: HoldRequest


class QuotaTally(NamedTuple):
    """The launches that count towards a quota's range or a supply. They are added up as they come, to save time."""

    since: int  # the version of the line at which the rule was first saved
    units: int  # with their gaps
    picked: float  # of those units, or what they used, from the rule's `first` position on


ANY_ORDER = Order(id="any", model="any")


def solver_order(order: BookOrder, **fields: Any) -> Order:
    """The order with these fields. The book's orders are valid, and a copy is quicker than a check."""
    return ANY_ORDER.model_copy(update={"id": order.id, "model": order.model, **fields})
