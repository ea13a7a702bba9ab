"""Columns of due dates and windows: positions, dates, or times from the first launch."""

from app.formats.reading.cells.moments import NO_DATE, is_day_number, is_moment
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.sheet import Cell, Dated
from app.formats.reading.cells.units import Measure, figure_of, no_unit_of_time, read_time, stated_unit
from app.formats.reading.draft import Draft, Entry
from app.formats.reading.layout.table import Column, Table
from app.formats.words import word

Position = int | str | Measure
_DATED = ("earliest", "latest", "due", "arrival")
MOST_YEARS = 1  # by which an open order may be overdue


class Positions:
    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._numbers, self._draft = table, numbers, draft
        self._columns = table.having(*_DATED)
        self._moments = draft.moments(table.sheet.place, table.values(*_DATED))
        self._read: dict[tuple[Column, str], Position | None] = {}  # Many orders share a date.
        self._old: set[Column] = set()
        for column in self._columns:
            self._warn_of_swaps(column)

    def fill(self, entry: Entry, row: int) -> None:
        for column in self._columns:
            cell = self._table.cell(row, column)
            if (key := (column, cell.text)) not in self._read:
                self._read[key] = None if NO_DATE.fullmatch(cell.text) else self._position(row, column)
                self._warn_of_age(column, cell, self._read[key])
            if (position := self._read[key]) is not None:
                entry.fields[column.meaning], entry.cells[column.meaning] = position, cell

    def _warn_of_swaps(self, column: Column) -> None:
        """A program that expects the month first makes a wrong date of 04/03/2031, and leaves 15/03/2031 as text."""
        texts = set(self._table.texts(column))
        days = [int(text[8:10]) for text in texts if isinstance(text, Dated) and is_moment(text)]
        if days and max(days) <= 12 and any("/" in text and is_moment(text) for text in texts):
            cause = "has both dates and text with slashes. The spreadsheet may have swapped the dates' days and months."
            self._draft.warn(column.cell.place, f"{column.shown} {cause}")

    def _warn_of_age(self, column: Column, cell: Cell, position: Position | None) -> None:
        year = str(self._draft.settings.get("start_time"))[:4]
        is_old = isinstance(position, str) and year.isdecimal() and int(position[:4]) < int(year) - MOST_YEARS
        if is_old and column not in self._old:
            self._old.add(column)
            cause = f"has dates from years before the first launch: {cell.shown} was read as {position}."
            self._draft.warn(cell.place, f"{column.shown} {cause} If that is wrong, write it as in 2031-05-06.")

    def _position(self, row: int, column: Column) -> Position:
        cell, what, place = self._table.cell(row, column), f"The {column.meaning}", self._table.sheet.place
        unit = column.unit or stated_unit(column.header)
        is_timed = unit is not None and unit.kind in ("time", "takt")
        has_clock = "start_time" in self._draft.settings or column.meaning == "arrival"
        if is_day_number(cell.text) and not is_timed and has_clock:
            self._draft.warn(place, f"{column.shown} holds Excel's day numbers, and was read as dates.")
            return self._moments.moment(cell, what).isoformat()
        if ":" not in cell.text and not is_number(cell.text) and figure_of(cell.text) is not None:
            return read_time(cell, what, self._numbers, unit)  # It has a unit of its own.
        if not is_number(cell.text) or is_moment(cell.text) or "position" in column.header.casefold():
            return self._moments.position(cell, what, self._numbers)
        if is_timed:
            return read_time(cell, what, self._numbers, unit)
        if unit:
            raise column.cell.error(no_unit_of_time(column.cell.shown, unit))
        if word(column.header) != column.meaning or column.meaning == "arrival":
            self._draft.warn(place, f"{column.shown} holds numbers, which were read as positions in the sequence.")
        return self._moments.position(cell, what, self._numbers)
