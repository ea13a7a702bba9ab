"""When each position is launched, and which position a date and time means."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property
from typing import Protocol
from zoneinfo import ZoneInfo

import numpy as np

from solver.arrays import Longs
from solver.caching import Caching
from solver.schema.fields import Path, refuse
from solver.schema.moments import Break, TimeUnit, shown_moment

# Time is counted in whole microseconds, so that a launch at the very start of a break is seen as one.
TICK = timedelta(microseconds=1)
TICKS = {"s": 10**6, "min": 60 * 10**6, "h": 3600 * 10**6}
END_OF_DAY = time.max.replace(fold=1)  # the later one, where the clocks go back at midnight
FIRST_YEAR, LAST_YEAR, LONGEST_YEARS = 1900, 9000, 100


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
    def units(self) -> int: ...
    @property
    def repeats(self) -> int: ...


class Clock(Caching):
    """Of a line with or without a `start_time`. Positions count from 1. A refusal names the `path` that is given."""

    def __init__(self, line: Timed) -> None:
        self._line, self._start = line, line.start_time
        self._zone = ZoneInfo(line.time_zone) if line.time_zone else None
        self._offsets: set[timedelta] = set()
        if line.start_time is None:
            if line.breaks:
                refuse(("breaks",), "Breaks need a start_time, to tell which units they delay.")
            return
        if line.time_unit is None:
            refuse(("time_unit",), "start_time needs a time_unit, to turn the launch interval into clock time.")
        if line.launch_interval is None:
            refuse(("launch_interval",), "start_time needs a launch_interval, to give each position its time.")
        self._interval = line.launch_interval * TICKS[line.time_unit]
        self._origin = self._ticks(line.start_time, ("start_time",))
        self._breaks = self._merged_breaks()
        self._check_span(line.start_time)

    @property
    def runs(self) -> bool:
        return self._start is not None

    def first_from(self, position: int | date, path: Path = ()) -> int:
        """The first position that is launched at or after a time. One past the end if none is."""
        if isinstance(position, int):
            return position
        elapsed = self._elapsed(position, time.min, path)
        return bisect_left(self._launches, elapsed) + 1

    def last_until(self, position: int | date, path: Path = ()) -> int:
        """The last position that is launched at or before a time. 0 if none is."""
        if isinstance(position, int):
            return position
        elapsed = self._elapsed(position, END_OF_DAY, path)
        return bisect_right(self._launches, elapsed)

    def launches(self, count: int) -> list[datetime] | None:
        """Of the first positions: in the time zone if there is one, and otherwise as `start_time` is written."""
        return [self._moment(ticks) for ticks in self._launch_ticks(count).tolist()] if self.runs else None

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
            if self._elapsed(pause.end, time.min, ()) <= 0:
                yield (
                    f"The break at {shown_moment(pause.start)} is over by the start, and delays nothing. "
                    "If it is after midnight, give it the next day's date."
                )
        if self._zone is None and len(self._offsets - {timedelta()}) > 1:
            yield (
                "The times have different offsets. They were compared rightly, but every launch_at has the offset of "
                "start_time. Set time_zone to follow a change of daylight saving time."
            )

    @cached_property
    def _launches(self) -> list[int]:
        return self._launch_ticks(self._line.units).tolist()

    def _launch_ticks(self, count: int) -> Longs:
        """A unit is delayed by each break that has begun when the line has worked for that long."""
        worked = np.rint(np.arange(count) * self._interval).astype(np.int64)
        begin, end = np.array(self._breaks, np.int64).reshape(-1, 2).T
        stood = np.concatenate(([0], np.cumsum(end - begin)))
        return worked + stood[np.searchsorted(begin - stood[:-1], worked, side="right")]

    def _merged_breaks(self) -> list[list[int]]:
        spans, merged = [], list[list[int]]()
        for index, pause in enumerate(self._line.breaks):
            begin, end = (
                self._ticks(getattr(pause, field), ("breaks", index, field)) - self._origin
                for field in ("start", "end")
            )
            if end < begin:
                refuse(
                    ("breaks", index, "end"),
                    f"The break ends at {shown_moment(pause.end)}, before it starts. "
                    "If it runs past midnight, give its end the next day's date.",
                )
            spans.append((max(0, begin), max(0, end)))
        for begin, end in sorted(spans):
            if merged and begin <= merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], end)
            else:
                merged.append([begin, end])
        return merged

    def _check_span(self, start: datetime) -> None:
        if not FIRST_YEAR <= start.year <= LAST_YEAR:
            refuse(("start_time",), f"The year of start_time must be from {FIRST_YEAR} to {LAST_YEAR}.")
        working = self._interval * self._line.units * self._line.repeats
        if working + sum(end - begin for begin, end in self._breaks) > LONGEST_YEARS * 366 * 24 * TICKS["h"]:
            refuse(
                ("start_time",),
                f"The last launch would be over {LONGEST_YEARS} years away. Check time_unit and the breaks' dates.",
            )

    def _elapsed(self, moment: date, time_of_day: time, path: Path) -> int:
        """A date alone is taken at `time_of_day`, where the line starts."""
        if self._start is None:
            refuse(path, "A date and time needs a clock. Set start_time and time_unit, or give a position.")
        if self._line.repeats > 1 and path:
            refuse(path, "With reduce_demand a position recurs in every pass, so it cannot be given as a time.")
        if isinstance(moment, datetime):
            return self._ticks(moment, path) - self._origin
        return _since_year_one(datetime.combine(moment, time_of_day, self._zone or self._start.tzinfo)) - self._origin

    def _ticks(self, moment: datetime, path: Path) -> int:
        assert self._start
        if (offset := moment.utcoffset()) is not None:
            self._offsets.add(offset)
        if offset is None and self._zone:
            moment = _in_zone(moment, self._zone, path)
        elif not self._zone and (offset is None) != (self._start.utcoffset() is None):
            this, start = ("no", "has one") if offset is None else ("an", "has none")
            refuse(
                path,
                f"{shown_moment(moment)} has {this} offset from UTC, but start_time {start}. "
                "Write all times in the same way, or set time_zone to say where the plant is.",
            )
        return _since_year_one(moment)

    def _moment(self, elapsed: int) -> datetime:
        assert self._start
        moment = datetime.min + (self._origin + elapsed) * TICK
        if (zone := self._zone or self._start.tzinfo) is None:
            return moment
        local = moment.replace(tzinfo=UTC).astimezone(zone)
        return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


def _since_year_one(moment: datetime) -> int:
    """By subtraction, because converting 9999-12-31, an ERP's way to say "never", could overflow."""
    return (moment.replace(tzinfo=None) - datetime.min - (moment.utcoffset() or timedelta())) // TICK


def _in_zone(moment: datetime, zone: ZoneInfo, path: Path) -> datetime:
    first, second = (_since_year_one(moment.replace(tzinfo=zone, fold=fold)) for fold in (0, 1))
    if first != second:
        cause = "occurs twice" if first < second else "does not occur"
        refuse(
            path,
            f"{shown_moment(moment)} {cause} in {zone.key}, because the clocks change. Give it its offset from UTC.",
        )
    return moment.replace(tzinfo=zone)
