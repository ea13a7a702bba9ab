"""Launches that a planner reports by pointing at a row of the sequence, and those that one takes back."""

from datetime import datetime

from pydantic import Field

from app.bodies.line_replies import LaunchesAdded
from app.bodies.line_requests import LaunchedUnit, LaunchesRequest
from app.bodies.parsing import BODY
from app.errors import ConflictError, InvalidInputError
from app.lines import launches
from app.lines.loading import load_calendar, load_next
from app.planning.view import LineView
from app.store.line_changes import LineEdit
from app.views.board import shift_of
from app.views.replies import FoundUnit, TakenBack
from solver.rules.features import listed
from solver.schema.fields import Count, Flag, Names, Ordinal, Strict, quoted
from solver.schema.limits import Limits
from solver.schema.moments import Moment


class Pointed(Strict):
    """A unit, by its number in the release that the planner saw."""

    release: Ordinal
    number: Ordinal
    alone: Flag = False  # It went next, out of turn. Otherwise all up to it went.
    skipped: Names = Field(default_factory=list)  # the orders that did not
    with_held: Flag = False


class TakingBack(Strict):
    since: Moment
    count: Count | None = None  # as the planner was told


def find_unit(line: LineView, text: str, *, whole: bool) -> FoundUnit:
    """The first whose order has this id, or else, unless it must be `whole`, has it in its id."""
    wanted = text.strip().casefold()
    found = [unit for unit in line.coming if unit.order.id == text.strip()]
    found = found or [unit for unit in line.coming if unit.order.id.casefold() == wanted]
    found = found or [unit for unit in line.coming if not whole and wanted in unit.order.id.casefold()]
    if not found:
        raise InvalidInputError.at(("query",), f"No unit that is still to launch has the order id {quoted(text)}.")
    (day, shift), order = shift_of(line, found[0]), found[0].order
    same = sum(unit.order is order for unit in found)
    return FoundUnit(order=order.id, number=found[0].number, day=day, shift=shift, of_its_order=same)


def report(rows: LineEdit, asked: Pointed) -> LaunchesAdded:
    """The units take the next launches' expected times."""
    if rows.row.release != asked.release:
        raise ConflictError(
            "Someone has just released another plan, so nothing was reported. Look at it first.", "stale"
        )
    line = load_next(rows, None)
    seen = [unit for unit in line.coming if unit.number <= asked.number]
    if not seen or seen[-1].number != asked.number:
        raise ConflictError("That unit has just been reported or cancelled, so nothing was reported.", "stale")
    if unknown := set(asked.skipped) - {unit.order.id for unit in seen}:
        raise InvalidInputError.at(
            BODY, f"Up to {quoted(seen[-1].order.id)}, the sequence has no {listed(sorted(unknown))}."
        )
    gone = seen[-1:] if asked.alone else [unit for unit in seen if unit.order.id not in asked.skipped]
    if (held := [unit.order.id for unit in gone if unit.held]) and not asked.with_held:
        raise ConflictError(f"These units are held: {listed(dict.fromkeys(held))}.", "held")
    if len(gone) == len(seen):
        return launches.report(rows, LaunchesRequest(next=len(gone)))
    if not (times := [unit.at for unit in seen[: len(gone)] if unit.at]) or len(times) < len(gone):
        raise InvalidInputError.at(BODY, "No unit is left to report, or the line's shifts end before it.")
    if asked.alone:
        rows.give_next_turn(gone[0].order.id, gone[0].turn, gone[0].order.launched + 1)
    units = [
        LaunchedUnit(order=unit.order.id, at=line.calendar.moment(at)) for unit, at in zip(gone, times, strict=True)
    ]
    return launches.report(rows, LaunchesRequest(units=units))


def take_back(rows: LineEdit, asked: TakingBack, limits: Limits) -> TakenBack:
    """Only if they are as many as the planner was told. Otherwise it says how many they are."""
    since: datetime = asked.since
    count = len(rows.launches_since(load_calendar(rows).checked_ticks(since, (*BODY, "since")), limits.max_units + 1))
    if count == asked.count:
        launches.take_back_since(rows, since, limits)
    return TakenBack(count=count, is_done=count == asked.count)
