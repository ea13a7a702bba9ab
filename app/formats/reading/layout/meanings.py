"""Which column has each meaning, once the cells below the header are looked at too."""

import re
from collections.abc import Collection
from itertools import islice

from app.errors import InvalidInputError
from app.formats.headers import GIVEN, OWN, VAGUE, is_id, meaning_of
from app.formats.reading.cells.moments import is_moment
from app.formats.reading.cells.names import Names
from app.formats.reading.cells.sheet import column_letters, literal, trimmed
from app.formats.reading.cells.units import figure_of
from app.formats.reading.layout.header import has_times, kind_of
from app.formats.reading.layout.table import OPEN, Column, Table
from app.formats.words import DASHES, STATION_ROWS, word

SAMPLE = 200

_WINDOWS = {"earliest", "latest", "due", "late_cost"}
_OF_STATIONS = {"station", "length", "utility_cost", "idle_cost", "operation", "unit", "spread", "note", "code"}
# The meanings that each kind of table has a use for.
_USED = {
    "models": {
        "model",
        "demand",
        "order",
        "serial",
        "operation",
        "unit",
        "feature",
        "spread",
        "note",
        "code",
        *_WINDOWS,
    },
    "stations": _OF_STATIONS,
    "operations": {
        "model",
        "demand",
        "order",
        "serial",
        "time",
        "sample",
        "start",
        "end",
        "std_dev",
        "variance",
        *_OF_STATIONS,
    },
}
_SINGLE = ("model", "station", "demand", "order", "serial", "time", "length", "start", "end", "unit", *sorted(_WINDOWS))


def holds_figures(table: Table, column: Column) -> bool:
    """Mostly, so that a mistyped cell is an error and does not turn its column into text."""
    texts = list(islice((text for text in table.texts(column) if text and text not in DASHES), SAMPLE))
    return 2 * sum(figure_of(text) is not None for text in texts) >= len(texts)


def find_key(table: Table, models: Names, stations: Names) -> None:
    """A table whose first column has no known header: its rows are what other tables, or its own labels, say."""
    texts = table.sheet.rows[table.header_row]
    at = min(
        (next(at for at, text in enumerate(table.sheet.rows[row]) if text) for row in table.rows[:SAMPLE]), default=0
    )
    key = next((column for column in table.columns if column.index == at), None)
    key = key or Column(table.sheet.cell(table.header_row, at), "")
    labels, others = [text for text in table.texts(key)[:SAMPLE] if text], [text for text in texts[at + 1 :] if text]
    if key.meaning != OPEN and key.rank != VAGUE:
        return
    has_demands = any((found := meaning_of(label)) and found.name == "demand" for label in labels)
    if table.first("demand") or any(map(models.find, labels)) or any(map(stations.find, others)):
        key.meaning = "model"
    elif table.first("length") or has_demands or any(map(stations.find, labels)) or any(map(models.find, others)):
        key.meaning = "station"
    else:
        return
    key.rank, table.columns = VAGUE, sorted({*table.columns, key}, key=lambda column: column.index)
    table.kind = kind_of({column.meaning for column in table.columns})


def settle_kind(table: Table) -> None:
    """A station may be called Finish or Process, and a model T1."""
    for column in table.having("time", "sample"):
        if column.rank != GIVEN and any(map(is_moment, table.texts(column)[:SAMPLE])):
            column.meaning = OPEN
    meanings, model = {column.meaning for column in table.columns}, table.first("model")
    has_length_row = _length_row(table) is not None
    names_stations = any(not holds_figures(table, column) for column in table.having("station"))
    is_wide = (
        has_length_row
        or sum(column.rank == GIVEN for column in table.having("station")) > 1
        or "demand" in meanings
        or not has_times(meanings)
    )
    is_wide &= has_length_row or "operation" not in meanings
    if table.kind == "operations" and model and is_wide and not names_stations:
        table.kind = "models"
    elif table.kind == "operations" and not model and not meanings & {"time", "start", "std_dev"}:
        is_study = "sample" in meanings and all(len(column.name) > 3 for column in table.having("sample"))
        table.kind = "operations" if is_study else "stations"
    elif table.kind == "models" and "station" in meanings and "demand" not in meanings and names_stations:
        table.kind = "operations"
    for column in table.columns:
        if column.rank == GIVEN and column.meaning == {"models": "station"}.get(table.kind):
            column.meaning = "time"
        elif column.meaning not in _USED[table.kind] | {"ignore"} and column.rank != GIVEN:
            column.meaning = OPEN
    if table.kind == "models":
        _reopen_stations(table)


