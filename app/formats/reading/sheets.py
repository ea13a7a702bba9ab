"""Which sheets of which files are read, and a word about whatever is not."""

from dataclasses import replace
from statistics import median_high

from app.bodies.read_options import ReadOptions
from app.errors import InvalidInputError
from app.formats.reading.cells.moments import is_moment
from app.formats.reading.cells.sheet import Place, Sheet, column_letters
from app.formats.reading.cells.units import has_figure
from app.formats.reading.draft import MOST_NAMED, Draft
from app.formats.reading.layout.evidence import likeliest_models
from app.formats.reading.layout.finding import Layout, find_tables
from app.formats.reading.layout.header import Headers
from app.formats.reading.layout.shifts import calendar_hint
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.settings_rows import statements
from solver.rules.features import listed
from solver.schema.fields import quoted


def visible_sheets(sheets: list[Sheet], place: Place, options: ReadOptions, draft: Draft) -> list[Sheet]:
    """Of one workbook. With more than one, messages name the sheet."""
    if options.sheet is not None and place.source == "file":
        shown = [sheet for sheet in sheets if not sheet.is_hidden]
        if not (sheets := [sheet for sheet in shown if sheet.place.sheet == options.sheet]):
            names = ", ".join(sheet.place.sheet for sheet in shown)
            raise place.error(f"There is no sheet {quoted(options.sheet)}. The workbook has {quoted(names)}.")
    if hidden := [sheet.place.sheet for sheet in sheets if sheet.is_hidden]:
        draft.warn(place, f"Hidden sheets were not read: {listed(hidden)}.")
    sheets = [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden]
    for sheet in sheets if len(sheets) > 1 else ():
        label = f"{place.label}, sheet" if place.label else "Sheet"
        sheet.place = replace(sheet.place, label=f"{label} {quoted(sheet.place.sheet)}")
    return sheets


def lay_out(sheets: list[Sheet], headers: Headers, options: ReadOptions) -> list[Layout]:
    for sheet in sheets:
        sheet.hidden_rows &= sheet.rows.keys()
        if options.hidden_rows == "skip":
            sheet.rows = {row: texts for row, texts in sheet.rows.items() if row not in sheet.hidden_rows}
    layouts = [find_tables(sheet, headers) for sheet in sheets]
    for layout in layouts if options.hidden_rows == "skip" else ():
        for row in layout.sheet.hidden_rows:
            for table in [table for table in layout.tables if table.header_row < row][-1:]:
                table.left_out += 1
    return layouts


def without_other_days(layouts: list[Layout], draft: Draft) -> list[Layout]:
    """A workbook may hold a whole line for each day or shift. The first is read."""
    first: dict[tuple[str, str], Layout] = {}
    kept = []
    for layout in layouts:
        place = layout.sheet.place
        lead = first.setdefault(place.upload, layout) if any(table.is_whole_line for table in layout.tables) else layout
        if lead is layout or not place.sheet:
            kept.append(layout)
        else:
            cause = f"it is another whole line, and {quoted(lead.sheet.place.sheet)} comes first. Set `sheet` to choose"
            draft.warnings.append(f"The sheet {quoted(place.sheet)} was not read: {cause}.")
    return kept


def used(layouts: list[Layout], options: ReadOptions, draft: Draft) -> list[Layout]:
    """Those with a table or a setting."""
    kept = []
    for layout in layouts:
        sheet, unknown = layout.sheet, [table for table in layout.tables if table.kind == "unknown"]
        layout.tables = [table for table in layout.tables if table.kind != "unknown"]
        if layout.tables or any(statement.name for statement in statements(layout)):
            kept.append(layout)
            _warn_of_hidden(sheet, options, draft)
            if layout.unread_from:
                draft.warn(sheet.place, f"No table was looked for from row {layout.unread_from + 1:,} on.")
            for table in unknown:
                rows = f"Rows {table.header_row + 1} to {(table.rows or [table.header_row])[-1] + 1}"
                cause = f"{rows} ({table.columns[0].cell.shown}) were left out: they are no table of this line."
                draft.warn(sheet.place, cause + calendar_hint(sheet.rows[table.header_row]))
        elif sheet.place.sheet:
            draft.warnings.append(
                f"The sheet {quoted(sheet.place.sheet)} was not used: it has no table or setting of this line."
            )
    return kept


def _warn_of_hidden(sheet: Sheet, options: ReadOptions, draft: Draft) -> None:
    if rows := sorted(sheet.hidden_rows):
        numbers = listed(row + 1 for row in rows)
        subject, verb = (f"Rows {numbers} are", "were") if len(rows) > 1 else (f"Row {numbers} is", "was")
        outcome = (
            "left out."
            if options.hidden_rows == "skip"
            else "read all the same. Set `hidden_rows=skip` to leave hidden rows out."
        )
        draft.warn(sheet.place, f"{subject} hidden, and {verb} {outcome}")
    width = max(map(len, sheet.rows.values()), default=0)
    for column in [one for one in sorted(sheet.hidden_columns) if one < width][:MOST_NAMED]:
        if any(sheet.text(row, column) for row in sheet.rows):
            draft.warn(sheet.place, f"Column {column_letters(column)} is hidden, and was read all the same.")


def guessed_table(layout: Layout, headers: Headers) -> Table | None:
    """The likeliest header of a sheet in which none was recognised, for asking about."""
    sheet = layout.sheet
    if layout.tables or not sheet.rows:
        return layout.tables[0] if layout.tables else None
    rows = list(sheet.rows)
    widths = {row: sum(map(bool, sheet.rows[row])) for row in rows[:30]}
    wide = [row for row, width in widths.items() if 2 * width > median_high(widths.values())]  # Some rows have remarks.
    header = next((row for row in wide if not _is_record(sheet.rows[row])), wide[0])
    columns = headers.columns(sheet, header, 0)[:1_000]
    return Table(sheet, header, columns, rows=[row for row in rows if row > header])


def _is_record(texts: list[str]) -> bool:
    return has_figure(texts) or any(map(is_moment, texts))


def no_header(table: Table) -> InvalidInputError:
    sheet, number = table.sheet, table.header_row + 1
    names = likeliest_models(table, [*table.margin, *(column for column in table.columns if not column.is_stated)])
    if _is_record(sheet.rows[table.header_row][:2]) or not names:
        hint = f" Add a row that names the columns, above row {number}."
    else:
        hint = f" Rename its columns, or say what they are, as in {names[0].option('model')}."
    return sheet.place.error(
        f"No header row was found. Row {number} has {listed(one.header for one in table.columns)}. "
        "A table needs `model` and `demand`; `order` and `model`; `model`, `station` and `time`; `station` and "
        f"`length`; or `shift`, `start` and `end`.{calendar_hint(sheet.rows[table.header_row])}{hint}"
    )
