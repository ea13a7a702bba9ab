"""The rows of a table that are no records: units, lengths, repeated headers, notes, and those that `where` drops."""

import re
from collections import defaultdict
from itertools import takewhile

from app.formats.headers import LOOSE, NAMING, OWN, Meaning, meaning_of
from app.formats.reading.cells.moments import is_dated, is_moment
from app.formats.reading.cells.names import plain_name
from app.formats.reading.cells.sheet import Cell, Sheet, column_letters, file_error, is_quoted, literal
from app.formats.reading.cells.units import figure_of, has_figure, meant_unit, split_unit, unit_named
from app.formats.reading.draft import MOST_NAMED, Draft
from app.formats.reading.layout.header import spellings
from app.formats.reading.layout.table import Column, Table
from app.formats.words import DASHES, STATION_ROWS, feature_column, word
from solver.rules.features import listed
from solver.schema.fields import quoted

_FOOTER = re.compile(
    r"(?i)\W*(\w+ed (by|on|at)|date|page \d+|notes?|source|end of|\d+ (rows|records|orders|items)|erstellt|stand)\b"
)


def keep_records(table: Table, draft: Draft) -> None:
    """Takes out what can be told before the columns' meanings are."""
    sheet, header = table.sheet, table.sheet.rows[table.header_row]
    repeats = [row for row in table.rows if sheet.rows[row] == header]
    draft.leave_out(table, repeats, "repeats the header and was left out.")
    _take_days(table)
    table.set_aside([row for row in table.rows[:2] if _take_units(table, row)])
    table.labelled = _labelled_rows(table)
    table.set_aside([row for _, row in table.labelled])
    if len(table.columns) > 1:
        last = list(takewhile(lambda row: _is_note(table, row), reversed(table.rows)))[::-1]
        first = next((at for at, row in enumerate(last) if _opens_notes(sheet, row)), len(last))
        draft.leave_out(table, last[first:], "was left out as a note below the table.")


def _take_days(table: Table) -> None:
    """A plan may have its days across the top: in its header, or in a row of their own below it."""
    sheet, named = table.sheet, [column for column in table.columns if column.word in (*NAMING, "demand")]
    if table.saying("station", "operation", "due") or not table.rows:
        return
    below = sheet.filled(row := table.rows[0])
    cells = [cell for cell in below if is_dated(cell.text)]
    is_of_days = cells and named and not has_figure([cell.text for cell in below if cell not in cells])
    if is_of_days and not any(sheet.text(row, one.index) for one in named):
        table.set_aside([row])
        columns = {column.index: column for column in table.columns}
        columns |= {
            cell.column: Column(cell, cell.text) for cell in below if cell in cells or cell.column not in columns
        }
        table.columns = [columns[at] for at in sorted(columns)]
    days = [one for one in table.columns if not one.says and (is_moment(one.name) or one.cell in cells)]
    totals = [
        sum(figure_of(text) or 0 for one in own for text in table.texts(one)) for own in (days, table.saying("demand"))
    ]
    for column in days if totals[0] and totals[1] in (0, totals[0]) else ():
        column.says = Meaning("day", OWN)


def _opens_notes(sheet: Sheet, row: int) -> bool:
    return sheet.follows_gap(row) or bool(_FOOTER.match(sheet.filled(row)[0].text))


def _is_note(table: Table, row: int) -> bool:
    """It has one cell. Or it lacks the first record's figures, or its name and time, and is unlike the first few."""
    texts, records = table.sheet.rows[row], [table.sheet.rows[one] for one in table.rows[:20] if one < row]
    if sum(map(bool, texts)) == 1:
        return True
    is_alike = any(ours == theirs != "" for one in records for ours, theirs in zip(texts, one, strict=False))
    needed = [table.sheet.text(row, column.index) for column in table.saying("time", "demand")]
    names = [table.cell(row, column).text for column in (table.columns[0], *table.saying("operation"))]
    is_bare = not has_figure(texts) or (bool(needed) and not has_figure(needed) and not all(names))
    return bool(records) and has_figure(records[0]) and is_bare and not is_alike


def _take_units(table: Table, row: int) -> bool:
    """Whether a row has no figure, and a unit's name where later rows have figures. It then gives the units."""
    sheet = table.sheet
    if has_figure(sheet.rows[row]) or any(map(is_moment, sheet.rows[row])):
        return False
    if all(cell.text.strip("()[]") in DASHES for cell in sheet.filled(row)):
        return True
    later = [one for one in table.rows[:20] if one > row]
    over_figures = {
        column: text
        for column in table.columns
        if column.word not in (*NAMING, "feature")
        and (text := sheet.text(row, column.index).strip("()[] ").removeprefix("in ")) not in ("", *DASHES)
        and (not later or has_figure([sheet.text(one, column.index) for one in later]))
    }
    if not (later and any(map(unit_named, over_figures.values()))):
        return False
    for column, text in over_figures.items():
        column.unit = meant_unit(text) or column.unit
    return True


