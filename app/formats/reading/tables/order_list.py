"""A list of orders below the table of models."""

from typing import Any

from app.formats.reading.cells.moments import read_position
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.table import Table, literal
from app.formats.reading.draft import Draft
from app.formats.words import NO, ORDER_COLUMNS, YES, feature_column, word


def is_order_header(row: list[str]) -> bool:
    return [ORDER_COLUMNS.get(word(text)) for text in row[:2]] == ["orders", "model"]


def read_order_list(table: Table, header_row: int, numbers: NumberReader, draft: Draft) -> None:
    columns, features = {}, {}
    for cell in table.filled(header_row):
        if found := feature_column(cell.text):
            features[literal(found[0])] = cell.column
            draft.numeric_features.update([literal(found[0])] * found[1])
        elif meaning := ORDER_COLUMNS.get(word(cell.text)):
            columns[meaning] = cell.column
        else:
            raise cell.error(f"{cell.shown} is no field of an order. If it is a feature, name it `feature: …`.")
    rows = [row for row in table.rows if row > header_row]
    for feature, column in features.items():
        if {table.cell(row, column).text.casefold() for row in rows} - {""} <= YES | NO:
            draft.flag_features.update({feature} - draft.numeric_features)
    orders = draft.instance["orders"] = []
    for index, row in enumerate(rows):
        cells = {meaning: table.cell(row, column) for meaning, column in columns.items()}
        draft.cells["orders", index] = cells["orders"]
        order: dict[str, Any] = {
            "id": cells["orders"].name("The order's id"),
            "model": cells["model"].name("The model"),
        }
        if "demand" in cells:
            order["quantity"] = numbers.whole(cells["demand"], "The quantity")
        given = {feature: cell for feature, column in features.items() if (cell := table.cell(row, column)).text}
        if given:
            order["features"] = {name: draft.feature_value(name, cell, numbers) for name, cell in given.items()}
        for field in ("earliest", "latest", "due"):
            if field in cells and cells[field].text:
                order[field] = read_position(cells[field], field, numbers)
        if "late_cost" in cells and cells["late_cost"].text:
            order["late_cost"] = numbers.real(cells["late_cost"], "The late cost")
        orders.append(order)
