"""Dates and times in a request, and positions that may be given as one."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from itertools import groupby
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, TypeAdapter, ValidatorFunctionWrapHandler, WrapValidator

from solver.schema.fields import LARGEST, Count, Name, Ordinal, Path, Strict, quoted, refuse
from solver.schema.zones import zone_named

# Python would also take 20310506, which is more likely a number in quotes.
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d.{0,30})?", re.ASCII)
# Time is counted in whole microseconds, so that a launch at the very start of a break is seen as one.
TICK = timedelta(microseconds=1)
_HOUR = timedelta(hours=1) // TICK
FIRST_YEAR, LAST_YEAR = 1900, 9000
_EXAMPLE = "2031-05-06T06:00 or 2031-05-06T06:00+02:00"


def _read(value: object) -> date:
    if isinstance(value, date):
        return value
    if not (isinstance(value, str) and (found := _ISO.fullmatch(value.upper()))):
        refuse((), f"{quoted(value)} is not a date and time. Write both, as in {_EXAMPLE}.")
    try:
        return (datetime if found["time"] else date).fromisoformat(found[0])
    except ValueError as error:
        refuse((), f"{quoted(value)} is not a date and time: {error}.")


def _moment(value: object, _: ValidatorFunctionWrapHandler) -> datetime:
    if not isinstance(moment := _read(value), datetime):
        refuse((), f"{moment} has no time of day. Write it as in {_EXAMPLE}.")
    return moment


def read_day(value: object) -> date:
    is_date = _ISO.fullmatch(value) and len(value) == 10 if isinstance(value, str) else type(value) is date
    if not is_date or not FIRST_YEAR <= (day := _read(value)).year <= LAST_YEAR:
        refuse((), f"{quoted(value)} is not a date from {FIRST_YEAR} to {LAST_YEAR}. Write it as in 2031-05-06.")
    return day


def _number_or_moment(number: TypeAdapter[int]) -> WrapValidator:
    """Not a union, which would report each alternative's failure."""

    def read(value: object, _: ValidatorFunctionWrapHandler) -> int | date:
        if type(value) is int and 0 < value <= LARGEST:
            return value  # The usual case, thousands of times over.
        if isinstance(value, str) and (moment := _moment_in(value[:100])):
            return moment
        return value if isinstance(value, date) else number.validate_python(value)

    return WrapValidator(read)


@lru_cache(1024)
def _moment_in(text: str) -> date | None:
    return _read(text) if re.search("[-:/]", text[1:]) else None


def is_zone(name: str) -> bool:
    try:
        return bool(zone_named(name))
    except (LookupError, ValueError, OSError):
        return False


def _known_zone(name: str) -> str:
    if not is_zone(name):
        refuse((), f"There is no time zone {quoted(name)}. Use a name such as Europe/Berlin.")
    return name


Moment = Annotated[datetime, WrapValidator(_moment)]
Day = Annotated[date, WrapValidator(lambda value, _: read_day(value))]
# A date alone stands for its whole day.
When = Annotated[datetime | date, WrapValidator(lambda value, _: _read(value))]
Position = Annotated[Ordinal | datetime | date, _number_or_moment(TypeAdapter(Ordinal))]
PositionFromZero = Annotated[Count | datetime | date, _number_or_moment(TypeAdapter(Count))]  # 0 is before the first
TimeZone = Annotated[Name, AfterValidator(_known_zone)]
TimeUnit = Literal["s", "min", "h"]


class Break(Strict):
    """The whole line stands still. Breaks may overlap."""

    start: Moment = Field(description="A unit that falls due at this time is launched at the end.")
    end: Moment = Field(description="When the line goes on.")


def ticks_of(moment: datetime) -> int:
    """Since the year 1. By subtraction, because converting 9999-12-31, an ERP's way to say "never", could overflow."""
    return (moment.replace(tzinfo=None) - datetime.min - (moment.utcoffset() or timedelta())) // TICK


def moment_of(ticks: int, zone: tzinfo | None) -> datetime:
    """With the offset that the zone has then, or with none where there is no zone."""
    moment = datetime.min + ticks * TICK
    if zone is None:
        return moment
    local = moment.replace(tzinfo=UTC).astimezone(zone)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


def moments_of(times: Iterable[int], zone: tzinfo | None) -> Iterator[datetime]:
    """The same for many. The zone is asked only about each hour's ends, unless the clocks change within it."""
    for hour, own in groupby(times, lambda ticks: ticks - ticks % _HOUR):
        first, last = moment_of(hour, zone), moment_of(hour + _HOUR - 1, zone)
        if first.tzinfo == last.tzinfo:
            yield from (first + timedelta(0, 0, ticks - hour) for ticks in own)
        else:
            yield from (moment_of(ticks, zone) for ticks in own)


def in_zone(moment: datetime, zone: tzinfo, path: Path) -> datetime:
    """A local time as a moment. One that the change of the clocks skips or repeats is refused at `path`."""
    first, second = (ticks_of(moment.replace(tzinfo=zone, fold=fold)) for fold in (0, 1))
    if first != second:
        cause = "occurs twice" if first < second else "does not occur"
        refuse(
            path, f"{shown_moment(moment)} {cause} in {zone}, because the clocks change. Give it its offset from UTC."
        )
    return moment.replace(tzinfo=zone)


def shown_moment(moment: date) -> str:
    if not isinstance(moment, datetime):
        return moment.isoformat()
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def shown_position(position: int | date) -> str:
    return f"position {position}" if isinstance(position, int) else shown_moment(position)
