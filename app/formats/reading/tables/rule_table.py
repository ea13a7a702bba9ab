"""Rules as a table with a column for each field, and a changeover's costs as a matrix."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from app.formats.reading.layout.table import Decision, Table
from app.formats.reading.tables.settings_rows import MATRIX, Statement, setting_named
from app.formats.rule_fields import FORBIDDEN
from app.formats.words import COLUMNS, DASHES, word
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


def matrix_statement(table: Table) -> Statement:
    """Its cells as the triples of a `pair` row. A row is the value before, unless the corner says `to/from`."""
    at = min(next(at for at, text in enumerate(table.sheet.rows[row]) if text) for row in table.rows)
    corner, cells = table.sheet.cell(table.header_row, at), []
    is_turned = corner.text.lower().startswith(("to", "nach", "next"))
    for column in table.columns:
        column.decide(Decision("changeover", "The table's rows and columns name the same values."))
    for row, column in product(table.rows, (column for column in table.columns if column.index > at)):
        name, cost = table.sheet.cell(row, at), table.cell(row, column)
        if cost.text and not (name.text == column.cell.text and cost.text in ("0", "x", "X", *DASHES)):
            cost = replace(cost, text=FORBIDDEN) if cost.text in ("x", "X") else cost
            cells += [column.cell, name, cost] if is_turned else [name, column.cell, cost]
    return Statement(MATRIX, corner, cells)
