"""The released units that are still to launch, as JSON or a spreadsheet."""

import hashlib
import io
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count, islice, takewhile
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import to_json

from app.bodies.parsing import compact
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.formats.writing.sheets import Row, Sheet, write_csv, write_workbook
from app.lines.loading import load_next
from app.lines.stored import AsReleased, LineJob, order_of
from app.planning.facts import BookOrder, Features
from app.planning.matching import Spelling, as_text, text_of
from app.planning.past import OPERATORS_REMEMBER
from app.planning.view import ComingUnit, LineView
from app.store.line_queries import LineReader
from app.store.line_records import ReleaseRow, UnitRow
from solver.line.one_station import WORK_FIELDS, expected_utility
from solver.plant.line import Plant
from solver.plant.parts import Order
from solver.rules.features import Value, listed
from solver.schema.fields import Name, Text, quoted
from solver.schema.moments import Day

Form = Literal["json", "csv", "xlsx"]

COLUMNS = ("position", "order", "model", "launch_at", "shift", "day", "held")
AT_STATION = ("arrive_at", "utility_time")
MOST_FEATURE_COLUMNS = 500


class UnitsQuery(BaseModel):
    model_config = ConfigDict(extra="forbid")

    day: Day | None = Field(None, description="Only the units of this production day.")
    limit: int | None = Field(None, ge=1, le=10**9, description="Only this many rows. Default: all.")
    cursor: Annotated[str, Field(pattern="^[0-9]{1,9}-[0-9]{1,9}(-[0-9]{1,9})?$")] | None = Field(
        None, description="The last page's `next_cursor`. It gets 409 once there is a newer release."
    )
    release: int | None = Field(None, ge=1, le=10**9, description="That release as it was made, while its job is kept.")
    feature: Name | None = Field(None, description="Only the units with this feature: a supplier's call-off.")
    value: Text | None = Field(None, description="The value that `feature` must have. Default: true.")
    station: Name | None = Field(None, description="Adds each unit's `arrive_at` and `utility_time` at this station.")

    @property
    def first_units(self) -> int:
        """How many of the next units it asks for, if that is all that it picks them by. Otherwise 0."""
        return 0 if self.day or self.feature or self.cursor or self.release else self.limit or 0


def read_released(rows: LineReader, query: UnitsQuery) -> LineView:
    """As much of the line as the query needs."""
    if query.value is not None and query.feature is None:
        raise InvalidInputError.at(("query", "value"), "`value` needs a `feature`.")
    units = 0 if query.release else query.first_units + 1 if query.first_units else None
    line = load_next(rows, units, OPERATORS_REMEMBER if query.station else 1)
    if query.station:
        station_index(line.setup.plant, query.station)
    if query.cursor and int(query.cursor.partition("-")[0]) != (query.release or line.row.release):
        raise ConflictError("The cursor is of another release. Begin again without it.", "stale")
    return line


def read_earlier(rows: LineReader, number: int) -> tuple[ReleaseRow, AsReleased, list[BookOrder]]:
    if not (release := rows.release_numbered(number)):
        raise NotFoundError("release")
    record = AsReleased.of(rows.record_of(release))
    return release, record, list(map(order_of, rows.orders(set(chain(*record.days.values()))).values()))


def as_released(
    line: LineView, release: ReleaseRow, record: AsReleased, book: list[BookOrder], job: LineJob
) -> LineView:
    """The line as it was right after that release, but without its launches and holds."""
    assert record.calendar.start_time
    skipped = set(record.skipped)
    positions = (position for position in count() if position not in skipped)
    units = [UnitRow(at, name, 0, "open") for name, at in zip(chain(*record.days.values()), positions, strict=False)]
    release = release._replace(pinned=record.calendar.ticks(record.calendar.start_time))
    # The job has the line's spelling. An order that has not changed since is shown as it was sent.
    orders, spelling = dict(job.orders), Spelling(line.setup.plant, book)
    for order in (order for order in book if spelling.are_alike(order.features, orders[order.id].features)):
        orders[order.id] = orders[order.id]._replace(features=order.features)
    line = replace(line, release=release, units=units, given_gaps=record.gaps or [0] * len(units), orders=orders)
    return replace(line, calendar=record.calendar, holds=[], past=replace(line.past, launches=[], tallies={}, gaps=[]))


def fields_of(line: LineView, unit: ComingUnit) -> dict[str, Any]:
    """What every view shows of a unit."""
    launch_at, shift, day = line.slot_at(unit.position) or (None, None, None)
    return {
        "position": unit.position,
        "order": unit.order.id,
        "model": unit.order.model,
        "launch_at": launch_at,
        "shift": shift,
        "day": day,
        "held": unit.held is not None,
        "held_reason": unit.held and unit.held.reason,
        "late": unit.is_late,
        "number": unit.number,
    }


def sequence_unit(line: LineView, unit: ComingUnit) -> dict[str, Any]:
    """As a `SequenceUnit` has them."""
    fields = fields_of(line, unit)
    fields["features"] = line.setup.features_of(unit.order.model, unit.order.features)
    return fields


def _gap(line: LineView, position: int) -> dict[str, Any]:
    """As a `SequenceUnit` has them."""
    launch_at, shift, day = line.slot_at(position) or (None, None, None)
    times = {"position": position, "order": None, "model": None, "launch_at": launch_at, "shift": shift, "day": day}
    return times | {"held": False, "held_reason": None, "late": False, "number": None, "features": {}}


