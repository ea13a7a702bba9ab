"""An order list: a row for each unit, or for each order line."""

from collections import Counter, defaultdict
from typing import Any

from app.errors import InvalidInputError
from app.formats.reading.cells.moments import MomentReader, is_moment
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.draft import Draft, Entry, ModelEntry, Register
from app.formats.reading.layout.table import Column, Table
from app.formats.reading.tables.features import read_features, warn_of_lookalikes
from app.formats.reading.tables.station_columns import StationColumns
from solver.rules.features import listed
from solver.schema.fields import quoted

ONLY_MODEL = "Unit"  # of a list that names none


class OrderRows:
    def __init__(self, table: Table, numbers: NumberReader, draft: Draft) -> None:
        self._table, self._numbers, self._draft = table, numbers, draft
        self._stations, self._models = StationColumns(table, numbers, draft), Register(draft.models, ModelEntry)
        self._model_column, self._id_column = table.first("model"), self._choose_ids()
        self._fields = self._usable(table.having("demand", "earliest", "latest", "due", "late_cost"))
        self._moments = MomentReader(table.values("earliest", "latest", "due"))
        self._values: dict[tuple[str, str], Any] = {}
        self._variants: dict[str, dict[tuple[object, ...], str]] = defaultdict(dict)
        self._timed = [*self._stations.names, *table.having("spread", "unit")]

    def read(self) -> None:
        table, draft = self._table, self._draft
        key, features = (
            self._id_column or self._model_column or table.columns[0],
            read_features(table, self._numbers, draft),
        )
        fields = [
            ("quantity" if one.meaning == "demand" else one.meaning, one, table.texts(one)) for one in self._fields
        ]
        for at, row in enumerate(table.rows):
            cell = table.cell(row, key)
            try:
                order = Entry(cell, {"id": cell.name("The order's id") if self._id_column else f"Row {row + 1}"})
                order.fields["model"] = self._model(row, cell)
                for field, column, texts in fields:
                    if field == "quantity" or texts[at]:
                        self._set(order, field, table.cell(row, column))
            except InvalidInputError as error:
                draft.refuse(error)
                continue
            if features[at]:
                order.fields["features"] = features[at]
            draft.orders.append(order)
        warn_of_lookalikes("model", [name for name, model in draft.models.items() if not model.base], draft)
        if several := [name for name, variants in self._variants.items() if len(variants) > 1]:
            draft.warn(
                table.sheet.place,
                f"Orders of {listed(several)} differ in their times. Each set of times became a model.",
            )

    def _choose_ids(self) -> Column | None:
        """Where an order has several serial numbers, those name the units, and the order is a feature."""
        columns = sorted(self._table.having("order", "serial"), key=lambda column: -len(set(self._table.texts(column))))
        for column in columns:
            column.meaning = "order" if column is columns[0] else "feature"
        return columns[0] if columns else None

    def _usable(self, columns: list[Column]) -> list[Column]:
        due = self._table.first("due")
        if due and "start_time" not in self._draft.settings and any(map(is_moment, self._table.texts(due)[:200])):
            cause = "Due dates need the rows `start time, 2031-05-06 06:00` and `time unit, s`."
            self._draft.warn(self._table.sheet.place, f"{due.shown} was left out. {cause}")
            due.meaning = "ignore"
        return [column for column in columns if column.meaning != "ignore"]

    def _set(self, order: Entry, field: str, cell: Cell) -> None:
        key = field, cell.text
        if key not in self._values:
            if field == "quantity":
                self._values[key] = self._numbers.whole(cell, "The quantity")
            elif field == "late_cost":
                self._values[key] = self._numbers.real(cell, "The late cost")
            else:
                self._values[key] = self._moments.position(cell, field, self._numbers)
        order.fields[field], order.cells[field] = self._values[key], cell

    def _model(self, row: int, first: Cell) -> str:
        table, models = self._table, self._draft.models
        cell = table.cell(row, self._model_column) if self._model_column else first
        name = self._models.enter(cell.name("The model") if self._model_column else self._sole_model(), cell)
        if not self._timed:
            return name
        texts = (table.sheet.text(row, column.index) for column in self._timed)
        variants, times = self._variants[name], tuple(texts)
        if times not in variants:
            if variants and not any(times):
                return name
            variants[times] = f"{name} ({len(variants) + 1})" if variants else name
            if variants[times] != name:
                if variants[times] in models:
                    raise cell.error(f"This order's times are not those of {quoted(name)}. Give it a model of its own.")
                inherited = {field: value for field, value in models[name].fields.items() if field == "features"}
                models[variants[times]] = ModelEntry(cell, inherited, base=name)
            self._stations.fill(models[variants[times]], row, name)
        return variants[times]

    def _sole_model(self) -> str:
        known = [name for name, model in self._draft.models.items() if model.base is None]
        if len(known) > 1:
            header = self._table.columns[0].cell
            raise header.error("The order list has no column of models. Say which it is, as in `column=Item:model`.")
        return known[0] if known else ONLY_MODEL


def make_ids_unique(draft: Draft) -> None:
    """Rows that differ in nothing are one order. Otherwise an order's lines are numbered."""
    counts = Counter(order.fields["id"] for order in draft.orders)
    if not (repeated := [name for name, count in counts.items() if count > 1]):
        return
    lines: dict[str, dict[str, Entry]] = defaultdict(dict)
    kept = []
    for order in draft.orders:
        same = order
        if counts[order.fields["id"]] > 1:
            content = repr([pair for pair in order.fields.items() if pair[0] != "quantity"])
            same = lines[order.fields["id"]].setdefault(content, order)
        if same is order:
            kept.append(order)
        else:
            same.fields["quantity"] = same.fields.get("quantity", 1) + order.fields.get("quantity", 1)
    for name, orders in lines.items():
        for number, order in enumerate(orders.values() if len(orders) > 1 else (), 1):
            order.fields["id"] = f"{name}/{number}"
    draft.orders = kept
    draft.warnings.append(
        f"Some order ids are in several rows: {listed(repeated)}. Equal rows were added up, and different ones "
        "numbered /1, /2 and so on."
    )
