"""Columns of times, each for a station or for a model, with the columns of their spreads."""

from app.formats.reading.cells.names import Names
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.sheet import Cell, literal
from app.formats.reading.cells.units import (
    Measure,
    Unit,
    no_unit_of_time,
    read_time,
    split_unit,
    stated_unit,
    unit_named,
)
from app.formats.reading.draft import Draft, Time
from app.formats.reading.layout.table import Column, Table
from app.formats.words import spread_column
from solver.schema.fields import quoted


class TimeColumns:
    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._numbers, self._draft = table, numbers, draft
        self.columns = table.having("time", "sample")
        self.spreads: dict[Column, dict[str, Column]] = {}
        self._unit_column, self._base_column = table.first("unit"), table.first("base_quantity")
        self._units = {column: self._unit_of(column) for column in self.columns}
        self._read: dict[tuple[str, type, Unit | None], Time] = {}
        by_name: dict[str, Column] = {}
        for column in self.columns:
            if (earlier := by_name.setdefault(column.name, column)) is not column:
                draft.refuse(column.repeating(earlier))
        names = Names(by_name)
        for column in table.having("spread", "std_dev", "variance"):
            with draft.going_on():
                owner, kind = self._owner(column, names, by_name)
                if (earlier := self.spreads.setdefault(owner, {}).setdefault(kind, column)) is not column:
                    raise column.repeating(earlier)

    def _unit_of(self, column: Column) -> Unit | None:
        """Brackets after a station's or a model's name are part of that name, unless its neighbours have units."""
        is_measure = self._table.kind == "operations" or any(other.unit for other in self.columns)
        has_own = column.unit or column.is_quoted or not is_measure
        return (column.unit if has_own else stated_unit(column.header)) or self._table.unit

    def _owner(self, column: Column, names: Names, by_name: dict[str, Column]) -> tuple[Column, str]:
        found = spread_column(split_unit(column.name)[0]) or spread_column(column.cell.text)
        if self._table.kind == "operations" and self.columns:
            return self.columns[0], found[1] if found else column.meaning
        name = names.find(literal(found[0])) if found else None
        if not found or name is None:
            of = quoted(found[0] if found else "")
            raise column.cell.error(
                f"{column.cell.shown} is the spread of a station {of}, but no column has that name."
            )
        return by_name[name], found[1]

    def time(self, row: int, column: Column, what: str = "The time") -> Time | None:
        """None if the cell is empty."""
        if not (text := self._table.sheet.text(row, column.index)):
            return None
        unit = self._unit(row, column)
        # Thousands of orders share a few times.
        if (time := self._read.get(key := (text, type(text), unit))) is None:
            if unit and unit.kind not in ("time", "takt") and is_number(text):
                raise column.cell.error(no_unit_of_time(column.cell.shown, unit))
            measure = self._measure(self._table.cell(row, column), what, unit)
            time = Time(measure.value, measure.unit)
            if measure.cell:
                self._read[key] = time
        time = self._with_spread(time, row, column) if column in self.spreads else time
        return self._for_one_unit(time, row, self._base_column) if self._base_column else time

    def _for_one_unit(self, time: Time, row: int, base_column: Column) -> Time:
        """SAP gives a time for a base quantity."""
        cell = self._table.cell(row, base_column)
        if (base := self._numbers.real(cell, "The base quantity") if cell.text else 1) < 1:
            raise cell.error(f"The base quantity must be 1 or more, not {cell.shown}.")
        spread = time.spread and time.spread / base ** (2 if time.spread_is == "variance" else 1)
        return time._replace(mean=time.mean / base, spread=spread)

    def blank_spread(self, row: int, column: Column) -> Cell | None:
        cells = [self._table.cell(row, one) for one in self.spreads.get(column, {}).values()]
        return cells[0] if cells and not any(cell.text for cell in cells) else None

    def _unit(self, row: int, column: Column) -> Unit | None:
        if not self._unit_column or not (cell := self._table.cell(row, self._unit_column)).text:
            return self._units[column]
        unit = unit_named(cell.text)
        if unit is None and self._table.kind == "operations":
            self._draft.refuse(cell.error(f"{cell.shown} is no unit that is known. Use s, min or h."))
        # Beside a quantity, the unit is that of the quantity.
        return unit if unit and unit.kind != "other" else self._units[column]

    def _measure(self, cell: Cell, what: str, unit: Unit | None) -> Measure:
        return self._draft.either(Measure(0, None), read_time, cell, what, self._numbers, unit)

    def _with_spread(self, time: Time, row: int, column: Column) -> Time:
        given = [(kind, one) for kind, one in self.spreads[column].items() if self._table.cell(row, one).text]
        if len(given) > 1:
            cell = self._table.cell(row, given[1][1])
            self._draft.refuse(cell.error("This station has both a std dev and a variance. Keep one."))
        for kind, one in given[:1]:
            spread = self._measure(self._table.cell(row, one), "The spread", one.unit or time.unit)
            factor = spread.unit.size / time.unit.size if spread.unit and time.unit else 1
            if kind == "variance":
                return Time(time.mean, time.unit, spread.value * factor**2, "variance")
            return Time(time.mean, time.unit, spread.value * factor)
        return time
