"""A sheet's tables, and the loose rows round them."""

import re
from dataclasses import dataclass, field
from itertools import takewhile

from app.formats.headers import LOOSE, NAMING, OWN
from app.formats.reading.cells.moments import ends_of, is_dated, is_moment
from app.formats.reading.cells.names import plain_name
from app.formats.reading.cells.sheet import Sheet, first_filled
from app.formats.reading.cells.units import figure_of, has_figure, split_unit
from app.formats.reading.layout.header import (
    Headers,
    is_about_changes,
    is_delivery_header,
    is_rule_header,
    is_sure,
    pair_columns,
)
from app.formats.reading.layout.shifts import is_shift_header
from app.formats.reading.layout.table import Kind, Table
from app.formats.words import DASHES, DELIVERIES, SETTINGS, STATION_ROWS, is_from_to, word

MOST_TABLES, MOST_TITLES = 50, 5_000
LOOK_AHEAD, LOOK_BACK = 4, 200
_DIGIT = re.compile(r"\d")


@dataclass
class Layout:
    sheet: Sheet
    tables: list[Table] = field(default_factory=list)
    loose: list[int] = field(default_factory=list)  # settings, rules and titles
    unread_from: int | None = None  # the row at which the search for a table was given up


def find_tables(sheet: Sheet, headers: Headers) -> Layout:
    """Only rules, changeovers and shifts are told by their header. The other tables' kinds are still unknown."""
    layout, numbers = Layout(sheet), list(sheet.rows)
    table: Table | None = None
    titles = 0
    for at, row in enumerate(numbers):
        texts, after_gap = sheet.rows[row], sheet.follows_gap(row)
        goes_on = table and _goes_on(table, texts, headers, after_gap)
        if table and goes_on and not _may_open_changeovers(table, texts):
            table.rows.append(row)
            continue
        below = [sheet.rows[one] for one in numbers[at + 1 : at + LOOK_AHEAD]]
        if table and goes_on and not _lists_changes(texts, below):
            table.rows.append(row)
        elif kind := _opens(texts, below, headers, table, after_gap):
            if table and kind == "changeovers":
                layout.loose += (titled := _closing_titles(table))
                table.set_aside(titled)
            if len(layout.tables) == MOST_TABLES:
                raise sheet.place.error(f"The sheet has more than {MOST_TABLES} tables.")
            width = max(map(len, below), default=0)
            layout.tables.append(table := Table(sheet, row, headers.columns(sheet, row, width), kind))
        elif table and not _is_setting_below(table, texts, after_gap):
            table.rows.append(row)
        else:
            layout.loose.append(row)
            table, titles = None, titles + (_setting(texts) is None)
            if titles == MOST_TITLES:
                layout.unread_from = row + 1
                break
    _give_back_titles(layout)
    return layout


def _may_open_changeovers(table: Table, texts: list[str]) -> bool:
    """Under a title, or where a second matrix has the header of the first."""
    is_again = table.kind == "changeovers" and texts == table.sheet.rows[table.header_row]
    return is_again or (len(texts) > 2 and bool(table.rows) and _is_title(table.sheet.rows[table.rows[-1]]))


def _closing_titles(table: Table) -> list[int]:
    """A table's last rows, if they are the title of what follows it."""
    last = list(takewhile(lambda row: _is_title(table.sheet.rows[row]), reversed(table.rows[-LOOK_AHEAD:])))[::-1]
    starts = [at for at, row in enumerate(last) if table.sheet.follows_gap(row)]
    return last[starts[-1] :] if starts else last[-1:] if table.kind == "changeovers" else []


def _is_title(texts: list[str]) -> bool:
    """Whether a row could head a changeover matrix, and say what is in it."""
    is_short = len(texts) - texts.count("") <= 2 and not has_figure(texts)
    return is_short and any(map(is_about_changes, texts))


def _give_back_titles(layout: Layout) -> None:
    """Above a whole line, rows such as `Product, Sedan` and `Shift, 2` are a heading and no table."""
    last = max((table.header_row for table in layout.tables if table.is_whole_line), default=0)
    for table in [table for table in layout.tables if table.header_row < last and table.kind == "unknown"]:
        words = {column.word for column in table.columns}
        if not (is_sure(words) or is_delivery_header(layout.sheet.rows[table.header_row], words)):
            layout.tables.remove(table)
            layout.loose = sorted([*layout.loose, table.header_row, *table.rows])


def _goes_on(table: Table, texts: list[str], headers: Headers, after_gap: bool) -> bool:
    """A quick test for the usual row. The header may be repeated, as on each page of a report."""
    if texts == table.sheet.rows[table.header_row]:
        return True
    first = _first(texts)
    if is_from_to(first) and not first.isalpha():
        return False
    if not after_gap and (_DIGIT.search(first) or not (headers.words([first], LOOSE - 1) or _setting(texts))):
        return True
    # A model may be called Plan or Station.
    column, is_wide = (
        next(iter(table.saying("demand") or table.saying("time")), None),
        2 < sum(map(bool, texts)) <= len(table.columns),
    )
    return bool(column and is_wide and figure_of("".join(texts[column.index :][:1])) is not None)


