"""The released units that are still to launch, as JSON or a spreadsheet."""

import hashlib
import io
import json
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import to_json

from app.errors import InvalidInputError
from app.formats.writing.sheets import Sheet, write_csv, write_workbook
from app.lines.expected import anchor
from app.lines.saving import plant_of
from app.planning.holding import Holds, as_text, values_of
from app.planning.past import OPERATORS_REMEMBER
from app.planning.timing import timing_of
from app.store.line_queries import LineReader
from app.store.line_records import HoldRow, OrderRow, ReleaseRow, UnitRow
from solver.clock import Clock
from solver.line.one_station import expected_utility
from solver.plant.line import Plant
from solver.plant.parts import Order
from solver.rules.features import Value, listed
from solver.schema.fields import Name, Text, quoted
from solver.schema.moments import Day

COLUMNS = ("position", "order", "model", "launch_at", "shift", "day", "held")
AT_STATION = ("arrive_at", "utility_time")


class SequenceQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    day: Day | None = Field(None, description="Only the units of this production day.")
    limit: int | None = Field(None, ge=1, le=10**9, description="Only this many. Default: all.")
    format: Literal["json", "csv", "xlsx"] = Field("json", description="The kind of file.")
    feature: Name | None = Field(None, description="Only the units with this feature: a supplier's call-off.")
    value: Text | None = Field(None, description="The value that `feature` must have. Default: true.")
    station: Name | None = Field(None, description="Adds each unit's `arrive_at` and `utility_time` at this station.")


@dataclass(frozen=True)
class Released:
    release: ReleaseRow | None
    units: list[UnitRow]
    holds: list[HoldRow]
    anchor: tuple[int, int] = (0, 0)
    instance: str = ""  # only where it is needed
    previous: tuple[OrderRow, ...] = ()  # only for a station


def read_released(line: LineReader, query: SequenceQuery) -> Released:
    if query.value is not None and query.feature is None:
        raise InvalidInputError.at(("query", "value"), "`value` needs a `feature`.")
    more: dict[str, Any] = {}
    if query.station:
        if query.station not in (names := [one.name for one in plant_of(line.saved.instance).stations]):
            cause = f"The line has no station {quoted(query.station)}. It has {listed(names) or 'none'}."
            raise InvalidInputError.at(("query", "station"), cause)
        launched = [launch.order for launch in line.last_launches(OPERATORS_REMEMBER)]
        more = {"previous": tuple(map(line.orders(set(launched)).get, launched))}
    if not line.release:
        return Released(None, [], [])
    units = line.units_to_launch(None if query.day or query.feature else query.limit)
    holds = line.holds()
    instance = line.saved.instance if holds or query.feature or query.station else ""
    return Released(line.release, units, holds, anchor(line, line.release), instance, **more)


def write_sequence(released: Released, query: SequenceQuery, known: str) -> tuple[str, bytes | None]:
    """Its ETag, and its bytes unless `known`, an If-None-Match, has that tag."""
    rows, number = _rows(released, query), released.release and released.release.number
    content = to_json({"release": number, "units": rows})
    tag = f'"{hashlib.sha256(content).hexdigest()[:24]}-{query.format}"'
    if tag in known or known == "*":
        return tag, None
    if query.format == "json":
        return tag, content
    header = (*COLUMNS, *AT_STATION) if query.station else COLUMNS
    table, file = [header, *([row[name] for name in header] for row in rows)], io.BytesIO()
    if query.format == "csv":
        write_csv(table, file)
    else:
        write_workbook([Sheet("Sequence", table, widths=(10, 22, 22, 19), print_header=f"Release {number}")], file)
    return tag, file.getvalue()


def _rows(released: Released, query: SequenceQuery) -> list[dict[str, Any]]:
    if not (released.release and released.units):
        return []
    of_models = {one.name: one.features for one in plant_of(released.instance).models} if released.instance else {}
    timing, holds, (since, lead) = timing_of(released.release.clock), Holds(released.holds, of_models), released.anchor
    clock, rows = timing.clock(since), []
    slots, wanted = clock.slots(len(released.units), lead), as_text(True if query.value is None else query.value)
    for at, unit in enumerate(released.units):
        slot = slots[at] if at < len(slots) else None
        if query.day and not (slot and slot.day == query.day):
            continue
        if query.feature and as_text(_value_of(values_of(unit, of_models), query.feature)) != wanted:
            continue
        cells = at + 1, unit.order, unit.model, *(slot or [None] * 3), holds.forbid(unit, slot, timing)
        rows.append(dict(zip(COLUMNS, cells, strict=True)))
        if len(rows) == query.limit:
            break
    if query.station and rows:
        _add_station(rows, released, plant_of(released.instance), query.station, clock)
    return rows


def _value_of(values: dict[str, Value], feature: str) -> Value:
    """Of a feature as it is spelled, or else in another case."""
    if feature in values:
        return values[feature]
    return next((value for name, value in values.items() if name.casefold() == feature.casefold()), False)


def _add_station(rows: list[dict[str, Any]], released: Released, plant: Plant, name: str, clock: Clock) -> None:
    """A unit enters a station as it leaves the one before, and the conveyor stands still whenever the line does."""
    index, count = [station.name for station in plant.stations].index(name), rows[-1]["position"]
    way = sum(station.length for station in plant.stations[:index]) / plant.conveyor_speed
    arrivals = clock.slots(count, released.anchor[1] + way / (plant.launch_interval or 1))
    units: list[OrderRow | UnitRow] = [*released.previous, *released.units[:count]]
    ids = [*(one.id for one in released.previous), *(one.order for one in released.units[:count])]
    orders = [
        Order(id=name, model=one.model, features=json.loads(one.features)) for name, one in zip(ids, units, strict=True)
    ]
    utility = np.round(expected_utility(plant, orders, index)[len(released.previous) :], 3).tolist()
    for row in rows:
        at = row["position"] - 1
        row |= {"arrive_at": arrivals[at].at if at < len(arrivals) else None, "utility_time": utility[at]}
