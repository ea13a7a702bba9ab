"""A table with a row for each shift, as the `shift` rows that say the same."""

from collections.abc import Iterator
from dataclasses import replace

from app.formats.reading.cells.moments import is_moment
from app.formats.reading.cells.names import as_spoken
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.draft import Draft
from app.formats.reading.layout.shifts import CLOCK, decide_shifts, weekdays_in
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.settings_rows import Statement
from app.formats.words import DASHES, NO, YES, word
from solver.schema.shifts import WEEKDAYS

_OFF = {"", "off", "closed", "holiday", *DASHES, *NO}


def shift_statements(table: Table, draft: Draft) -> list[Statement]:
    """Rows that differ only in their days are one shift."""
    decide_shifts(table)
    draft.warn_of_columns(table, [column for column in table.having("ignore") if not column.is_given])
    shifts: dict[tuple[str, ...], Statement] = {}
    for row in list(table.rows):
        first, found = table.sheet.filled(row)[0], list(_hours_and_days(table, row))
        if not found:
            draft.leave_out(table, [row], "has no hours, and was left out. Only a row `closed` closes a day.")
        if found and table.first("day") and not found[0][1]:
            draft.warn_of_rows(table.sheet, [row], "names no day, so its shift runs every day.")
        for hours, days in found:
            name = [*_cells(table, row, "shift"), replace(first, text="-".join(cell.text for cell in hours))][0]
            cells = [name, *hours, *_fields(table, row)]
            shift = shifts.setdefault(tuple(as_spoken(cell.text) for cell in cells), Statement("shift", first, cells))
            shift.values.extend(cell for day in days for cell in (replace(day, text="days"), day))
    return list(shifts.values())


def _cells(table: Table, row: int, *roles: str) -> list[Cell]:
    cells = (table.cell(row, column) for role in roles for column in table.having(role))
    return [cell for cell in cells if cell.text not in ("", *DASHES)]


def _clocks(cells: list[Cell]) -> list[Cell]:
    """A cell may hold a range, or a date with its time."""
    texts = ((cell, CLOCK.findall(cell.text) or [cell.text]) for cell in cells)
    return [replace(cell, text=text) for cell, own in texts for text in own[: 1 if is_moment(cell.text) else None]]


def _hours_and_days(table: Table, row: int) -> Iterator[tuple[list[Cell], list[Cell]]]:
    """A weekday's column marks the shift, or has its hours on that day."""
    times = [
        cell
        for cell in _cells(table, row, "start", "end") or _cells(table, row, "hours")
        if word(cell.text) not in _OFF
    ]
    days = _cells(table, row, "day") or [cell for cell in times[:1] if is_moment(cell.text)]
    each = [(times, days)] if times and not table.first(*WEEKDAYS) else []
    for column in table.having(*WEEKDAYS):
        if word((cell := table.cell(row, column)).text) not in _OFF:
            named = column.meaning if column.is_given else weekdays_in(column.header)
            each.append((times if times and word(cell.text) in YES else [cell], [replace(cell, text=named)]))
    for cells, days in each:
        if len(hours := _clocks(cells)) != 2:
            raise cells[0].error(f"A shift needs a start and an end, as in 06:00-14:00, and not {cells[0].shown}.")
        yield hours, days


def _fields(table: Table, row: int) -> Iterator[Cell]:
    starts, ends = (_clocks(_cells(table, row, role)) for role in ("break_start", "break_end"))
    ranges = _clocks(_cells(table, row, "break"))
    if len(starts) != len(ends) or len(ranges) % 2:
        raise [*starts, *ends, *ranges][0].error("A break needs a start and an end.")
    for start, end in zip(starts + ranges[::2], ends + ranges[1::2], strict=True):
        yield from (replace(start, text="break"), start, end)
    for role, field in (("demand", "units"), ("from", "from"), ("until", "until")):
        for cell in _cells(table, row, role):
            yield from (replace(cell, text=field), cell)
