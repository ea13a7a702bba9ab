"""Rules as a table with a column for each field, and a changeover's pairs as a matrix or a table."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product, takewhile

from app.formats.reading.cells.names import plain_name
from app.formats.reading.cells.sheet import Cell, first_filled
from app.formats.reading.cells.units import time_unit_in
from app.formats.reading.layout.deciding import UNUSED
from app.formats.reading.layout.finding import is_nothing, setting_named
from app.formats.reading.layout.header import is_about_changes, pair_columns
from app.formats.reading.layout.table import Decision, Table
from app.formats.reading.tables.changes import is_clear
from app.formats.reading.tables.settings_rows import MATRIX, Statement
from app.formats.rule_fields import FORBIDDEN
from app.formats.words import COLUMNS, word
from solver.rules import KINDS

_OTHER_WORDS = {"option": "feature", "rule": "type"}
_RATIO = re.compile(r"(\d+) ?[/:] ?(\d+)")


def rule_statements(table: Table) -> Iterator[Statement]:
    """Each row as it would be written outside a table. One without a type is a spacing rule."""
    for column in table.columns:
        plain = word(column.name)
        field = _OTHER_WORDS.get(plain, plain.replace(" ", "_"))
        is_unused = COLUMNS.get(plain) == "note" or column.word == "ignore"
        column.decide(Decision("ignore" if is_unused else field, "Its header says so."))
    feature, kind = table.first("feature") or table.columns[0], table.first("type")
    for row in table.rows:
        label = table.cell(row, kind) if kind else replace(table.cell(row, feature), text="spacing")
        if (name := setting_named(label.text) or "") not in KINDS:
            raise label.error(f"A rule's type is one of {', '.join(KINDS)}, not {label.shown}.")
        values = [table.cell(row, feature)]
        for column in table.columns:
            cell = table.cell(row, column)
            if column.meaning == "ratio" and (found := _RATIO.fullmatch(cell.text)):
                values += [replace(cell, text=text) for text in ("at most", found[1], "in any", found[2])]
            elif column.meaning == "ratio" and cell.text:
                raise cell.error("A ratio is text such as 1/3. A spreadsheet may have turned it into a date.")
            elif cell.text and column.meaning not in ("feature", "type", "ignore"):
                values += [column.cell, cell]
        yield Statement(name, label, values)


def titles_above(table: Table, loose: list[Statement]) -> list[Statement]:
    """Those with no other row between them and the table, the nearest first."""
    titles = {one.label.row: one for one in loose if one.is_title and len(one.values) < 2}
    above = (row for row in reversed(table.sheet.rows) if row < table.header_row)
    return [titles[row] for row in takewhile(titles.__contains__, above)]


def changeover_statement(table: Table, titles: list[Statement], *, has_the_sheet: bool) -> Statement:
    """Four cells for each figure: the value before, the value after, the figure, and the heading that says what it is.

    That heading is the first clear one among the header, the titles, the notes below the table and the sheet's name.
    """
    sheet, header = table.sheet, table.sheet.rows[table.header_row]
    ends = pair_columns(header)
    for column in table.columns:
        is_unused = ends and column.index not in ends and not is_about_changes(column.cell.text)
        column.decide(UNUSED if is_unused else Decision("changeover", "The table names a value before and one after."))
    notes = [cells[0] for row in table.rows if len(cells := sheet.filled(row)) == 1 and cells[0].text not in header]
    table.set_aside([note.row for note in notes if len(notes) < len(table.rows)])
    at = first_filled(sheet.rows[row] for row in table.rows)
    corner, cells = sheet.cell(table.header_row, at), list[Cell]()
    headings = [*(cell for title in titles for cell in (title.label, *title.values)), *notes]
    headings += [replace(corner, text=sheet.place.sheet)] * has_the_sheet
    if ends:
        for column in (column for column in table.having("changeover") if column.index not in ends):
            timed = (one for one in headings if time_unit_in(one.text))
            heading = column.cell if is_clear(column.cell.text) else next(timed, replace(column.cell, text="time"))
            for row in table.rows:
                cells += _change(*(sheet.cell(row, at) for at in (*ends, column.index)), heading=heading)
        return Statement(MATRIX, corner, cells)
    hints = [one for one in (corner, *headings) if is_about_changes(one.text)]
    hints += [replace(corner, text="times")] * bool(table.unit)
    heading = min(hints, key=lambda one: not is_clear(one.text), default=corner)
    step = -1 if re.match(r"(?i)(to|nach|next)\b", corner.text) else 1  # A row is otherwise the value before.
    rows, columns = [sheet.cell(row, at) for row in table.rows], [one for one in table.columns if one.index > at]
    if columns and {plain_name(one.text) for one in rows}.isdisjoint(plain_name(one.cell.text) for one in columns):
        names = f"its first row is {rows[0].shown}, and its first column {columns[0].cell.shown}"
        raise corner.error(f"A changeover matrix needs the same names for its rows and its columns, but {names}.")
    for row, column in product(table.rows, columns):
        cells += _change(*[sheet.cell(row, at), column.cell][::step], table.cell(row, column), heading=heading)
    return Statement(MATRIX, corner, cells)


def _change(*cells: Cell, heading: Cell) -> list[Cell]:
    after, following, figure = cells
    if not figure.text or (plain_name(after.text) == plain_name(following.text) and is_nothing(figure.text)):
        return []
    return [after, following, replace(figure, text=FORBIDDEN) if figure.text in ("x", "X") else figure, heading]
