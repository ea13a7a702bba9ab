"""When each position is launched, and which position a date and time means."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple, Protocol

import numpy as np

from solver.caching import Caching
from solver.schema.fields import Path, quoted, refuse
from solver.schema.moments import (
    FIRST_YEAR,
    LAST_YEAR,
    TICK,
    Break,
    TimeUnit,
    in_zone,
    moment_of,
    moments_of,
    shown_moment,
    ticks_of,
)
from solver.schema.shifts import ONE_DAY, Closed, Shift, ShiftPattern
from solver.schema.zones import zone_named
from solver.shift_calendar import MOST_DAYS, MOST_WORKED, ShiftCalendar, Span, Worked

TICKS = {"s": 10**6, "min": 60 * 10**6, "h": 3600 * 10**6}
END_OF_DAY = time.max.replace(fold=1)  # the later one, where the clocks go back at midnight
LONGEST_YEARS = 100
MOST_LISTED = 50_000  # launches, where a pass is repeated
FARTHEST = 200_000  # Positions are followed this far, where gaps or early units look past the line's own.
ALL_DAY = Shift(name="all day", start=time.min, end=time.min)

_DAY = attrgetter("day")

Per = Literal["shift", "day"]


class Slot(NamedTuple):
    """When a unit is launched."""

    at: datetime
    shift: str | None
    day: date  # its production day


class Period(NamedTuple):
    """The positions of a shift or a day, from 0."""

    begin: int
    stop: int
    begins_before: bool  # whether it has room for a launch before position 1
    goes_on: bool  # after the last position


class Timed(Protocol):
    """What a clock reads of a line. Rules read the clock and a line holds rules, so it cannot name the line itself."""

    @property
    def launch_interval(self) -> float | None: ...
    @property
    def time_unit(self) -> TimeUnit | None: ...
    @property
    def start_time(self) -> datetime | None: ...
    @property
    def time_zone(self) -> str | None: ...
    @property
    def breaks(self) -> list[Break]: ...
    @property
    def shifts(self) -> list[Shift]: ...
    @property
    def closed(self) -> Closed: ...
    @property
    def units(self) -> int: ...
    @property
    def repeats(self) -> int: ...


class Clock(Caching):
    """Of a line with or without a `start_time`. Positions count from 1. A refusal names the `path` that is given."""

    def __init__(self, line: Timed, most: int | None = None) -> None:
        """A time is looked up among the `most` first positions, by default those of the line's units."""
        self._line, self._start, self._most = line, line.start_time, most
        self._launches: tuple[list[int], list[Worked]] | None = None
        self._zone = zone_named(line.time_zone) if line.time_zone else None
        self._offsets: set[timedelta] = set()
        if line.closed and not line.shifts:
            refuse(("closed",), "Closed days need shifts. Without any, give the day as a break.")
        if line.start_time is None:
            if line.breaks:
                refuse(("breaks",), "Breaks need a start_time, to tell which units they delay.")
            if line.shifts:
                refuse(("shifts",), "Shifts need a start_time, to tell which units they launch.")
            return
        self._interval = _interval_of(line)
        self._local = self._zone or line.start_time.tzinfo
        self._origin = self._ticks(line.start_time, ("start_time",))
        self._stops = self._merged_breaks()
        self._check_span(line.start_time)
        self._calendar = ShiftCalendar(line.shifts or [ALL_DAY], line.closed, self._local, self._interval, self._stops)

    @property
    def runs(self) -> bool:
        return self._start is not None

    @property
    def has_shifts(self) -> bool:
        return bool(self._line.shifts)

    @property
    def repeats(self) -> bool:
        return self._line.repeats > 1

    @property
    def positions(self) -> int:
        """How many of those positions the shifts have room for."""
        if not self.has_shifts or (self._most and not self._calendar.ends):
            return self._most or self._line.units
        return len(self._launches_beyond(ticks_of(datetime.max))[0])

    def refuse_unfit_shifts(self) -> None:
        """Those that overlap, or that end before the line's units do."""
        if not self.has_shifts:
            return
        ShiftPattern(self._line.shifts, self._line.closed).refuse_overlaps()
        count = min(self._line.units * self._line.repeats, max(self._line.units, MOST_LISTED))
        if (room := len(self._launch_ticks(count)[0])) < count:
            refuse(
                ("shifts",),
                f"From start_time on, the shifts have room for {room:,} of {count:,} units. "
                f"Add shifts. A sequence may take {MOST_WORKED:,} shifts and {MOST_DAYS // 366} years.",
            )

    def first_from(self, position: int | date, path: Path = ()) -> int:
        """The first position that is launched at or after a time. One past the end if none is."""
        if isinstance(position, int):
            return position
        times, shifts = self._launches_beyond(ticks := self._ticks_at(position, time.min, path))
        if self.has_shifts and not isinstance(position, datetime):
            return bisect_left(shifts, position, key=_DAY) + 1
        return bisect_left(times, ticks) + 1

    def last_until(self, position: int | date, path: Path = ()) -> int:
        """The last position that is launched at or before a time. 0 if none is."""
        if isinstance(position, int):
            return position
        times, shifts = self._launches_beyond(ticks := self._ticks_at(position, END_OF_DAY, path))
        if self.has_shifts and not isinstance(position, datetime):
            return bisect_right(shifts, position, key=_DAY)
        return bisect_right(times, ticks)

    def opens(self, when: date, path: Path = ()) -> int:
        """The first tick of a time or a production day."""
        ticks = self._ticks_at(when, time.min, path)
        return ticks if isinstance(when, datetime) else self.day_start(when)

    def launches(self, count: int) -> list[datetime] | None:
        """Of the first positions: in the time zone if there is one, and otherwise as `start_time` is written."""
        return [slot.at for slot in self.slots(count)] if self.runs else None

    def slots(self, count: int, lead: float = 0.0) -> list[Slot]:
        """Of the first positions, as far as the shifts have room. The line first moves on by `lead` units."""
        times, shifts = self._launch_ticks(count, lead)
        moments = moments_of(times, self._local)
        if not self.has_shifts:
            return [Slot(moment, None, moment.date()) for moment in moments]
        return [Slot(moment, shift.name, shift.day) for moment, shift in zip(moments, shifts, strict=True)]

    def times(self, count: int, lead: float = 0.0) -> list[int]:
        """The same in ticks, which is much quicker."""
        return self._launch_ticks(count, lead)[0]

    def times_before(self, count: int) -> list[int]:
        """Of the launches that would have come just before `start_time`, the latest first."""
        return self._calendar.launches_before(moment_of(self._origin, self._local).date(), self._origin, count)

    def slot_at(self, ticks: int) -> Slot:
        """Of a launch at any time. Outside all shifts, its production day is the calendar's."""
        moment = moment_of(ticks, self._local)
        shift = self._shift_at(ticks) if self.has_shifts else None
        return Slot(moment, shift.name, shift.day) if shift else Slot(moment, None, moment.date())

    def shifts_on(self, day: date) -> list[tuple[Worked, list[Span]]]:
        """Each with its pauses. On a line without shifts, the whole day is one."""
        return [(shift, self._calendar.pauses(shift)) for shift in self._calendar.on(day)]

    def periods(self, per: Per, count: int) -> list[Period]:
        """The shifts or production days in which the first positions are launched."""
        times, shifts = self._launch_ticks(count + 1)  # The next launch shows whether the last period goes on.
        if self.has_shifts:
            keys: list[object] = [shift.begin if per == "shift" else shift.day for shift in shifts]
        else:
            keys = [moment_of(ticks, self._local).date() for ticks in times]
        periods, begin = [], 0
        starts_late = self._calendar.has_room_before(self._first_period(per), self._origin)
        for _, launches in groupby(keys):
            stop = begin + len(list(launches))
            if begin < count:
                periods.append(Period(begin, min(stop, count), begin == 0 and starts_late, stop > count))
            begin = stop
        return periods

    def day_start(self, day: date) -> int:
        """When a production day begins, in ticks. Until then the night shift of the day before may run."""
        midnight = ticks_of(datetime.combine(day, time.min, self._local))
        is_known = self.has_shifts and FIRST_YEAR <= day.year <= LAST_YEAR
        return max([midnight, *(shift.end for shift in self._calendar.on(day - ONE_DAY))]) if is_known else midnight

    def period_end(self, per: Per) -> int:
        """When the shift or production day of position 1 ends, in ticks."""
        return self._first_period(per)[-1].end

    def local(self, moment: date) -> date:
        """A time with an offset, as the launches are written. Anything else stays as it is."""
        zone = self._zone or (self._start and self._start.tzinfo)
        if zone and isinstance(moment, datetime) and moment.tzinfo and FIRST_YEAR <= moment.year <= LAST_YEAR:
            return moment.astimezone(zone)
        return moment

    def warnings(self) -> Iterator[str]:
        if not self.runs:
            return
        for pause in self._line.breaks:
            if self._ticks(pause.end, ()) <= self._origin:
                yield (
                    f"The break at {shown_moment(pause.start)} is over by the start, and delays nothing. "
                    "If it is after midnight, give it the next day's date."
                )
        yield from overfull_shifts(self._line)
        if self._zone is None and len(self._offsets - {timedelta()}) > 1:
            yield (
                "The times have different offsets. They were compared rightly, but every launch time has the offset "
                "of the first. Give the line a time zone to follow a change of daylight saving time."
            )

    def _launches_beyond(self, ticks: int) -> tuple[list[int], list[Worked]]:
        """The line's own launches, and more of them until they have passed that time and its production day."""
        if self._launches is None:
            self._launches = self._launch_ticks(self._line.units)
        while self._most and 0 < (count := len(self._launches[0])) < self._most:
            if self._launches[0][-1] > ticks + 48 * TICKS["h"]:
                break
            self._launches = self._launch_ticks(wanted := min(self._most, 4 * count + 100))
            if len(self._launches[0]) < wanted:
                self._most = len(self._launches[0])
        return self._launches

    def _launch_ticks(self, count: int, lead: float = 0.0) -> tuple[list[int], list[Worked]]:
        """With each launch's shift, if the line has shifts."""
        if self.has_shifts:
            return self._calendar.launches(moment_of(self._origin, self._local).date(), self._origin, count, lead)
        # A unit is delayed by each break that has begun when the line has worked for that long.
        worked = np.rint((np.arange(count) + lead) * self._interval).astype(np.int64)
        begin, end = np.maximum(0, np.array(self._stops, np.int64).reshape(-1, 2) - self._origin).T
        stood = np.concatenate(([0], np.cumsum(end - begin)))
        return (self._origin + worked + stood[np.searchsorted(begin - stood[:-1], worked, side="right")]).tolist(), []

    def _shift_at(self, ticks: int) -> Worked | None:
        day = moment_of(ticks, self._local).date()
        shifts = (*self._calendar.on(day - ONE_DAY), *self._calendar.on(day))
        return next((shift for shift in shifts if shift.begin <= ticks < shift.end), None)

    def _first_period(self, per: Per) -> list[Worked]:
        shift = self._shift_at(self._launch_ticks(1)[0][0])
        assert shift
        return [shift] if per == "shift" else self._calendar.on(shift.day)

    def _merged_breaks(self) -> list[Span]:
        spans, merged = [], list[Span]()
        for index, pause in enumerate(self._line.breaks):
            begin, end = (self._ticks(getattr(pause, field), ("breaks", index, field)) for field in ("start", "end"))
            if end < begin:
                refuse(
                    ("breaks", index, "end"),
                    f"The break ends at {shown_moment(pause.end)}, before it starts. "
                    "If it runs past midnight, give its end the next day's date.",
                )
            spans.append((begin, end))
        for begin, end in sorted(spans):
            if merged and begin <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(merged[-1][1], end)
            else:
                merged.append((begin, end))
        return merged

    def _check_span(self, start: datetime) -> None:
        if not FIRST_YEAR <= start.year <= LAST_YEAR:
            refuse(("start_time",), f"The year of start_time must be from {FIRST_YEAR} to {LAST_YEAR}.")
        working = self._interval * self._line.units * self._line.repeats
        standing = sum(max(0, end - max(begin, self._origin)) for begin, end in self._stops)
        if working + standing > LONGEST_YEARS * 366 * 24 * TICKS["h"]:
            refuse(
                ("start_time",),
                f"The last launch would be over {LONGEST_YEARS} years away. Check time_unit and the breaks' dates.",
            )

    def _ticks_at(self, moment: date, time_of_day: time, path: Path) -> int:
        """A date alone is taken at `time_of_day`, where the line starts."""
        if self._start is None:
            refuse(path, "A date and time needs a clock. Set start_time and time_unit, or give a position.")
        if self.repeats and path:
            refuse(path, "With reduce_demand a position recurs in every pass, so it cannot be given as a time.")
        if isinstance(moment, datetime):
            return self._ticks(moment, path)
        return ticks_of(datetime.combine(moment, time_of_day, self._local))

    def _ticks(self, moment: datetime, path: Path) -> int:
        assert self._start
        if (offset := moment.utcoffset()) is not None:
            self._offsets.add(offset)
        if offset is None and self._zone:
            moment = in_zone(moment, self._zone, path)
        elif not self._zone and (offset is None) != (self._start.utcoffset() is None):
            this, start = ("no", "has one") if offset is None else ("an", "has none")
            refuse(
                path,
                f"{shown_moment(moment)} has {this} offset from UTC, but start_time {start}. "
                "Write all times in the same way, or set time_zone to say where the plant is.",
            )
        return ticks_of(moment)


def overfull_shifts(line: Timed) -> Iterator[str]:
    """A warning for each shift whose `units` the launch interval has no room for."""
    for shift in line.shifts if line.launch_interval and line.time_unit else ():
        working = sum((end - begin for begin, end in shift.working_hours()), timedelta()) / TICK
        if shift.units and shift.units > (room := math.ceil(working / _interval_of(line) - 1e-9)):
            yield (
                f"The shift {quoted(shift.name)} is to build {shift.units:,} units, but the launch interval "
                f"allows only {room:,}."
            )


def _interval_of(line: Timed) -> float:
    """In ticks. 0 where the shifts' `units` alone set the pace."""
    if line.launch_interval is None and line.shifts and all(shift.units for shift in line.shifts):
        return 0.0
    if line.time_unit is None and not (line.launch_interval is None and line.shifts):
        refuse(("time_unit",), "start_time needs a time_unit, to turn the launch interval into clock time.")
    if line.launch_interval is None or line.time_unit is None:
        instead = ", or `units` in every shift" if line.shifts else ""
        refuse(("launch_interval",), f"start_time needs a launch_interval{instead}, to give each position its time.")
    return line.launch_interval * TICKS[line.time_unit]