def write_sequence(line: LineView, query: UnitsQuery, form: Form, known: list[str]) -> tuple[str, bytes | None]:
    """Its ETag, and its bytes unless that is among the `known` tags. Those cost no simulation."""
    chosen = list(islice(_chosen(line, query), query.limit and query.limit + 1))
    number, page = line.release and line.release.number, chosen[: query.limit]
    rows = [_gap(line, unit.position - ahead) if ahead else sequence_unit(line, unit) for unit, ahead in page]
    reply: dict[str, Any] = {"release": number, "units": rows}
    if number:
        last = "-".join(map(str, filter(None, (page[-1][0].number, page[-1][1])))) if page else ""
        reply["next_cursor"] = f"{number}-{last}" if len(chosen) > len(page) else None
    station = _StationList(line, query.station, rows) if query.station and rows else None
    content = to_json(reply)
    tag = f"{hashlib.sha256(content + (station.inputs() if station else b'')).hexdigest()[:24]}-{form}"
    if tag in known or "*" in known:
        return tag, None
    if station:
        station.simulate()
    if form == "json":
        return tag, to_json(reply) if station else content
    table, file = _table(rows, number, (*COLUMNS, *AT_STATION) if query.station else COLUMNS), io.BytesIO()
    if form == "csv":
        write_csv(table, file)
    else:
        write_workbook([Sheet("Sequence", table, widths=(10, 22, 22, 19), print_header=f"Release {number}")], file)
    return tag, file.getvalue()


def _chosen(line: LineView, query: UnitsQuery) -> Iterator[tuple[ComingUnit, int]]:
    """Each row is a unit and 0, or else the gap that stands so many positions ahead of it. A call-off has no gaps."""
    _, after, after_gap, *_ = map(int, f"{query.cursor or '0-0'}-0".split("-"))
    wanted = as_text(True if query.value is None else query.value)
    for unit in line.coming:
        order = unit.order
        if unit.number < after:
            continue
        if query.feature and text_of(line.setup, order.id, order.model, order.features, query.feature) != wanted:
            continue
        first = min(unit.gaps, after_gap - 1 if unit.number == after else unit.gaps, 0 if query.feature else unit.gaps)
        for ahead in range(first, -1, -1):
            if not query.day or ((slot := line.slot_at(unit.position - ahead)) and slot.day == query.day):
                yield unit, ahead


def _table(rows: list[dict[str, Any]], release: int | None, columns: tuple[str, ...]) -> Iterator[Row]:
    """Each feature has a column. Where they are too many for that, the last column has the others as JSON."""
    columns, names = (*columns, "number"), list(dict.fromkeys(name for row in rows for name in row["features"]))
    own, others = names[:MOST_FEATURE_COLUMNS], set(names[MOST_FEATURE_COLUMNS:])
    headers = [f"feature {name}" if name.casefold() in (*columns, "release") else name for name in own]
    yield [*columns, "release", *headers, *["other features"] * bool(others)]
    for row in rows:
        features = row["features"]
        rest = [compact({name: one for name, one in features.items() if name in others})] if others else []
        yield [*(row[name] for name in columns), release, *map(features.get, own), *rest]


def station_index(plant: Plant, name: str) -> int:
    if name not in (names := [one.name for one in plant.stations]):
        cause = f"The line has no station {quoted(name)}. It has {listed(names) or 'none'}."
        raise InvalidInputError.at(("query", "station"), cause)
    return names.index(name)


def takts_to(plant: Plant, station: int) -> float:
    """A unit enters a station as it leaves the one before, and the conveyor stands still whenever the line does."""
    return sum(one.length for one in plant.stations[:station]) / plant.conveyor_speed / (plant.launch_interval or 1)


def _passing(line: LineView, last: int) -> tuple[list[tuple[str, str, Features]], list[int], int]:
    """What passes a station up to this coming position, where each launch stands in that, and where position 1 does."""
    gap, units, launched = ("", "", dict[str, Value]()), list[tuple[str, str, Features]](), []  # no model, no work
    for one in line.past.launches:
        units += [*[gap] * min(one.gaps, OPERATORS_REMEMBER), (one.order, one.model, one.features)]
        launched.append(len(units) - 1)
    units += [gap] * len(line.past.gaps)
    first = len(units)
    for unit in takewhile(lambda unit: unit.position - unit.gaps <= last, line.coming):
        units += [*[gap] * unit.gaps, (unit.order.id, unit.order.model, unit.order.features)]
    return units, launched, first


def utility_at(line: LineView, station: int, last: int) -> tuple[list[float], list[float]]:
    """The mean of simulated days: for each of the view's launches, and for each coming position up to `last`."""
    (units, launched, first), spelling = _passing(line, last), Spelling(line.setup.plant, line.orders.values())
    orders = [
        Order.model_construct(id=name, model=model, features=spelling.features(own)) for name, model, own in units
    ]
    utility = expected_utility(spelling.plant, orders, station).round(3)
    return utility[launched].tolist(), utility[first:].tolist()


class _StationList:
    """Adds to the rows what they mean at one station: `arrive_at` at once, and `utility_time` when it is simulated."""

    def __init__(self, line: LineView, name: str, rows: list[dict[str, Any]]) -> None:
        self._line, self._rows, self._last = line, rows, rows[-1]["position"]
        self._index = station_index(line.setup.plant, name)
        arrivals = line.clock.slots(self._last, takts_to(line.setup.plant, self._index)) if line.clock else []
        for row in rows:
            row["arrive_at"] = arrivals[row["position"] - 1].at if row["position"] <= len(arrivals) else None

    def inputs(self) -> bytes:
        """All that the simulation depends on."""
        work = self._line.setup.plant.model_dump_json(include=WORK_FIELDS).encode()
        return to_json([self._index, _passing(self._line, self._last)[0]]) + work

    def simulate(self) -> None:
        _, utility = utility_at(self._line, self._index, self._last)
        for row in self._rows:
            row["utility_time"] = utility[row["position"] - 1]
