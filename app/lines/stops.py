"""Times in which the line stands still. Like launches they are facts, and no change to its set-up."""

from datetime import timedelta

from app.bodies.line_replies import Stop, StopPage
from app.bodies.line_requests import StopRequest
from app.bodies.parsing import BODY
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.lines.loading import load_calendar, load_next
from app.planning.line_calendar import Calendar
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import StopRow
from solver.clock import TICKS
from solver.plant.line import MOST_BREAKS
from solver.schema.moments import TICK

LONGEST = timedelta(days=366)
LONGEST_TOGETHER = 10 * LONGEST  # of those that are not over


def note(rows: LineEdit, asked: StopRequest) -> Stop:
    line = load_next(rows, 0)
    calendar, field = line.calendar, "end" if asked.end else "minutes"
    start = calendar.checked_ticks(asked.start, (*BODY, "start"))
    if asked.end:
        end = calendar.checked_ticks(asked.end, (*BODY, "end"))
    else:
        end = start + round((asked.minutes or 0) * TICKS["min"])
    if end <= start:
        cause = "The stop must end after it starts. If it runs past midnight, give its end the next day's date."
        raise InvalidInputError.at((*BODY, field), cause)
    if end - start > LONGEST // TICK:
        raise InvalidInputError.at((*BODY, field), f"A stop lasts {LONGEST.days} days at most. Close the days instead.")
    # A plan has those that are not over as its breaks.
    last = max((unit.at for unit in line.past.launches), default=0)
    breaks = calendar.starting(last).breaks if last else calendar.breaks
    standing = sum(stop.end - stop.start for stop in line.stops)
    if end > last and (len(breaks) >= MOST_BREAKS or standing > LONGEST_TOGETHER // TICK):
        limit = f"{MOST_BREAKS:,} stops and breaks, or {LONGEST_TOGETHER.days // 366} years of stops,"
        raise ConflictError(f"The line has {limit} after its last launch. Report launches, or delete a stop.", "limit")
    reply = _described(rows.add_stop(start, end, asked.reason), calendar)
    rows.add_event("stop.added", reply.model_dump_json())
    return reply


def remove(rows: LineEdit, stop_id: str) -> None:
    if not (stop := rows.stop(stop_id)):
        raise NotFoundError("stop")
    rows.remove_stop(stop)
    rows.add_event("stop.removed", _described(stop, load_calendar(rows)).model_dump_json())


def stop_page(rows: LineReader, cursor: str | None, limit: int) -> StopPage:
    found, calendar = rows.stop_page(int(cursor or 0), limit + 1), load_calendar(rows)
    more = str(found[limit - 1][0]) if len(found) > limit else None
    return StopPage(items=described([stop for _, stop in found[:limit]], calendar), next_cursor=more)


def described(stops: list[StopRow], calendar: Calendar) -> list[Stop]:
    return [_described(stop, calendar) for stop in stops]


def _described(stop: StopRow, calendar: Calendar) -> Stop:
    times = {"start": calendar.moment(stop.start), "end": calendar.moment(stop.end)}
    return Stop(**stop._asdict() | times, minutes=(stop.end - stop.start) / TICKS["min"])
