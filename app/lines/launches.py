"""What really went onto the line."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from app.bodies.line_replies import Launch, LaunchesAdded, LaunchesRemoved, LaunchPage
from app.bodies.line_requests import LaunchesRequest
from app.bodies.parsing import BODY, compact
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.lines import stored
from app.lines.loading import load_calendar, load_next, load_setup, load_tallies
from app.lines.tallies import store_tallies
from app.planning.line_calendar import Calendar
from app.planning.past import tallied
from app.planning.view import LineView
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader, in_turn
from app.store.line_records import LaunchRow, OrderRow
from solver.clock import TICKS
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.limits import Limits

A_DAY = 24 * TICKS["h"]
LONG_PAUSE = 90 * A_DAY
MOST_GAPS = 20_000  # behind the last launch
GAP = ""  # in place of an order's id


class Entry(NamedTuple):
    at: int
    order: str
    quantity: int = 1


def report(rows: LineEdit, asked: LaunchesRequest) -> LaunchesAdded:
    """Launches are facts, so no rule and no hold refuses them."""
    # Units that go in their turn take the release's gaps with them.
    count = sum(one.quantity for one in asked.units or ()) * load_setup(rows).plant.makes_gaps
    line, warnings = load_next(rows, asked.next if asked.units is None else count), list[str]()
    if asked.units is None:
        entries = _as_released(line, asked, warnings)
    else:
        ticks = (line.calendar.checked_ticks(one.at, (*BODY, "units", at, "at")) for at, one in enumerate(asked.units))
        entries = [Entry(at, one.order or GAP, one.quantity) for at, one in zip(ticks, asked.units, strict=True)]
    book = rows.orders({entry.order for entry in entries} - {GAP})
    new, gaps = _unknown(rows, line.calendar, entries, book), _new_gaps(rows, line, entries)
    units = sorted(_launches(rows, line, [*new, *_earlier_units(rows, new, warnings)], book), key=lambda one: one.at)
    units = list(_with_their_gaps(line, units, gaps, book))
    warnings += [*_odd_dates(line, units), *_odd_times(line, units)]
    if units:
        tallies = tallied(line.setup, line.calendar, load_tallies(rows), list(map(stored.past_unit_of, units)))
        rows.add_launches(units, book)
        store_tallies(rows, tallies)
        _add_event(rows, "launches.added", rows.launches_reported_after(rows.version - 1), line.calendar)
    if gaps:
        rows.add_gaps(gaps)
        _add_gap_event(rows, "gaps.added", gaps, line.calendar)
    repeated = sum(entry.quantity for entry in entries if entry.order != GAP) - len(units)
    return LaunchesAdded(added=len(units), repeated=repeated, warnings=warnings)


def _as_released(line: LineView, asked: LaunchesRequest, warnings: list[str]) -> list[Entry]:
    if not line.release:
        if asked.next:
            raise ConflictError("The line has no release yet, so report the `units` themselves.", "no_release")
        warnings.append("The line has no release yet, so nothing can have gone as released.")
        return []
    units, gaps = [(unit.at, unit) for unit in line.coming if unit.at is not None], []
    if asked.through:
        line.calendar.check(asked.through, (*BODY, "through"))
        last = line.calendar.closes(asked.through)
        units = [(at, unit) for at, unit in units if at <= last]
        for unit in line.coming[len(units) :][:1]:
            times = (
                line.clock.times(unit.position - 1)[unit.position - 1 - unit.gaps :] if line.clock and unit.gaps else []
            )
            gaps = [Entry(at, GAP) for at in times if at <= last]
    elif len(units) < (asked.next or 0):
        why = " before the line's shifts end" * (len(units) < len(line.coming))
        raise InvalidInputError.at((*BODY, "next"), f"Only {len(units):,} released units are still to launch{why}.")
    if held := list(dict.fromkeys(unit.order.id for _, unit in units if unit.held)):
        warnings.append(
            f"These are held, too early or without parts, and now count as launched all the same: {listed(held)}."
        )
    return [Entry(at, unit.order.id) for at, unit in units] + gaps


def _new_gaps(rows: LineReader, line: LineView, entries: list[Entry]) -> list[int]:
    """The times of the gaps that are reported alone, and have not been before."""
    times, gaps = set[int](), [entry for entry in entries if entry.order == GAP]
    if sum(entry.quantity for entry in gaps) + len(line.past.gaps) > MOST_GAPS:
        cause = f"At most {MOST_GAPS:,} gaps can be reported in a row. Note a stop instead."
        raise InvalidInputError.at((*BODY, "units"), cause)
    for last, _, quantity in gaps:
        calendar = load_calendar(rows, last - LONG_PAUSE) if quantity > 1 else line.calendar
        times |= {last, *(calendar.clock(last).times_before(quantity - 1) if quantity > 1 else ())}
    return sorted(times - {gap.at for gap in rows.gaps_at(times)})


def _with_their_gaps(
    line: LineView, units: list[LaunchRow], gaps: list[int], book: dict[str, OrderRow]
) -> Iterator[LaunchRow]:
    """A unit in its turn has the gaps that the release gave it, and another those that it needs.

    It has more if more were reported before it. One that is reported late has none, since its neighbours are not known.
    """
    gaps = sorted([*gaps, *(gap.at for gap in line.past.gaps)])
    if not (gaps or line.setup.plant.makes_gaps):
        yield from units
        return
    last = line.past.launches[-1].at if line.past.launches else 0
    yield from (unit for unit in units if unit.at <= last)
    units, coming = [unit for unit in units if unit.at > last], line.coming[::-1]
    known = replace(line, orders={name: stored.order_of(row) for name, row in book.items()})
    for at, (unit, need) in enumerate(zip(units, known.needed_before([unit.order for unit in units]), strict=True)):
        planned = coming.pop().gaps if coming and coming[-1].order.id == unit.order else 0
        reported = bisect_left(gaps, unit.at) - bisect_right(gaps, last)
        yield unit._replace(gaps=max(reported, max(need, planned) + (0 if at else len(line.past.gaps))))
        last = unit.at


def _unknown(rows: LineReader, calendar: Calendar, entries: list[Entry], book: dict[str, OrderRow]) -> list[Entry]:
    """The entries that have not been reported before. Their orders must have that many units left."""
    known = {(one.at, one.order): one.entry for one in rows.launches_at({entry.at for entry in entries})}
    new, counts = [], Counter[str]()
    for index, (at, name, quantity) in enumerate(entries):
        if name == GAP:
            continue
        if (order := book.get(name)) is None:
            raise InvalidInputError.at((*BODY, "units", index, "order"), f"The line has no order {quoted(name)}.")
        if (at, name) in known:
            if quantity not in (1, known[at, name]):
                cause = f"{quoted(name)} has a launch at {calendar.shown(at)} already, from another entry."
                raise InvalidInputError.at((*BODY, "units", index), f"{cause} Take that back, or give another time.")
            continue
        known[at, name] = quantity
        counts[name] += quantity
        if counts[name] > order.left:
            unit = f"unit {order.launched + counts[name]:,} of {quoted(name)}"
            raise InvalidInputError.at(
                (*BODY, "units", index, "order"), f"This would be {unit}, which has {order.quantity:,}."
            )
        new.append(entries[index])
    return new


def _launches(rows: LineEdit, line: LineView, entries: list[Entry], book: dict[str, OrderRow]) -> Iterator[LaunchRow]:
    clock = line.clock or line.calendar.clock(line.now)
    for at, name, quantity in entries:
        order, (_, shift, day) = book[name], clock.slot_at(at)
        features = stored.as_stored(line.setup.features_of(order.model, stored.features_of(order.features)))
        yield LaunchRow(at, name, order.model, features, shift, day, rows.version, quantity)


def _earlier_units(rows: LineReader, entries: list[Entry], warnings: list[str]) -> Iterator[Entry]:
    """The units that went before each entry's last, a takt of working time apart. Each has a quantity of 0.

    They are more units, so one whose time the order has already goes a tick earlier.
    """
    if not (several := [entry for entry in entries if entry.quantity > 1]):
        return
    calendar = load_calendar(rows, min(entry.at for entry in several) - LONG_PAUSE)
    taken = {(at, name) for at, name, _ in entries}
    taken |= {(one.at, name) for name in {entry.order for entry in several} for one in rows.launches_of(name)}
    for last, name, quantity in several:
        times = calendar.clock(last).times_before(quantity - 1)
        if not warnings and any((at, name) in taken for at in times):
            warnings.append(
                f"Units of {quoted(name)} share takts with others of it. Check that none is reported twice."
            )
        for at in times + [min([last, *times])] * (quantity - 1 - len(times)):  # The line may have had no shift yet.
            while (at, name) in taken:
                at -= 1
            taken.add((at, name))
            yield Entry(at, name, 0)


def _odd_dates(line: LineView, units: list[LaunchRow]) -> Iterator[str]:
    """A wrong date would move every expected time, and the next plan."""
    known = [unit.at for unit in line.past.launches[-1:]] + ([line.release.start] if line.release else [])
    later = [unit for unit in units if unit.at > max(known, default=0)]
    for (before, _), (at, name) in pairwise([(one, "") for one in sorted(known)[-1:]] + [one[:2] for one in later]):
        if at - before > LONG_PAUSE:
            cause = "over 90 days after the launch before"
        elif at - max(before, line.now) > A_DAY and at - (line.calendar.takt_after(before) or before) > A_DAY:
            cause = "still to come, and over a day after the next launch was due"
        else:
            continue
        yield (
            f"{quoted(name)} is reported for {line.calendar.shown(at)}, which is {cause}. "
            "The released units now follow on from there. If that date is wrong, take the launch back."
        )
        return


def _odd_times(line: LineView, units: list[LaunchRow]) -> Iterator[str]:
    times = [unit.at for unit in units]
    spans = (units[bisect_right(times, stop.start) : bisect_left(times, stop.end)] for stop in line.stops)
    if inside := [unit.order for span in spans for unit in span]:
        yield f"These went during a stop: {listed(dict.fromkeys(inside))}. If it was shorter, note it again."


def take_back_since(rows: LineEdit, since: date, limits: Limits) -> LaunchesRemoved:
    """The launches and gaps from a time, or from a production day."""
    calendar, where = load_calendar(rows), ("query", "since")
    calendar.check(since, where)
    launches = rows.launches_since(
        calendar.ticks(since) if isinstance(since, datetime) else since, limits.max_units + 1
    )
    _take_back(rows, in_turn(launches), limits, where)
    if gaps := [gap.at for gap in rows.gaps_after(calendar.opens(since) - 1)]:
        rows.remove_gaps(gaps)
        _add_gap_event(rows, "gaps.removed", gaps, calendar)
    return LaunchesRemoved(removed=len(launches))


def take_back_one(rows: LineEdit, launch_id: int, limits: Limits) -> None:
    if not (launch := rows.launch(launch_id)):
        raise NotFoundError("launch")
    _take_back(rows, [launch], limits, ("path", "launch_id"))


def _take_back(rows: LineEdit, launches: list[LaunchRow], limits: Limits, where: tuple[str, str]) -> None:
    """Their units are open again."""
    if not launches:
        return
    if len(launches) > limits.max_units - rows.open_units():
        raise InvalidInputError.at(where, f"That would leave more than the limit of {limits.max_units:,} open units.")
    setup, calendar, book = load_setup(rows), load_calendar(rows), rows.orders({launch.order for launch in launches})
    if unfit := [order.id for order in book.values() if order.model not in setup.models or order.id in setup.models]:
        raise InvalidInputError.at(where, f"These orders no longer fit the line's models: {listed(unfit)}.")
    tallies = tallied(setup, calendar, load_tallies(rows), list(map(stored.past_unit_of, launches)), -1)
    rows.remove_launches(launches)
    # Where a range begins at a later position, other launches may now lie in it.
    shifted = [
        at for at in tallies if isinstance(first := getattr(setup.plant.rules[at], "first", 1), int) and first > 1
    ]
    store_tallies(rows, {**tallies, **{at: (tallies[at].since, None, None) for at in shifted}})
    store_tallies(rows, load_tallies(rows))
    _add_event(rows, "launches.removed", launches, calendar)


def _add_event(rows: LineEdit, kind: str, launches: Sequence[LaunchRow], calendar: Calendar) -> None:
    rows.add_event(kind, compact({"count": len(launches), "launches": described(launches, calendar)}))


def _add_gap_event(rows: LineEdit, kind: str, times: list[int], calendar: Calendar) -> None:
    rows.add_event(kind, compact({"count": len(times), "at": [calendar.moment(at) for at in times]}))


def launch_page(rows: LineReader, day: date | None, cursor: str | None, limit: int) -> LaunchPage:
    at, _, number = (cursor or "0-0").partition("-")
    found = rows.launch_page(day, (int(at), int(number)), limit + 1)
    more = f"{found[limit - 1].at}-{found[limit - 1].number}" if len(found) > limit else None
    return LaunchPage(items=described(found[:limit], load_calendar(rows)), next_cursor=more)


def described(launches: Sequence[LaunchRow], calendar: Calendar) -> list[Launch]:
    return [Launch(**row._asdict() | {"id": row.number, "at": calendar.moment(row.at)}) for row in launches]
