"""What the page shows of a saved line, from one moment of it."""

import time
from datetime import date
from typing import Any

from app.lines import book, holds, saving, standing, stops
from app.lines.adherence import adherence_of
from app.lines.loading import load_line
from app.lines.sequence import fields_of
from app.lines.whereabouts import left_out
from app.planning.view import LineView
from app.store.line_queries import LineReader

FRESH_FOR = 300  # seconds. A line may come to need attention just because time passes.


def tag_of(rows: LineReader) -> str:
    """It changes whenever the board may have."""
    return f"{rows.row.id}-{rows.row.version}-{int(time.time() // FRESH_FOR)}"


def board_of(rows: LineReader) -> dict[str, Any]:
    line = load_line(rows)
    units, now, orders = units_of(line), line.calendar.moment(line.now), list(line.orders.values())
    days = sorted({unit["day"] for unit in units if unit["day"]})
    last_day = rows.last_day_before(max([now.date(), *days[:1]])) or rows.last_day_before(date.max)
    return {
        **overview_of(rows, line),
        **saving.saved_fields(line),
        "tag": tag_of(rows),
        "now": now,
        "orders": list(map(book.fields_of, orders)),
        "units": units,
        "shifts": _shifts(line, days),
        "waiting": list(left_out(line, rows.waiting_of_release())),
        "holds": holds.described(line.setup, line.holds, orders),
        "stops": stops.described(line.stops, line.calendar),
        "yesterday": last_day and adherence_of(rows, last_day),
    }


def overview_of(rows: LineReader, line: LineView) -> dict[str, Any]:
    """The part of the board that says how the line stands."""
    return dict(standing.state_of(rows, line)) | {
        "time_zone": line.calendar.time_zone,
        "late_orders": len({unit.order.id for unit in line.coming if unit.is_late}),
        "waiting_orders": sum(1 for _ in left_out(line, None)) if line.release else 0,
    }


def units_of(line: LineView) -> list[dict[str, Any]]:
    return [fields_of(line, unit) | {"turn": unit.turn, "gaps": unit.gaps} for unit in line.coming]


def _shifts(line: LineView, days: list[date]) -> list[dict[str, Any]]:
    moment = line.calendar.moment
    return [
        {
            "day": day,
            "shift": shift.name if line.calendar.shifts else None,
            "start": moment(shift.begin),
            "end": moment(shift.end),
            "breaks": [{"start": moment(begin), "end": moment(end)} for begin, end in pauses],
        }
        for day in days
        if line.clock
        for shift, pauses in line.clock.shifts_on(day)
    ]
