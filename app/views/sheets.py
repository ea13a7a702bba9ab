"""Lists of the plan that holds: the launch list, a supplier's call-off, and a station's need of a helper.

The screen, the paper and a download all show the same rows.
"""

import io
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from app.formats.writing.sheets import Sheet, write_csv, write_workbook
from app.planning.firm import firm_count
from app.planning.matching import as_text, text_of
from app.planning.view import LineView
from app.views.arrivals import Arrival, arrivals_at
from app.views.board import features_in
from app.views.pauses import day_name, from_to, gaps_before, hours_of
from app.views.replies import Cell, ListedUnit, SheetColumn, SheetRow, UnitSheet
from app.wording.tally import counted, duration
from solver.clock import Slot
from solver.rules.features import Value
from solver.schema.fields import Name, Text
from solver.schema.moments import Day, shown_moment

USUAL_FEATURES = 10
WORTH_A_HELPER = 0.02  # of a takt
NO_SHIFT = "After the last shift"


class SheetQuery(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    line: Name
    kind: Literal["launches", "call-off", "helper"] = "launches"
    day: Day | Literal["none"] | None = None  # "none" picks the units that the shifts end before.
    shift: Name | None = None
    feature: Name = "model"
    value: Text = "true"
    station: Name = "none"
    least: float | None = Field(None, ge=0)
    column: list[Text] = []  # by their ids. Default: the usual ones.
    format: Literal["json", "csv", "xlsx"] = "json"


class _Column(NamedTuple):
    id: str
    header: str
    cell: Callable[[Arrival], Cell]
    is_usual: bool = True


def sheet_of(line: LineView, query: SheetQuery) -> UnitSheet:
    title, least, entries = _listed(line, query)
    entries = [one for one in entries if _is_in_period(one.slot, query)]
    columns = list(_columns(line, entries, is_for_helper=query.kind == "helper"))
    shown = [one for one in columns if (one.id in query.column if query.column else one.is_usual)] or columns[:1]
    period = day_name(query.day) if isinstance(query.day, date) else NO_SHIFT if query.day else "All days"
    now = line.calendar.moment(line.now)
    facts = [", ".join(filter(None, (period, query.shift))), counted(len(entries), "unit")]
    return UnitSheet(
        release=line.row.release,
        title=title,
        subtitle=" · ".join([*facts, f"as of {day_name(now)} {now:%H:%M}"]),
        columns=[SheetColumn(id=one.id, header=one.header, is_shown=one in shown) for one in columns],
        rows=list(_rows(line, entries, shown, query)),
        least=least,
    )


def _listed(line: LineView, query: SheetQuery) -> tuple[str, float | None, list[Arrival]]:
    """The list's title, the least utility work of a helper's list, and its units on all days."""
    setup = line.setup
    if query.kind == "helper":
        least = (
            float(f"{WORTH_A_HELPER * (setup.plant.launch_interval or 0):.2g}") if query.least is None else query.least
        )
        arrivals = arrivals_at(line, query.station)
        title = f"Helper at {query.station}, from {duration(least, setup.plant.time_unit)}"
        return title, least, [one for one in arrivals if one.utility > 0 and one.utility >= least]
    entries = [
        Arrival(index, unit.order.id, unit.order.model, unit.order.features, line.slot_at(unit.position))
        for index, unit in enumerate(line.coming)
    ]
    if query.kind == "launches":
        return "Launch list", None, entries
    wanted = as_text(query.value)
    entries = [one for one in entries if text_of(setup, one.order, one.model, one.features, query.feature) == wanted]
    return f"Call-off for {query.feature}{f' {query.value}' * (wanted != 'true')}", None, entries


def _is_in_period(slot: Slot | None, query: SheetQuery) -> bool:
    if slot is None:
        return query.day in (None, "none") and not query.shift
    return query.day in (None, slot.day) and query.shift in (None, slot.shift)


def _columns(line: LineView, entries: list[Arrival], *, is_for_helper: bool) -> Iterator[_Column]:
    coming, setup = line.coming, line.setup
    units = [coming[one.place] for one in entries if one.place is not None]
    form = "%H:%M:%S" if any(one.slot and one.slot.at.second for one in entries) else "%H:%M"

    def turn(one: Arrival) -> Cell:
        return None if one.place is None else f"{coming[one.place].turn} of {coming[one.place].order.quantity}"

    def due(one: Arrival) -> Cell:
        when = None if one.place is None else coming[one.place].order.dates.due
        if isinstance(when, datetime):
            return f"{_local(line, when):%Y-%m-%d %H:%M}"
        return None if when is None else shown_moment(when)

    def note(one: Arrival) -> Cell:
        if one.place is None:
            return "launched"
        return " ".join(["▲ held"] * bool(coming[one.place].held) + ["▲ late"] * coming[one.place].is_late) or None

    def feature(name: str) -> Callable[[Arrival], Cell]:
        return lambda one: _mark(setup.features_of(one.model, one.features).get(name))

    yield _Column("number", "No.", lambda one: None if one.place is None else coming[one.place].number)
    header = "Enters the station" if is_for_helper else "Launch"
    yield _Column("time", header, lambda one: one.slot.at.strftime(form) if one.slot else None)
    yield _Column("order", "Order", lambda one: one.order)
    yield _Column("turn", "Unit", turn, any(unit.order.quantity > 1 for unit in units))
    yield _Column("model", "Model", lambda one: one.model)
    if is_for_helper:
        yield _Column("work", "Utility work to expect", lambda one: duration(one.utility, setup.plant.time_unit))
    for at, name in enumerate(features_in(line)):
        yield _Column(
            f"feature {name}", name[0].upper() + name[1:], feature(name), at < USUAL_FEATURES and not is_for_helper
        )
    yield _Column("due", "Due", due, any(unit.order.dates.due for unit in units) and not is_for_helper)
    yield _Column("note", "Note", note, any(map(note, entries)))


def _local(line: LineView, moment: datetime) -> datetime:
    return moment.astimezone(line.calendar.zone) if moment.tzinfo and moment.year < 9999 else moment


def _mark(value: Value | None) -> Cell:
    return ("x" if value else None) if isinstance(value, bool) else value


def _rows(line: LineView, entries: list[Arrival], columns: Sequence[_Column], query: SheetQuery) -> Iterator[SheetRow]:
    """A break stands before the first unit whose time is after its start."""
    firm = firm_count(line)

    def wide(kind: Literal["shift", "break", "stop", "gap", "firm"], text: str) -> SheetRow:
        return SheetRow(kind=kind, cells=[text], unit=None)

    for (day, shift), group in groupby(
        entries, lambda one: (one.slot.day, one.slot.shift) if one.slot else (None, None)
    ):
        hours = hours_of(line, day, shift) if day else None
        names = [day_name(day) if day else NO_SHIFT, shift, shift and hours and from_to(line, hours.start, hours.end)]
        yield wide("shift", ", ".join(filter(None, names)))
        pauses = hours.pauses[::-1] if hours else []
        for entry in group:
            while pauses and entry.slot and pauses[-1].start <= line.calendar.ticks(entry.slot.at):
                yield wide(pauses[-1].kind, pauses.pop().text)
            cells = [column.cell(entry) for column in columns]
            if (index := entry.place) is None:
                yield SheetRow(kind="unit", cells=cells, unit=None)
                continue
            if query.kind == "launches":
                yield from (wide("gap", gaps.text) for gaps in gaps_before(line, index))
            unit = ListedUnit(
                order=entry.order, number=line.coming[index].number, up_to_here=index + 1, is_firm=index < firm
            )
            yield SheetRow(kind="unit", cells=cells, unit=unit)
            if query.kind == "launches" and index + 1 == firm:
                yield wide("firm", "The firm horizon ends here.")
        yield from (wide(pause.kind, pause.text) for pause in reversed(pauses))


def sheet_file(sheet: UnitSheet, query: SheetQuery) -> bytes:
    header = [column["header"] for column in sheet["columns"] if column["is_shown"]]
    title, file = f"{query.line} · Release {sheet['release']} · {sheet['title']}", io.BytesIO()
    rows: list[Sequence[Cell]] = [[title], [sheet["subtitle"]], header, *(row["cells"] for row in sheet["rows"])]
    if query.format == "csv":
        write_csv(rows, file)
    else:
        write_workbook([Sheet("List", rows, header_row=2, widths=(8, 12, 22, 16), print_header=title)], file)
    return file.getvalue()
