"""A workbook's values as the text of cells, whichever kind of workbook it is."""

import re
from datetime import date, datetime, time, timedelta

from app.formats.reading.cells.sheet import Dated, Numeric, Place, Unreadable, trimmed
from solver.schema.limits import Limits

LAST_ROW = 2**20
UNCALCULATED = Unreadable("its formula has no saved result. Open the workbook in a spreadsheet program and save it.")


def most_cells(limits: Limits) -> int:
    """A mean, a deviation and a variance for each pair, and as much again for everything else."""
    return max(6 * limits.max_pairs, 100_000)


class Room:
    """How many more cells a workbook may have."""

    def __init__(self, place: Place, limits: Limits) -> None:
        self._place, self._left = place, most_cells(limits)

    def take(self, cells: int, row: int) -> None:
        self._left -= cells
        if self._left < 0 or row > LAST_ROW:
            raise self._place.error("The workbook has too many cells. Delete its unused rows and columns.")


def error_text(code: object) -> str:
    return Unreadable(f"it holds the error {str(code)[:20]}.")


def text_of(value: str | float | date | time | timedelta, number_format: str = "") -> str:
    if isinstance(value, str | bool):
        return trimmed(str(value))
    if isinstance(value, int | float):
        # The number 7 in the format 000 is how a spreadsheet holds the name 007.
        digits = len(number_format) if re.fullmatch("0+", number_format) else 0
        numeric = Numeric(str(int(value)).zfill(digits) if value == int(value) else repr(value))
        numeric.value = value
        return numeric
    dated, form = (
        Dated("it is a date or a time of day. Format the cell as a number or as text, and type it again."),
        number_format.lower(),
    )
    is_day = isinstance(value, datetime) and value.time() == time.min and "h" not in form and value.year > 1900
    dated.value = value.date() if isinstance(value, datetime) and is_day else value
    dated.shows_seconds = "s" in form or "h" not in form
    return dated
