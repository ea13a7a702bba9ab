"""A table's cells, and errors that say where they are."""

import json
import re
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from app.errors import InvalidInputError
from solver.schema.fields import quoted

# Spaces of every kind, and the direction and byte-order marks that editors leave round a value.
_MARGIN = "".join(chr(code) for code in range(0x3001) if chr(code).isspace()) + "\u200b\u200e\u200f\ufeff"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Numeric(str):
    """A workbook's number: its text as shown, and its exact value."""

    value: float


class Unreadable(str):
    """A workbook cell with no usable value. The text is the cause."""


class Dated(Unreadable):
    """A workbook's date, time of day or duration. Only a column that expects one reads its value."""

    value: date | time | timedelta


def trimmed(text: str) -> str:
    return text.strip(_MARGIN)


def inert(text: str) -> str:
    """For CSV: text that a spreadsheet program would run as a formula gets an apostrophe."""
    return f"'{text}" if _FORMULA.match(text) else text


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@dataclass(frozen=True, slots=True)
class Cell:
    source: str  # the form field that it came from
    row: int  # from 0
    column: int
    text: str

    def error(self, message: str) -> InvalidInputError:
        column = column_letters(self.column)
        where = f"{'Time study, row' if self.source == 'observations' else 'Row'} {self.row + 1}, column {column}"
        problem = {"loc": ["body", self.source], "msg": f"{where}: {message}", "type": "value_error"}
        return InvalidInputError([problem | {"row": self.row + 1, "column": column}])

    @property
    def shown(self) -> str:
        return quoted(self.text)

    def readable(self, what: str) -> str:
        if isinstance(self.text, Unreadable):
            raise self.error(f"{what} cannot be read: {self.text}")
        if not self.text:
            raise self.error(f"{what} is missing.")
        return self.text

    def name(self, what: str) -> str:
        return literal(self.readable(what))


def is_quoted(text: str) -> bool:
    return text.startswith('"') and literal(text) != text


def literal(text: str) -> str:
    """A name. One in double quotes is a JSON string, and is taken exactly, even if it is a word of the format."""
    if text.startswith('"'):
        try:
            return str(json.loads(text))
        except ValueError:
            pass
    return str(text[1:] if text.startswith("'") and _FORMULA.match(text) else text)


@dataclass
class Table:
    """Only rows that hold something are kept, by their number."""

    source: str
    rows: dict[int, list[str]]
    separator: str = ""
    warnings: list[str] = field(default_factory=list)

    def cell(self, row: int, column: int) -> Cell:
        texts = self.rows[row]
        return Cell(self.source, row, column, texts[column] if column < len(texts) else "")

    def filled(self, row: int) -> list[Cell]:
        return [Cell(self.source, row, column, text) for column, text in enumerate(self.rows[row]) if text]


def file_error(source: str, message: str) -> InvalidInputError:
    return InvalidInputError.at(("body", source), message)
