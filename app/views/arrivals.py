"""When units reach one station of a saved line, and the utility work that they leave there."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from app.lines.loading import load_line, load_setup
from app.lines.sequence import station_index, takts_to, utility_at
from app.planning.facts import Features
from app.planning.past import OPERATORS_REMEMBER
from app.planning.view import LineView
from app.store.line_queries import LineReader
from solver.clock import Slot

MOST_ON_THE_LINE = 2_000


class Arrival(NamedTuple):
    place: int | None  # its index among the coming units, or None if it has been launched
    order: str
    model: str
    features: Features
    slot: Slot | None  # when it is launched, or enters the station
    utility: float = 0.0


def load_for_station(rows: LineReader, station: str) -> LineView:
    """With the launches that are still on their way there, and those that its operator remembers."""
    plant = load_setup(rows).plant
    on_the_way = min(MOST_ON_THE_LINE, math.ceil(takts_to(plant, station_index(plant, station) + 1)))
    return load_line(rows, on_the_way + OPERATORS_REMEMBER)


def arrivals_at(line: LineView, station: str) -> Iterator[Arrival]:
    """Of the launched units that had not left the station at the last launch, and then of the coming ones."""
    plant, launches = line.setup.plant, line.past.launches
    index = station_index(plant, station)
    lead, last = takts_to(plant, index), line.coming[-1].position if line.coming else 0
    of_launches, of_positions = utility_at(line, index, last)
    first = max(0, len(launches) - math.ceil(takts_to(plant, index + 1)))
    for launch, utility in zip(launches[first:], of_launches[first:], strict=True):
        slot = next(iter(line.calendar.clock(launch.at).slots(1, lead)), None)
        yield Arrival(None, launch.order, launch.model, launch.features, slot, utility)
    slots = line.clock.slots(last, lead) if line.clock and last else []
    for at, unit in enumerate(line.coming):
        slot = slots[unit.position - 1] if unit.position <= len(slots) else None
        yield Arrival(at, unit.order.id, unit.order.model, unit.order.features, slot, of_positions[unit.position - 1])