def _labelled_rows(table: Table) -> list[tuple[str, int]]:
    """`length` among models, or `demand` among stations. A row's label is its first name."""
    keys = table.margin[-1:] + [one for one in table.columns if one.word in NAMING or one is table.columns[0]]
    found = {}
    for key in keys:
        labels = {text: _label(text, key, table) for text in set(table.texts(key)) if not text[-1:].isdigit()}
        before = [other.index for other in keys if other.index < key.index and other.word in NAMING]
        for row, text in zip(table.rows, table.texts(key), strict=True) if any(labels.values()) else ():
            if not (label := labels.get(text)):
                continue
            lacks_units = any(not table.cell(row, column).text for column in table.saying("demand"))
            if lacks_units or not any(table.sheet.text(row, at) for at in before):
                found[row] = label
    return [(found[row], row) for row in sorted(found)]


def _label(text: str, key: Column, table: Table) -> str | None:
    if not text or is_quoted(text) or key.word == "operation":
        return None
    if key.word != "station" and (field := STATION_ROWS.get(word(split_unit(text)[0]))):
        return field
    if table.saying("time") or (key.word != "station" and table.saying("model", "order", "serial")):
        return None
    if feature_column(text):
        return "feature"
    found = meaning_of(split_unit(text)[0])
    return "demand" if found and found.name == "demand" and found.rank < LOOSE else None


def keep_wanted(tables: list[Table], conditions: list[str], draft: Draft) -> None:
    """The option `where`. A header or a value may have colons of its own."""
    wanted: dict[tuple[Table, Column], dict[str, str]] = defaultdict(dict)
    for condition in conditions:
        parts = condition.split(":")
        cuts = {plain_name(":".join(parts[:at])): ":".join(parts[at:]) for at in range(1, len(parts))}
        found = [
            (table, column, cuts[spelling])
            for table in tables
            for column in table.columns
            for spelling in cuts.keys() & spellings(column.header)
        ]
        if not found:
            raise file_error("file", f"No table has the column {quoted(parts[0])} that `where` names.")
        for table, column, value in found:
            wanted[table, column][plain_name(value)] = value.strip()
    dropped: dict[Table, set[int]] = defaultdict(set)
    for (table, column), values in wanted.items():
        dropped[table].update(_unwanted(table, column, values, draft))
    for table, rows in dropped.items():
        if rows and len(rows) == len(table.rows):
            raise table.sheet.place.error("No row has all the values that `where` names.")
        table.leave_out(rows)


def _unwanted(table: Table, column: Column, values: dict[str, str], draft: Draft) -> list[int]:
    texts = list(table.texts(column))
    if not table.saying("order", "demand") and "" not in values:  # A routing leaves a repeated name blank.
        for at in range(1, len(texts)):
            texts[at] = texts[at] or texts[at - 1]
    plain = {text: plain_name(literal(text)) for text in dict.fromkeys(texts)}
    if missing := [value for key, value in values.items() if key not in plain.values()]:
        cause = f"{column.shown} has no {listed(missing, ' or ')}, which `where` names. It has {listed(plain)}."
        if len(missing) == len(values):
            raise table.sheet.place.error(cause)
        draft.warn(table.sheet.place, cause)
    if "" in plain and "" not in values:
        draft.warn(table.sheet.place, f"{column.shown} is empty in {texts.count(''):,} of the rows that `where` drops.")
    return [row for row, text in zip(table.rows, texts, strict=True) if plain[text] not in values]


def leave_out_what_is_beside(table: Table, draft: Draft) -> None:
    """Rows with nothing that a record needs, and cells under no header."""
    sheet, named = table.sheet, {column.index for column in table.columns}
    needed = [column for column in table.columns if column.meaning not in ("feature", "ignore", "total")]
    cells = zip(table.rows, *map(table.texts, needed), strict=True)
    draft.leave_out(table, [row for row, *texts in cells if not any(texts)], "was left out as a note.")
    unnamed, width = [at for at in range(max(named)) if at not in named], max(named) + 1
    beside: dict[int, Cell] = {}
    for row in (*table.rows, *(row for _, row in table.labelled)):
        texts = sheet.rows[row]
        for at in (*unnamed, *range(width, len(texts))):
            if at < len(texts) and texts[at].strip("*"):  # Stars mark SAP's totals.
                beside.setdefault(at, sheet.cell(row, at))
        if sheet.separator == "," and len(texts) > len(sheet.rows[table.header_row]) and has_figure(texts[width:][:1]):
            cell = sheet.cell(row, width)
            hint = "If it is the end of a number with a decimal comma, quote that number. Or give the column a name."
            draft.skip(cell.error(f"{cell.shown} is in a column that has no name in the header. {hint}"))
            table.leave_out([row])
    for at, cell in sorted(beside.items())[:MOST_NAMED]:
        where = f"such as {cell.shown} in row {cell.row + 1}"
        draft.warn(sheet.place, f"Column {column_letters(at)} has no header, so its cells, {where}, were left out.")
