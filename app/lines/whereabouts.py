"""Where an order is, and why it waits or is late."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from app.errors import NotFoundError
from app.lines import book, launches
from app.lines.loading import load_next
from app.lines.sequence import sequence_unit
from app.lines.stored import order_of, reasons_of
from app.planning.facts import BookOrder
from app.planning.line_calendar import NEVER
from app.planning.view import ComingUnit, LineView
from app.store.line_queries import LineReader
from app.wording.tally import counted
from solver.clock import FARTHEST
from solver.rules.supply import Supply
from solver.schema.moments import shown_moment

_WAS_HELD = "It is held"  # how a job's reason for a hold begins


def detail_of(rows: LineReader, order_id: str) -> dict[str, Any]:
    """As an `OrderDetail` has it."""
    if not (row := rows.orders([order_id]).get(order_id)):
        raise NotFoundError("order")
    order = order_of(row)
    line = load_next(rows, None if order.left else 0)
    planned = [unit for unit in line.coming if unit.order.id == order_id]
    reasons = [unit.held.reason for unit in planned if unit.held][:1]
    reasons += [why_late(line, unit) for unit in planned if unit.is_late and unit.at][:1]
    reasons += ["The line's shifts end before there is room for it." for unit in planned if unit.at is None][:1]
    if waiting := order.left - len(planned):
        reasons.append(_why_waiting(line, order, reasons_of(rows.waiting_of_release())))
    return book.fields_of(order) | {
        "launches": launches.described(rows.launches_of(order_id), line.calendar),
        "planned": [sequence_unit(line, unit) for unit in planned],
        "waiting": waiting,
        "late": any(unit.is_late for unit in planned),
        "reason": " ".join(dict.fromkeys(reasons)) or None,
    }


def left_out(line: LineView, waiting: str | None) -> Iterator[dict[str, Any]]:
    """The open orders that the line's release lacks units of. `waiting` is that of the release's job."""
    planned, reasons = Counter(unit.order.id for unit in line.coming), reasons_of(waiting)
    for order in line.orders.values():
        if (lacking := order.left - planned[order.id]) > 0:
            yield {"order": order.id, "units": lacking, "reason": _why_waiting(line, order, reasons)}


def _why_waiting(line: LineView, order: BookOrder, reasons: dict[str, str]) -> str:
    """The plan's own reason holds unless a hold has been placed or lifted since."""
    wait, planned = line.forbids(order, line.next_launch), reasons.get(order.id, "")
    if wait and wait.hold and not planned.startswith(wait.reason):
        return wait.reason
    if not line.release:
        return "No plan has been released."
    if planned.startswith(_WAS_HELD) and not (wait and wait.hold):
        return "It was held when the plan was made. The next plan may take it."
    if planned:
        return planned
    is_new = max(order.added, order.changed) > line.release.planned
    return "It came after the plan was made." if is_new else "The plan has fewer of its units than are open now."


def why_late(line: LineView, unit: ComingUnit) -> str:
    deadline, wait = line.window_of(unit.order).deadline, line.forbids(unit.order, line.next_takt)
    assert line.release and line.clock and line.next_takt and deadline.when and unit.at
    due = f"It is due by {shown_moment(deadline.when)}"
    in_time = [other for other in line.coming if (other.at or NEVER) <= deadline.last]
    last = line.calendar.clock(line.next_takt, FARTHEST).last_until(deadline.when)  # position that is in time
    if not last and not (wait and wait.hold):
        return f"{due}, which is before the next launch."
    if wait and all(line.forbids(unit.order, at) for at in line.clock.times(last)[-1:]):
        return f"{due}. {wait.reason}"
    if supply := _lacking(line, unit, in_time, last):
        return f"{due}, but too few of its parts come by then. {supply.name or supply.describe()}."
    if any(other.position >= last and other.number <= line.release.kept < unit.number for other in line.coming):
        return f"{due}, but every place until then is within the firm horizon."
    if any(stop.noted > line.release.planned and line.release.start < stop.end <= unit.at for stop in line.stops):
        return f"{due}, and a stop has delayed it since the plan was made."
    units = line.coming.index(unit)
    gaps = f" and {counted(unit.position - 1 - units, 'gap')}" * (unit.position - 1 > units)
    ahead = f"{due}, but the plan has {counted(units, 'unit')}{gaps} ahead of it."
    return f"{ahead} {wait.reason}" if wait else ahead


def _lacking(line: LineView, unit: ComingUnit, in_time: list[ComingUnit], last: int) -> Supply | None:
    """A supply of which the units that go in time leave too little for this one, at the last position in time."""
    if not (stocks := line.new_stocks()):
        return None
    for other in in_time:
        stocks.take(other.order)
    return stocks.lacking(unit.order, last - 1)
