"""A sheet's cells, and errors that say where they are."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from app.errors import InvalidInputError
from solver.schema.fields import quoted

# Spaces of every kind, and the direction and byte-order marks that editors leave round a value.
_MARGIN = "".join(chr(code) for code in range(0x3001) if chr(code).isspace()) + "\u200b\u200e\u200f\ufeff"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Numeric(str):
    """A workbook's number: its text as shown, and its exact value."""

    value: float


class Unreadable(str):
    """A workbook cell with no usable value: its text as shown, and why."""

    cause: str


class Dated(str):
    """A workbook's date, time of day or duration, as ISO 8601 or a clock writes it."""


DATE_HINT = "It is a date or a time of day. Format the cell as a number or as text, and type it again."


def trimmed(text: str) -> str:
    return text.strip(_MARGIN)


def first_filled(rows: Iterable[list[str]]) -> int:
    """The first column in which one of these rows has text."""
    return min(next(at for at, text in enumerate(texts) if text) for texts in rows)


def inert(text: str) -> str:
    """For CSV: text that a spreadsheet program would run as a formula gets an apostrophe."""
    return f"'{text}" if _FORMULA.match(text) else text


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@dataclass(frozen=True)
class Place:
    """Where a table is."""

    source: str  # the form field that it came from
    file: str = ""
    sheet: str = ""
    label: str = ""  # how messages name it; empty if there is no other
    counts_from_1904: bool = False

    @property
    def day_zero(self) -> datetime:
        """From which its workbook numbers the days."""
        return datetime(1904, 1, 1) if self.counts_from_1904 else datetime(1899, 12, 30)

    @property
    def upload(self) -> tuple[str, str]:
        """The same for all sheets of a workbook."""
        return self.source, self.file

    def say(self, sentence: str) -> str:
        return f"{self.label}, {sentence[0].lower()}{sentence[1:]}" if self.label else sentence

    def error(self, message: str) -> InvalidInputError:
        return file_error(self.source, f"{self.label}: {message}" if self.label else message)


@dataclass(slots=True)
class Cell:
    place: Place
    row: int  # from 0
    column: int
    text: str

    def error(self, message: str) -> InvalidInputError:
        column = column_letters(self.column)
        where = self.place.say(f"Row {self.row + 1}, column {column}")
        problem = {"loc": ["body", self.place.source], "msg": f"{where}: {message}", "type": "value_error"}
        return InvalidInputError([problem | {"row": self.row + 1, "column": column}])

    @property
    def shown(self) -> str:
        return quoted(self.text)

    def readable(self, what: str) -> str:
        if isinstance(self.text, Unreadable):
            raise self.error(f"{what} cannot be read: {self.text.cause}")
        if not self.text:
            raise self.error(f"{what} is missing.")
        return self.text

    def name(self, what: str) -> str:
        if isinstance(self.text, Dated):
            raise self.error(f"{what} cannot be {self.shown}. {DATE_HINT}")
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


@dataclass(eq=False)
class Sheet:
    """A sheet of a workbook, or a text file. Only rows that hold something are kept, by their number."""

    place: Place
    rows: dict[int, list[str]]
    separator: str = ""
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    ruled_rows: set[int] = field(default_factory=set)  # lines of dashes, which are neither rows nor gaps

    def follows_gap(self, row: int) -> bool:
        return row - 1 not in self.rows and row - 1 not in self.ruled_rows

    def text(self, row: int, column: int) -> str:
        texts = self.rows[row]
        return texts[column] if column < len(texts) else ""

    def cell(self, row: int, column: int) -> Cell:
        texts = self.rows[row]
        return Cell(self.place, row, column, texts[column] if column < len(texts) else "")

    def filled(self, row: int) -> list[Cell]:
        return [Cell(self.place, row, column, text) for column, text in enumerate(self.rows[row]) if text]


def file_error(source: str, message: str) -> InvalidInputError:
    return InvalidInputError.at(("body", source), message)
