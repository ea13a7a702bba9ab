"""The rows of a table that are no records: units, lengths, repeated headers and notes."""

from itertools import takewhile

from app.formats.headers import meaning_of
from app.formats.reading.cells.sheet import is_quoted
from app.formats.reading.cells.units import Unit, figure_of, split_unit, unit_named
from app.formats.reading.draft import Draft
from app.formats.reading.layout.table import Table
from app.formats.words import DASHES, STATION_ROWS, feature_column, word


def set_aside_lone_rows(table: Table, draft: Draft) -> None:
    """What can be told before the columns are."""
    sheet, rows = table.sheet, table.rows
    for row in rows[:2]:
        if units := _units_in(table, row):
            rows.remove(row)
            for column in table.columns:
                column.unit = units.get(column.index, column.unit)
    if len(table.columns) > 1:
        lone = list(takewhile(lambda row: sum(map(bool, sheet.rows[row])) == 1, reversed(rows)))[::-1]
        first = next((row for row in lone if row - 1 not in sheet.rows), None)
        for row in (row for row in lone if first is not None and row >= first):
            draft.warn_of_row(sheet, row, "was left out as a note below the table.")
        rows = [row for row in rows if first is None or row < first]
    header = sheet.rows[table.header_row]
    table.rows = [row for row in rows if sheet.rows[row] != header]
    for row in (row for row in rows if sheet.rows[row] == header):
        draft.warn(sheet.place, f"Row {row + 1} repeats the header and was left out.")


def _units_in(table: Table, row: int) -> dict[int, Unit]:
    cells = [cell for cell in table.sheet.filled(row) if cell.text not in DASHES]
    if cells and (found := meaning_of(cells[0].text)) and (found.name == "unit" or word(cells[0].text) == "units"):
        cells = cells[1:]
    units = {cell.column: unit_named(cell.text.strip("()[] ").removeprefix("in ")) for cell in cells}
    named = {column: unit for column, unit in units.items() if unit}
    is_bare = all(figure_of(cell.text) is None for cell in cells)
    has_measure = any(unit.kind != "other" for unit in named.values())
    # An order may be of the model S in the size M. Its row has an id too.
    key = table.first("model", "station", "order")
    has_key = key is not None and key.index in units and unit_named(table.sheet.text(row, key.index)) is not None
    return (
        named
        if is_bare
        and has_measure
        and len(named) >= len(units) - (key is not None and key.index not in units)
        and not has_key
        else {}
    )


def set_aside_labelled_rows(table: Table) -> None:
    """`length` among models, or `demand` among stations."""
    keys = table.having("station") if table.kind == "stations" else table.having("model", "order", "serial")
    for key in keys if table.kind != "operations" else ():
        labels = {
            text: _label(text, table.kind == "stations") for text in set(table.texts(key)) if not text[-1:].isdigit()
        }
        found = [
            (label, row) for row, text in zip(table.rows, table.texts(key), strict=True) if (label := labels.get(text))
        ]
        table.labelled += found
        aside = {row for _, row in found}
        table.rows = [row for row in table.rows if row not in aside]


def _label(text: str, among_stations: bool) -> str | None:
    if not text or is_quoted(text):
        return None
    if not among_stations:
        return STATION_ROWS.get(word(split_unit(text)[0]))
    found = meaning_of(text)
    return "feature" if feature_column(text) else "demand" if found and found.name == "demand" else None


def check_width(table: Table, draft: Draft) -> None:
    named = {column.index for column in table.columns}
    unnamed = [at for at in range(max(named)) if at not in named]
    hint = " If it is the end of a number with a decimal comma, quote that number." * (table.sheet.separator == ",")
    for row in (*table.rows, *(row for _, row in table.labelled)):
        texts = table.sheet.rows[row]
        for at in (*unnamed, *range(len(named) + len(unnamed), len(texts))):
            if at < len(texts) and texts[at]:
                cell = table.sheet.cell(row, at)
                draft.refuse(cell.error(f"{cell.shown} is in a column that has no name in the header.{hint}"))
                break
