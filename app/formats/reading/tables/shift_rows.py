"""Rows such as `shift, early, 06:00, 14:00, days, mon-fri, break, 09:00, 09:30` and `closed, 2031-05-12`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import time
from typing import Any

from app.formats.reading.cells.moments import MomentReader, ends_of, is_dated
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.draft import Draft
from app.formats.words import DASHES, word
from solver.schema.shifts import WEEKDAYS

_FIELDS = {"days": 1, "break": 2, "units": 1, "from": 1, "until": 1}  # and the cells that each takes
_FROM, _UNTIL = {"from", "von", "vom"}, {"until", "to", "through", "bis", "", *DASHES}
_WEEKDAY = f"({'|'.join(WEEKDAYS)})[a-z]*"
_RANGE = re.compile(rf"{_WEEKDAY}(?:[-–]{_WEEKDAY})?", re.IGNORECASE)


def read_shift(label: Cell, cells: list[Cell], numbers: NumberReader, draft: Draft) -> None:
    (name, start, end, *more), moments = cells, draft.moments(label.place)
    shift: dict[str, Any] = {"name": name.name("The shift's name"), **_hours(start, end)}
    if len(end.text) == len("3:30") and shift["end"] < shift["start"] < "12:00":
        cause = f"The shift in row {label.row + 1} ends at {shift['end']} on the next day."
        draft.warn(label.place, f"{cause} If it ends in the afternoon, write {end.text} PM.")
    while more:
        field = word(more[0].text)
        if field not in _FIELDS:
            raise more[0].error(f"Expected one of {', '.join(_FIELDS)} here, and found {more[0].shown}.")
        size = _FIELDS[field]
        while field == "days" and size + 1 < len(more) and word(more[size + 1].text) not in _FIELDS:
            size += 1
        if len(more) <= size:
            raise more[0].error(f"{more[0].shown} needs {'a start and an end' if size > 1 else 'a value'} after it.")
        values, more = more[1 : size + 1], more[size + 1 :]
        if field == "days":
            shift.setdefault("days", []).extend(day for cell in values for day in _days(cell, moments))
        elif field == "break":
            shift.setdefault("breaks", []).append(_hours(*values))
        elif field in ("from", "until"):
            shift[field] = moments.moment(values[0], f"A shift's `{field}`").isoformat()
        else:
            shift["units"] = numbers.whole(values[0], "A shift's units")
    shifts = draft.settings.setdefault("shifts", [])
    draft.cells.setdefault(("shifts",), label)
    draft.cells["shifts", len(shifts)] = label
    shifts.append(shift)


def read_closed(label: Cell, cells: list[Cell], draft: Draft) -> None:
    closed = draft.settings.setdefault("closed", [])
    reader = draft.moments(label.place, (end for cell in cells for end in ends_of(cell.text)))
    draft.cells.setdefault(("closed",), label)
    for cell in _ranges_joined(cells):
        if not is_dated(ends_of(cell.text)[0]):
            if word(cell.text) in _FROM | _UNTIL:
                raise cell.error(f"{cell.shown} needs a first and a last day, as in 2031-05-07 - 2031-05-16.")
            cause = f"In row {label.row + 1}, {cell.shown} was left out as a remark. Each date there closes one day"
            draft.warn(label.place, f"{cause}, unless it is in a range such as 2031-05-07 - 2031-05-16.")
            continue
        draft.cells["closed", len(closed)] = cell
        days = [reader.moment(replace(cell, text=end), "A closed day").isoformat() for end in ends_of(cell.text)]
        closed.append({"from": days[0], "until": days[1]} if len(days) > 1 else days[0])


def _ranges_joined(cells: list[Cell]) -> Iterator[Cell]:
    """A range may fill several cells, as in `from, 2031-05-07, until, 2031-05-16`."""
    while cells:
        skipped = int(word(cells[0].text) in _FROM)
        span = [cell.text for cell in cells[skipped : skipped + 3]]
        is_range = len(span) == 3 and word(span[1]) in _UNTIL and is_dated(span[0]) and is_dated(span[2])
        yield replace(cells[skipped], text=f"{span[0]} - {span[2]}") if is_range else cells[0]
        cells = cells[skipped + 3 if is_range else 1 :]


def _hours(start: Cell, end: Cell) -> dict[str, str]:
    return {"start": _time_of_day(start), "end": _time_of_day(end)}


def _time_of_day(cell: Cell) -> str:
    if cell.text in ("24:00", "24:00:00"):
        return "00:00"
    if not isinstance(found := MomentReader().stamp(cell, "This") if ":" in cell.text else None, time):
        raise cell.error(f"Expected a time of day such as 06:00, and found {cell.shown}.")
    return found.isoformat("seconds" if found.second else "minutes")


def _days(cell: Cell, moments: MomentReader) -> list[str]:
    days: list[str] = []
    is_one_day = is_dated(cell.text) and not is_dated(cell.text.split()[-1])  # `mon 2031-05-10` is a list.
    for text in [cell.text] if is_one_day else re.split(r"[\s,;]+", re.sub(r" ([-–]|to) ", "-", cell.text)):
        if found := _RANGE.fullmatch(text):
            first, last = (list(map(str, WEEKDAYS)).index(day.lower()) for day in (found[1], found[2] or found[1]))
            days += (WEEKDAYS * 2)[first : first + (last - first) % 7 + 1]
        elif is_dated(text):
            days.append(moments.moment(replace(cell, text=text), "A day").isoformat()[:10])
        else:
            raise cell.error(f"Expected days such as `mon-fri`, `sat sun` or 2031-05-10, and found {cell.shown}.")
    return days
