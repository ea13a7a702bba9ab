"""An order list: a row for each unit or order line, or a plan with a column for each day."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from app.errors import InvalidInputError
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell, Place
from app.formats.reading.draft import Draft, Entry, ModelEntry, OrderEntry, Register
from app.formats.reading.layout.evidence import likeliest_models
from app.formats.reading.layout.ids import counts_rows
from app.formats.reading.layout.table import Column, Table, hint_at
from app.formats.reading.tables.features import read_features
from app.formats.reading.tables.positions import Positions
from app.formats.reading.tables.station_columns import StationColumns
from app.formats.words import DASHES, URGENCY, word
from solver.rules.features import listed
from solver.schema.fields import quoted

ONLY_MODEL = "Unit"  # of a list that names none
_SHORTENED = re.compile(r"\d([.,]\d{1,5})?E\+[1-9]\d")  # as Excel shows a number of 12 digits or more


class OrderRows:
    def __init__(self, table: Table, delivered: dict[int, int], numbers: NumberReader, draft: Draft) -> None:
        self._table, self._delivered, self._numbers, self._draft = table, delivered, numbers, draft
        self._stations, self._models = StationColumns(table, numbers, draft), Register(draft.models, ModelEntry)
        self._model_column, self._id_column = table.first("model"), table.first("order")
        self._figures = table.having("demand", "late_cost", "early_cost")
        self._positions = Positions(table, numbers, draft)
        self._variants: dict[str, dict[tuple[object, ...], str]] = defaultdict(dict)
        self._quantities: dict[tuple[type, str], int] = {}  # Most rows have one of a few.
        self._timed = [*self._stations.names, *table.having("spread", "unit")]

    def read(self) -> None:
        table, draft = self._table, self._draft
        key, features = (
            self._id_column or self._model_column or table.columns[0],
            read_features(table, self._numbers, draft),
        )
        days = self._days()
        is_net = table.is_net
        orders: list[OrderEntry] = []
        for at, row in enumerate(table.rows):
            cell = table.cell(row, key)
            try:
                name = cell.name("The order's id") if self._id_column else f"Row {row + 1}"
                order = OrderEntry(cell, {"id": name}, has_id=bool(self._id_column))
                order.delivered = None if is_net else self._delivered.get(row, 0)
                order.fields["model"] = self._model(row, cell)
                self._set_figures(order, row)
                self._positions.fill(order, row)
                if features[at]:
                    order.fields["features"] = features[at]
                orders += self._by_day(order, row, days) if days else [order]
            except InvalidInputError as error:
                draft.skip(error)
        if not self._is_another_version(orders):
            if not (self._id_column or days):
                self._warn_of_missing_ids()
            elif any(_is_on_another_sheet(other, table.sheet.place) for other in draft.lists[:-1]):
                cause = f"The list in row {table.header_row + 1} was added to that of another sheet."
                draft.warn(table.sheet.place, f"{cause} If only one has orders to build, set `sheet`.")
            draft.orders += orders
        if cut := [text for text in table.values("order") if _SHORTENED.fullmatch(text)]:
            cause = f"A spreadsheet has cut digits off these order ids: {listed(cut)}. Export the column as text."
            if draft.line_features is not None:  # The book knows its orders by them.
                raise table.sheet.place.error(cause)
            draft.warn(table.sheet.place, cause)
        if several := [name for name, variants in self._variants.items() if len(variants) > 1]:
            draft.warn(
                table.sheet.place,
                f"Orders of {listed(several)} differ in their times. Each set of times became a model.",
            )

    def _is_another_version(self, orders: list[OrderEntry]) -> bool:
        """Of an earlier list, such as the same one sorted. One that only shares most of its orders is asked about."""
        table, where = self._table, f"The list in row {self._table.header_row + 1}"
        ours = _units_of(orders) if self._draft.lists else {}
        for theirs in map(_units_of, self._draft.lists):
            if ours and ours == theirs:
                self._draft.warn(
                    table.sheet.place,
                    f"{where} was left out: an earlier one has the same orders. Set `sheet` to choose.",
                )
                table.leave_out(table.rows)
                return True
            if 2 * sum(bool(key[0]) for key in ours.keys() & theirs.keys()) > min(len(ours), len(theirs)):
                raise table.sheet.place.error(
                    f"{where} repeats most orders of an earlier one. Send one, or set `sheet` to choose."
                )
        self._draft.lists.append(orders)
        return False

    def _days(self) -> dict[Column, str]:
        columns, place = self._table.having("day"), self._table.sheet.place
        moments = self._draft.moments(place, (column.name for column in columns))
        if columns and "start_time" not in self._draft.settings:
            self._draft.warn(place, "The plan's days became no due dates. Those need a `start time` and a `time unit`.")
        days = {column: moments.moment(column.cell, "The day").isoformat() for column in columns}
        return {column: day.removesuffix("T00:00:00") for column, day in days.items()}

    def _by_day(self, order: OrderEntry, row: int, days: dict[Column, str]) -> Iterator[OrderEntry]:
        """Without ids, each is named after its model and its day, and so has the same name in tomorrow's plan."""
        for column, day in days.items():
            cell = self._table.cell(row, column)
            if cell.text not in ("", *DASHES) and (units := self._numbers.whole(cell, "The quantity")):
                fields = {
                    "id": order.fields["id"] if order.has_id else f"{order.fields['model']} {day}",
                    "quantity": units,
                }
                fields |= {"due": day} if "start_time" in self._draft.settings else {}
                yield OrderEntry(cell, order.fields | fields, order.cells | {"quantity": cell})

    def _warn_of_missing_ids(self) -> None:
        table = self._table
        unique = [one for one in table.having("feature") if len(set(table.texts(one)) - {""}) == len(table.rows) > 2]
        again = " A row that comes again is planned again, even if it has been launched." * (
            self._draft.line_features is not None
        )
        again += " It was added to the list before it. If it is another version of that, set `sheet`." * bool(
            self._draft.orders
        )
        if unique or again:
            cause = f"The list in row {table.header_row + 1} has no order ids, so each of its rows became an order."
            hint = hint_at((one for one in unique if not counts_rows(table.texts(one))), "order")
            self._draft.warn(table.sheet.place, cause + again + hint)

    def _set_figures(self, order: Entry, row: int) -> None:
        for column in self._figures:
            cell = self._table.cell(row, column)
            if column.meaning == "demand":
                if (key := (type(cell.text), cell.text)) not in self._quantities:
                    self._quantities[key] = self._numbers.whole(cell, "The quantity")
                quantity = self._quantities[key] - self._delivered.get(row, 0)
                order.fields["quantity"], order.cells["quantity"] = quantity, cell
            elif cell.text:
                by_word = URGENCY.get(word(cell.text)) if column.meaning == "late_cost" else None
                cost = by_word or self._numbers.real(cell, f"The {column.meaning.replace('_', ' ')}")
                order.fields[column.meaning], order.cells[column.meaning] = cost, cell

    def _model(self, row: int, first: Cell) -> str:
        table, models = self._table, self._draft.models
        cell = table.cell(row, self._model_column) if self._model_column else first
        given = cell.name("The model") if self._model_column else self._sole_model()
        name = self._models.refer(given, cell, self._draft)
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
            hint = hint_at(likeliest_models(self._table, self._table.having("feature")), "model")
            raise self._table.columns[0].cell.error(f"The order list has no column for the model.{hint}")
        return known[0] if known else ONLY_MODEL


