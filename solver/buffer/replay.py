"""A whole day behind a buffer, takt by takt."""

import random
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.buffer.day import Day
from solver.request.buffer import Buffer
from solver.schema.choice import Choice


class Shape(NamedTuple):
    lanes: int  # 0 for a store
    lane_length: int
    fill: int  # Before each takt, units arrive until it holds so many.


def after_rework(release: Sequence[str], share: float, delay: tuple[int, int], seed: int) -> list[str]:
    """The order in which the units arrive, if this share of them falls back by some number of places in `delay`."""
    draw = random.Random(seed)
    times = [at + (draw.randint(*delay) + 0.5 if draw.random() < share else 0) for at in range(len(release))]
    return [release[at] for at in sorted(range(len(release)), key=times.__getitem__)]


def distances(release: Sequence[str], sequence: Sequence[str | None]) -> list[int]:
    """For each unit: how many places it ends from its own. A name's k-th unit goes with its k-th mention."""
    places: dict[str, deque[int]] = defaultdict(deque)
    for place, name in enumerate(release):
        places[name].append(place)
    return [abs(at - places[name].popleft()) for at, name in enumerate(filter(None, sequence))]


def replay(day: Day, arrivals: Sequence[str], shape: Shape, seconds: float | None) -> Iterator[str | None]:
    """Each takt's unit, or None for a gap. Without `seconds`, it pulls the unit that was planned first."""
    lanes, store, coming = [list[str]() for _ in range(shape.lanes)], list[str](), deque(arrivals)
    lots, gone, room = day.problem.orders.lots, day.problem.orders.frozen_lots, day.problem.for_rules.room

    def ask(arriving: str | None) -> Choice:
        buffer = Buffer.model_construct(lanes=lanes, lane_length=shape.lane_length, store=store, arriving=arriving)
        choice = day.choose(gone, buffer, seconds)
        if arriving:
            (lanes[choice.put - 1] if choice.put else store).append(arriving)
        return choice

    for left in range(len(arrivals), 0, -1):
        name = None
        while not name:
            choice = None
            while coming and left - len(coming) < shape.fill:
                choice = ask(coming.popleft())
            choice = choice or ask(None)
            name, lane = choice.order, choice.lane
            if not (name or (choice.gap and len(gone) + left < room)):
                # The line cannot wait, so a unit goes that is not ready.
                name, lane = next(((one[0], at) for at, one in enumerate(lanes, 1) if one), None) or (store[0], None)
            if name:
                (lanes[lane - 1] if lane else store).remove(name)
            gone = np.concatenate((gone, lots.find([name])))
            yield name
