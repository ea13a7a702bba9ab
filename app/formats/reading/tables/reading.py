"""Each table, handed to the reader of its kind."""

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Place, Sheet, literal
from app.formats.reading.draft import Draft
from app.formats.reading.layout.table import Table
from app.formats.reading.options import ReadOptions
from app.formats.reading.tables.model_rows import read_model_rows
from app.formats.reading.tables.operation_rows import read_operation_rows, read_work_by_station
from app.formats.reading.tables.order_rows import OrderRows
from app.formats.reading.tables.station_rows import read_station_rows
from app.formats.reading.tables.work import Work
from solver.schema.limits import Limits

# Work comes last, since it adds to the models and stations of the others.
KINDS = ("models", "orders", "stations", "operations")


def read_tables(
    found: list[Table], numbers: dict[Sheet, NumberReader], options: ReadOptions, limits: Limits, draft: Draft
) -> None:
    tables = [table for table in found if table.kind in KINDS]
    with_demand = {table for table in tables if _gives_demand(table)}
    for table in tables:
        _tell_repeated_models(table, has_demand=bool(draft.models or with_demand - {table}))
    has_demand = bool(draft.models) or any(map(_gives_demand, tables))
    # A study in a file of its own replaces a line's times. Another sheet of the line's workbook may be their source.
    lines = {table.sheet.place.upload for table in tables if table.is_whole_line}
    for table in sorted(tables, key=lambda one: (KINDS.index(one.kind), not one.is_whole_line)):
        place, work = table.sheet.place, None
        with draft.going_on():
            work = _read(table, numbers[table.sheet], draft, has_demand=has_demand)
        _check_size(place, limits, draft)
        if work:
            work.settle(options.repeated_rows, overrides=place.upload not in lines)


def _read(table: Table, numbers: NumberReader, draft: Draft, *, has_demand: bool) -> Work | None:
    if not table.rows:
        cause = f"The table in row {table.header_row + 1} has no {table.kind}. Add a row for each below the header."
        raise table.sheet.place.error(cause)
    if table.kind == "models":
        read_model_rows(table, numbers, draft)
    elif table.kind == "orders":
        OrderRows(table, numbers, draft).read()
    elif table.kind == "stations":
        return read_station_rows(table, numbers, draft)
    elif table.first("station"):
        return read_operation_rows(table, numbers, draft, gives_demand=not has_demand)
    else:
        return read_work_by_station(table, numbers, draft)
    return None


def _check_size(place: Place, limits: Limits, draft: Draft) -> None:
    models, stations = len(draft.models), len(draft.stations)
    if models > limits.max_models or stations > limits.max_stations or models * stations > limits.max_pairs:
        raise place.error(
            f"There are {models:,} models and {stations:,} stations. The limits are {limits.max_models:,} models, "
            f"{limits.max_stations:,} stations and {limits.max_pairs:,} pairs."
        )


def _gives_demand(table: Table) -> bool:
    if table.kind == "stations":
        return table.row_of("demand") is not None
    return table.kind == "orders" or (table.kind == "models" and table.first("demand") is not None)


def _tell_repeated_models(table: Table, *, has_demand: bool) -> None:
    """Rows that repeat a model are its units, or else work on it if something else gives the demand."""
    if table.kind not in ("models", "orders") or (model := table.first("model")) is None:
        return
    names = [literal(text) for text in table.texts(model) if text]
    repeats = table.kind == "models" and len(set(names)) < len(names)
    is_work = table.first("operation") or table.sheet.place.source == "observations" or (repeats and has_demand)
    if is_work and table.first("time") and not table.first("demand"):
        table.kind = "operations"
    elif repeats:
        times = set(zip(table.texts(model), *map(table.texts, table.having("time")), strict=True))
        table.kind = "orders" if len(times) == len(set(names)) or not table.first("demand") else "models"
