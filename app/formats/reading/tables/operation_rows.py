"""A routing or a time study: rows that each give some work of a model at a station."""

from datetime import date, datetime, time, timedelta
from itertools import product

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.cells.units import SECONDS, has_figure
from app.formats.reading.draft import Draft, ModelEntry, Register, StationEntry, Time
from app.formats.reading.layout.table import Column, Table, hint_at
from app.formats.reading.tables.model_rows import set_demand
from app.formats.reading.tables.station_columns import StationColumns, give_fields
from app.formats.reading.tables.time_columns import TimeColumns
from app.formats.reading.tables.work import EVERY_MODEL, Work
from app.formats.words import YES, word

ALL = {"all", "all models", "common", "alle", "tous", "todos", "共通", "通用", "공통", "tumu"}


class Keys:
    """A column of names. An empty cell repeats the one above, as merged cells do."""

    def __init__(self, table: Table, meaning: str, draft: Draft) -> None:
        self._table, self._meaning, self._column = table, meaning, table.first(meaning)
        entries, new = (draft.models, ModelEntry) if meaning == "model" else (draft.stations, StationEntry)
        self._register, self._draft = Register(entries, new), draft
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
        if self._table.kind == "stations":
            return self._register.enter(name, cell)
        return self._register.refer(name, cell, self._draft)


def read_operation_rows(table: Table, numbers: NumberReader, draft: Draft) -> Work:
    """Each row names its station, or else the table has a column for each."""
    work = Work(table, draft)
    by_station = StationColumns(table, numbers, draft) if table.kind == "work" else None
    durations = None if by_station else _Durations(table, numbers, draft)
    models, stations = Keys(table, "model", draft), Keys(table, "station", draft)
    register = Register(draft.models, ModelEntry)
    marks = {register.enter(column.name, column.cell): column for column in table.having("applies")}
    serial, operations, demands = table.first("serial"), table.having("operation"), _Demands(table, numbers, draft)
    for row in table.rows:
        with draft.going_on():
            model, operation = models.name(row), tuple(word(table.cell(row, column).text) for column in operations)
            demands.add(row, model)
            if by_station:
                for column, station in by_station.names.items():
                    if duration := by_station.times.time(row, column):
                        work.add(model, station, duration._replace(row=row), operation)
            elif durations:
                give_fields(table, row, station := stations.name(row), numbers, draft)
                needing = [name for name, column in marks.items() if table.cell(row, column).text.casefold() in YES]
                for duration, name in product(durations.read(row), needing if marks else [model]):
                    work.add(
                        name,
                        station,
                        duration._replace(row=row),
                        operation,
                        table.cell(row, serial).text if serial else "",
                    )
    draft.leave_out(table, durations.unfinished if durations else (), "lacks its start or its end, and was left out.")
    draft.warn_of_columns(table, table.having("feature"))
    return work


class _Demands:
    """A quantity is repeated on each of its operations. Those of different orders add up."""

    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._numbers, self._draft = table, numbers, draft
        self._column, self._order_column = table.first("demand"), table.first("order")
        self._order, self._counted = "", set[tuple[str, str]]()

    def add(self, row: int, model: str) -> None:
        if self._order_column:
            self._order = self._table.cell(row, self._order_column).text or self._order
        if not (model and self._column and (cell := self._table.cell(row, self._column)).text):
            return
        if not self._order_column:
            set_demand(model, cell, self._numbers, self._draft)
        elif (self._order, model) not in self._counted:
            self._counted.add((self._order, model))
            fields = self._draft.models[model].fields
            fields["demand"] = fields.get("demand", 0) + self._numbers.whole(cell, "The quantity")


class _Durations:
    """From a column of them, from several of samples, or from stamps."""

    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._start, self._end = table, table.first("start"), table.first("end")
        self.unfinished: list[int] = []
        self._times = TimeColumns(table, numbers, draft)
        self._moments = draft.moments(table.sheet.place, table.values("start", "end"))
        if not self._times.columns and not (self._start and self._end):
            figures = (one for one in table.having("ignore") if not one.says and has_figure(table.texts(one)[:1]))
            cause = "This is a list of operations, and there are no times in it."
            raise table.columns[0].cell.error(f"{cause} Add a column for the time.{hint_at(figures, 'time')}")

    def read(self, row: int) -> list[Time]:
        if not self._times.columns and self._start and self._end:
            if not all(self._table.cell(row, column).text.strip("-") for column in (self._start, self._end)):
                self.unfinished.append(row)
                return []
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
