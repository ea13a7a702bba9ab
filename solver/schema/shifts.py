"""A plant's shifts as a request writes them, and which of them a day has."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, time, timedelta
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import ConfigDict, Field, ValidatorFunctionWrapHandler, WithJsonSchema, WrapValidator, model_validator

from solver.schema.fields import Name, Ordinal, Strict, quoted, refuse
from solver.schema.moments import Day, read_day

MOST_SHIFTS, MOST_SHIFT_BREAKS, MOST_DATES = 100, 10, 2_000
ONE_DAY = timedelta(days=1)

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
_TIME_OF_DAY = r"^(([01]?[0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?|24:00(:00)?)$"


def _time_of_day(value: object, _: ValidatorFunctionWrapHandler) -> time:
    text = value.isoformat() if isinstance(value, time) else value
    if not (isinstance(text, str) and re.fullmatch(_TIME_OF_DAY, text)):
        refuse((), f"{quoted(value)} is not a local time of day. Write it as in 06:00.")
    hour, minute, *second = map(int, text.split(":"))
    return time(hour % 24, minute, sum(second))


def _weekday_or_date(value: object, _: ValidatorFunctionWrapHandler) -> object:
    if value in WEEKDAYS:
        return value
    if not isinstance(value, date) and not (isinstance(value, str) and value[:1].isdigit()):
        refuse((), f"{quoted(value)} is not a day. Write one of {', '.join(WEEKDAYS)}, or a date such as 2031-05-10.")
    return read_day(value)


TimeOfDay = Annotated[time, WrapValidator(_time_of_day), WithJsonSchema({"type": "string", "pattern": _TIME_OF_DAY})]


class ShiftBreak(Strict):
    """A break in every shift of its kind."""

    start: TimeOfDay = Field(description="Local time, such as 09:00.")
    end: TimeOfDay = Field(description="When the line goes on.")


class Shift(Strict):
    """Hours in which units are launched. A shift belongs to the production day on which it starts."""

    model_config = ConfigDict(serialize_by_alias=True)

    name: Name = Field(description="Such as `early`. Two shifts may share one, for hours that differ by day.")
    days: list[Annotated[Weekday | date, WrapValidator(_weekday_or_date)]] = Field(
        default_factory=lambda: list[Weekday | date](WEEKDAYS),
        min_length=1,
        max_length=MOST_DATES,
        fail_fast=True,
        description="Weekdays from `mon` to `sun`, and dates for an extra shift. Default: every day.",
    )
    start: TimeOfDay = Field(description="Local time, such as 06:00.")
    end: TimeOfDay = Field(description="Local time. At or before `start`, it is on the next day.")
    breaks: list[ShiftBreak] = Field(
        default_factory=list, max_length=MOST_SHIFT_BREAKS, fail_fast=True, description="Its breaks."
    )
    units: Ordinal | None = Field(
        None, description="How many units it builds, if that is fewer than the launch interval allows."
    )
    from_: Day | None = Field(None, alias="from", description="The first production day on which it runs.")
    until: Day | None = Field(None, description="The last production day on which it runs.")

    @model_validator(mode="after")
    def _has_a_day(self) -> Self:
        _refuse_reversed(self.from_, self.until)
        return self

    @model_validator(mode="after")
    def _has_room_for_its_breaks(self) -> Self:
        for index, (begin, end) in enumerate(self._pauses()):
            if end > self.hours[1]:
                pause = self.breaks[index]
                cause = f"The break from {pause.start:%H:%M} to {pause.end:%H:%M} is not within the shift"
                refuse(("breaks", index), f"{cause}, which runs from {self.start:%H:%M} to {self.end:%H:%M}.")
            if begin == end:
                refuse(("breaks", index, "end"), "The break ends when it starts.")
        if not self.working_hours():
            refuse(("breaks",), f"The breaks leave the shift {quoted(self.name)} no working time.")
        return self

    @property
    def hours(self) -> tuple[timedelta, timedelta]:
        """Its start and end, from the midnight that begins its production day."""
        begin = _between(time.min, self.start)
        return begin, begin + (_between(self.start, self.end) or ONE_DAY)

    def is_in_force(self, day: date) -> bool:
        return (self.from_ or day) <= day <= (self.until or day)

    def working_hours(self) -> list[tuple[timedelta, timedelta]]:
        """As `hours`, for the stretches between its breaks."""
        (begin, end), stretches = self.hours, []
        for pause, resume in [*sorted(self._pauses()), (end, end)]:
            if begin < pause:
                stretches.append((begin, pause))
            begin = max(begin, resume)
        return stretches

    def _pauses(self) -> list[tuple[timedelta, timedelta]]:
        starts = (self.hours[0] + _between(self.start, pause.start) for pause in self.breaks)
        return [(at, at + _between(pause.start, pause.end)) for at, pause in zip(starts, self.breaks, strict=True)]


class ClosedDays(Strict):
    """A range of closed days, with both ends included."""

    model_config = ConfigDict(serialize_by_alias=True)

    from_: Day = Field(alias="from", description="The first closed day.")
    until: Day = Field(description="The last closed day.")

    @model_validator(mode="after")
    def _has_a_day(self) -> Self:
        _refuse_reversed(self.from_, self.until)
        return self


def _refuse_reversed(first: date | None, last: date | None) -> None:
    if first and last and last < first:
        refuse(("until",), f"until ({last}) comes before from ({first}).")


def _day_or_range(value: object, _: ValidatorFunctionWrapHandler) -> date | ClosedDays:
    return ClosedDays.model_validate(value) if isinstance(value, dict | ClosedDays) else read_day(value)


Shifts = Annotated[list[Shift], Field(max_length=MOST_SHIFTS, fail_fast=True)]
_DayOrRange = Annotated[date | ClosedDays, WrapValidator(_day_or_range)]
Closed = Annotated[list[_DayOrRange], Field(max_length=MOST_DATES, fail_fast=True)]


@lru_cache(4_096)
def _between(earlier: time, later: time) -> timedelta:
    hours, minutes = later.hour - earlier.hour, later.minute - earlier.minute
    return timedelta(hours=hours, minutes=minutes, seconds=later.second - earlier.second) % ONE_DAY


class ShiftPattern:
    """Which shifts each day has, as their indices in the order of their starts."""

    def __init__(self, shifts: Sequence[Shift], closed: Sequence[date | ClosedDays]) -> None:
        self._shifts, self._hours = shifts, [shift.hours for shift in shifts]
        ranges = sorted((one, one) if isinstance(one, date) else (one.from_, one.until) for one in closed)
        self._closed_from = [first for first, _ in ranges]
        self._closed_until = list(accumulate((last for _, last in ranges), max))
        self._by_day: dict[Weekday | date, set[int]] = defaultdict(set)
        for index, shift in enumerate(shifts):
            for day in shift.days:
                self._by_day[day].add(index)

    @property
    def last_day(self) -> date:
        """After it there is no shift."""
        return max(
            day if isinstance(day, date) else self._shifts[index].until or date.max
            for day, indices in self._by_day.items()
            for index in indices
        )

    def on(self, day: date) -> list[int]:
        begun = bisect_right(self._closed_from, day)
        is_closed = begun and day <= self._closed_until[begun - 1]
        return self._in_force({*(() if is_closed else self._weekly(day)), *self._by_day.get(day, ())}, day)

    def _weekly(self, day: date) -> list[int]:
        """Those that the day has by its weekday, closed or not."""
        return self._in_force(self._by_day.get(WEEKDAYS[day.weekday()], set()), day)

    def _in_force(self, indices: set[int], day: date) -> list[int]:
        return sorted((at for at in indices if self._shifts[at].is_in_force(day)), key=self._hours.__getitem__)

    def refuse_overlaps(self) -> None:
        """Weekly shifts first meet in the week in which the later one comes into force."""
        firsts = {date.min, *(shift.from_ - ONE_DAY for shift in self._shifts if shift.from_)}
        for day in (first + number * ONE_DAY for first in sorted(firsts) for number in range(8)):
            self._refuse_overlap(day, self._weekly)
        dates = sorted(day for day in self._by_day if isinstance(day, date))
        for day in [*dates, *(day - ONE_DAY for day in dates)]:
            self._refuse_overlap(day, self.on)

    def _refuse_overlap(self, day: date, shifts_on: Callable[[date], list[int]]) -> None:
        shifts = [(index, timedelta()) for index in shifts_on(day)]
        shifts += [(index, ONE_DAY) for index in shifts_on(day + ONE_DAY)[:1]]
        for (first, _), (second, later) in pairwise(shifts):
            if self._hours[second][0] + later < self._hours[first][1]:
                one, other = (self._shifts[index] for index in (first, second))
                when = WEEKDAYS[(day + later).weekday()] if day.year == date.min.year else day + later
                refuse(
                    ("shifts", max(first, second)),
                    f"On {when} the shift {quoted(other.name)} starts at {other.start:%H:%M}, before "
                    f"{quoted(one.name)} ends at {one.end:%H:%M}. Shifts may not overlap.",
                )
