"""What the page shows of a saved line, from one moment of it."""

import json
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from app.lines import book, holds, launches, saving, standing
from app.lines.expected import expected_slots
from app.planning.holding import Holds
from app.planning.timing import Timing, timing_of
from app.store.line_queries import LineReader
from app.store.line_records import OrderRow, UnitRow
from solver.clock import Slot
from solver.plant.parts import Order

FRESH_FOR = 300  # seconds. A line may come to need attention just because time passes.


class PlannedUnit(NamedTuple):
    """A unit that is still to launch, in a release or in a new plan."""

    number: int  # its place in the whole plan, from 1. Launches do not change it.
    order: str
    turn: int  # which of its order's units it is, from 1, launched ones included
    model: str
    launch_at: datetime | None
    shift: str | None
    day: date | None
    held: bool
    late: bool


def tag_of(line: LineReader) -> str:
    """It changes whenever the board may have."""
    return f"{line.row.id}-{line.row.version}-{int(time.time() // FRESH_FOR)}"


def board_of(line: LineReader) -> dict[str, Any]:
    orders, timing = line.open_orders(), timing_of(line.saved.instance)
    units, now = released_units(line, orders), timing.moment(timing.now())
    days = sorted({unit.day for unit in units if unit.day})
    last_day = line.last_day_before(max([now.date(), *days[:1]])) or line.last_day_before(date.max)
    return {
        **_standing(line, orders, units),
        **saving.saved_fields(line),
        "tag": tag_of(line),
        "now": now,
        "orders": [book.fields_of(order) for order in orders],
        "units": [unit._asdict() for unit in units],
        "shifts": _shifts(timing_of(line.release.clock), days) if line.release else [],
        "waiting": left_out(orders, units, line.waiting_of_release()),
        "holds": holds.described(line, line.holds()),
        "yesterday": last_day and launches.adherence(line, last_day),
    }


def overview_of(line: LineReader) -> dict[str, Any]:
    """The part of the board that says how the line stands."""
    orders = line.open_orders()
    return _standing(line, orders, released_units(line, orders))


def _standing(line: LineReader, orders: list[OrderRow], units: list[PlannedUnit]) -> dict[str, Any]:
    return dict(standing.state_of(line)) | {
        "time_zone": timing_of(line.saved.instance).time_zone,
        "late_orders": len({unit.order for unit in units if unit.late}),
        "waiting_orders": len(left_out(orders, units, None)) if line.release else 0,
    }


def released_units(line: LineReader, orders: Iterable[OrderRow]) -> list[PlannedUnit]:
    if not line.release:
        return []
    units, by_id = line.units_to_launch(), {order.id: order for order in orders}
    return planned_units(line, units, expected_slots(line, len(units)), by_id)


def planned_units(
    line: LineReader, units: Sequence[UnitRow], slots: Sequence[Slot], orders: Mapping[str, OrderRow]
) -> list[PlannedUnit]:
    """The slots may end before the units do. Holds are the line's present ones, and due dates those of `orders`."""
    timing, held = timing_of(line.saved.instance), Holds(line.holds(), saving.features_of_models(line))
    deadlines, planned = cache(_deadlines), []
    for at, unit in enumerate(units):
        slot = slots[at] if at < len(slots) else None
        is_late = any(not (slot and timing.count_until([slot], due)) for due in deadlines(orders[unit.order].dates))
        launch_at, shift, day = slot or (None, None, None)
        is_held = held.forbid(unit, slot, timing)
        planned.append(
            PlannedUnit(unit.position + 1, unit.order, unit.turn, unit.model, launch_at, shift, day, is_held, is_late)
        )
    return planned


def _deadlines(dates: str) -> list[date]:
    order = Order(id="any", model="any", **json.loads(dates))
    return [one for one in (order.due, order.latest) if isinstance(one, date)]


def left_out(orders: Iterable[OrderRow], units: Iterable[PlannedUnit], waiting: str | None) -> list[dict[str, Any]]:
    """The open orders that a plan lacks units of, with its job's reason if that gave one."""
    planned = Counter(unit.order for unit in units)
    reasons = {one["order"]: one["reason"] for one in json.loads(waiting or "[]")}
    return [
        {"order": order.id, "units": lacking, "reason": reasons.get(order.id, "It came after the plan was made.")}
        for order in orders
        if (lacking := order.left - planned[order.id]) > 0
    ]


def _shifts(timing: Timing, days: list[date]) -> list[dict[str, Any]]:
    assert timing.start_time
    clock = timing.clock(timing.ticks(timing.start_time))
    return [
        {
            "day": day,
            "shift": shift.name if clock.has_shifts else None,
            "start": timing.moment(shift.begin),
            "end": timing.moment(shift.end),
            "breaks": [{"start": timing.moment(begin), "end": timing.moment(end)} for begin, end in pauses],
        }
        for day in days
        for shift, pauses in clock.shifts_on(day)
    ]
