"""Each table, handed to the reader of its kind."""

from app.bodies.read_options import ReadOptions
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Place, Sheet
from app.formats.reading.draft import Draft
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.features import warn_of_lookalikes
from app.formats.reading.tables.model_rows import read_model_rows
from app.formats.reading.tables.operation_rows import read_operation_rows
from app.formats.reading.tables.order_rows import OrderRows
from app.formats.reading.tables.quantities import leave_out_what_is_built, refuse_multiples, warn_of_several_lines
from app.formats.reading.tables.station_rows import read_station_rows
from app.formats.reading.tables.work import Work
from solver.schema.limits import Limits

# Work comes last, since it adds to the models and stations of the others.
KINDS = ("models", "orders", "stations", "work", "operations")


def read_tables(
    found: list[Table], numbers: dict[Sheet, NumberReader], options: ReadOptions, limits: Limits, draft: Draft
) -> None:
    tables = [table for table in found if table.kind in KINDS]
    # A study in a file of its own replaces a line's times. Another sheet of the line's workbook may be their source.
    lines = {table.sheet.place.upload for table in tables if table.is_whole_line}
    for table in sorted(tables, key=lambda one: (KINDS.index(one.kind), not one.is_whole_line)):
        place, work = table.sheet.place, None
        with draft.going_on():
            work = _read(table, numbers[table.sheet], limits, draft)
        _check_size(place, limits, draft)
        if work:
            work.settle(options.repeated_rows, overrides=place.upload not in lines)
    warn_of_lookalikes("model", [name for name, model in draft.models.items() if not model.base], draft)
    warn_of_lookalikes("station", draft.stations, draft)


def _read(table: Table, numbers: NumberReader, limits: Limits, draft: Draft) -> Work | None:
    where = f"The table in row {table.header_row + 1}"
    if not (table.rows or table.left_out):
        raise table.sheet.place.error(f"{where} has no {table.kind}. Add a row for each below the header.")
    if table.kind == "stations":
        return read_station_rows(table, numbers, draft)
    if table.kind in ("work", "operations"):
        return read_operation_rows(table, numbers, draft)
    refuse_multiples(table)
    delivered = leave_out_what_is_built(table, numbers, draft)
    has_units = draft.orders or any(model.fields.get("demand") for model in draft.models.values())
    if not (table.rows or has_units or (draft.closed and draft.line_features is not None)):
        raise table.sheet.place.error(f"{where} has only totals, or orders that are closed or delivered.")
    if len(table.rows) > (most := 2 * limits.max_units if table.kind == "orders" else limits.max_models):
        cause = f"{where} has {len(table.rows):,} {table.kind}; the limit is {most:,}."
        raise table.sheet.place.error(f"{cause} Send fewer, or choose some with `where`.")
    warn_of_several_lines(table, draft)
    if table.kind == "models":
        read_model_rows(table, delivered, numbers, draft)
    else:
        OrderRows(table, delivered, numbers, draft).read()
    return None


def _check_size(place: Place, limits: Limits, draft: Draft) -> None:
    models, stations = len(draft.models), len(draft.stations)
    if models > limits.max_models or stations > limits.max_stations or models * stations > limits.max_pairs:
        raise place.error(
            f"There are {models:,} models and {stations:,} stations. The limits are {limits.max_models:,} models, "
            f"{limits.max_stations:,} stations and {limits.max_pairs:,} pairs."
        )
