"""A saved line's clock, which has no start of its own."""

from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, ValidationError

from app.bodies.line_requests import NEEDS_ZONE
from app.errors import InvalidInputError, Location
from solver.clock import Clock, Slot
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
from solver.schema.shifts import Closed, Shift
from solver.schema.zones import zone_named


class Timing(BaseModel):
    """The fields of an instance that a `Clock` reads. A release's has its plan's `start_time`."""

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

    @property
    def zone(self) -> ZoneInfo | None:
        return zone_named(self.time_zone) if self.time_zone else None

    def now(self) -> int:
        """The next whole second, in ticks. Without a time zone, the plant's clock is this machine's."""
        return ticks_of(datetime.now(self.zone).replace(microsecond=0) + timedelta(seconds=1))

    def moment(self, ticks: int) -> datetime:
        return moment_of(ticks, self.zone)

    def ticks(self, moment: datetime) -> int:
        """Of a time that has been through `check`."""
        return ticks_of(moment if moment.tzinfo else moment.replace(tzinfo=self.zone))

    def check(self, moment: date | int | None, location: Location) -> None:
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
        """Of a time at which something is launched."""
        if not FIRST_YEAR < moment.year < LAST_YEAR:
            raise InvalidInputError.at(location, f"The year must be between {FIRST_YEAR} and {LAST_YEAR}.")
        self.check(moment, location)
        return self.ticks(moment)

    def clock(self, start: int, units: int = 1) -> Clock:
        return Clock(self.model_copy(update={"start_time": self.moment(start), "units": units}))

    def is_before(self, slot: Slot, until: date) -> bool:
        """A date alone is a production day."""
        return ticks_of(slot.at) < self.ticks(until) if isinstance(until, datetime) else slot.day < until

    def count_until(self, slots: list[Slot], last: date) -> int:
        """How many of the first slots are at or before a time, or on a production day or before it."""
        if isinstance(last, datetime):
            ticks = self.ticks(last)
            return sum(ticks_of(slot.at) <= ticks for slot in slots)
        return sum(slot.day <= last for slot in slots)


@lru_cache(64)
def timing_of(stored: str) -> Timing:
    """From the JSON of an instance, or of a release's clock."""
    return Timing.model_validate_json(stored)
