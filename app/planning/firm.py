"""The firm horizon: the first part of a release, which every new plan leaves in its order."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from itertools import accumulate
from typing import NamedTuple, cast

import numpy as np

from app.bodies.line_requests import FirmHorizon
from app.errors import InvalidInputError, Location
from app.planning.facts import BookOrder
from app.planning.line_calendar import NEVER, Calendar
from app.planning.lumping import lumped
from app.planning.stocks import Stocks
from app.planning.view import LineView
from solver.clock import FARTHEST
from solver.line.problem import Problem
from solver.plant.parts import Gaps
from solver.request.instance import Instance
from solver.terms.stepping import start as first_step
from solver.terms.stepping import step_through


class FirmUnits(NamedTuple):
    kept: list[BookOrder | None]  # each position's order, or None for a gap
    dropped: list[BookOrder]  # the order of each unit that may not go so soon


class _Place(NamedTuple):
    """One of the release's next units."""

    order: BookOrder | None  # None where it has been cancelled or drops out, which leaves a *hole*
    spare: int  # the gaps before it that no rule needs


def check_keep(keep: int | date | FirmHorizon | None, calendar: Calendar, location: Location) -> None:
    calendar.check(keep, location)
    if isinstance(keep, FirmHorizon) and keep.shifts is not None and not calendar.shifts:
        raise InvalidInputError.at((*location, "shifts"), "The line has no shifts. Give `days` instead.")


def firm_units(line: LineView, keep: int | date | FirmHorizon, start: int) -> FirmUnits:
    """Those of a plan that starts then.

    The others close up where a unit has been cancelled or drops out. On a line that allows spare gaps, its hole stays
    as one if closing up would break a hard rule or a window.
    """
    if not keep:
        return FirmUnits([], [])
    places = _places(line, keep, start)
    keeps_holes = line.setup.plant.most_spare != 0
    staying = _staying(line, places, start, keeps_holes)
    dropped = [old.order for old, new in zip(places, staying, strict=False) if old.order and not new.order]
    holes = [at for at, place in enumerate(staying) if not place.order]
    open_holes = set(holes * keeps_holes)
    if open_holes and len(holes) < len(staying):
        breaches = _breach_counter(line, staying, start)
        fewest = breaches(_laid_out(line, staying, open_holes))
        for hole in holes:
            if (found := breaches(_laid_out(line, staying, open_holes - {hole}))) <= fewest:
                open_holes, fewest = open_holes - {hole}, found
    return FirmUnits(_laid_out(line, staying, open_holes), dropped)


def firm_count(line: LineView) -> int:
    """How many of the coming units lie within the line's own firm horizon."""
    keep, start = line.setup.settings.keep, line.next_launch
    return sum(place.order is not None for place in _places(line, keep, start)) if keep and start else 0


def _places(line: LineView, keep: int | date | FirmHorizon, start: int) -> list[_Place]:
    # Each launch moves the horizon on. Until the next, a cancelled unit leaves it shorter, unless it ends at a time.
    moved = NEVER if isinstance(keep, date) else max((unit.reported for unit in line.past.launches), default=0)
    coming, places, sizes = zip(line.coming, line.spare_gaps, strict=True), [], []
    for row in line.units:
        if row.state == "open":
            unit, spare = next(coming)
            places.append(_Place(unit.order, spare))
            sizes.append(1 + unit.gaps)
        elif row.state == "cancelled" and row.changed > moved:
            places.append(_Place(None, 0))
            sizes.append(1)
    if isinstance(keep, int):
        return places[:keep]
    return places[: bisect_right(list(accumulate(sizes)), _positions(line, keep, start, sum(sizes)))]


def _positions(line: LineView, keep: date | FirmHorizon, start: int, most: int) -> int:
    if isinstance(keep, date):
        return bisect_right(line.clock.times(most), line.calendar.closes(keep)) if line.clock else 0
    periods = line.calendar.clock(start).periods("shift" if keep.days is None else "day", most)
    return max((period.stop for period in periods[: keep.days or keep.shifts or 0]), default=0)


def _staying(line: LineView, places: list[_Place], start: int, keeps_holes: bool) -> list[_Place]:
    """With a hole for each unit that would go before its time or its parts. They end where the shifts do."""
    clock = line.calendar.clock(start, FARTHEST)
    times, stocks = list[int](), Stocks(line.past, clock)
    staying, position, last = [], 0, None
    for order, spare in places:
        position += spare
        at = position + (line.needed_before([order.id], last)[0] if order else 0)
        if at >= len(times) and at >= len(times := clock.times(max(len(places), 2 * at + 1))):
            break
        if order and not stocks.lacking(order, at) and not line.forbids(order, times[at]):
            position, last = at + 1, order.id
            stocks.take(order)
            staying.append(_Place(order, spare))
        else:
            position += keeps_holes
            staying.append(_Place(None, spare))
    return staying


def _laid_out(line: LineView, places: list[_Place], open_holes: set[int]) -> list[BookOrder | None]:
    """Each unit behind its gaps. None follows the last."""
    needed = iter(line.needed_before([place.order.id for place in places if place.order]))
    kept, gaps = list[BookOrder | None](), 0
    for at, (order, spare) in enumerate(places):
        gaps += spare + (at in open_holes)
        if order:
            kept += [*[None] * (gaps + next(needed)), order]
            gaps = 0
    return kept


def _breach_counter(line: LineView, places: list[_Place], start: int) -> Callable[[list[BookOrder | None]], float]:
    """Counts what a layout of these units breaks of the hard rules and of their waits."""
    orders = [place.order for place in places if place.order]
    entries, fields = line.entries(orders, start), line.past.fields(start, line.spelling, line.orders)
    whole, lumps = lumped(fields | {"gaps": Gaps()}, (entries[order.id] for order in orders))
    longest = len(_laid_out(line, places, set(range(len(places)))))
    problem = Problem.from_instance(cast(Instance, whole)).with_length(longest + 1)

    def breaches(kept: list[BookOrder | None]) -> float:
        rows, found = problem.rows([lumps[order and order.id] for order in kept]), np.zeros(2)
        step_through(*first_step(problem.table, 0 * problem.demand, problem.frozen, longest), rows, found)
        return float(found[1])

    return breaches
