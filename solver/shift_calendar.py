"""Shifts as they are really worked, across changes of the clocks, and the launches that fit into them.

Times are in ticks, as `ticks_of` gives them.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from solver.schema.moments import FIRST_YEAR, LAST_YEAR, TICK, ticks_of
from solver.schema.shifts import ONE_DAY, Closed, Shift, ShiftPattern

MOST_WORKED, MOST_DAYS = 5_000, 20 * 366
# A launch this near the end of a shift is at its end. Times are rounded, and later ones follow on from them.
NEAR = 1_000

Span = tuple[int, int]


class Worked(NamedTuple):
    """One shift on one production day."""

    name: str
    day: date
    begin: int
    end: int
    spans: list[Span]  # between its own breaks
    pace: float  # ticks from one launch to the next


class ShiftCalendar:
    def __init__(
        self,
        shifts: Sequence[Shift],
        closed: Closed,
        zone: tzinfo | None,
        interval: float,
        stops: list[Span],
    ) -> None:
        """`interval` is 0 on a line without one. `stops` are the line's own breaks, merged and sorted."""
        self._shifts, self._pattern = shifts, ShiftPattern(shifts, closed)
        self._zone, self._interval, self._stops = zone, interval, stops
        self._hours = [(shift.hours, shift.working_hours()) for shift in shifts]
        self._days: dict[date, list[Worked]] = {}

    @property
    def ends(self) -> bool:
        """Whether there is a last shift."""
        return self._pattern.last_day.year < LAST_YEAR

    def on(self, day: date) -> list[Worked]:
        if day not in self._days:
            self._days[day] = list(self._worked(day))
        return self._days[day]

    def _worked(self, day: date) -> Iterator[Worked]:
        for index in self._pattern.on(day):
            shift, (hours, working_hours) = self._shifts[index], self._hours[index]
            spans = [_span(day, stretch, self._zone) for stretch in working_hours]
            pace = sum(end - begin for begin, end in spans) / shift.units if shift.units else 0
            yield Worked(shift.name, day, *_span(day, hours, self._zone), spans, max(pace, self._interval, 1))

    def launches(self, day: date, origin: int, count: int, lead: float) -> tuple[list[int], list[Worked]]:
        """The times and shifts of `count` launches from `origin`, which is on `day`. Fewer if the shifts run out.

        The first comes after `lead` paces of working time.
        """
        times, shifts = list[int](), list[Worked]()
        for shift in islice(self._from(day - ONE_DAY), MOST_WORKED):
            near = min(NEAR, shift.pace / NEAR)
            for begin, end in self._working(shift, origin, shift.end):
                wait = lead * shift.pace if lead * shift.pace > near else 0.0
                fitting = max(0, math.ceil((end - begin - near - wait) / shift.pace))
                times += [begin + round(wait + turn * shift.pace) for turn in range(min(fitting, count - len(times)))]
                lead = (wait - (end - begin)) / shift.pace + fitting
            shifts += [shift] * (len(times) - len(shifts))
            if len(times) == count:
                break
        return times, shifts

    def launches_before(self, day: date, origin: int, count: int) -> list[int]:
        """The `count` launches that lead up to one at `origin`, the latest first. Fewer if the shifts run out."""
        times, lead = list[int](), 1.0
        for back in range(min(MOST_DAYS, (day - date(FIRST_YEAR, 1, 1)).days)):
            for shift in reversed(self.on(day - back * ONE_DAY)):
                for begin, end in reversed(list(self._working(shift, shift.begin, origin))):
                    while len(times) < count and lead * shift.pace < end - begin + NEAR:
                        times.append(max(begin, end - round(lead * shift.pace)))
                        lead += 1
                    lead -= (end - begin) / shift.pace
            if len(times) == count:
                break
        return times

    def pauses(self, shift: Worked) -> list[Span]:
        """When the line stands still during a shift: its own breaks, and the line's."""
        edges = [
            shift.begin,
            *(edge for span in self._working(shift, shift.begin, shift.end) for edge in span),
            shift.end,
        ]
        return [(begin, end) for begin, end in zip(edges[::2], edges[1::2], strict=True) if begin < end]

    def has_room_before(self, shifts: list[Worked], origin: int) -> bool:
        """Whether these shifts have the working time for a launch before `origin`."""
        paces = ((end - begin) / one.pace for one in shifts for begin, end in self._working(one, one.begin, origin))
        return sum(paces) > 1 - 1e-6

    def _from(self, first: date) -> Iterator[Worked]:
        last = min(self._pattern.last_day, date(LAST_YEAR, 12, 31), first + MOST_DAYS * ONE_DAY)
        for number in range((last - first).days + 1):
            yield from self.on(first + number * ONE_DAY)

    def _working(self, shift: Worked, since: int, until: int) -> Iterator[Span]:
        """The stretches of a shift between two times in which the line moves."""
        for begin, end in shift.spans:
            begin, end = max(begin, since), min(end, until)
            first = bisect_right(self._stops, begin, key=lambda stop: stop[1])
            for pause, resume in [*self._stops[first : bisect_left(self._stops, (end, end))], (end, end)]:
                if begin < pause:
                    yield begin, pause
                begin = resume


@lru_cache(4_096)  # A saved line makes several clocks for each poll, all for the same few days.
def _span(day: date, hours: tuple[timedelta, timedelta], zone: tzinfo | None) -> Span:
    midnight = datetime.combine(day, time.min, zone)
    return _first_reached(midnight + hours[0]), _first_reached(midnight + hours[1])


def _first_reached(local: datetime) -> int:
    """When the plant's clocks first show this time, or jump past it."""
    ticks, before_the_jump = ticks_of(local), ticks_of(local.replace(fold=1))
    if before_the_jump >= ticks:
        return ticks

    def reading(at: int) -> datetime:
        return (datetime.min.replace(tzinfo=UTC) + at * TICK).astimezone(local.tzinfo)

    return before_the_jump + bisect_left(range(before_the_jump, ticks), local, key=reading)
