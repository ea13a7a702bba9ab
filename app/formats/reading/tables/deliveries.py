"""A supply's deliveries: `delivery` rows below its rule, or a table with a row for each."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from app.formats.reading.assembly.scale import Scale
from app.formats.reading.cells.moments import MomentReader, is_day_number
from app.formats.reading.cells.names import plain_name
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.cells.units import Measure
from app.formats.reading.draft import Draft, Entry
from app.formats.reading.layout.table import Table
from app.formats.reading.tables.positions import Positions
from app.formats.reading.tables.quantities import refuse_multiples
from app.formats.words import TOTALS, word
from solver.rules.features import listed


def supply_names(rule: dict[str, Any]) -> Iterator[str]:
    """What a table of deliveries may call a supply: its name, its feature, or a value that it picks."""
    values = rule.get("value")
    picked = [] if rule["feature"].casefold() in ("model", "order") else values
    names = (rule.get("name"), rule["feature"], *(picked if isinstance(picked, list) else [picked]))
    yield from (str(name) for name in names if name is not None and not isinstance(name, bool))


def read_delivery_row(index: int, cells: list[Cell], numbers: NumberReader, draft: Draft) -> None:
    """`delivery, 2031-05-06 10:00, 6`, as often as the row is long."""
    if len(cells) % 2:
        raise cells[-1].error("A delivery takes two cells: a position, a date or a time, and then a quantity.")
    moments, what = draft.moments(cells[0].place, (cell.text for cell in cells[::2])), "The arrival"
    for cell, quantity in zip(cells[::2], cells[1::2], strict=True):
        is_day = is_day_number(cell.text)
        if is_day:
            draft.warn(cell.place, "A delivery has Excel's number for a day, which was read as a date.")
        at = moments.moment(cell, what).isoformat() if is_day else moments.position(cell, what, numbers)
        _add(index, at, cell, quantity, numbers, draft)


def read_delivery_table(table: Table, numbers: NumberReader, scale: Scale, draft: Draft) -> None:
    refuse_multiples(table)
    draft.warn_of_columns(table, [one for one in table.having("ignore") if one.word != "ignore"])
    (arrival,), (quantity,) = table.having("arrival"), table.having("demand")
    totals = [row for row in table.rows if word(table.sheet.filled(row)[0].text) in TOTALS]
    draft.leave_out(table, totals, "was left out as a total.")
    positions, part, hour = Positions(table, numbers, draft), table.first("part"), table.first("time_of_day")
    for row in table.rows:
        with draft.going_on():
            positions.fill(entry := Entry(None), row)
            cell, at = table.cell(row, arrival), entry.fields.get("arrival")
            if at is None:
                raise cell.error("The arrival is missing.")
            if isinstance(at, Measure):
                at = scale.position(at, is_earliest=True)
            if hour and (time := table.cell(row, hour)).text:
                at = MomentReader().moment(replace(time, text=f"{at} {time.text}"), "The arrival").isoformat()
            index = _supply_named(table.cell(row, part) if part else None, arrival.cell, draft)
            _add(index, at, cell, table.cell(row, quantity), numbers, draft)


def _supply_named(cell: Cell | None, header: Cell, draft: Draft) -> int:
    rules = enumerate(draft.instance.get("rules", ()))
    supplies = {index: list(supply_names(rule)) for index, rule in rules if rule["type"] == "supply"}
    if cell is None:
        if len(supplies) != 1:
            raise header.error("The line has several supply rules. Add a column `part` that says which is delivered.")
        return next(iter(supplies))
    name = plain_name(cell.name("The part"))
    fitting = [index for index, names in supplies.items() if name in map(plain_name, names)]
    if not fitting:
        known = dict.fromkeys(name for names in supplies.values() for name in names)
        raise cell.error(f"No supply rule is for {cell.shown}. There are rules for {listed(known)}.")
    if len(fitting) > 1:
        raise cell.error(f"Several supply rules are for {cell.shown}. Give each a `name`, and write that here.")
    return fitting[0]


def _add(index: int, at: int | str, cell: Cell, quantity: Cell, numbers: NumberReader, draft: Draft) -> None:
    deliveries = draft.instance["rules"][index].setdefault("deliveries", [])
    path = ("rules", index, "deliveries", len(deliveries))
    draft.cells |= {path: cell, (*path, "quantity"): quantity}
    deliveries.append({"at": at, "quantity": numbers.amount(quantity, "The quantity")})
