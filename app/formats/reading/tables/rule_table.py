"""Rules as a table, with a column for each field."""

import re
from collections.abc import Iterator
from dataclasses import replace

from app.formats.reading.layout.table import Table
from app.formats.reading.tables.settings_rows import Statement, setting_named
from app.formats.words import COLUMNS, word
from solver.rules import KINDS

_OTHER_WORDS = {"option": "feature", "rule": "type"}
_RATIO = re.compile(r"(\d+) ?[/:] ?(\d+)")


def rule_statements(table: Table) -> Iterator[Statement]:
    """Each row as it would be written outside a table. One without a type is a spacing rule."""
    for column in table.columns:
        plain = word(column.name)
        column.meaning = "ignore" if COLUMNS.get(plain) == "note" else _OTHER_WORDS.get(plain, plain.replace(" ", "_"))
    (feature, *_), kind = table.having("feature"), table.first("type")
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
