"""The rows of a saved line. `tables.py` says what their fields mean."""

from datetime import date, datetime
from typing import Literal, NamedTuple

UnitState = Literal["open", "launched", "cancelled"]


class LineRow(NamedTuple):
    number: int
    id: str
    name: str
    version: int
    revision: int
    saved: int
    saved_at: datetime
    lifted: int
    launched: int
    release: int | None


class Saved(NamedTuple):
    """What a line was saved with, as JSON."""

    instance: str
    settings: str
    rules_since: str


class OrderRow(NamedTuple):
    id: str
    model: str
    features: str
    dates: str
    quantity: int
    launched: int = 0
    built_before: int = 0
    added: int = 0
    changed: int = 0

    @property
    def left(self) -> int:
        """Its units that are still to launch."""
        return self.quantity - self.launched


class LaunchRow(NamedTuple):
    at: int
    order: str
    model: str
    shift: str | None
    day: date
    reported: int
    number: int = 0


class HoldRow(NamedTuple):
    id: str
    placed: int
    created_at: datetime
    body: str


class ReleaseRow(NamedTuple):
    number: int
    job: str
    note: str | None
    created_at: datetime
    made: int
    planned: int
    launched: int
    units: int
    clock: str


class UnitRow(NamedTuple):
    position: int
    order: str
    turn: int
    state: UnitState
    model: str
    features: str


class LineFigures(NamedTuple):
    name: str
    open_orders: int
    released_at: datetime | None
