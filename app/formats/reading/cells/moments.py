"""Dates and times in cells."""

import re
from datetime import date

from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.table import Cell, Dated


def is_moment(text: str) -> bool:
    return isinstance(text.value, date) if isinstance(text, Dated) else bool(re.match(r"\d{4}-\d\d-\d\d", text))


def read_moment(cell: Cell, what: str) -> str:
    """As a request writes it. The instance's own validation has the last word."""
    if isinstance(cell.text, Dated) and isinstance(cell.text.value, date):
        return cell.text.value.isoformat()
    return str(cell.readable(what))


def read_position(cell: Cell, what: str, numbers: NumberReader) -> int | str:
    return read_moment(cell, what) if is_moment(cell.text) and not is_number(cell.text) else numbers.whole(cell, what)
