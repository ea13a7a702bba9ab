"""When the next units are expected."""

from app.planning.timing import Timing, timing_of
from app.store.line_queries import LineReader
from app.store.line_records import ReleaseRow
from solver.clock import Slot
from solver.schema.moments import ticks_of


def start_of(release: ReleaseRow) -> tuple[Timing, int]:
    """The clock that it was planned with, and its start in ticks."""
    timing = timing_of(release.clock)
    assert timing.start_time
    return timing, timing.ticks(timing.start_time)


def anchor(line: LineReader, release: ReleaseRow) -> tuple[int, int]:
    """A time in ticks, and how many paces of working time after it the next unit is launched."""
    for launch in line.last_launches(1):
        if launch.reported > release.planned:
            return launch.at, 1
    return start_of(release)[1], 0


def expected_slots(line: LineReader, count: int) -> list[Slot]:
    """Of the first units that are still to launch, by the release's clock. Fewer if its shifts end before."""
    if not line.release:
        return []
    since, lead = anchor(line, line.release)
    return timing_of(line.release.clock).clock(since).slots(count, lead)


def next_launch(line: LineReader) -> int | None:
    """When the next launch is due by the line's own clock, or now if that has passed. None if no shift is left."""
    timing, last = timing_of(line.saved.instance), line.last_launches(1)
    if not (line.release or last):
        return timing.now()
    since, lead = anchor(line, line.release) if line.release else (last[0].at, 1)
    return next((max(timing.now(), ticks_of(slot.at)) for slot in timing.clock(since).slots(1, lead)), None)
