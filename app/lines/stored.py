"""A saved line's stored JSON to typed values and back. No other file of `app/lines` parses any."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple
from uuid import UUID

from pydantic_core import from_json

from app.bodies.line_requests import HoldRequest, LineSettings
from app.bodies.parsing import compact
from app.errors import ConflictError
from app.formats.reading.list_shape import ListShape
from app.planning.facts import BookOrder, Dates, Features, PastUnit, PlacedHold, SetUp
from app.planning.line_calendar import Calendar
from app.store.line_records import HoldRow, LaunchRow, OrderRow, ReleaseRecord, Saved, maker
from app.store.records import Plan
from solver.plant.line import Plant
from solver.plant.parts import Order

# Equal values give equal text, in ASCII so that every database gives it back unchanged.
as_stored = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode

_make_order = maker(BookOrder)

StoredTally = tuple[int, int | None, float | None]  # a `QuotaTally` that may still have to be counted


def setup_of(saved: Saved) -> SetUp:
    settings = json.loads(saved.settings)
    defaults = {"solver": {}, "keep": 0, "late_weight": None, "stability_cost": None, "columns": {}}
    written = {"instance": json.loads(saved.instance)} | defaults | settings
    return SetUp(Plant.model_validate(written["instance"]), LineSettings.model_validate(settings), written)


def saved_of(written: dict[str, Any]) -> Saved:
    """Takes the body of a request that has been checked."""
    settings = {name: value for name, value in written.items() if name != "instance" and value is not None}
    return Saved(compact(written["instance"]), compact(settings))


def shape_of(stored: str | None) -> ListShape | None:
    return ListShape(**json.loads(stored)) if stored else None


def tallies_of(stored: str) -> list[StoredTally]:
    """One for each rule."""
    return list(map(tuple, json.loads(stored)))


@lru_cache(8_192)
def features_of(stored: str) -> Features:
    """Thousands of orders share a few of these."""
    return dict(from_json(stored))


@lru_cache(8_192)
def _dates_of(stored: str) -> Dates:
    order = Order(id="any", model="any", **json.loads(stored))
    return Dates._make(getattr(order, name) for name in Dates._fields)


def order_of(row: OrderRow) -> BookOrder:
    name, model, features, dates, quantity, launched, _, added, changed, _ = row
    return _make_order((name, model, features_of(features), _dates_of(dates), quantity, launched, added, changed))


def row_of(order: Order) -> OrderRow:
    dates = order.model_dump_json(include=set(Dates._fields), exclude_defaults=True)
    return OrderRow(order.id, order.model, as_stored(order.features), dates, order.quantity)


def past_unit_of(row: LaunchRow) -> PastUnit:
    return PastUnit(row.at, row.order, row.model, features_of(row.features), row.day, row.reported, row.gaps)


def hold_of(row: HoldRow) -> PlacedHold:
    return PlacedHold(row.id, row.placed, row.created_at, HoldRequest.model_validate_json(row.body))


def reasons_of(waiting: str | None) -> dict[str, str]:
    """Takes a job's `waiting`, and gives the reason by order."""
    return {one["order"]: one["reason"] for one in json.loads(waiting or "[]")}


def skipped_of(stored: str) -> list[int]:
    """As an `AsReleased` has them."""
    return list(json.loads(stored))


class AsReleased(NamedTuple):
    """A release as things stood when it was made."""

    calendar: Calendar  # from its first unit on
    days: dict[date, list[str]]  # each unit's order, by production day
    skipped: list[int]  # the positions of its job whose units had been launched by then
    gaps: list[int]  # before each unit, or empty if there were none

    @classmethod
    def of(cls, record: ReleaseRecord) -> "AsReleased":
        days = {date.fromisoformat(day): orders for day, orders in json.loads(record.days).items()}
        return cls(
            Calendar.model_validate_json(record.clock), days, skipped_of(record.skipped), json.loads(record.gaps)
        )

    @property
    def record(self) -> ReleaseRecord:
        return ReleaseRecord(self.calendar.model_dump_json(exclude_defaults=True), *map(compact, self[1:]))


@dataclass(frozen=True)
class LineJob:
    """What a release needs of a saved line's job."""

    line_id: str
    version: int  # the line's, when the job was planned
    launched: int  # the same
    time_zone: str | None
    start: int
    pinned: int  # This and the next are as a release has them.
    resumes: int
    frozen: int  # units
    units: list[str]  # each one's order
    gaps: list[int]  # before each
    orders: dict[str, BookOrder]  # as the job has them


def line_job_of(plan: Plan) -> LineJob:
    """The request was checked when the job was accepted."""
    request, result = from_json(plan.request), from_json(plan.result)
    if not (origin := request.get("from_line")):
        raise ConflictError("The job is not one of this line's. Ask the line for a plan.", "foreign_job")
    instance, places = request["instance"], [at for at, model in enumerate(result["sequence"]) if model]
    units = [result["orders"][at] for at in places] if result["orders"] else [""]
    given = {order["id"]: order for order in instance.get("orders", ())}
    if result["repeats"] > 1 or not given.keys() >= set(units):
        cause = "The job has units that are no order of the line. Send them as orders, and plan again."
        raise ConflictError(cause, "foreign_job")
    calendar = Calendar.model_validate(instance)
    start: datetime | None = calendar.start_time
    if not start or (start.tzinfo and not calendar.time_zone):
        raise ConflictError("The job's clock is not the line's. Ask the line for a plan.", "foreign_job")
    noted = (datetime.fromisoformat(origin[name].upper()) if origin.get(name) else start for name in ("due", "resumes"))
    ticks, due, resumes = map(calendar.ticks, (start, *noted))
    return LineJob(
        line_id=str(UUID(origin["id"])),
        version=int(origin["version"]),
        launched=int(origin["launched"]),
        time_zone=calendar.time_zone,
        start=ticks,
        pinned=min(resumes, ticks) if ticks == due else ticks,
        resumes=min(resumes, ticks),
        frozen=sum(map(bool, instance.get("frozen", ()))),
        units=units,
        gaps=[at - before - 1 for before, at in pairwise([-1, *places])],
        orders={name: _order_of_a_job(given[name]) for name in units},
    )


def _order_of_a_job(order: dict[str, Any]) -> BookOrder:
    dates, quantity = _given_dates(*map(order.get, Dates._fields)), int(order.get("quantity", 1))
    return _make_order((order["id"], order["model"], order.get("features", {}), dates, quantity, 0, 0, 0))


@lru_cache(8_192)
def _given_dates(earliest: object, latest: object, due: object, late: float | None, early: float | None) -> Dates:
    """A date that is a position means nothing to the line, and is left out."""
    dates = (one if isinstance(one, str) else None for one in (earliest, latest, due))
    return _dates_of(compact(dict(zip(Dates._fields, (*dates, 1 if late is None else late, early), strict=True))))