def _opens(
    texts: list[str], below: list[list[str]], headers: Headers, current: Table | None, after_gap: bool
) -> Kind | None:
    if is_rule_header(texts):
        return "rules"
    words, setting = headers.words(texts, LOOSE if after_gap or not current else LOOSE - 1), _setting(texts)
    is_of_a_shift = not (setting or words & {*NAMING, "due"}) and below and not _setting(below[0])
    if is_of_a_shift and is_shift_header(texts, below[0]):
        return "shifts"
    if setting in (None, "changeover") and _lists_changes(texts, below):
        return "changeovers"
    if setting == "launch_interval" and is_sure(words) and not has_figure(texts):  # a first column `cycle time`
        return "unknown"
    # An order list may begin with a column Plan or Level. Names that Taktline writes are never among its own words.
    if setting and not (setting in ("plan", "level") and {"model", "demand"} <= words and headers.words(texts, OWN)):
        return None
    if is_sure(words) or is_delivery_header(texts, words):
        return "unknown" if _is_all_words(texts) else None
    if (current and not after_gap) or not _has_records(texts, below, headers):
        return None
    if current and not words & {"model", "order", "station"} and _may_go_on(current, below[0]):
        return None
    return "unknown" if words & {"model", "station"} or not has_figure(texts) else None


def _lists_changes(texts: list[str], below: list[list[str]]) -> bool:
    return bool(below and pair_columns(texts)) or _is_matrix(texts, below)


def _is_matrix(texts: list[str], below: list[list[str]]) -> bool:
    """Its corner says `from/to`, or its rows are named as its columns and nothing stands on its diagonal."""
    at = first_filled(below) if below else len(texts)
    corner, *names = texts[at:] or [""]
    if len(names) < 2 or len(below) < 2 or any(texts[:at]):
        return False
    rows = [[*row[at:], *[""] * LOOK_AHEAD] for row in below[: len(names)]]
    names = list(map(plain_name, names))
    if is_from_to(corner):
        return not corner.isalpha() or any(plain_name(row[0]) in names for row in rows)
    return all(plain_name(row[0]) == names[step] and is_nothing(row[1 + step]) for step, row in enumerate(rows))


def is_nothing(text: str) -> bool:
    """Whether a cell is as on a matrix's diagonal."""
    return text in ("", "x", "X", *DASHES) or figure_of(text) == 0


def _may_go_on(table: Table, texts: list[str]) -> bool:
    """Whether a row is like those of a table: in its shape, or by a cell that its column has had."""
    rows = [table.sheet.rows[row] for row in table.rows[-LOOK_BACK:]]
    return not rows or any(
        _shape(row) == _shape(texts) or any(ours == theirs != "" for ours, theirs in zip(row, texts, strict=False))
        for row in rows
    )


def _is_all_words(texts: list[str]) -> bool:
    """Not a title such as `Order, 4711, Model, 320`, whose labels and figures alternate."""
    filled = [text for text in texts if text]
    return len(filled) % 2 == 1 or not all(figure_of(text) is not None for text in filled[1::2])


def _has_records(texts: list[str], below: list[list[str]], headers: Headers) -> bool:
    """Whether rows like each other follow, so that this is a header and no title."""
    width = sum(map(bool, texts))
    if not below or any(is_sure(headers.words(row, LOOSE - 1)) or _setting(row) for row in below[:2]):
        return False
    if not (headers.words(texts) or has_figure(below[0])) and headers.words(below[0], OWN) & {"model", "station"}:
        return False
    if width == 1:
        return bool(headers.words(texts, LOOSE - 1) & {"model", "station"}) and all(
            sum(map(bool, row)) == 1 for row in below
        )
    last = max(at for at, text in enumerate(texts) if text)
    fitting = [row for row in below[:2] if sum(map(bool, row)) > 1 and not any(row[last + 1 : last + 2])]
    has_figures = any(has_figure(row[1:20]) for row in below)
    return len(fitting) == len(below[:2]) and (has_figures or bool(headers.words(texts)))


def _is_setting_below(table: Table, texts: list[str], after_gap: bool) -> bool:
    """A model may be called Speed, and a station Level. Their rows have figures where the others do."""
    name = _setting(texts)
    if not name or table.kind != "unknown":
        return bool(name) and (after_gap or table.kind in ("changeovers", "shifts"))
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
    return setting_named(_first(texts)) or told_by_cells(texts)


def setting_named(text: str) -> str | None:
    return SETTINGS.get(word(text)) or SETTINGS.get(word(split_unit(text)[0]))


def told_by_cells(texts: list[str]) -> str | None:
    """`shift`, `closed` or `delivery`, if the row is one. They also head columns and titles, so the cells decide."""
    label, *cells = filter(None, texts)
    if word(label) == "shift" and any(re.match(r"\d\d?:\d\d", text) for text in cells[1:3]) and len(cells) > 2:
        return "shift"
    if word(label) in DELIVERIES and (has_figure(cells) or any(map(is_dated, cells))):
        return "delivery"
    days = [end for text in cells if _DIGIT.search(text) for end in ends_of(text)] if word(label) == "closed" else []
    return "closed" if days and (is_moment(days[0]) or all(map(is_dated, days))) else None
