"""An instance as the spreadsheet that the reader takes back."""

import io
import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from app.bodies.parsing import decode_json, validate
from app.bodies.requests import ExportRequest
from app.formats.reading.cells.table import inert, trimmed
from app.formats.words import COLUMNS, NO, STATION_ROWS, TOTAL_ROWS, YES, feature_column, spread_column, word
from app.formats.writing.sheets import Row, Sheet, write_csv, write_workbook
from solver.schema.instance import Instance, Model
from solver.schema.limits import Limits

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
]
UNITS_PER_ROW = 50
LONGEST_CELL = 30_000


def export_body(body: bytes, limits: Limits, form: str) -> bytes:
    return export_line(validate(ExportRequest, decode_json(body, limits), limits).instance, form)


def template(form: str) -> bytes:
    return export_line(Instance.model_validate_json(TEMPLATE.read_bytes()), form)


def export_line(instance: Instance, form: str) -> bytes:
    rows = [*_settings(instance), [], *_table(instance)]
    file = io.BytesIO()
    if form == "csv":
        write_csv(([_plain(cell) for cell in row] for row in rows), file)
    else:
        header_row = next(number for number, row in enumerate(rows) if not row) + 1
        write_workbook([Sheet("Line", ([_exact(cell) for cell in row] for row in rows), header_row)], file)
    return file.getvalue()


def _plain(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _exact(cell: Any) -> Any:
    """A workbook keeps 16 digits, so the rare number that needs 17 goes in as text."""
    return repr(cell) if isinstance(cell, float) and float(f"{cell:.16g}") != cell else cell


def _json(value: Any) -> str:
    """With nothing in it that a spreadsheet program would change."""
    text = json.dumps(value, ensure_ascii=False).replace("_x", r"\u005fx")
    return "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in text)


def _name(text: str, reserved: Collection[str] = ()) -> str:
    """In quotes if the reader would take it for anything else."""
    odd = (
        not text
        or text != trimmed(text)
        or not text.isprintable()
        or text[0] == '"'
        or re.search("_x[0-9A-F]{4}_", text, re.I)
    )
    return _json(text) if odd or inert(text) != text or word(text) in reserved or word(text) in COLUMNS else text


def _station(name: str) -> str:
    awkward = spread_column(name) or feature_column(f"{name} variance") or not re.search(r"[^\s_(\[-]$", name)
    return _json(name) if awkward else _name(name)


def _value(value: str | bool | None) -> str | None:
    return None if value is None else str(value).lower() if isinstance(value, bool) else _name(value, YES | NO)


def _settings(instance: Instance) -> Iterator[Row]:
    for name in SETTINGS:
        value = getattr(instance, name)
        yield name, _value(value) if isinstance(value, bool) else value
    for name, units in (("previous", instance.previous), ("frozen", instance.frozen)):
        for first in range(0, len(units), UNITS_PER_ROW):
            yield name, *map(_name, units[first : first + UNITS_PER_ROW])
    for rule in instance.rules:
        fields = rule.model_dump(exclude={"type", "feature"}, exclude_defaults=True)
        pairs = ((key.replace("_", " "), _value(value) if key == "value" else value) for key, value in fields.items())
        yield rule.type, _name(rule.feature), *(cell for pair in pairs for cell in pair)


def _table(instance: Instance) -> Iterator[Row]:
    models, stations = instance.models, [_station(station.name) for station in instance.stations]
    spreads = [kind for kind in ("std_dev", "variance") if any(getattr(model, kind) for model in models)]
    windows = [field for field in ("earliest", "latest") if any(getattr(model, field) for model in models)]
    features = list(dict.fromkeys(feature for model in models for feature in model.features))
    orders = [_order_cells(model) for model in models]
    yield (
        *("model", "demand", *stations),
        *(f"{station} {kind.replace('_', ' ')}" for kind in spreads for station in stations),
        *(f"feature: {_name(feature)}" for feature in features),
        *windows,
        *["orders"] * max(map(len, orders)),
    )
    for field in ("length", "utility_cost", "idle_cost"):
        values = [getattr(station, field) for station in instance.stations]
        if any(value is not None for value in values):
            yield field, None, *values
    for model, order_cells in zip(models, orders, strict=True):
        yield (
            *(_name(model.name, {*STATION_ROWS, *TOTAL_ROWS}), model.demand, *model.mean),
            *(value for kind in spreads for value in getattr(model, kind) or [None] * len(stations)),
            *(_value(model.features.get(feature)) for feature in features),
            *(getattr(model, field) for field in windows),
            *order_cells,
        )


def _order_cells(model: Model) -> list[str]:
    if model.orders is None:
        return []
    plain = model.orders and all(re.fullmatch(r"[^\W_](?:[^\W_]|[./#-])*", order) for order in model.orders)
    size = LONGEST_CELL // max((len(_json(order)) + 2 for order in model.orders), default=1)
    parts = [model.orders[first : first + size] for first in range(0, max(1, len(model.orders)), size)]
    return [" ".join(part) if plain else _json(part) for part in parts]
