"""Rows from text that is separated by commas, semicolons, tabs or bars, and perhaps ruled with dashes."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from app.formats.reading.cells.sheet import Place, Sheet, trimmed
from app.formats.reading.files.room import MOST_COLUMNS, Room

SEPARATORS = (",", ";", "\t", "|", "،", "؛")
HEADER_WITHIN, CHARACTERS_TRIED = 5_000, 2_000_000
_FILLED_LINE = re.compile(r"[^\s,;|+=-][^\r\n]*")
_LONG_LINE = re.compile(rf"(?<![^\r\n])[^\r\n]{{{MOST_COLUMNS},}}")
_RULED_LINE = re.compile(r"[|+:]*[-=]{3}[-=+|: ]*|```[a-z]*")  # or the fence round a table in a chat

# How surely a row is a header or a setting, where 0 is not at all.
Recognise = Callable[[list[str]], int]
SURE = 3


def read_delimited(text: str, place: Place, recognise: Recognise, room: Room) -> Sheet:
    """The separator is whichever makes the most sense of the first rows."""
    text = re.sub(r'\A"?sep=."?(?=[\r\n])', "", text)
    room.check(place, sum(1 for _ in islice(_FILLED_LINE.finditer(text), room.rows_left + 1)))
    separator = max(SEPARATORS, key=lambda one: _sense(text[:CHARACTERS_TRIED], place, one, recognise))
    room.check(place, 0, text.count(separator) + text.count("\n"))
    room.check_width(place, max((line.count(separator) for line in _LONG_LINE.findall(text)), default=0))
    sheet = Sheet(place, {}, separator)
    for number, texts in _rows(text, place, separator, strict=True):
        room.take(place, 1, len(texts))
        if _RULED_LINE.fullmatch("".join(texts)):
            sheet.ruled_rows.add(number)
        else:
            sheet.rows[number] = texts
    return sheet


def _sense(text: str, place: Place, separator: str, recognise: Recognise) -> tuple[int, int]:
    if separator not in text:
        return 0, 0
    best = split = 0
    for _, row in islice(_rows(text, place, separator, strict=False), HEADER_WITHIN):
        best, split = max(best, recognise(row)), split + (len(row) > 1)
        if best == SURE:
            return best, 0
    return best, split


def _rows(text: str, place: Place, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    number = -1
    try:
        for number, row in enumerate(
            csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        ):
            if any(cells := list(map(trimmed, row))):
                # A stray quote makes the reader swallow the rows after it into one cell.
                if (
                    strict
                    and "\n" in "".join(cells)
                    and any("\n" in cell and cell.count(separator) > 2 for cell in cells)
                ):
                    raise csv.Error("a quote is opened and not closed")
                yield number, cells
    except csv.Error as error:
        if strict:
            raise place.error(f"Row {number + 1} or the next cannot be read: {error}.") from None
