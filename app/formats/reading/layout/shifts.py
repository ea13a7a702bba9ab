"""Telling a table of shifts by its header and its times of day, and what its columns are."""

import re

from app.formats.reading.layout.table import Column, Decision, Table
from app.formats.words import SHIFT_COLUMNS, spaced, word
from solver.schema.shifts import WEEKDAYS

CLOCK = re.compile(r"(?i)(?<![\d:+])\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?")
_CLOSING = re.compile(r"\b(closed|holidays?|shutdowns?|feiertage?)\b")
_WEEKDAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ROLES = {*SHIFT_COLUMNS.values(), *WEEKDAYS, "hours", "break_start", "break_end", "from", "until"}


def weekdays_in(text: str) -> str:
    """As a `shift` row has them: `mon-thu` or `sat sun`. Empty if the text says anything else."""
    words = [one for one in word(spaced(text)).split() if one not in ("to", "and")]
    days = [day[:3] for one in words for day in _WEEKDAY_NAMES if len(one) > 1 and day.startswith(one)]
    is_range = len(days) == 2 and re.search(r"[-–]| to ", text)
    return ("-" if is_range else " ").join(days) if len(days) == len(words) else ""


def _named(header: str) -> list[str]:
    """What each of its words says. A column for several weekdays goes by the first."""
    if days := weekdays_in(header):
        return [days[:3]]
    return [SHIFT_COLUMNS[one] for one in word(spaced(header)).split() if one in SHIFT_COLUMNS]


def _names_shifts(texts: list[str]) -> bool:
    named = {name for text in texts[:50] for name in _named(text)}
    return sum(map(bool, texts)) > 1 and ("shift" in named or {"day", "start", "end"} <= named)


def is_shift_header(texts: list[str], first: list[str]) -> bool:
    """`first` is the row below it."""
    has_hours = len(CLOCK.findall(" ".join(first[:50]))) > 1 and not any(map(CLOCK.search, texts))
    return has_hours and _names_shifts(texts)


def calendar_hint(texts: list[str]) -> str:
    """For a row that was not understood, if it seems to be about the calendar."""
    if any(_CLOSING.search(word(text)) for text in texts[:50]):
        return " Closed days are rows without a header, as in `closed, 2031-05-12, 2031-08-04 - 2031-08-22`."
    has_times = any(name in ("start", *WEEKDAYS) for text in texts[:50] for name in _named(text))
    return " A table of shifts needs its times as in 06:00." * (has_times and _names_shifts(texts))


def decide_shifts(table: Table) -> None:
    roles = {column: _role(table, column) for column in table.columns}
    # Of an id and a name, the name is the one that recurs.
    ranked = sorted(
        table.columns, key=lambda one: (not one.is_given, roles[one] == "shift" and len(set(table.texts(one))))
    )
    for column in table.columns:
        role = roles[column]
        if role and (role.startswith("break") or column is next(one for one in ranked if roles[one] == role)):
            column.decide(
                Decision(role, "You said so with `column`." if column.is_given else "Its header and its cells say so.")
            )
        else:
            column.decide(Decision("ignore", "A table of shifts has no use for it."))


def _role(table: Table, column: Column) -> str:
    if column.is_given:
        return column.word if column.word in _ROLES else ""
    named, clocks = _named(column.header), max((len(CLOCK.findall(text)) for text in table.texts(column)), default=0)
    end = next((name for name in named if name in ("start", "end")), "")
    if "break" in named:
        return "break" if clocks > 1 else f"break_{end}" if end and clocks else ""
    if end:
        return end if clocks else {"start": "from", "end": "until"}[end]
    if clocks > 1 and set(named).isdisjoint(WEEKDAYS):
        return "hours"
    if named:
        return named[-1]
    return "day" if all(map(weekdays_in, table.texts(column))) else ""
