"""All sheets' tables, told apart with each other's help."""

from collections.abc import Iterable
from itertools import pairwise

from app.formats.reading.cells.names import Names
from app.formats.reading.cells.sheet import literal
from app.formats.reading.cells.units import TIME_UNITS, Unit, split_unit
from app.formats.reading.draft import Draft
from app.formats.reading.layout.figures import Elsewhere, tell_columns
from app.formats.reading.layout.finding import Layout
from app.formats.reading.layout.meanings import choose_columns, find_key, holds_figures, settle_kind
from app.formats.reading.layout.rows import check_width, set_aside_labelled_rows, set_aside_lone_rows
from app.formats.reading.layout.table import OPEN, Table
from app.formats.reading.layout.totals import set_aside_total_columns, set_aside_total_rows
from app.formats.words import SETTINGS, is_about_times, word
from solver.rules import KINDS


def recognise(layouts: list[Layout], draft: Draft, *, has_takt: bool) -> None:
    """Settles each table's kind, columns and records."""
    tables = [table for layout in layouts for table in layout.tables if table.kind != "rules"]
    models, stations = (
        Names([*draft.models, *_names(tables, "model")]),
        Names([*draft.stations, *_names(tables, "station")]),
    )
    for table in tables:
        if table.kind == "unknown":
            find_key(table, models, stations)
    tables = [table for table in tables if table.kind != "unknown"]
    for table in tables:
        set_aside_lone_rows(table, draft)
        settle_kind(table)
    for table in tables:
        others = [other for other in tables if other is not table]
        headers = (column.name for other in others for column in other.columns)
        choose_columns(table, {*draft.models, *draft.stations, *_names(others, "model", "station"), *headers})
        set_aside_labelled_rows(table)
    features, has_takt = Names(_ruled_features(layouts)), has_takt or _sets_takt(layouts)
    for table in tables:
        others = [other for other in tables if other is not table]
        elsewhere = Elsewhere(
            Names([*draft.models, *_names(others, "model")]),
            Names([*draft.stations, *_names(others, "station"), *_with_lengths(others)]),
            features,
            bool(draft.stations) or any(_gives_times(other, table) for other in others),
            has_takt,
        )
        tell_columns(table, elsewhere, draft)
        set_aside_total_columns(table, draft)
        set_aside_total_rows(table, draft)
        check_width(table, draft)
    for layout in layouts:
        _take_unit_from_title(layout)


def _names(tables: Iterable[Table], *meanings: str) -> set[str]:
    return {literal(text) for table in tables for text in set(table.values(*meanings))}


def _with_lengths(tables: list[Table]) -> list[str]:
    rows = ((table, row) for table in tables if (row := table.row_of("length")) is not None)
    return [column.name for table, row in rows for column in table.having(OPEN, "time") if table.cell(row, column).text]


def _gives_times(table: Table, beside: Table) -> bool:
    """Whether `beside` is spared giving them."""
    if table.kind == "operations":
        return True
    columns = [
        column for column in table.having(OPEN, "time") if any(table.texts(column)) and holds_figures(table, column)
    ]
    if table.kind == "stations":
        models = Names(_names([beside], "model"))
        return any(models.find(column.name) or column.meaning == "time" for column in columns)
    is_rival = table.kind == beside.kind and not table.labelled and not table.first("time")
    return bool(columns) and not is_rival and (table.kind == "models" or bool(table.labelled))


def _loose_rows(layouts: list[Layout]) -> Iterable[list[str]]:
    return ([text for text in layout.sheet.rows[row] if text] for layout in layouts for row in layout.loose)


def _ruled_features(layouts: list[Layout]) -> set[str]:
    rows = (row for row in _loose_rows(layouts) if SETTINGS.get(word(row[0])) in (*KINDS, "extra_time"))
    named = {
        literal(text) for row in rows for label, text in pairwise(row) if label is row[0] or word(label) == "before"
    }
    tables = (table for layout in layouts for table in layout.tables if table.kind == "rules")
    return named | {
        text
        for table in tables
        for column in table.columns
        if word(column.name) in ("feature", "option")
        for text in table.texts(column)
    }


def _sets_takt(layouts: list[Layout]) -> bool:
    return any(
        SETTINGS.get(word(text.partition(":")[0])) == "launch_interval"
        for row in _loose_rows(layouts)
        for text in row[:5]
    )


def title_unit(texts: list[str]) -> Unit | None:
    """Of a title such as `Times in minutes`."""
    filled = [text for text in texts if text]
    name, unit = split_unit(filled[-1])
    return (
        unit
        if len(filled) == 1 and unit in TIME_UNITS and is_about_times(name) and word(name) not in SETTINGS
        else None
    )


def _take_unit_from_title(layout: Layout) -> None:
    for table in layout.tables:
        units = [
            unit for row in layout.loose if row < table.header_row and (unit := title_unit(layout.sheet.rows[row]))
        ]
        for column in table.having("time", "sample") if units else ():
            column.unit = column.unit or units[-1]
