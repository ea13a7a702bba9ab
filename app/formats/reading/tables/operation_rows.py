"""A routing or a time study: rows that each give some work of a model at a station."""

from datetime import date, datetime, time, timedelta

from app.formats.reading.cells.moments import MomentReader
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.cells.units import SECONDS
from app.formats.reading.draft import Draft, ModelEntry, Register, StationEntry, Time
from app.formats.reading.layout.table import OPEN, Column, Table
from app.formats.reading.tables.model_rows import set_demand
from app.formats.reading.tables.station_columns import StationColumns, give_station
from app.formats.reading.tables.time_columns import TimeColumns
from app.formats.reading.tables.work import EVERY_MODEL, Work
from app.formats.words import YES, word

ALL = {"all", "all models", "common", "alle", "tous", "todos", "共通", "通用", "공통", "tumu"}


class Keys:
    """A column of names. An empty cell repeats the one above, as merged cells do."""

    def __init__(self, table: Table, meaning: str, draft: Draft) -> None:
        self._table, self._meaning, self._column = table, meaning, table.first(meaning)
        entries, new = (draft.models, ModelEntry) if meaning == "model" else (draft.stations, StationEntry)
        self._register = Register(entries, new)
        self._is_closed = bool(entries) and table.sheet.place.source == "observations"
        self._last: str | None = None

    def name(self, row: int) -> str:
        if self._column is None:
            return EVERY_MODEL
        cell = self._table.cell(row, self._column)
        if cell.text or self._last is None:
            self._last = self._enter(cell.name(f"The {self._meaning}"), cell)
        return self._last

    def _enter(self, name: str, cell: Cell) -> str:
        if not self._register.knows(name):
            if self._meaning == "model" and (word(cell.text) in ALL or cell.text == "*"):
                return EVERY_MODEL
            if self._is_closed:
                raise cell.error(
                    f"The line has no {self._meaning} {cell.shown}. Add it to the line, or remove its measurements."
                )
        return self._register.enter(name, cell)


def operation_of(table: Table, row: int) -> tuple[str, ...]:
    return tuple(word(table.sheet.text(row, column.index)) for column in table.columns if column.meaning == "operation")


def read_operation_rows(table: Table, numbers: NumberReader, draft: Draft, *, gives_demand: bool) -> Work:
    work = _work_of(table, draft)
    reader = _Durations(table, numbers, draft)
    models, stations = Keys(table, "model", draft), Keys(table, "station", draft)
    register = Register(draft.models, ModelEntry)
    marks = {register.enter(column.name, column.cell): column for column in table.having("applies")}
    serial, lengths = table.first("serial"), table.having("length", "utility_cost", "idle_cost")
    demands = table.having("demand") if gives_demand and table.first("model") else []
    for row in table.rows:
        with draft.going_on():
            model, station, operation = models.name(row), stations.name(row), operation_of(table, row)
            needing = [name for name, column in marks.items() if table.cell(row, column).text.casefold() in YES]
            for duration in reader.read(row):
                for name in needing if marks else [model]:
                    work.add(name, station, duration, operation, table.sheet.text(row, serial.index) if serial else "")
            for column in (*lengths, *demands):
                if (cell := table.cell(row, column)).text and column in lengths:
                    give_station(station, column.meaning, cell, column.unit, numbers, draft)
                elif cell.text and model:
                    set_demand(model, cell, numbers, draft)
    unused = [
        one for one in table.having(OPEN, "code", "note", "demand") if one not in demands and any(table.texts(one))
    ]
    for column in unused:
        column.meaning = "ignore"
    # A log's time of day is of no use here, and nobody expects it to be.
    draft.warn_of_columns(
        table, [column for column in unused if word(column.name) not in ("time", "date", "timestamp")]
    )
    return work


def read_work_by_station(table: Table, numbers: NumberReader, draft: Draft) -> Work:
    """The same with a column for each station."""
    work, models, stations = _work_of(table, draft), Keys(table, "model", draft), StationColumns(table, numbers, draft)
    for row in table.rows:
        with draft.going_on():
            model, operation = models.name(row), operation_of(table, row)
            for column, station in stations.names.items():
                if duration := stations.times.time(row, column):
                    work.add(model, station, duration, operation)
    draft.warn_of_columns(table, table.having("feature"))
    return work


def _work_of(table: Table, draft: Draft) -> Work:
    work = Work(table.sheet.place, draft)
    work.names_operations = table.first("operation") is not None
    work.is_study = table.first("serial", "order", "start", "sample") is not None
    work.has_descriptions = table.first("note") is not None
    return work


class _Durations:
    """From a column of them, from several of samples, or from stamps."""

    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._start, self._end = table, table.first("start"), table.first("end")
        for column in table.having("time") if table.first("sample") else ():
            column.meaning = "note"
        self._times, self._moments = TimeColumns(table, numbers, draft), MomentReader(table.values("start", "end"))
        if not self._times.columns and not (self._start and self._end):
            raise table.columns[0].cell.error(
                "This list of operations has no column of times. Say which it is, as in `column=Minutes:time`."
            )

    def read(self, row: int) -> list[Time]:
        if not self._times.columns and self._start and self._end:
            return [self._between(row, self._start, self._end)]
        found = [time for column in self._times.columns if (time := self._times.time(row, column, "The measured time"))]
        if not found:
            raise self._table.cell(row, self._times.columns[0]).error("The measured time is missing.")
        return found

    def _between(self, row: int, start: Column, end: Column) -> Time:
        cells = self._table.cell(row, start), self._table.cell(row, end)
        first, last = (
            self._moments.stamp(cell, what) for cell, what in zip(cells, ("The start", "The end"), strict=True)
        )
        if isinstance(first, time) and isinstance(last, time):
            span = datetime.combine(date.min, last) - datetime.combine(date.min, first)
            span += timedelta(days=span < timedelta(hours=-12))  # past midnight
        elif (
            isinstance(first, datetime)
            and isinstance(last, datetime)
            and (first.tzinfo is None) == (last.tzinfo is None)
        ):
            span = last - first
        else:
            raise cells[1].error("The start and the end must both have a time of day, and be written alike.")
        if span < timedelta(0):
            raise cells[1].error(f"The end, {cells[1].shown}, comes before the start.")
        return Time(round(span.total_seconds(), 3), SECONDS)
