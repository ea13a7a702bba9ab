"""A table with a row for each model, and perhaps a column for each station."""

import json
from typing import Any

from app.formats.headers import PLAIN_DEMAND
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.draft import Draft, ModelEntry, Register
from app.formats.reading.layout.kinds import order_ids
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.features import read_features
from app.formats.reading.tables.positions import Positions
from app.formats.reading.tables.station_columns import StationColumns
from app.formats.words import word
from solver.rules.features import listed
from solver.schema.fields import quoted


def read_model_rows(table: Table, delivered: dict[int, int], numbers: NumberReader, draft: Draft) -> None:
    stations, models = StationColumns(table, numbers, draft), Register(draft.models, ModelEntry)
    (key,), seen, positions = table.having("model"), set[str](), Positions(table, numbers, draft)
    for row, features in zip(table.rows, read_features(table, numbers, draft), strict=True):
        with draft.going_on():
            cell = table.cell(row, key)
            name = models.enter(cell.name("The model's name"), cell)
            if name in seen:
                raise cell.error(f"The model name {quoted(name)} appears twice. Each must be unique.")
            seen.add(name)
            model = draft.models[name]
            for column in table.having("demand"):
                set_demand(name, table.cell(row, column), numbers, draft, less=delivered.get(row, 0))
                model.has_orders_on_top = word(column.name) == PLAIN_DEMAND
            positions.fill(model, row)
            stations.fill(model, row, name)
            if features:
                model.fields["features"] = model.fields.get("features", {}) | features
            if lists := [cell for column in table.having("order") if (cell := table.cell(row, column)).text]:
                model.fields["orders"] = [order for cell in lists for order in _ids(cell)]
                model.cells["orders"] = lists[0]
    _warn_of_missing_spreads(stations, {name: draft.models[name] for name in draft.models if name in seen}, draft)


def set_demand(name: str, cell: Cell, numbers: NumberReader, draft: Draft, *, less: int = 0) -> None:
    model = draft.models[name]
    demand = draft.either(model.fields.get("demand", 0), numbers.whole, cell, f"The demand of {quoted(name)}") - less
    if (earlier := model.fields.setdefault("demand", demand)) != demand and not draft.problems:
        draft.refuse(cell.error(f"Another row or table gives {quoted(name)} a demand of {earlier}. Keep one of them."))
    model.cells["demand"] = cell


def _ids(cell: Cell) -> list[Any]:
    text = cell.readable("The order ids")
    if not text.startswith("["):
        return order_ids(text)
    try:
        return list(json.loads(text))
    except (ValueError, RecursionError):
        raise cell.error("Order ids that start with [ must be a JSON list.") from None


def _warn_of_missing_spreads(stations: StationColumns, models: dict[str, ModelEntry], draft: Draft) -> None:
    ratio, spreads = draft.settings.get("variance_ratio"), stations.times.spreads
    if not spreads or (ratio and ratio.value) or any(model.blanks for model in models.values()):
        return
    fixed = [name for column, name in stations.names.items() if column not in spreads]
    bare = [name for name, model in models.items() if all(time.spread is None for time in model.times.values())]
    draft.warnings += [
        f"No spread is given for {listed(names)}, so those times are fixed." for names in (fixed, bare) if names
    ]
