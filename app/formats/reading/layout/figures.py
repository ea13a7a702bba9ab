"""Whether a column that its header does not explain holds times, a feature, or nothing of use."""

import statistics
from dataclasses import dataclass

from app.formats.headers import is_id
from app.formats.reading.cells.names import Names
from app.formats.reading.cells.units import figure_of
from app.formats.reading.draft import Draft
from app.formats.reading.layout.meanings import SAMPLE, holds_figures
from app.formats.reading.layout.table import OPEN, Column, Table
from app.formats.words import DASHES, NO, YES

# A station's times are within the first factor of its length, and within the second of the other stations' times.
NEAR, FAR = 4, 50


@dataclass(frozen=True)
class Elsewhere:
    """What the rest of the files say."""

    models: Names
    stations: Names
    features: Names  # those that rules name
    has_times: bool
    has_takt: bool


def tell_columns(table: Table, elsewhere: Elsewhere, draft: Draft) -> None:
    undecided = table.having(OPEN, "code", "note")
    typical = _typical(table, [column for column in undecided if column.meaning == OPEN])
    for column in undecided:
        if table.kind in ("models", "orders"):
            column.meaning = _beside_a_model(table, column, elsewhere, typical, draft)
        elif column.meaning == OPEN and _is_model(table, column, elsewhere):
            column.meaning = "time" if table.kind == "stations" else "applies"
    unused = [column for column in table.having(OPEN, "code", "note") if any(table.texts(column))]
    for column in unused if table.kind in ("models", "orders") else ():
        draft.warn(table.sheet.place, f"{column.shown} was left out as a note.")
    if table.kind == "stations":
        draft.warn_of_columns(table, unused)


def _figures(table: Table, column: Column) -> list[float]:
    return [figure for text in table.texts(column)[:SAMPLE] if (figure := figure_of(text))]


def _typical(table: Table, columns: list[Column]) -> dict[Column, float]:
    return {column: statistics.median(figures) for column in columns if (figures := _figures(table, column))}


def _ratio(column: Column, typical: dict[Column, float]) -> float | None:
    """Of its figures to those of the other columns."""
    others = [figure for other, figure in typical.items() if other is not column and other.unit == column.unit]
    return typical[column] / statistics.median_low(others) if others and column in typical else None


def _is_flags(table: Table, column: Column) -> bool:
    texts = {text.casefold() for text in set(table.texts(column))} - {"", *DASHES}
    return bool(texts) and texts <= YES | NO


def _is_model(table: Table, column: Column, elsewhere: Elsewhere) -> bool:
    """Among stations, a model's column has its times. Among operations, it marks those that the model needs."""
    if table.kind == "operations":
        return not table.first("model") and _is_flags(table, column)
    demand = table.row_of("demand")
    if elsewhere.models.find(column.name) or (demand is not None and table.sheet.text(demand, column.index)):
        return True
    is_times = (
        holds_figures(table, column) and any(table.texts(column)) and (not column.unit or column.unit.kind == "time")
    )
    return is_times and not elsewhere.has_times


def _beside_a_model(
    table: Table, column: Column, elsewhere: Elsewhere, typical: dict[Column, float], draft: Draft
) -> str:
    row = table.row_of("length")
    length = "" if row is None else table.sheet.text(row, column.index)
    has_length, has_figures = length not in ("", "0", *DASHES), holds_figures(table, column)
    if column.meaning == "note" and table.kind == "models" and not elsewhere.features.find(column.name):
        return "note"
    if (has_figures and elsewhere.stations.find(column.name)) or (has_length and column.is_quoted):
        return "time"
    if column.meaning == "note" or (not has_figures and (column.meaning == "code" or not has_length)):
        return "feature" if _is_short(table, column) else "note"
    if _is_code(table, column, typical, figure_of(length)):
        if has_length or table.kind == "models":
            remedy = f"If it is a station, say so with `column={column.header[:60]}:time`."
            draft.warn(table.sheet.place, f"{column.shown} holds codes, so it became a feature. {remedy}")
        return "feature"
    return "time" if has_length else _without_a_length(table, column, elsewhere, _ratio(column, typical))


def _without_a_length(table: Table, column: Column, elsewhere: Elsewhere, ratio: float | None) -> str:
    """Figures that are taken for a station lead to a question about its length, so in doubt that is the safe choice."""
    if not any(table.texts(column)):
        return OPEN
    if column.unit:
        return "time" if column.unit.kind == "time" and not elsewhere.has_times else "feature"
    if elsewhere.features.find(column.name) or _is_flags(table, column):
        return "feature"
    if table.kind == "models":
        return "feature" if elsewhere.has_times and not table.labelled else "time"
    if table.labelled:
        return "time" if ratio and 1 / NEAR < ratio < NEAR else "feature"
    has_stations = elsewhere.stations or elsewhere.has_times
    is_rules_only = elsewhere.features and not elsewhere.has_takt
    return "feature" if has_stations or is_rules_only else "time"


def _is_short(table: Table, column: Column) -> bool:
    return max(map(len, table.texts(column)), default=0) <= 200 and len(column.name) <= 200


def _is_code(table: Table, column: Column, typical: dict[Column, float], length: float | None) -> bool:
    """Whole numbers that are named as codes, or that are nothing like the other columns' figures."""
    figures = _figures(table, column)
    if not figures or column.unit or any(figure != int(figure) for figure in figures):
        return column.meaning == "code" and not length
    if column.meaning == "code":
        return is_id(column.name) or not length or not length / NEAR < statistics.median(figures) < length * NEAR
    return (_ratio(column, typical) or 1) > FAR and min(figures) >= 1000 and len(set(figures)) > 1
