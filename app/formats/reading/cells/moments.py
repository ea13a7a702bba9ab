"""Dates and times in cells. A date that could be read two ways is an error, never a guess."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cached_property

from app.bodies.read_options import DateOrder
from app.formats.reading.cells.numbers import NumberReader, is_number, roughly, western
from app.formats.reading.cells.sheet import Cell, Sheet
from app.formats.words import word

_TIME = r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d+))?)? ?(?P<half>[AP]M)?"
_OFFSET = r" ?(?P<offset>Z|[+-]\d\d(?::?\d\d)?)?"
_DATE = r"(?P<a>\d{1,4})(?P<mark>[-./年년]) ?(?P<b>\d\d?)[-./月월] ?(?P<c>\d{1,4})[.日일]?"
_MOMENT = re.compile(rf"{_DATE}(?:[T ,]+{_TIME}{_OFFSET})?", re.IGNORECASE)
_TIME_OF_DAY = re.compile(_TIME, re.IGNORECASE)
_AFTER_A_WEEKDAY = re.compile(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? (?=\d)")
_COMPACT = re.compile(r"(20\d\d)([01]\d)([0-3]\d)")
_WEEKDAY, _NAME, _DAY = r"(?:[^\W\d]+\.?,? )?", r"(?P<month>[^\W\d]{3,})", r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_GAP, _YEAR = r"[-./, ]{0,2}(?:de |of )?", r"(?P<year>\d{4}|\d\d)"
_NAMED_MONTH = [
    re.compile(rf"{date}(?P<rest>[T ,:].*)?", re.IGNORECASE)
    for date in (
        f"{_WEEKDAY}{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
        f"{_WEEKDAY}{_NAME}{_GAP}{_DAY}[-/, ]+{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_NAME}{_GAP}{_DAY}",
    )
]
_MONTHS = [
    word(names).split()
    for names in (
        "january januar janvier enero janeiro ocak",
        "february februar février febrero fevereiro şubat",
        "march märz mrz mars marzo março mart",
        "april avril abril nisan",
        "may mai mayo maio mayıs",
        "june juni juin junio junho haziran",
        "july juli juillet julio julho temmuz",
        "august août agosto ağustos",
        "september septembre septiembre setembro eylül",
        "october oktober octobre octubre outubro ekim",
        "november novembre noviembre novembro kasım",
        "december dezember décembre diciembre dezembro aralık",
    )
]
# SAP writes 00.00.0000, and others the first day that their database has.
NO_DATE = re.compile(
    r"[-–—]?|NULL|NaT|[-./0]{8,10}|(?=.{0,6}(0001|1753|1899|1900)\b)\d+[-./]\d+[-./]\d+([ T][0:.]+Z?)?"
)
FIRST_DAY_NUMBER = 36_526


def _in_figures(text: str) -> str:
    """A date whose month is named, whole or cut short, with the year first. Any other text stays as it is."""
    for found in filter(None, (form.fullmatch(text) for form in _NAMED_MONTH)):
        name = word(found["month"])
        months = [number for number, names in enumerate(_MONTHS, 1) if any(one.startswith(name) for one in names)]
        if len(months) == 1:
            return f"{('20' + found['year'])[-4:]}-{months[0]}-{found['day']} {(found['rest'] or ' ')[1:]}".strip()
    return text


def _match(text: str) -> re.Match[str] | None:
    plain = western(text[:60].replace("/", "-")) if not text.isascii() else text[:60]
    found = _MOMENT.fullmatch(_COMPACT.sub(r"\1-\2-\3", plain) if len(plain) == 8 else plain)
    found = found or _MOMENT.fullmatch(_in_figures(_AFTER_A_WEEKDAY.sub("", plain)))
    # 1.250.000 is a number.
    return found if found and (len(found["a"]) == 4 or len(found["c"]) in (2, 4)) else None


def is_moment(text: str) -> bool:
    return bool(_match(text))


def lacks_its_year(text: str) -> bool:
    """Whether it is a day such as `7 May`, or a week such as 2031-W19."""
    return bool(re.fullmatch(r"(\d{4}-?)?K?W\d\d", text)) or (not is_moment(text) and is_moment(f"{text[:20]} 2032"))


def is_day_number(text: str) -> bool:
    """Whether a figure is Excel's number for a day from 2000 to 2099. No line has such a position."""
    return FIRST_DAY_NUMBER <= (roughly(text) or 0) < 73_051