def _key(table: Table) -> Column | None:
    return min(table.having("model"), key=lambda column: column.rank or 0, default=None)


def _length_row(table: Table) -> int | None:
    labels = dict(zip(table.texts(model), table.rows, strict=True)) if (model := _key(table)) else {}
    return next((row for text, row in labels.items() if STATION_ROWS.get(word(text)) == "length"), None)


def _reopen_stations(table: Table) -> None:
    """Figures under a word such as Cycle or Job are a station's, if it has a length that they could fit."""
    if (row := _length_row(table)) is None:
        return
    for column in table.columns:
        is_certain = column.rank in (GIVEN, OWN) or column is _key(table) or column.meaning == "code"
        if (
            is_certain
            or not (length := figure_of(table.sheet.text(row, column.index)))
            or not holds_figures(table, column)
        ):
            continue
        largest = max(figure_of(text) or 0 for text in table.texts(column)[:SAMPLE])
        if column.meaning not in ("order", "serial") or (largest < 3 * length and not is_id(column.name)):
            column.meaning = OPEN


def choose_columns(table: Table, known: Collection[str]) -> None:
    """One column for each meaning that takes one. `known` are the names in the other tables."""
    for meaning in _SINGLE:
        rivals = table.having(meaning)
        is_many = meaning == "time" and table.kind != "operations"
        if (meaning == "model" and table.kind == "stations") or is_many or len(rivals) < 2:
            continue
        if meaning == "order" and all(column.rank == OWN for column in rivals):
            continue  # An export spreads a long list of ids over several.
        chosen = _choose(table, meaning, rivals, known)
        for column in rivals:
            column.meaning = meaning if column is chosen else "code"
    if table.kind == "models" and _lists_orders(table):
        table.kind = "orders"


def _choose(table: Table, meaning: str, rivals: list[Column], known: Collection[str]) -> Column:
    def standing(column: Column) -> tuple[object, ...]:
        texts = set(table.texts(column)) - {""}
        is_known = meaning in ("model", "station") and not texts.isdisjoint(known)
        return (
            column.rank != GIVEN,
            not texts,
            not is_known,
            column.rank,
            -len(texts) * (meaning in ("order", "serial")),
        )

    first, second, *_ = sorted(rivals, key=standing)
    ours, theirs = table.texts(first), table.texts(second)
    are_alike = len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))
    if standing(first) != standing(second) or (are_alike and meaning in ("model", "station", "order", "serial")):
        return first
    raise _asked(second, first, meaning)


def _asked(second: Column, first: Column, meaning: str) -> InvalidInputError:
    if word(second.name) == word(first.name):
        return second.cell.error(f"{second.cell.shown} repeats column {column_letters(first.index)}.")
    return second.cell.error(
        f"{second.cell.shown} is a second column for the {meaning}, beside {first.cell.shown}. "
        f"Say which is not, as in `column={second.header[:60]}:ignore`."
    )


def order_ids(text: str) -> list[str]:
    separator = r"[;,|\n]" if re.search(r"[;,|\n]", text) else r"\s"
    return [trimmed(order) for order in re.split(separator, text) if trimmed(order)]


def _lists_orders(table: Table) -> bool:
    """A table of models may list each one's order ids too, one for each unit."""
    model, demand, ids = table.first("model"), table.first("demand"), table.having("order")
    if model and table.first("operation") and not demand:
        return False
    if not model or table.first("due", "serial"):
        return True
    names = [literal(text) for text in table.texts(model) if text and word(text) not in STATION_ROWS]
    if not ids:
        return False
    if not demand or ids[0].rank != OWN or len(set(names)) < len(names):
        return True
    pairs = zip(table.texts(ids[0]), table.texts(demand), strict=True)
    is_plural = len(ids) > 1 or word(ids[0].name).endswith("s")
    if not is_plural and not table.having(OPEN, "time"):
        return True
    return not is_plural and any(text and len(order_ids(text)) != figure_of(units) for text, units in pairs if units)
