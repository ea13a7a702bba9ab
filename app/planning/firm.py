"""The firm horizon: the first part of a release, which every new plan leaves in its order."""

from bisect import bisect_right
from datetime import date
from typing import NamedTuple

from app.bodies.line_requests import FirmHorizon
from app.errors import InvalidInputError, Location
from app.planning.facts import BookOrder
from app.planning.line_calendar import NEVER, Calendar
from app.planning.view import LineView


class FirmUnits(NamedTuple):
    kept: list[BookOrder]  # each one's order
    dropped: list[BookOrder]  # the same for those that may not go so soon


def check_keep(keep: int | date | FirmHorizon | None, calendar: Calendar, location: Location) -> None:
    calendar.check(keep, location)
    if isinstance(keep, FirmHorizon) and keep.shifts is not None and not calendar.shifts:
        raise InvalidInputError.at((*location, "shifts"), "The line has no shifts. Give `days` instead.")


def firm_units(line: LineView, keep: int | date | FirmHorizon, start: int) -> FirmUnits:
    """Those of a plan that starts then. The others close up where a unit has been cancelled or drops out."""
    if not keep:
        return FirmUnits([], [])
    # Each launch moves the horizon on. Until the next, a cancelled unit leaves it shorter, unless it ends at a time.
    moved = NEVER if isinstance(keep, date) else max((unit.reported for unit in line.past.launches), default=0)
    units = [
        unit for unit in line.units if unit.state == "open" or (unit.state == "cancelled" and unit.changed > moved)
    ]
    units = units[: _positions(line, keep, start, len(units))]
    times, firm = line.calendar.clock(start).times(len(units)), FirmUnits([], [])
    for order in (line.orders[unit.order] for unit in units if unit.state == "open"):
        if len(firm.kept) < len(times):
            (firm.dropped if line.forbids(order, times[len(firm.kept)]) else firm.kept).append(order)
    return firm


def _positions(line: LineView, keep: int | date | FirmHorizon, start: int, most: int) -> int:
    if isinstance(keep, int):
        return keep
    if isinstance(keep, date):
        return bisect_right(line.clock.times(most), line.calendar.closes(keep)) if line.clock else 0
    periods = line.calendar.clock(start).periods("shift" if keep.days is None else "day", most)
    return max((period.stop for period in periods[: keep.days or keep.shifts or 0]), default=0)
