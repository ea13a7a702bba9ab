"""Telling a table of deliveries from an order list, which has much the same headers."""

import re

from app.formats.reading.cells.sheet import literal
from app.formats.reading.layout.evidence import Elsewhere
from app.formats.reading.layout.table import Column, Decision, Table
from app.formats.words import DELIVERY_COLUMNS, word


def may_list_deliveries(table: Table) -> bool:
    return bool(table.saying("demand") and _dates(table))


def _dates(table: Table) -> list[Column]:
    """Beside a date, an `arrival time` is a time of day."""
    groups = (_headed(table, "arrival"), table.saying("due"), _headed(table, "date"), _headed(table, "time"))
    dates = ([one for one in group if one not in _hours(table)] for group in groups)
    return next(filter(None, dates), _headed(table, "arrival"))


def _hours(table: Table) -> list[Column]:
    columns = (*table.saying("time_of_day"), *_headed(table, "time"), *_headed(table, "arrival"))
    return [one for one in columns if any(re.match(r"\d\d?:\d\d", text) for text in table.texts(one))]


def _headed(table: Table, name: str) -> list[Column]:
    free = (
        column for column in table.columns if not column.is_given and DELIVERY_COLUMNS.get(word(column.name)) == name
    )
    return [column for column in table.saying(name) if column.is_given and name != "time"] or list(free)


def decide_deliveries(table: Table, elsewhere: Elsewhere) -> bool:
    """Gives the columns their meanings if the rows are deliveries, and says whether they are.

    Such a table has quantities and dates, and no known model. It names what a supply is for, or else it has no orders
    and calls its dates arrivals.
    """
    if not may_list_deliveries(table):
        return False
    quantities, dates = table.saying("demand"), _dates(table)
    others = [column for column in table.columns if column not in (*dates, *quantities) and column.word != "ignore"]
    parts = [one for one in others if any(elsewhere.supplies.find(literal(text)) for text in set(table.texts(one)))]
    models = (literal(text) for column in table.saying("model") for text in set(table.texts(column)))
    if any(elsewhere.models.find(name) and not elsewhere.supplies.find(name) for name in models):
        return False
    named = _headed(table, "part") or table.saying("model")
    # An order list may have a column for the feature that a supply picks from.
    if table.saying("order", "model") and parts and not set(parts) & set(named):
        return False
    if not parts and (table.saying("order") or not _headed(table, "arrival")):
        return False
    for first, *more in (dates, quantities):
        if more:
            cause = f"{more[0].cell.shown} and {first.cell.shown} both fit a table of deliveries."
            raise more[0].cell.error(f"{cause} Say which does not, as in {more[0].option('ignore')}.")
    meanings = dict.fromkeys(_hours(table)[:1], "time_of_day") | dict.fromkeys((parts or named)[:1], "part")
    meanings |= {dates[0]: "arrival", quantities[0]: "demand"}
    for column in table.columns:
        column.decide(Decision(meanings.get(column, "ignore"), "The table lists deliveries for a supply rule."))
    return True