def _is_on_another_sheet(orders: list[OrderEntry], place: Place) -> bool:
    return any(one.cell and one.cell.place.upload == place.upload and one.cell.place != place for one in orders[:1])


def _units_of(orders: list[OrderEntry]) -> Counter[tuple[object, ...]]:
    units = Counter[tuple[object, ...]]()
    for order in orders:
        fields = order.fields
        units[order.has_id and fields["id"], fields["model"], fields.get("due")] += fields.get("quantity", 1)
    return units


def make_ids_unique(draft: Draft) -> None:
    """Rows that differ in nothing are one order. Otherwise an order's lines are numbered."""
    counts = Counter(order.fields["id"] for order in draft.orders)
    if not (repeated := [name for name, count in counts.items() if count > 1]):
        return
    lines: dict[str, dict[str, OrderEntry]] = defaultdict(dict)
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
            same.delivered = None if same.delivered is None else same.delivered + (order.delivered or 0)
    for name, orders in lines.items():
        for number, order in enumerate(orders.values() if len(orders) > 1 else (), 1):
            order.fields["id"], order.line_of = f"{name}/{number}", name
    draft.orders = kept
    draft.warnings.append(
        f"Some order ids are in several rows: {listed(repeated)}. Equal rows were added up, and different ones "
        "numbered /1, /2 and so on."
    )
