"""A saved line's calendar: its shifts, breaks and stops. Times on the line are in ticks, as `ticks_of` gives them."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, ValidationError

from app.bodies.line_requests import NEEDS_ZONE
from app.errors import InvalidInputError, Location
from app.store.line_records import StopRow
from solver.clock import Clock
from solver.plant.line import Plant
from solver.schema.moments import (
    FIRST_YEAR,
    LAST_YEAR,
    Break,
    Moment,
    TimeUnit,
    in_zone,
    moment_of,
    shown_moment,
    ticks_of,
)
from solver.schema.shifts import ONE_DAY, Closed, Shift
from solver.schema.zones import zone_named

NEVER = 2**62


class Calendar(BaseModel):
    """It has the fields of an instance that a `Clock` reads. The line's stops are among its `breaks`."""

    model_config = ConfigDict(frozen=True)

    launch_interval: float | None = None
    time_unit: TimeUnit | None = None
    time_zone: str | None = None
    breaks: list[Break] = []
    shifts: list[Shift] = []
    closed: Closed = []
    start_time: Moment | None = None
    units: int = 1
    repeats: int = 1

    @classmethod
    def of(cls, plant: Plant) -> "Calendar":
        names = cls.model_fields.keys() & Plant.model_fields.keys()
        return cls.model_construct(**{name: getattr(plant, name) for name in names})

    def with_stops(self, stops: Iterable[StopRow]) -> Self:
        pauses = [Break.model_construct(start=self.moment(one.start), end=self.moment(one.end)) for one in stops]
        return self.model_copy(update={"breaks": self.breaks + pauses}) if pauses else self

    def __getstate__(self) -> dict[Any, Any]:
        """Without what it has cached, since another thread may be adding to that."""
        return super().__getstate__() | {"__dict__": {name: getattr(self, name) for name in type(self).model_fields}}

    @property
    def zone(self) -> ZoneInfo | None:
        return zone_named(self.time_zone) if self.time_zone else None

    def now(self) -> int:
        """The next whole second. Without a time zone, the plant's clock is this machine's."""
        return ticks_of(datetime.now(self.zone).replace(microsecond=0) + timedelta(seconds=1))

    def moment(self, ticks: int) -> datetime:
        return moment_of(ticks, self.zone)

    def shown(self, ticks: int) -> str:
        return shown_moment(self.moment(ticks))

    def ticks(self, moment: datetime) -> int:
        """Takes a time that has been through `check`."""
        return ticks_of(moment if moment.tzinfo else moment.replace(tzinfo=self.zone))

    def opens(self, when: date) -> int:
        """The first tick of a time or a production day."""
        return self.ticks(when) if isinstance(when, datetime) else self._days.day_start(when)

    def closes(self, when: date) -> int:
        """The last tick of a time or a production day."""
        if isinstance(when, datetime):
            return self.ticks(when)
        return NEVER if when == date.max else self._days.day_start(when + ONE_DAY) - 1

    def check(self, moment: object, location: Location) -> None:
        """Refuses a time that does not name one moment on this line."""
        if not isinstance(moment, datetime):
            return
        if moment.tzinfo and not self.zone:
            raise InvalidInputError.at(location, f"{shown_moment(moment)} {NEEDS_ZONE}")
        if self.zone and not moment.tzinfo:
            try:
                in_zone(moment, self.zone, ())
            except ValidationError as error:
                raise InvalidInputError.from_validation(error, location) from None

    def checked_ticks(self, moment: datetime, location: Location) -> int:
        """Takes a time at which something happens on the line, and so cannot be an ERP's "never"."""
        if not FIRST_YEAR < moment.year < LAST_YEAR:
            raise InvalidInputError.at(location, f"The year must be between {FIRST_YEAR} and {LAST_YEAR}.")
        self.check(moment, location)
        return self.ticks(moment)

    def starting(self, start: int) -> Self:
        """The calendar with this `start_time`, and without the breaks that are over by then."""
        breaks = [pause for pause in self.breaks if self.ticks(pause.end) > start]
        return self.model_copy(update={"start_time": self.moment(start), "breaks": breaks})

    def clock(self, start: int, most: int | None = None) -> Clock:
        """Position 1 is launched at the first working moment from `start`. It can look up times of `most` positions."""
        return Clock(self.model_copy(update={"start_time": self.moment(start)}), most)

    def takt_after(self, launch: int) -> int | None:
        """When the unit after one that was launched then is due. None if no shift is left."""
        return next(iter(self.clock(launch).times(1, 1)), None)

    @cached_property
    def _days(self) -> Clock:
        """Knows when each production day begins, which depends on no start and no break."""
        start = datetime.combine(date.today(), time(12), self.zone)
        return Clock(self.model_copy(update={"start_time": start, "breaks": []}))
