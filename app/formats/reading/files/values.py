"""A workbook's values as the text of cells, whichever kind of workbook it is."""

import re
from datetime import date, datetime, time, timedelta

from app.formats.reading.cells.sheet import Dated, Numeric, Unreadable, trimmed

# Workbooks do not spell out the formats of East Asian and Thai editions. These are their dates and times, by id.
LOCAL_FORMATS = {
    **dict.fromkeys((*range(27, 32), 36, *range(50, 59), *range(71, 75), 81), "yyyy-mm-dd"),
    **dict.fromkeys((32, 34, 75, 77), "h:mm"),
    **dict.fromkeys((33, 35, 76, 78, 79, 80), "h:mm:ss"),
}
_NO_CODE = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]')  # literal text, a colour or a locale
_DAY_ZERO = datetime(1899, 12, 31)


def _unreadable(shown: str, cause: str) -> Unreadable:
    text = Unreadable(shown)
    text.cause = cause
    return text


UNCALCULATED = _unreadable(
    "=…", "its formula has no saved result. Open the workbook in a spreadsheet program and save it."
)


def error_text(code: object) -> str:
    shown = str(code or "#N/A")[:20]
    return _unreadable(shown, f"it holds the error {shown}.")


def text_of(value: str | float | date | time | timedelta, number_format: str = "") -> str:
    if isinstance(value, str | bool):
        return trimmed(str(value))
    if isinstance(value, int | float):
        # The number 7 in the format 000 is how a spreadsheet holds the name 007.
        digits = len(number_format) if re.fullmatch("0+", number_format) else 0
        numeric = Numeric(str(int(value)).zfill(digits) if value == int(value) else repr(value))
        numeric.value = value
        return numeric
    codes = _NO_CODE.sub("", number_format.lower())
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if isinstance(value, timedelta):
        return Dated(_on_a_clock(value, shows_seconds="s" in codes or "h" not in codes))
    if isinstance(value, datetime) and value.time() == time.min and "h" not in codes:
        value = value.date()
    return Dated(value.isoformat())


def _on_a_clock(span: timedelta, *, shows_seconds: bool) -> str:
    """A duration or a time of day. A spreadsheet takes a typed 1:12 for hours and minutes, so that stays as typed."""
    minutes, rest = divmod(span, timedelta(minutes=1))
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    if rest or shows_seconds:
        text += f":{rest.total_seconds():09.6f}".rstrip("0").rstrip(".")
    return text
