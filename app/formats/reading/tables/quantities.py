"""How many units a row still asks for, in a list that may also hold closed orders and what has been delivered."""

import re

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import literal
from app.formats.reading.draft import Draft
from app.formats.reading.layout.table import Table
from app.formats.words import DASHES, YES, are_flags, closing_marks, is_closed
from solver.rules.features import listed

_MULTIPLE = re.compile(r"(?i)\b(dozens?|doz|dz|dutzend|hundreds|thousands?|tausend|tsd|1?000s)\b|\((k|1000)\)")


def leave_out_what_is_built(table: Table, numbers: NumberReader, draft: Draft) -> dict[int, int]:
    """Drops the rows of closed and of wholly delivered orders. Returns the units delivered of the others, by row."""
    demand, column = table.first("demand"), table.first("delivered")
    if table.kind == "models" and not demand:
        return {}
    # In a table of times, a status is not that of an order.
    for status in table.having("status") if table.kind == "orders" or not table.first("time") else ():
        texts, marks = set(table.texts(status)), closing_marks(status.header)
        marks = marks if marks is YES or are_flags(texts) or (status.is_given and not any(texts)) else set()
        words = {text for text in texts if is_closed(text) or text.casefold() in marks}
        closed = [row for row, text in zip(table.rows, table.texts(status), strict=True) if text in words]
        remedy = f"To keep such rows, say {status.option('feature')}."
        _say(
            table, closed, f"{status.shown} says that these are closed or on hold, so they were left out", draft, remedy
        )
        _close(table, closed, draft)
    if column is None or table.is_net:
        return {}
    delivered, whole = {}, []
    for row, text in zip(table.rows, table.texts(column), strict=True):
        if text not in ("", "0", *DASHES):
            with draft.going_on():
                if (units := numbers.whole(cell := table.cell(row, column), "The delivered quantity")) < 0:
                    raise cell.error(f"The delivered quantity must be 0 or more, not {cell.shown}.")
                if units and units >= (numbers.whole(table.cell(row, demand), "The quantity") if demand else 1):
                    whole.append(row)
                elif units:
                    delivered[row] = units
    remedy = f"If it counts something else, say {column.option('feature')}." * (not column.is_given)
    _say(table, whole, f"{column.shown} says that these are wholly delivered, so they were left out", draft, remedy)
    _say(table, list(delivered), f"{column.shown} has delivered units, which came off the quantity of", draft, remedy)
    _close(table, whole, draft)
    return delivered


def _close(table: Table, rows: list[int], draft: Draft) -> None:
    if table.kind == "orders" and (key := table.first("order")):
        draft.closed += [literal(table.cell(row, key).text) for row in rows]
    table.leave_out(rows)


def refuse_multiples(table: Table) -> None:
    """A quantity in dozens or thousands, by its header or by the column of units."""
    for demand in table.having("demand"):
        cells = [demand.cell]
        for unit in table.having("unit"):
            cells += [table.cell(row, unit) for row in dict(zip(table.texts(unit), table.rows, strict=True)).values()]
        for cell in (cell for cell in cells if _MULTIPLE.search(cell.text)):
            raise cell.error(f"{cell.shown} counts several units as one. Give the quantities in single units.")


def warn_of_several_lines(table: Table, draft: Draft) -> None:
    ids = list(table.values("order"))
    for column in table.saying("line", "station", *["order_line"] * (len(set(ids)) == len(ids))):
        rows = dict(zip(table.texts(column), table.rows, strict=True))
        lines = [line for line in rows if line]
        if column.meaning in ("feature", "order_line") and not column.is_stated and len(lines) > 1:
            remedy = f"To read one, set {column.option(lines[0], 'where')}."
            what = f"has {listed(lines)}. If those are different lines, this line got the units of all"
            column.doubt = f"{what}. {remedy}"
            _say(table, [rows[line] for line in lines], f"{column.shown} {what}, such as", draft, remedy)


def _say(table: Table, rows: list[int], what: str, draft: Draft, remedy: str = "") -> None:
    key = table.first("order") if table.kind == "orders" else table.first("model")
    if rows:
        names = listed(dict.fromkeys(literal(table.cell(row, key).text) if key else f"Row {row + 1}" for row in rows))
        draft.warn(table.sheet.place, f"{what}: {names}. {remedy}".strip())
