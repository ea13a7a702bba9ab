"""An instance as the spreadsheet that the reader takes back."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import time
from pathlib import Path
from typing import Any

from app.bodies.parsing import decode_json, validate
from app.bodies.requests import ExportRequest
from app.errors import InvalidInputError
from app.formats.headers import PLAIN_DEMAND
from app.formats.reading.layout.totals import sums_up
from app.formats.writing.names import (
    as_json,
    name_cell,
    position_cell,
    record_cell,
    sequence_rows,
    station_cell,
    value_cell,
)
from app.formats.writing.rules import Values, extra_time_row, rule_rows
from app.formats.writing.sheets import MOST_COLUMNS, Row, Sheet, write_csv, write_workbook
from solver.plant.parts import Model
from solver.request.instance import Instance
from solver.schema.limits import Limits
from solver.schema.shifts import WEEKDAYS, ClosedDays, Shift

TEMPLATE = Path(__file__).parents[2] / "page" / "examples" / "small-line.json"
SETTINGS = [
    "launch_interval",
    "conveyor_speed",
    "utility_cost",
    "idle_cost",
    "confidence",
    "variance_ratio",
    "horizon",
    "reduce_demand",
    "time_unit",
    "start_time",
    "time_zone",
]
LONGEST_CELL = 30_000


def export_body(body: bytes, limits: Limits, form: str) -> bytes:
    return export_line(validate(ExportRequest, decode_json(body, limits), limits).instance, form)


def template(form: str) -> bytes:
    return export_line(Instance.model_validate_json(TEMPLATE.read_bytes()), form)


def export_line(instance: Instance, form: str) -> bytes:
    values = Values(instance)
    rows = [*_settings(instance, values), [], *_table(instance, values), *_orders(instance, values)]
    file = io.BytesIO()
    if form == "csv":
        write_csv(([_plain(cell) for cell in row] for row in rows), file)
    elif (width := max(map(len, rows))) > MOST_COLUMNS:
        cause = f"This line needs {width:,} columns, and a workbook has {MOST_COLUMNS:,}. Export it as CSV or JSON."
        raise InvalidInputError.at(("body", "instance"), cause)
    else:
        header_row = next(number for number, row in enumerate(rows) if not row) + 1
        write_workbook([Sheet("Line", ([_exact(cell) for cell in row] for row in rows), header_row)], file)
    return file.getvalue()


def _plain(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _exact(cell: Any) -> Any:
    """A workbook keeps 16 digits, so the rare number that needs 17 goes in as text."""
    return repr(cell) if isinstance(cell, float) and float(f"{cell:.16g}") != cell else cell


def _settings(instance: Instance, values: Values) -> Iterator[Row]:
    yield from ((name, value_cell(value)) for name in SETTINGS if (value := getattr(instance, name)) is not None)
    yield from [("distribution", instance.distribution)] * (instance.distribution != "normal")
    yield from ((name, "yes") for name in ("ongoing", "frozen_excused") if getattr(instance, name))
    yield from [("late_weight", instance.late_weight)] * (instance.late_weight != 1)
    yield from [("early_cost", instance.early_cost)] * bool(instance.early_cost)
    if instance.gaps:
        given = instance.gaps.model_dump(exclude_defaults=True)
        yield "gaps", *([cell for name, value in given.items() for cell in (name.replace("_", " "), value)] or ["yes"])
    yield from (("break", value_cell(pause.start), value_cell(pause.end)) for pause in instance.breaks)
    yield from map(_shift_row, instance.shifts)
    closed = [f"{one.from_} - {one.until}" if isinstance(one, ClosedDays) else str(one) for one in instance.closed]
    yield from sequence_rows("closed", closed)
    for name in ("previous", "frozen", "current_sequence"):
        yield from sequence_rows(name, getattr(instance, name) or [])
    yield from (extra_time_row(extra, instance, values) for extra in instance.extra_times)
    for rule in instance.rules:
        yield from rule_rows(rule, values, instance.time_unit)


def _shift_row(shift: Shift) -> Row:
    row: list[Any] = ["shift", name_cell(shift.name), *map(_time_cell, (shift.start, shift.end))]
    if shift.days != list(WEEKDAYS):
        row += ["days", " ".join(map(str, shift.days))]
    for pause in shift.breaks:
        row += ["break", _time_cell(pause.start), _time_cell(pause.end)]
    for name, value in (("units", shift.units), ("from", shift.from_), ("until", shift.until)):
        row += [name, value if isinstance(value, int) else str(value)] if value else []
    return row


def _time_cell(moment: time) -> str:
    return moment.isoformat("seconds" if moment.second else "minutes")


def _table(instance: Instance, values: Values) -> Iterator[Row]:
    models, stations = instance.models, [station_cell(station.name) for station in instance.stations]
    names, means = [record_cell(model.name) for model in models], [model.mean for model in models]
    _quote_apparent_totals(stations, list(zip(*means, strict=True)))
    _quote_apparent_totals(names, [[model.demand] for model in models])
    spreads = [kind for kind in ("std_dev", "variance") if any(getattr(model, kind) for model in models)]
    windows = [field for field in ("earliest", "latest") if any(getattr(model, field) for model in models)]
    features = list(dict.fromkeys(feature for model in models for feature in model.features))
    orders = [_order_cells(model) for model in models]
    yield (
        *("model", PLAIN_DEMAND if instance.orders else "demand", *stations),
        *(f"{station} {kind.replace('_', ' ')}" for kind in spreads for station in stations),
        *map(values.header, features),
        *windows,
        *["orders"] * max(map(len, orders)),
    )
    for field in ("length", "utility_cost", "idle_cost"):
        figures = [getattr(station, field) for station in instance.stations]
        if any(figure is not None for figure in figures):
            yield field, None, *figures
    if any(station.operators > 1 for station in instance.stations):
        yield "operators", None, *(station.operators for station in instance.stations)
    for model, name, order_cells in zip(models, names, orders, strict=True):
        yield (
            *(name, model.demand, *model.mean),
            *(value for kind in spreads for value in getattr(model, kind) or [None] * len(stations)),
            *(values.cell(feature, model.features.get(feature)) for feature in features),
            *(position_cell(getattr(model, field)) for field in windows),
            *order_cells,
        )


def _orders(instance: Instance, values: Values) -> Iterator[Row]:
    if not (orders := instance.orders):
        return
    features = list(dict.fromkeys(feature for order in orders for feature in order.features))
    fields = [name for name in ("earliest", "latest", "due") if any(getattr(one, name) is not None for one in orders)]
    usual = {"late_cost": 1, "early_cost": None}
    costs = [name for name, cost in usual.items() if any(getattr(order, name) != cost for order in orders)]
    yield ()
    yield "order", "model", "quantity", *fields, *costs, *map(values.header, features)
    for order in orders:
        yield (
            *(record_cell(order.id), record_cell(order.model), order.quantity),
            *(position_cell(getattr(order, field)) for field in fields),
            *(getattr(order, cost) for cost in costs),
            *(values.cell(feature, order.features.get(feature)) for feature in features),
        )


def _quote_apparent_totals(names: list[str], figures: Sequence[Sequence[float]]) -> None:
    """The reader doubts a first or last row or column that sums up the others, unless its name is quoted."""
    for at, others in ((0, figures[1:]), (-1, figures[:-1])) if names else ():
        if not names[at].startswith('"') and sums_up(figures[at], others):
            names[at] = as_json(names[at])


def _order_cells(model: Model) -> list[str]:
    if model.orders is None:
        return []
    plain = model.orders and all(re.fullmatch(r"[^\W_](?:[^\W_]|[./#-])*", order) for order in model.orders)
    size = LONGEST_CELL // max((len(as_json(order)) + 2 for order in model.orders), default=1)
    parts = [model.orders[first : first + size] for first in range(0, max(1, len(model.orders)), size)]
    return [" ".join(part) if plain else as_json(part) for part in parts]
