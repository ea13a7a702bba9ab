"""The rows of a saved line. `tables.py` says what their fields mean."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

UnitState = Literal["open", "launched", "cancelled"]
Record = TypeVar("Record", bound=tuple[Any, ...])


def maker(record: type[Record]) -> Callable[[Iterable[Any]], Record]:
    """Makes a named tuple from all its values, in a third of the usual time. A line is read 20,000 rows at a time."""
    return partial(tuple.__new__, record)


class LineRow(NamedTuple):
    number: int
    id: str
    name: str
    version: int
    revision: int
    saved: int
    saved_at: datetime
    lifted: int
    undone: int
    launched: int
    last_event: int
    release: int | None
    tallies: str
    last_gap: int


class Saved(NamedTuple):
    """What a line was saved with, as JSON."""

    instance: str
    settings: str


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
    uncut: int = 0

    @property
    def left(self) -> int:
        """Its units that are still to launch."""
        return self.quantity - self.launched


class LaunchRow(NamedTuple):
    at: int
    order: str
    model: str
    features: str
    shift: str | None
    day: date
    reported: int
    entry: int = 1
    gaps: int = 0
    number: int = 0


class GapRow(NamedTuple):
    at: int
    reported: int


class HoldRow(NamedTuple):
    id: str
    placed: int
    created_at: datetime
    body: str


class StopRow(NamedTuple):
    id: str
    start: int
    end: int
    reason: str | None
    noted: int
    created_at: datetime


class ReleaseRow(NamedTuple):
    number: int
    job: str
    note: str | None
    created_at: datetime
    made: int
    planned: int
    launched: int
    units: int
    start: int
    pinned: int
    resumes: int
    kept: int


class ReleaseRecord(NamedTuple):
    """How things stood when a release was made, as JSON."""

    clock: str
    days: str
    skipped: str
    gaps: str


class UnitRow(NamedTuple):
    position: int
    order: str
    turn: int
    state: UnitState
    changed: int = 0
    spare: int = 0


class EventRow(NamedTuple):
    id: int
    at: datetime
    by: str | None
    type: str
    data: str


def state_of(turn: int, launched: int, quantity: int) -> UnitState:
    """Of one of an order's units. Launches take its first units, and a lower quantity cancels its last."""
    return "launched" if turn <= launched else "open" if turn <= quantity else "cancelled"


class LineFigures(NamedTuple):
    name: str
    open_orders: int
    released_at: datetime | None
