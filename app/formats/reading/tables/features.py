"""Columns of features, in tables of models and of orders."""

from collections import defaultdict
from collections.abc import Iterable

from app.formats.reading.cells.names import Names
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.sheet import Unreadable
from app.formats.reading.draft import Draft
from app.formats.reading.layout.table import Column, Table
from app.formats.words import DASHES, NO, YES, feature_column, word
from solver.rules.features import Value
from solver.schema.fields import quoted

_KEPT = ("feature", "status", "order_line")  # as features


def survey_features(tables: list[Table], counted: Iterable[str], draft: Draft) -> None:
    """Which features are flags and which are numbers. Tables that spell one differently get the first spelling.

    `counted` has the features whose amounts a rule counts.
    """
    known = draft.line_features or {}
    texts: dict[str, set[str]] = defaultdict(set, {name: set() for name in known})
    for table in tables:
        earlier = Names(texts)
        for column in table.having(*_KEPT):
            column.name = (not feature_column(column.header) and earlier.find(column.name)) or column.name
            texts[column.name] |= {text.casefold() for text in set(table.texts(column))} - _blanks(column)
            if (found := feature_column(column.cell.text)) and found[1]:
                draft.numeric_features.add(column.name)
        for row in (row for label, row in table.labelled if label == "feature"):
            label, *cells = table.sheet.filled(row)
            if found := feature_column(label.text):
                texts[found[0]] |= {cell.text.casefold() for cell in cells}
                draft.numeric_features.update([found[0]] * found[1])
    for name in filter(None, map(Names(texts).find, counted)):
        draft.numeric_features.update([name] * any(map(is_number, texts[name] - YES - NO)))
    draft.numeric_features |= {name for name, values in known.items() if {int, float} & set(map(type, values))}
    no_flags = draft.numeric_features | {name for name, values in known.items() if str in map(type, values)}
    flags = {name for name, cells in texts.items() if cells <= YES | NO or bool in map(type, known.get(name, ()))}
    draft.flag_features |= flags - no_flags


def _blanks(column: Column) -> set[str]:
    return {""} if feature_column(column.header) else {"", *DASHES}


def read_features(table: Table, numbers: NumberReader, draft: Draft) -> list[dict[str, Value]]:
    """For each record."""
    records: list[dict[str, Value]] = [{} for _ in table.rows]
    seen: dict[str, Column] = {}
    for column in table.having(*_KEPT):
        if seen.setdefault(column.name, column) is not column:
            draft.refuse(column.repeating(seen[column.name]))
        values: dict[str, Value] = {}
        blanks, faults = _blanks(column), 0
        for features, row, text in zip(records, table.rows, table.texts(column), strict=True):
            if isinstance(text, Unreadable) and not column.is_stated:
                faults += 1
            elif text not in blanks:
                if text not in values:
                    values[text] = draft.either(
                        False, draft.feature_value, column.name, table.cell(row, column), numbers
                    )
                features[column.name] = values[text]
        if faults:
            draft.warn(
                table.sheet.place, f"{column.shown} has {faults:,} cells with no value to read. They count as empty."
            )
        warn_of_lookalikes(column.name, values.values(), draft)
    return records


def warn_of_lookalikes(feature: str, values: Iterable[Value], draft: Draft) -> None:
    """`Door (left)` and `Door (right)` are none."""
    seen: dict[str, str] = {}
    for value in (value for value in list(values)[:1_000] if isinstance(value, str)):
        if feature in draft.numeric_features and not is_number(value):
            draft.warnings.append(f"{quoted(value)} is text among the numbers of {quoted(feature)}.")
        if (other := seen.setdefault(word(value.rstrip(")]")) or value, value)) != value:
            draft.warnings.append(f"{quoted(other)} and {quoted(value)} count as two values of {quoted(feature)}.")
