"""A table that was found in a sheet, and its columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from app.formats.reading.cells.sheet import Cell, Sheet, column_letters
from app.formats.reading.cells.units import Unit
from app.formats.words import STATION_ROWS, word

Kind = Literal["models", "orders", "stations", "operations", "rules", "unknown"]
OPEN = "open"  # the meaning of a column whose header does not tell


@dataclass(eq=False)
class Column:
    cell: Cell  # in the header
    name: str
    meaning: str = OPEN
    rank: int | None = None  # of the meaning, as in headers.py
    unit: Unit | None = None
    is_quoted: bool = False

    @property
    def index(self) -> int:
        return self.cell.column

    @property
    def header(self) -> str:
        """What the option `column` calls it."""
        return str(self.cell.text) or f"column {column_letters(self.index)}"

    @property
    def shown(self) -> str:
        return f"Column {column_letters(self.index)}" + f" ({self.cell.shown})" * bool(self.cell.text)


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header_row: int
    columns: list[Column]
    kind: Kind
    rows: list[int] = field(default_factory=list)  # its records
    labelled: list[tuple[str, int]] = field(default_factory=list)  # rows such as `length`, by what they give
    _texts: dict[int, list[str]] = field(default_factory=dict)

    def having(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    def first(self, *meanings: str) -> Column | None:
        return next((column for column in self.columns if column.meaning in meanings), None)

    def row_of(self, label: str) -> int | None:
        return next((row for name, row in self.labelled if name == label), None)

    def cell(self, row: int, column: Column) -> Cell:
        return self.sheet.cell(row, column.cell.column)

    def texts(self, column: Column) -> list[str]:
        """For each record. Rows are only ever set aside, so their count tells whether a kept list still holds."""
        rows, at = self.sheet.rows, column.index
        if len(self._texts.get(at, ())) != len(self.rows):
            self._texts[at] = [texts[at] if at < len(texts := rows[row]) else "" for row in self.rows]
        return self._texts.get(at, [])

    def values(self, *meanings: str) -> Iterator[str]:
        return (text for column in self.having(*meanings) for text in self.texts(column) if text)

    @property
    def is_whole_line(self) -> bool:
        """Whether it has models, demands and station lengths."""
        rows = [*self.rows[:5], *self.rows[-5:], *(row for _, row in self.labelled)]
        labels = {STATION_ROWS.get(word(text)) for row in rows for text in self.sheet.rows[row][:5]}
        return bool(self.first("model") and self.first("demand")) and "length" in labels

    def describe(self) -> dict[str, Any]:
        """As the reply lists it."""
        place = self.sheet.place
        return {
            "file": place.file or None,
            "sheet": place.sheet or None,
            "header_row": self.header_row + 1,
            "kind": self.kind,
            "rows": len(self.rows),
            "columns": [
                {
                    "column": column_letters(column.index),
                    "header": column.header[:250],
                    "meaning": "ignore" if column.meaning in (OPEN, "note", "code") else column.meaning,
                    "unit": column.unit and column.unit.name,
                }
                for column in self.columns
            ],
        }
