"""The rows outside the tables: settings and titles. Those that need the whole line are handed on."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any, NamedTuple, get_args

from app.formats.reading.cells.moments import is_dated
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.sheet import Cell, trimmed
from app.formats.reading.cells.units import (
    TIME_UNITS,
    UNREAD,
    Measure,
    Unit,
    meant_unit,
    read_measure,
    split_unit,
    stated_unit,
    unit_named,
)
from app.formats.reading.draft import Draft
from app.formats.reading.layout.finding import Layout, setting_named, told_by_cells
from app.formats.reading.layout.shifts import calendar_hint
from app.formats.reading.tables.shift_rows import read_closed, read_shift
from app.formats.words import NO, SETTINGS, YES, is_about_times, word
from solver.plant.parts import Gaps
from solver.request.options import Objective
from solver.rules import KINDS
from solver.schema.moments import is_zone

MATRIX = "changeover matrix"
SEQUENCES = ("previous", "frozen", "current_sequence")
# Alone in a row, these words are a title.
_ALSO_TITLES = {
    "level",
    "pair",
    "precedence",
    "quota",
    "stability",
    "plan",
    "extra_time",
    "current_sequence",
    "distribution",
    "ongoing",
    "objective",
    "supply",
    "clearance",
    "gaps",
    "early_cost",
}
_CLOCK = {
    "time_unit": "s, min or h",
    "start_time": "a date and time, such as 2031-05-06 06:00",
    "time_zone": "a name such as Europe/Berlin",
    "break": "two cells, each with a date and time",
}
_CALENDAR = {
    "shift": "a name, a start and an end, as in `shift, early, 06:00, 14:00`",
    "closed": "a date, or a range such as 2031-05-07 - 2031-05-16, in each cell",
}
_LATER = {*SEQUENCES, *KINDS, "pair", "plan", "delivery", "extra_time", MATRIX}
_HEADINGS = {"setting", "settings", "parameter", "parameters", "name", "key", "value", "unit", "note", "notes", "wert"}


class Statement(NamedTuple):
    name: str | None  # None if its label is no setting
    label: Cell
    values: list[Cell]

    @property
    def is_title(self) -> bool:
        return self.name is None or (self.name == "changeover" and not self.values)

    @property
    def needs_the_line(self) -> bool:
        return self.name in _LATER


def statements(layout: Layout) -> Iterator[Statement]:
    sheet, below = layout.sheet, None
    for row in (row for row in layout.loose if row != below):
        cells = _split(sheet.filled(row))
        names = [setting_named(cell.text) for cell in cells]
        if name := told_by_cells(sheet.rows[row]):
            yield Statement(name, cells[0], cells[1:])
        elif len(cells) > 1 and all(names) and _LATER.isdisjoint(names) and row + 1 in layout.loose:
            below = row + 1  # A row of names, over a row of values.
            yield from (
                Statement(name, cell, [sheet.cell(below, cell.column)]) for name, cell in zip(names, cells, strict=True)
            )
        elif not all(word(cell.text) in _HEADINGS for cell in cells):
            is_title = names[0] in {*_ALSO_TITLES, *_CLOCK} and len(cells) == 1
            # A sheet's heading may say who gets a copy.
            is_title |= names[0] == "distribution" and not any("normal" in word(cell.text) for cell in cells[1:2])
            is_title |= names[0] == "objective" and not any(
                word(cell.text) in get_args(Objective) for cell in cells[1:2]
            )
            yield Statement(None if is_title else names[0], cells[0], cells[1:])


def title_unit(statement: Statement) -> Unit | None:
    """Of a title such as `Times in minutes`."""
    name, unit = split_unit(statement.label.text)
    return unit if not (statement.name or statement.values) and unit in TIME_UNITS and is_about_times(name) else None


def _split(cells: list[Cell]) -> list[Cell]:
    """`Takt: 60` in one cell is a setting too."""
    if len(cells) == 1 and len(parts := re.split("[:=：]", cells[0].text, maxsplit=1)) == 2:
        label, value = map(trimmed, parts)
        if setting_named(label) and value:
            return [replace(cells[0], text=label), replace(cells[0], text=value)]
    return cells


def read_setting(statement: Statement, numbers: NumberReader, draft: Draft) -> None:
    if statement.name == "shift":
        read_shift(statement.label, statement.values, numbers, draft)
    elif statement.name == "closed":
        read_closed(statement.label, statement.values, draft)
    elif statement.name == "gaps":
        _read_gaps(statement, numbers, draft)
    elif statement.name in _CLOCK:
        _read_clock(statement.name, statement.label, statement.values, draft)
    elif statement.name:
        _read_value(statement.name, statement, numbers, draft)


def _read_gaps(statement: Statement, numbers: NumberReader, draft: Draft) -> None:
    """`gaps, yes`, or `gaps, at most, 20, cost, 5` with either field or both."""
    _, label, cells = statement
    if ("gaps",) in draft.cells:
        raise label.error("gaps is already set. Put its fields in one row.")
    draft.cells["gaps",], gaps = label, dict[str, float]()
    if len(cells) == 1 and word(cells[0].text) in NO:
        draft.settings.pop("gaps", None)
        return
    # A 1 could be meant as a limit or as a cost.
    cells = cells[1:] if word(cells[0].text) in (YES - {"1"}) | {"allowed"} else cells
    for name, cell in zip_longest(cells[::2], cells[1::2]):
        field = word(name.text).replace(" ", "_")
        if field not in Gaps.model_fields.keys() - gaps.keys() or cell is None:
            raise name.error(f"Expected yes, no, or `at most` or `cost` with a value here, and found {name.shown}.")
        gaps[field] = (numbers.real if field == "cost" else numbers.whole)(cell, field)
        draft.cells["gaps", field] = cell
    draft.settings["gaps"] = gaps


def _read_value(name: str, statement: Statement, numbers: NumberReader, draft: Draft) -> None:
    _, label, values = statement
    if not values:
        draft.settings.setdefault(name, UNREAD)
        raise replace(label, column=label.column + 1).error(f"The value of {label.shown} is missing.")
    if extra := [cell for cell in values[1:] if is_number(cell.text)]:
        draft.refuse(
            extra[0].error(f"{label.shown} has a second number. Put one setting in a row, and quote a decimal comma.")
        )
    value = draft.either(UNREAD, _value, statement, numbers)
    earlier = draft.settings.setdefault(name, value)
    if _bare(earlier) != _bare(value) and not (earlier is UNREAD or value is UNREAD):
        raise values[0].error(f"{name} is already set, to {_bare(earlier)[0]}.")
    draft.cells[name,] = values[0]


def _bare(value: Any) -> tuple[Any, ...]:
    return (value.value, value.unit and value.unit.size) if isinstance(value, Measure) else (value,)


def _value(statement: Statement, numbers: NumberReader) -> Any:
    name, cell = statement.name or "", statement.values[0]
    if name == "distribution":
        return word(cell.readable(name)).replace(" ", "")
    if name in ("horizon", "objective"):
        return word(cell.readable(name))
    if name in ("reduce_demand", "ongoing", "frozen_excused"):
        if word(cell.text) not in YES | NO:
            raise cell.error(f"{name} must be yes or no, not {cell.shown}.")
        return word(cell.text) in YES
    if name in ("confidence", "variance_ratio", "late_weight", "early_cost"):
        return Measure(numbers.real(cell, name, percent=True), None, cell)
    label, beside = statement.label.text, "".join(cell.text for cell in statement.values[1:2])
    if name not in ("launch_interval", "conveyor_speed"):
        return read_measure(cell, name, numbers, split_unit(label)[1] or unit_named(beside))
    is_note = " " in beside or not beside[:1].isalpha()
    return read_measure(cell, name, numbers, stated_unit(label) or (unit_named if is_note else meant_unit)(beside))


def _read_clock(name: str, label: Cell, values: list[Cell], draft: Draft) -> None:
    """A planner may head a sheet with "Break, 30 min". What is not in the clock's form is left out, not refused."""
    reader = draft.moments(label.place, (cell.text for cell in values))
    moments = [reader.moment(cell, name).isoformat() for cell in values if is_dated(cell.text)]
    if name == "break" and len(moments) == len(values) == 2:
        breaks = draft.settings.setdefault("breaks", [])
        draft.cells["breaks", len(breaks)] = label
        breaks.append({"start": moments[0], "end": moments[1]})
    elif name == "start_time" and len(moments) == len(values) == 1:
        draft.settings[name], draft.cells[name,] = moments[0], values[0]
    elif name == "time_unit" and (unit := unit_named(values[0].text)) and unit in TIME_UNITS:
        draft.settings[name] = unit.name
    elif name == "time_zone" and is_zone(values[0].text):
        draft.settings[name] = str(values[0].text)
    else:
        draft.warn(label.place, f"Row {label.row + 1} ({label.shown}) was left out: it needs {_CLOCK[name]}.")


def pass_over(statement: Statement, draft: Draft, *, is_first: bool) -> None:
    """A sheet's first row may be a title without comment."""
    _, label, values = statement
    if values and word(label.text) in _CALENDAR:
        draft.warn(
            label.place, f"Row {label.row + 1} ({label.shown}) was left out: it needs {_CALENDAR[word(label.text)]}."
        )
        return
    close = difflib.get_close_matches(word(label.text), SETTINGS, 1, 0.8) if label.text.isascii() else []
    # Common words are close to those of some rules, so their rows are left out with a warning and not refused.
    if close and values and SETTINGS[close[0]] not in {*_ALSO_TITLES, *_CLOCK}:
        raise label.error(f"{label.shown} is not a setting. Did you mean {SETTINGS[close[0]]}?")
    if close or values or not is_first:
        cause = f"Row {label.row + 1} was left out as a title: {label.shown} is not a setting."
        draft.warn(label.place, cause + calendar_hint([cell.text for cell in (label, *values)]))
