"""Why a saved line launches nothing between two units: its gaps, its breaks and its stops, in a planner's words."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from app.planning.facts import BookOrder, PastUnit
from app.planning.matching import as_text, value_of
from app.planning.view import LineView
from app.wording.tally import counted, duration


class Gaps(NamedTuple):
    kind: Literal["changeover", "gap"]
    length: int
    text: str


class Pause(NamedTuple):
    kind: Literal["break", "stop"]
    start: int
    end: int
    text: str


class Hours(NamedTuple):
    """Of a shift on one day."""

    start: int
    end: int
    pauses: list[Pause]


def gaps_before(line: LineView, index: int) -> Iterator[Gaps]:
    """Those of the coming unit with this index: the spare ones, and then the needed ones."""
    unit, plant = line.coming[index], line.setup.plant
    spare = min(unit.gaps, line.spare_gaps[index]) if unit.gaps else 0

    def lasting(count: int) -> str:
        return f", {duration(count * plant.launch_interval, plant.time_unit)}" if plant.launch_interval else ""

    if spare:
        yield Gaps("gap", spare, f"{counted(spare, 'spare gap')}{lasting(spare)}")
    if needed := unit.gaps - spare:
        before = line.coming[index - 1].order if index else next(reversed(line.past.launches), None)
        changes = " and ".join(_changes(line, before, unit.order)) if before else ""
        cause = f"Changeover {changes}" if changes else "Clearance"
        yield Gaps("changeover" if changes else "gap", needed, f"{cause}: {counted(needed, 'gap')}{lasting(needed)}")


def _changes(line: LineView, before: BookOrder | PastUnit, order: BookOrder) -> Iterator[str]:
    name = before.id if isinstance(before, BookOrder) else before.order
    for rule in line.setup.plant.rules:
        if rule.type == "changeover" and rule.needs_gaps:
            old = value_of(line.setup, name, before.model, before.features, rule.feature)
            new = value_of(line.setup, order.id, order.model, order.features, rule.feature)
            if as_text(old) != as_text(new):
                yield f"of {rule.feature}" if isinstance(old, bool) or isinstance(new, bool) else f"from {old} to {new}"


def hours_of(line: LineView, day: date, shift: str | None) -> Hours | None:
    """None if no such shift runs on that day."""
    clock = line.clock or line.calendar.clock(line.now)
    worked = [(one, spans) for one, spans in clock.shifts_on(day) if shift is None or one.name == shift]
    pauses = [_pause(line, start, end) for _, spans in worked for start, end in spans]
    return Hours(worked[0][0].begin, worked[-1][0].end, pauses) if worked else None


def _pause(line: LineView, start: int, end: int) -> Pause:
    stops = [stop for stop in line.stops if stop.start < end and start < stop.end]
    reasons = "; ".join(stop.reason for stop in stops if stop.reason)
    text = f"{'Stop' if stops else 'Break'}, {from_to(line, start, end)}{f': {reasons}' * bool(reasons)}"
    return Pause("stop" if stops else "break", start, end, text)


def from_to(line: LineView, start: int, end: int) -> str:
    return f"{line.calendar.moment(start):%H:%M} to {line.calendar.moment(end):%H:%M}"


def day_name(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"