def is_dated(text: str) -> bool:
    """In a place where a date is expected."""
    return is_moment(text) or is_day_number(text)


def _spellings(texts: Iterable[str]) -> set[tuple[str, bool]]:
    """Of the dates that leave no doubt: the mark between their parts, and whether the day comes first."""
    dates = (found for text in set(texts) if (found := _match(text)) and len(found["a"]) < 4)
    return {(found["mark"], int(found["a"]) > 12) for found in dates if max(int(found["a"]), int(found["b"])) > 12}


class MomentReader:
    """Unless it is told, it learns whether the day comes first from a column's dates, or else from its file's."""

    def __init__(self, texts: Iterable[str] = (), file: Sequence[Sheet] = (), given: DateOrder | None = None) -> None:
        self._day_first, self._file, self._given = {is_first for _, is_first in _spellings(texts)}, file, given

    @cached_property
    def _in_the_file(self) -> set[tuple[str, bool]]:
        texts = {text for sheet in self._file for row in sheet.rows.values() for text in row}
        return _spellings(end for text in texts if text[:1].isdigit() for end in ends_of(text))

    def moment(self, cell: Cell, what: str) -> date:
        if is_day_number(cell.readable(what)):
            days, part = divmod(roughly(cell.text) or 0, 1)
            moment = cell.place.day_zero + timedelta(days=days, seconds=round(part * 86_400))
            return moment if part else moment.date()
        if not (found := _match(cell.text)):
            raise cell.error(f"{what} must be a date and time such as 2031-05-06 06:00, not {cell.shown}.")
        try:
            day = self._day(cell, found)
            return datetime.combine(day, _time_of(found, found["offset"])) if found["hour"] else day
        except ValueError as error:
            told = f" `dates` is set to {self._given}." if self._given else " If its month comes first, set `dates`."
            raise cell.error(f"{cell.shown} is not a date and time: {error}.{told * (len(found['a']) < 4)}") from None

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
        if is_moment(cell.text):
            return self.moment(cell, what).isoformat()
        if not is_number(number := re.sub("(?i)^position ", "", cell.readable(what))):
            raise cell.error(f"{what} must be a position, or a date such as 2031-05-06 06:00, not {cell.shown}.")
        return numbers.whole(cell if number == cell.text else replace(cell, text=number), what)

    def _day(self, cell: Cell, found: re.Match[str]) -> date:
        a, b, c = (int(found[part]) for part in "abc")
        if len(found["a"]) == 4:
            return date(a, b, c)
        orders = {True} if found["mark"] == "." or a == b else {a > 12} if max(a, b) > 12 else self._day_first
        orders = {self._given == "day_first"} if self._given else orders
        orders = orders or {is_first for mark, is_first in self._in_the_file if mark == found["mark"]}
        if len(orders) != 1:
            remedy = "Write it with the year first, or set `dates` to day_first or month_first."
            raise cell.error(f"{cell.shown} could have the day or the month first. {remedy}").needing("dates")
        return date(c + 2000 * (c < 100), *((b, a) if True in orders else (a, b)))


def _time_of(found: re.Match[str], offset: str | None) -> time:
    hour = int(found["hour"]) % 12 + 12 * (found["half"].upper() == "PM") if found["half"] else int(found["hour"])
    seconds = f"{found['second'] or '00'}.{(found['part'] or '0')[:6]}"
    return time.fromisoformat(f"{hour:02}:{found['minute']}:{seconds}{(offset or '').upper()}")


def ends_of(text: str) -> list[str]:
    """The two dates of a range such as `2031-05-07 - 2031-05-16`, or else the text alone."""
    ends = re.split(r"\s(?:-|to|until)\s|–|(?<=[./]\d{4})-", text)
    return [end.strip() for end in ends] if len(ends) == 2 else [text]
