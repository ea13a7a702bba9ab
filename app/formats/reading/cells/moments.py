"""Dates and times in cells. A date that could be read two ways is an error, never a guess."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time

from app.formats.reading.cells.numbers import NumberReader, western
from app.formats.reading.cells.sheet import Cell

_TIME = r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d+))?)? ?(?P<half>[AP]M)?"
_OFFSET = r" ?(?P<offset>Z|[+-]\d\d(?::?\d\d)?)?"
_DATE = r"(?P<a>\d{1,4})(?P<mark>[-./年년]) ?(?P<b>\d\d?)[-./月월] ?(?P<c>\d{1,4})[.日일]?"
_MOMENT = re.compile(rf"{_DATE}(?:[T ,]+{_TIME}{_OFFSET})?", re.IGNORECASE)
_TIME_OF_DAY = re.compile(_TIME, re.IGNORECASE)
_COMPACT = re.compile(r"(20\d\d)([01]\d)([0-3]\d)")


def _match(text: str) -> re.Match[str] | None:
    plain = western(text[:60].replace("/", "-")) if not text.isascii() else text[:60]
    found = _MOMENT.fullmatch(_COMPACT.sub(r"\1-\2-\3", plain) if len(plain) == 8 else plain)
    # 1.250.000 is a number.
    return found if found and (len(found["a"]) == 4 or len(found["c"]) in (2, 4)) else None


def is_moment(text: str) -> bool:
    return bool(_match(text))


class MomentReader:
    """Learns whether a column has the day or the month first from its dates that leave no doubt."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        dates = (found for text in set(texts) if (found := _match(text)) and len(found["a"]) < 4)
        self._day_first = {int(found["a"]) > 12 for found in dates if max(int(found["a"]), int(found["b"])) > 12}

    def moment(self, cell: Cell, what: str) -> date:
        if not (found := _match(cell.readable(what))):
            raise cell.error(f"{what} must be a date and time such as 2031-05-06 06:00, not {cell.shown}.")
        try:
            day = self._day(cell, found)
            return datetime.combine(day, _time_of(found, found["offset"])) if found["hour"] else day
        except ValueError as error:
            raise cell.error(f"{cell.shown} is not a date and time: {error}.") from None

    def stamp(self, cell: Cell, what: str) -> date | time:
        """A moment, or a time of day."""
        if found := _TIME_OF_DAY.fullmatch(cell.text):
            try:
                return _time_of(found, None)
            except ValueError as error:
                raise cell.error(f"{cell.shown} is not a time of day: {error}.") from None
        return self.moment(cell, what)

    def position(self, cell: Cell, what: str, numbers: NumberReader) -> int | str:
        """As a request writes it."""
        return self.moment(cell, what).isoformat() if is_moment(cell.text) else numbers.whole(cell, what)

    def _day(self, cell: Cell, found: re.Match[str]) -> date:
        a, b, c = (int(found[part]) for part in "abc")
        if len(found["a"]) == 4:
            return date(a, b, c)
        orders = {True} if found["mark"] == "." or a == b else {a > 12} if max(a, b) > 12 else self._day_first
        if len(orders) != 1:
            raise cell.error(f"{cell.shown} could have the day or the month first. Write it with the year first.")
        return date(c + 2000 * (c < 100), *((b, a) if True in orders else (a, b)))


def _time_of(found: re.Match[str], offset: str | None) -> time:
    hour = int(found["hour"]) % 12 + 12 * (found["half"].upper() == "PM") if found["half"] else int(found["hour"])
    seconds = f"{found['second'] or '00'}.{(found['part'] or '0')[:6]}"
    return time.fromisoformat(f"{hour:02}:{found['minute']}:{seconds}{(offset or '').upper()}")
