"""The line's one unit of time, and every figure in it."""

import math
import statistics
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta

from app.errors import InvalidInputError
from app.formats.reading.cells.sheet import file_error
from app.formats.reading.cells.units import SECONDS, TIME_UNITS, Measure, Unit, converted, no_unit_of_time, unit_named
from app.formats.reading.draft import Draft, StationEntry

# A figure without a unit is in that of its neighbours, unless that puts it this far from them.
LEAST_RATIO, MOST_RATIO = 0.1, 3


class Scale:
    """The unit is `time_unit`, or else the takt's, or else the one that the times make likely for the takt."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._speed: Measure | None = draft.settings.get("conveyor_speed")
        takt = _as_time(draft.settings.get("launch_interval"))
        if self._speed and self._speed.unit and self._speed.unit.kind != "speed":
            raise _refusal(self._speed, f"The conveyor speed is in {self._speed.unit.name}. Give it as in m/min.")
        given = unit_named(draft.settings.get("time_unit") or "") or (takt and takt.unit)
        self.unit = (given if given in TIME_UNITS else SECONDS) if given else self._inferred(takt)
        self.takt: float | None = None
        self.takt = converted(takt.value, self.factor(takt.unit)) if takt else None
        lengths = (station.fields.get("length") for station in draft.stations.values())
        distances = [one.unit for one in lengths if one and one.unit and one.unit.kind == "distance"]
        by_speed = self._speed and self._speed.unit
        self._metres = distances[0].size if distances else by_speed.size if by_speed else 1.0  # in a unit of length

    def factor(self, unit: Unit | None) -> float:
        """For a time."""
        if unit and unit.kind == "takt":
            return unit.size * (self.takt or 1)
        return unit.size / self.unit.size if unit and self.unit else 1

    @property
    def speed(self) -> float:
        if not (self._speed and self._speed.unit and self._speed.unit.per):
            return self._speed.value if self._speed else 1
        return converted(self._speed.value, self._speed.unit.size / self._metres / self.factor(self._speed.unit.per))

    def length(self, station: StationEntry) -> float:
        length: Measure = station.fields["length"]
        unit = length.unit or self._unit_of_bare(length.value, station)
        if unit is None:
            return length.value
        if unit.kind in ("time", "takt"):
            return converted(length.value, self.factor(unit) * self.speed)
        if unit.kind != "distance":
            raise _refusal(length, f"A length cannot be in {unit.name}. Give it as a time, a distance or in takts.")
        if self._speed is None:
            cause = f"The lengths are in {unit.name}, and no speed turns them into times."
            error = file_error("file", f"{cause} Add a row such as `conveyor speed ({unit.name}/min), 6`.")
            raise error.needing("conveyor_speed")
        return converted(length.value, unit.size / self._metres)

    def cost(self, cost: Measure) -> float:
        return converted(cost.value, 1 / self.factor(cost.unit.per)) if cost.unit and cost.unit.per else cost.value

    def position(self, since_start: Measure, *, is_earliest: bool) -> int | str:
        """Of a time from the first launch: on the clock if there is one, and else in working time."""
        time, start = (
            converted(since_start.value, self.factor(since_start.unit)),
            self._draft.settings.get("start_time"),
        )
        if start and self.unit:
            with suppress(ValueError, OverflowError):
                return (datetime.fromisoformat(start) + timedelta(seconds=time * self.unit.size)).isoformat()
        if not self.takt or (since_start.unit and since_start.unit.name == "days"):
            cause = "A time from the first launch needs a launch interval, and one in days a `start time` too."
            raise _refusal(since_start, cause)
        return 1 + (math.ceil if is_earliest else math.floor)(round(time / self.takt, 9))

    def _unit_of_bare(self, length: float, station: StationEntry) -> Unit | None:
        """A length under `Frame (min)` may be in minutes, or in the takt's seconds."""
        own = station.column and station.column.unit
        if self._speed or not (own and own.kind == "time" and self.takt and length > 0):
            return None
        return min((None, own), key=lambda unit: abs(math.log(length * self.factor(unit) / (self.takt or 1))))

    def _inferred(self, takt: Measure | None) -> Unit | None:
        times = list(self._with_units())
        if not times:
            return (
                self._speed.unit.per
                if self._speed and self._speed.unit and self._speed.unit.per in TIME_UNITS
                else None
            )
        usual = statistics.mode(unit if unit in TIME_UNITS else SECONDS for _, unit in times)
        if takt is None or takt.value <= 0:
            return usual
        seconds = statistics.median(value * unit.size for value, unit in times)
        if LEAST_RATIO <= seconds / usual.size / takt.value <= MOST_RATIO:
            return usual
        likely = min(TIME_UNITS, key=lambda unit: abs(math.log(seconds / unit.size / takt.value)))
        if likely != usual:
            self._draft.warnings.append(
                f"The launch interval of {takt.value:g} has no unit. It was taken to be in {likely.name}, which fits "
                f"the figures in {usual.name}. Write `takt ({likely.name})` to make sure."
            )
        return likely

    def _with_units(self) -> Iterable[tuple[float, Unit]]:
        draft, speed = self._draft, self._speed
        for model in list(draft.models.values())[:100]:
            yield from (
                (time.mean, time.unit)
                for time in model.times.values()
                if time.mean and time.unit and time.unit.kind == "time"
            )
        for length in (station.fields.get("length") for station in draft.stations.values()):
            if not length or length.value <= 0:
                continue
            if length.unit and length.unit.kind == "time":
                yield length.value, length.unit
            elif (
                speed
                and speed.value > 0
                and speed.unit
                and speed.unit.per
                and not (length.unit and length.unit.kind != "distance")
            ):
                yield length.value * (length.unit or speed.unit).size / speed.unit.size / speed.value, speed.unit.per


def _as_time(takt: Measure | None) -> Measure | None:
    """60 units an hour is a takt of 60 s."""
    if takt is None or takt.unit is None or takt.unit.kind == "time":
        return takt
    if takt.unit.kind == "rate" and takt.unit.per and takt.value > 0:
        return Measure(converted(takt.unit.per.size, 1 / takt.value), SECONDS, takt.cell)
    raise _refusal(takt, no_unit_of_time("The launch interval", takt.unit))


def _refusal(measure: Measure, message: str) -> InvalidInputError:
    return measure.cell.error(message) if measure.cell else file_error("file", message)
