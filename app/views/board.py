"""What the page shows of a saved line, from one moment of it."""

import hashlib
import time
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import islice

from app.formats.reading.cells.names import Names
from app.lines import book, holds, saving, standing, stops
from app.lines.adherence import adherence_of
from app.lines.stored import shape_of
from app.lines.whereabouts import left_out
from app.planning.facts import BookOrder
from app.planning.firm import firm_count
from app.planning.matching import features_read
from app.planning.view import ComingUnit, LineView
from app.store.line_queries import LineReader
from app.views.replies import Board, OpenOrder, OpenOrders, Standing
from app.views.shown import load_anew
from solver.rules.features import Value

FRESH_FOR = 300  # seconds. A line may come to need attention just because time passes.
MOST_SUGGESTED = 500
MOST_ORDERS = 100


def tag_of(*lines: LineReader) -> str:
    """It changes whenever one of their boards may have."""
    versions = [(rows.row.id, rows.row.version) for rows in lines]
    return hashlib.sha256(repr((versions, time.time() // FRESH_FOR)).encode()).hexdigest()[:24]


def board_of(rows: LineReader) -> Board:
    line, last_list = load_anew(rows), shape_of(rows.last_list())
    now, shifts = line.calendar.moment(line.now), Counter(shift_of(line, unit) for unit in line.coming)
    first_day = [day for day, _ in islice(shifts, 1) if day]
    last_day = rows.last_day_before(max([now.date(), *first_day])) or rows.last_day_before(date.max)
    return Board(
        **standing_of(rows, line),
        tag=tag_of(rows),
        saved=saving.saved_fields(line),
        now=now,
        next_orders=[unit.order.id for unit in line.coming[:MOST_SUGGESTED]],
        next_launch=line.calendar.moment(at) if line.coming and (at := line.coming[0].at) else None,
        firm_units=firm_count(line),
        shifts=[{"day": day, "shift": shift, "units": units} for (day, shift), units in shifts.items()],
        features=features_in(line),
        holds=holds.described(line.setup, line.holds, list(line.orders.values())),
        stops=stops.described(line.stops, line.calendar),
        yesterday=adherence_of(rows, last_day) if last_day else None,
        answers=last_list.said if last_list else {},
    )


def standing_of(rows: LineReader, line: LineView) -> Standing:
    return Standing(
        state=standing.state_of(rows, line),
        time_zone=line.calendar.time_zone,
        late_orders=len({unit.order.id for unit in line.coming if unit.is_late}),
        waiting_orders=sum(1 for _ in left_out(line, None)) if line.release else 0,
    )


def shift_of(line: LineView, unit: ComingUnit) -> tuple[date | None, str | None]:
    """Its production day and its shift."""
    return (slot.day, slot.shift) if (slot := line.slot_at(unit.position)) else (None, None)


def features_in(line: LineView) -> dict[str, list[Value]]:
    """Those of the models and the open orders, each with its first values. Those that the line reads come first."""
    plant, found = line.setup.plant, dict[str, dict[tuple[bool, Value], Value]]()
    owned = [*(model.features for model in plant.models), *(order.features for order in line.orders.values())]
    for features in {id(one): one for one in owned}.values():
        for name, value in features.items():
            found.setdefault(name, {})[isinstance(value, bool), value] = value
    read = set(map(str.casefold, features_read(plant)))
    names = sorted(found, key=lambda name: name.casefold() not in read)
    return {name: list(islice(found[name].values(), MOST_SUGGESTED)) for name in names}


def open_orders(line: LineView, search: str) -> OpenOrders:
    """The first of those that have the text in their id, their model, their features or their dates."""
    wanted = search.strip().casefold()
    found = [order for order in line.orders.values() if not wanted or wanted in _searched(order)]
    planned = {unit.order.id: unit.at for unit in reversed(line.coming)}
    return OpenOrders(
        count=len(found),
        orders=[
            OpenOrder(
                order=book.fields_of(order),
                left=order.left,
                next_launch=line.calendar.moment(at) if (at := planned.get(order.id)) else None,
            )
            for order in found[:MOST_ORDERS]
        ],
    )


def _searched(order: BookOrder) -> str:
    features = (name if value is True else f"{name}: {value}" for name, value in order.features.items() if value)
    return " ".join([order.id, order.model, *features, *map(str, filter(None, order.dates[:3]))]).casefold()


def ids_as_booked(rows: LineReader, typed: Sequence[str]) -> list[str]:
    """An open order's id may be typed in another case of letters. One that fits no order stays as it is."""
    exact = rows.orders(typed)
    others = Names(() if exact.keys() >= set(typed) else (order.id for order in rows.open_orders()))
    return [name if name in exact else others.find(name) or name for name in typed]
