"""What really went onto the line."""

import json
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from datetime import date, datetime

from app.bodies.line_replies import Adherence, Launch, LaunchesAdded, LaunchesRemoved, LaunchPage
from app.bodies.line_requests import LaunchesRequest
from app.bodies.parsing import BODY
from app.errors import ConflictError, InvalidInputError
from app.lines.expected import expected_slots
from app.lines.saving import features_of_models
from app.planning.holding import Holds
from app.planning.timing import timing_of
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import LaunchRow
from solver.clock import TICKS
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.limits import Limits
from solver.schema.moments import ticks_of

LONG_PAUSE = 90 * 24 * TICKS["h"]
Reported = list[tuple[int, str]]  # each unit's time in ticks, and its order


def report(line: LineEdit, asked: LaunchesRequest) -> LaunchesAdded:
    """Launches are facts, so no rule and no hold refuses them."""
    timing, warnings = timing_of(line.saved.instance), list[str]()
    if asked.units is None:
        units = _as_released(line, asked, warnings)
    else:
        units = [
            (timing.checked_ticks(one.at, (*BODY, "units", at, "at")), one.order) for at, one in enumerate(asked.units)
        ]
    book = line.orders({order for _, order in units})
    known = {(launch.at, launch.order) for launch in line.launches_at({at for at, _ in units})}
    new, counts, clock = list[LaunchRow](), Counter[str](), timing.clock(timing.now())
    for index, (at, name) in enumerate(units):
        if (order := book.get(name)) is None:
            raise InvalidInputError.at((*BODY, "units", index, "order"), f"The line has no order {quoted(name)}.")
        if (at, name) in known:
            continue
        known.add((at, name))
        counts[name] += 1
        if counts[name] > order.left:
            cause = (
                f"This would be unit {order.launched + counts[name]:,} of {quoted(name)}, which has {order.quantity:,}."
            )
            raise InvalidInputError.at((*BODY, "units", index, "order"), cause)
        _, shift, day = clock.slot_at(at)
        new.append(LaunchRow(at, name, order.model, shift, day, line.version))
    for last in line.last_launches(1):
        if far := [one.order for one in new if one.at - last.at > LONG_PAUSE]:
            warnings.append(f"These are over 90 days after the launch before. Check their dates: {listed(far)}.")
    line.add_launches(new, book)
    return LaunchesAdded(added=len(new), repeated=len(units) - len(new), warnings=warnings)


def _as_released(line: LineEdit, asked: LaunchesRequest, warnings: list[str]) -> Reported:
    if not line.release:
        if asked.next:
            raise ConflictError("The line has no release yet, so report the `units` themselves.", "no_release")
        warnings.append("The line has no release yet, so nothing can have gone as released.")
        return []
    timing, units = timing_of(line.release.clock), line.units_to_launch(asked.next)
    slots = expected_slots(line, len(units))
    if asked.through:
        timing.check(asked.through, (*BODY, "through"))
        slots = slots[: timing.count_until(slots, asked.through)]
    elif len(slots) < (asked.next or 0):
        raise InvalidInputError.at((*BODY, "next"), f"Only {len(slots):,} released units are still to launch.")
    holds, launched = Holds(line.holds(), features_of_models(line)), list(zip(slots, units, strict=False))
    if held := [unit.order for slot, unit in launched if holds.forbid(unit, slot, timing)]:
        warnings.append(f"These are held, and now count as launched all the same: {listed(dict.fromkeys(held))}.")
    return [(ticks_of(slot.at), unit.order) for slot, unit in launched]


def take_back(line: LineEdit, since: date, limits: Limits) -> LaunchesRemoved:
    """The launches from a time, or from a production day. Their units are open again."""
    timing, where = timing_of(line.saved.instance), ("query", "since")
    timing.check(since, where)
    room = max(0, limits.max_units - line.open_units())
    launches = line.launches_since(timing.ticks(since) if isinstance(since, datetime) else since, room + 1)
    if len(launches) > room:
        raise InvalidInputError.at(where, f"That would leave more than the limit of {limits.max_units:,} open units.")
    models = {model["name"] for model in json.loads(line.saved.instance)["models"]}
    book = line.orders({launch.order for launch in launches})
    if unfit := [order.id for order in book.values() if order.model not in models or order.id in models]:
        raise InvalidInputError.at(where, f"These orders no longer fit the line's models: {listed(unfit)}.")
    line.remove_launches(launches)
    return LaunchesRemoved(removed=len(launches))


def launch_page(line: LineReader, day: date | None, cursor: str | None, limit: int) -> LaunchPage:
    at, _, number = (cursor or "0-0").partition("-")
    timing, rows = timing_of(line.saved.instance), line.launch_page(day, (int(at), int(number)), limit + 1)
    items = [Launch(**row._asdict() | {"at": timing.moment(row.at)}) for row in rows[:limit]]
    more = f"{rows[limit - 1].at}-{rows[limit - 1].number}" if len(rows) > limit else None
    return LaunchPage(items=items, next_cursor=more)


def adherence(line: LineReader, day: date) -> Adherence:
    """Against the last release before the day's first launch was reported, or the latest if none has been."""
    launches = line.launch_page(day, (0, 0), None)
    found = line.days_released_before(min((launch.reported for launch in launches), default=line.row.version + 1))
    number, days = found or (None, "{}")
    planned = json.loads(days).get(day.isoformat(), [])
    in_sequence = _most_in_sequence(planned, [launch.order for launch in launches])
    return Adherence(day=day, release=number, planned=len(planned), launched=len(launches), in_sequence=in_sequence)


def _most_in_sequence(planned: list[str], launched: list[str]) -> int:
    """The longest increasing subsequence of planned places. An order's k-th launch is its k-th planned unit."""
    places: dict[str, deque[int]] = defaultdict(deque)
    for place, order in enumerate(planned):
        places[order].append(place)
    ends: list[int] = []  # for each length, the lowest place at which such a subsequence ends
    for order in launched:
        if places[order]:
            length = bisect_left(ends, place := places[order].popleft())
            ends[length : length + 1] = [place]
    return len(ends)
