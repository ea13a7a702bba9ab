"""A sheet's tables, and the loose rows round them."""

from dataclasses import dataclass, field

from app.formats.reading.cells.sheet import Sheet
from app.formats.reading.cells.units import figure_of
from app.formats.reading.layout.header import Headers, is_rule_header, is_sure, kind_of
from app.formats.reading.layout.table import Kind, Table
from app.formats.words import SETTINGS, STATION_ROWS, word

MOST_TABLES = 50
LOOK_AHEAD = 4


@dataclass
class Layout:
    sheet: Sheet
    tables: list[Table] = field(default_factory=list)
    loose: list[int] = field(default_factory=list)  # settings, rules and titles


def find_tables(sheet: Sheet, headers: Headers) -> Layout:
    layout, numbers = Layout(sheet), list(sheet.rows)
    table: Table | None = None
    for at, row in enumerate(numbers):
        texts, after_gap = sheet.rows[row], row - 1 not in sheet.rows
        if table and _goes_on(table, texts, headers, after_gap):
            table.rows.append(row)
            continue
        below = [sheet.rows[one] for one in numbers[at + 1 : at + LOOK_AHEAD]]
        if kind := _opens(texts, below, headers, table, after_gap):
            if len(layout.tables) == MOST_TABLES:
                raise sheet.place.error(f"The sheet has more than {MOST_TABLES} tables.")
            layout.tables.append(table := Table(sheet, row, headers.columns(sheet, row), kind))
        elif table and not _is_setting_below(table, texts, after_gap):
            table.rows.append(row)
        else:
            layout.loose.append(row)
            table = None
    _give_back_titles(layout)
    return layout


def _give_back_titles(layout: Layout) -> None:
    """Above a whole line, rows such as `Product, Sedan` and `Shift, 2` are a heading and no table."""
    last = max((table.header_row for table in layout.tables if table.is_whole_line), default=0)
    for table in [table for table in layout.tables if table.header_row < last and table.kind != "rules"]:
        if not is_sure({column.meaning for column in table.columns}):
            layout.tables.remove(table)
            layout.loose = sorted([*layout.loose, table.header_row, *table.rows])


def _goes_on(table: Table, texts: list[str], headers: Headers, after_gap: bool) -> bool:
    """A quick test for the usual row. The header may be repeated, as on each page of a report."""
    if texts == table.sheet.rows[table.header_row]:
        return True
    first = _first(texts)
    if not after_gap and not (first.replace(" ", "").isalpha() and (headers.meanings([first]) or _setting(texts))):
        return True
    # A model may be called Plan or Station.
    column, is_wide = table.first("demand") or table.first("time"), 2 < sum(map(bool, texts)) <= len(table.columns)
    return bool(column and is_wide and figure_of("".join(texts[column.index :][:1])) is not None)


def _opens(
    texts: list[str], below: list[list[str]], headers: Headers, current: Table | None, after_gap: bool
) -> Kind | None:
    if is_rule_header(texts):
        return "rules"
    meanings = headers.meanings(texts)
    if _setting(texts) and not ({"model", "demand"} <= meanings and _setting(texts) not in ("frozen", "previous")):
        return None
    if is_sure(meanings):
        return kind_of(meanings) if _is_all_words(texts) else None
    if (current and not after_gap) or not _has_records(texts, below, headers):
        return None
    if current and not meanings & {"model", "order", "station"}:
        return None
    figures = sum(figure_of(text) is not None for text in texts if text)
    return kind_of(meanings) if meanings & {"model", "station"} or not figures else None


def _is_all_words(texts: list[str]) -> bool:
    """Not a title such as `Order, 4711, Model, 320`, whose labels and figures alternate."""
    filled = [text for text in texts if text]
    return len(filled) % 2 == 1 or not all(figure_of(text) is not None for text in filled[1::2])


def _has_records(texts: list[str], below: list[list[str]], headers: Headers) -> bool:
    """Whether rows like each other follow, so that this is a header and no title."""
    width = sum(map(bool, texts))
    if not below or any(is_sure(headers.meanings(row)) or _setting(row) for row in below[:2]):
        return False
    if width == 1:
        return bool(headers.meanings(texts) & {"model", "station"}) and all(sum(map(bool, row)) == 1 for row in below)
    last = max(at for at, text in enumerate(texts) if text)
    fitting = [row for row in below[:2] if sum(map(bool, row)) > 1 and not any(row[last + 1 :])]
    has_figures = any(figure_of(text) is not None for row in below for text in row[1:20] if text)
    return len(fitting) == len(below[:2]) and (has_figures or bool(headers.meanings(texts)))


def _is_setting_below(table: Table, texts: list[str], after_gap: bool) -> bool:
    """A model may be called Speed, and a station Level. Their rows have figures where the others do."""
    name = _setting(texts)
    if not name or table.kind == "rules":
        return bool(name) and after_gap
    above = table.sheet.rows[table.rows[-1] if table.rows else table.header_row]
    is_alike, is_pair = _shape(texts) == _shape(above), sum(map(bool, texts)) == 2
    if word(_first(texts)) in STATION_ROWS:
        return after_gap and is_pair and bool(texts[1]) and not is_alike
    return (after_gap and not is_alike) or (name in ("launch_interval", "horizon") and is_pair)


def _shape(texts: list[str]) -> list[bool]:
    return [figure_of(text) is None for text in texts if text]


def _first(texts: list[str]) -> str:
    return next(text for text in texts if text)


def _setting(texts: list[str]) -> str | None:
    return SETTINGS.get(word(_first(texts)))
