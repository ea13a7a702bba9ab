"""The stations of a table that has a column for each: their lengths and costs, and each row's times."""

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.cells.units import UNREAD, Unit, figure_of, read_measure, split_unit, stated_unit
from app.formats.reading.draft import Draft, ModelEntry, Register, StationEntry
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.time_columns import TimeColumns
from app.formats.words import DASHES, STATION_ROWS, word
from solver.schema.fields import quoted


class StationColumns:
    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._numbers, self._draft = table, numbers, draft
        self.times, stations = TimeColumns(table, numbers, draft), Register(draft.stations, StationEntry)
        self.names = {column: stations.enter(column.name, column.cell) for column in self.times.columns}
        for column, name in self.names.items():
            draft.either("", column.cell.readable, "The column's name")
            draft.stations[name].column = draft.stations[name].column or column
        for field, row in table.labelled:
            if field in STATION_ROWS.values():
                self._read_labelled_row(field, row)

    def fill(self, model: ModelEntry, row: int, name: str) -> None:
        given = {column: self.times.time(row, column) for column in self.names}
        for column, time in given.items():
            if time is None:
                model.blanks[self.names[column]] = self._table.cell(row, column)
            elif model.times.setdefault(self.names[column], time).mean != time.mean:
                cause = f"Another table gives {quoted(name)} another time at this station. Keep one of them."
                self._draft.refuse(self._table.cell(row, column).error(cause))
        if any(time and time.spread is not None for time in given.values()):
            blanks = (self.times.blank_spread(row, column) for column, time in given.items() if time and time.mean)
            for cell in list(filter(None, blanks))[:1]:
                self._draft.refuse(
                    cell.error(f"The spread of {quoted(name)} is missing here. Write 0 if its time is fixed.")
                )

    def _read_labelled_row(self, field: str, row: int) -> None:
        table, draft = self._table, self._draft
        label = next(cell for cell in table.sheet.filled(row) if word(split_unit(cell.text)[0]) in STATION_ROWS)
        unit = stated_unit(label.text) if field == "length" else split_unit(label.text)[1]
        for column in table.columns:
            cell = table.cell(row, column)
            if column in self.names:
                if cell.text:
                    _give(self.names[column], field, cell, unit, self._numbers, draft)
                elif field == "length":
                    draft.stations[self.names[column]].cells.setdefault(field, cell)
            elif column.meaning == "demand" and cell.text not in ("", *DASHES):
                draft.refuse(
                    cell.error(f"The row {label.shown} has no demand, so this cell must be empty. Is the row shifted?")
                )
            elif column.meaning == "spread" and figure_of(cell.text):
                draft.refuse(cell.error(f"{cell.shown} is in the {field} row, but this column is not a station."))


def give_fields(table: Table, row: int, station: str, numbers: NumberReader, draft: Draft) -> None:
    """A station's length, costs and operators, from a row that names it."""
    for column in table.having(*STATION_ROWS.values()):
        if (cell := table.cell(row, column)).text:
            unit = column.unit or (stated_unit(column.header) if column.meaning == "length" else None)
            remedy = f" If the column is something else, say {column.option('ignore')}."
            _give(station, column.meaning, cell, unit, numbers, draft, remedy)
        elif column.meaning == "length":
            draft.stations[station].cells.setdefault("length", cell)


def _give(
    name: str, field: str, cell: Cell, unit: Unit | None, numbers: NumberReader, draft: Draft, remedy: str = ""
) -> None:
    station, what = draft.stations[name], f"The {field} of station {quoted(name)}"
    measure = draft.either(station.fields.get(field, UNREAD), read_measure, cell, what, numbers, unit)
    if (earlier := station.fields.setdefault(field, measure)).value != measure.value and earlier is not UNREAD:
        draft.refuse(cell.error(f"{what} is {earlier.value:g} in another row.{remedy}"))
    station.cells[field] = cell
