"""How a production day kept to its plan."""

from collections import defaultdict
from datetime import date

from app.bodies.line_replies import Adherence
from app.lines.stored import AsReleased
from app.store.line_queries import LineReader


def adherence_of(rows: LineReader, day: date) -> Adherence:
    """Against the last release before the day's first launch was reported, or the latest if none has been."""
    launches = rows.launch_page(day, (0, 0), None)
    release = rows.release_before(min((launch.reported for launch in launches), default=rows.row.version + 1))
    planned = AsReleased.of(rows.record_of(release)).days.get(day, []) if release else []
    return Adherence(
        day=day,
        release=release and release.number,
        planned=len(planned),
        launched=len(launches),
        in_sequence=most_in_sequence(planned, [launch.order for launch in launches]),
    )


def most_in_sequence(planned: list[str], launched: list[str]) -> int:
    """The length of their longest common subsequence, since one unit of an order is as good as another.

    This is the bit-parallel form of the usual table: `row` has a 0 at each planned place where that length rises.
    """
    places: dict[str, int] = defaultdict(int)
    for place, order in enumerate(planned):
        places[order] |= 1 << place
    row = every = (1 << len(planned)) - 1
    for order in launched:
        if matches := row & places.get(order, 0):
            row = ((row + matches) | (row - matches)) & every
    return len(planned) - row.bit_count()
