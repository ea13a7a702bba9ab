"""The stations of a table that has a column for each: their lengths and costs, and each row's times."""

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.cells.units import Measure, Unit, figure_of, read_measure, split_unit
from app.formats.reading.draft import Draft, ModelEntry, Register, StationEntry
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.time_columns import TimeColumns
from app.formats.words import DASHES
from solver.schema.fields import quoted


class StationColumns:
    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._numbers, self._draft = table, numbers, draft
        self.times, stations = TimeColumns(table, numbers, draft), Register(draft.stations, StationEntry)
        self.names = {column: stations.enter(column.name, column.cell) for column in self.times.columns}
        for column, name in self.names.items():
            draft.either("", column.cell.readable, "The column's name")
            draft.stations[name].unit = draft.stations[name].unit or column.unit
        for field, row in table.labelled:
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
        label = next(cell for key in table.having("model", "order", "serial") if (cell := table.cell(row, key)).text)
        for column in table.columns:
            cell = table.cell(row, column)
            if column in self.names:
                if cell.text:
                    give_station(self.names[column], field, cell, split_unit(label.text)[1], self._numbers, draft)
                elif field == "length":
                    draft.stations[self.names[column]].cells.setdefault(field, cell)
            elif column.meaning == "demand" and cell.text not in ("", *DASHES):
                draft.refuse(
                    cell.error(f"The row {label.shown} has no demand, so this cell must be empty. Is the row shifted?")
                )
            elif column.meaning == "spread" and figure_of(cell.text):
                draft.refuse(cell.error(f"{cell.shown} is in the {field} row, but this column is not a station."))


def give_station(name: str, field: str, cell: Cell, unit: Unit | None, numbers: NumberReader, draft: Draft) -> None:
    """Its length or one of its costs."""
    station = draft.stations[name]
    measure = draft.either(
        Measure(1, None), read_measure, cell, f"The {field} of station {quoted(name)}", numbers, unit
    )
    if (earlier := station.fields.setdefault(field, measure)).value != measure.value:
        draft.refuse(cell.error(f"Station {quoted(name)} already has a {field}, of {earlier.value:g}."))
    station.cells[field] = cell
