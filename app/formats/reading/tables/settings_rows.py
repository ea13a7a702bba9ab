"""The rows above the header: settings, rules and titles."""

import difflib
import re
from dataclasses import replace
from typing import Any

from app.formats.reading.cells.moments import is_moment, read_moment
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.table import Cell, Table, trimmed
from app.formats.reading.draft import Draft
from app.formats.reading.tables.header import Names
from app.formats.reading.tables.rule_rows import RuleRows
from app.formats.words import NO, SETTINGS, TIME_UNITS, YES, word
from solver.rules import KINDS
from solver.schema.moments import is_zone

# Alone in a row, these words are a title.
_ALSO_TITLES = {"level", "pair", "precedence", "quota", "stability", "plan", "extra_time", "current_sequence"}
_CLOCK = {
    "time_unit": "s, min or h",
    "start_time": "a date and time, such as 2031-05-06 06:00",
    "time_zone": "a name such as Europe/Berlin",
    "break": "two cells, each with a date and time",
}


def read_settings_row(
    table: Table, row: int, numbers: NumberReader, draft: Draft, units: Names, rules: RuleRows
) -> None:
    label, *values = _split(table.filled(row))
    name = SETTINGS.get(word(label.text))
    if name is None or (name in {*_ALSO_TITLES, *_CLOCK} and not values) or (name == "plan" and rules.plan is None):
        _pass_over(label, values, draft)
    elif name in ("previous", "frozen", "current_sequence"):
        sequence = draft.instance.setdefault(name, [])
        draft.cells.setdefault((name,), label)
        for cell in values:
            draft.cells[name, len(sequence)] = cell
            sequence.append(units.find(cell.name("The model")) or cell.name("The model"))
    elif name == "plan" and rules.plan is not None:
        rules.plan.extend(cell.name("The model") for cell in values)
    elif name in _CLOCK:
        _read_clock(name, label, values, draft)
    elif name == "extra_time":
        rules.add_extra_time(label, values)
    elif not values:
        raise replace(label, column=label.column + 1).error(f"The value of {label.shown} is missing.")
    elif name in KINDS:
        rules.add_rule(name, label, values)
    elif name == "pair":
        rules.add_pairs(label, values)
    else:
        if extra := [cell for cell in values[1:] if is_number(cell.text)]:
            raise extra[0].error(
                f"{label.shown} has a second number. Put one setting in a row, and quote a decimal comma."
            )
        value = _value(name, values[0], numbers)
        if draft.instance.setdefault(name, value) != value:
            raise values[0].error(f"{name} is already set, to {draft.instance[name]}.")
        draft.cells[name,] = values[0]


def _read_clock(name: str, label: Cell, values: list[Cell], draft: Draft) -> None:
    """A planner may head a sheet with "Break, 30 min". What is not in the clock's form is left out, not refused."""
    moments = [read_moment(cell, name) for cell in values if is_moment(cell.text)]
    if name == "break" and len(moments) == len(values) == 2:
        breaks = draft.instance.setdefault("breaks", [])
        draft.cells["breaks", len(breaks)] = label
        breaks.append({"start": moments[0], "end": moments[1]})
    elif name == "start_time" and len(moments) == len(values) == 1:
        draft.instance[name], draft.cells[name,] = moments[0], values[0]
    elif name == "time_unit" and word(values[0].text) in TIME_UNITS:
        draft.instance[name] = TIME_UNITS[word(values[0].text)]
    elif name == "time_zone" and is_zone(values[0].text):
        draft.instance[name] = str(values[0].text)
    else:
        draft.warnings.append(f"Row {label.row + 1} ({label.shown}) was left out: it needs {_CLOCK[name]}.")


def _split(cells: list[Cell]) -> list[Cell]:
    """`Takt: 60` in one cell is a setting too."""
    if len(cells) == 1 and len(parts := re.split("[:=]", cells[0].text, maxsplit=1)) == 2:
        label, value = map(trimmed, parts)
        if word(label) in SETTINGS and value:
            return [replace(cells[0], text=label), replace(cells[0], text=value)]
    return cells


def _pass_over(label: Cell, values: list[Cell], draft: Draft) -> None:
    close = difflib.get_close_matches(word(label.text), SETTINGS, 1, 0.8)
    # Common words are close to those of some rules, so their rows are left out with a warning and not refused.
    if close and values and SETTINGS[close[0]] not in {*_ALSO_TITLES, *_CLOCK}:
        raise label.error(f"{label.shown} is not a setting. Did you mean {SETTINGS[close[0]]}?")
    if close or any(is_number(cell.text) or word(cell.text) in SETTINGS for cell in values):
        draft.warnings.append(f"Row {label.row + 1} was left out as a title: {label.shown} is not a setting.")


def _value(name: str, cell: Cell, numbers: NumberReader) -> Any:
    if name == "horizon":
        return word(cell.readable(name))
    if name == "reduce_demand":
        if word(cell.text) not in YES | NO:
            raise cell.error(f"reduce_demand must be yes or no, not {cell.shown}.")
        return word(cell.text) in YES
    return numbers.real(cell, name, percent=name in ("confidence", "variance_ratio"))
