"""A buffer's units as the compiled loops read them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints, turns
from solver.buffer.loop import Contents
from solver.request.buffer import Buffer


@dataclass(frozen=True)
class Released:
    """Where a release has the units that are still to go. Places count units from the next launch, which is 0."""

    places: Mapping[str, Sequence[int]]  # by name, ascending
    last: int  # for a unit that it lacks
    cost: float  # of each place that a unit goes from its own
    tolerance: int = 0


class Numbered:
    """The units in the order of `Buffer.units`, less an arriving one that no lane has room for."""

    def __init__(self, buffer: Buffer, kinds: Mapping[str, int], released: Released) -> None:
        self._buffer, self._released = buffer, released
        singles = [*buffer.store, *[buffer.arriving or ""] * self._has_room()]
        groups = [*buffer.lanes, *([name] for name in singles)]
        self.names = [name for group in groups for name in group]
        self._lane = np.repeat(np.arange(len(groups), dtype=np.int32), [len(group) for group in groups])
        self._kind = np.array([kinds[name] for name in self.names], np.int32)
        counts = Counter(self.names)
        first_slot = dict(zip(counts, np.cumsum([0, *counts.values()]).tolist(), strict=False))
        self._order = np.array([first_slot[name] for name in self.names], np.int32)
        places = (
            [*released.places.get(name, ())[:count], *[released.last] * count][:count] for name, count in counts.items()
        )
        self._place = np.array([place for own in places for place in own], np.float64)
        listed = {name: at for at, name in enumerate(kinds)}
        by_place = np.lexsort((np.array([listed[name] for name in counts.elements()]), self._place))
        self._rank = np.argsort(by_place)  # of each slot
        self._tails = np.cumsum([len(lane) for lane in buffer.lanes]) - 1

    def _has_room(self) -> bool:
        return bool(self._buffer.arriving and (self._buffer.open_lanes or not self._buffer.lanes))

    def contents(self, tie: float) -> Contents:
        """`tie` is a cost that is too small to matter."""
        buffer, released, count = self._buffer, self._released, len(self.names)
        opens = np.zeros(count, bool)
        must_queue = self._has_room() and buffer.lanes and all(buffer.lanes[lane] for lane in buffer.open_lanes)
        opens[self._tails[buffer.open_lanes] if must_queue else []] = True
        ends = self._place - released.tolerance, self._place + released.tolerance
        slots = np.column_stack((*ends, np.full(count, released.cost))).ravel()
        pull = self._rank.astype(np.float64) * (-tie / max(1, count))
        return Contents(self._kind, self._lane, self._order, opens, count - 1 if must_queue else -1, slots, pull)

    def as_released(self) -> Ints:
        """The units by their places. Of one order, those nearest to a head come first."""
        by_depth = np.argsort(turns(self._lane), kind="stable").astype(np.int32)
        return by_depth[np.argsort(self._rank[self.slots_of(by_depth)])]

    def slots_of(self, units: Ints) -> Ints:
        """For units that go in this order."""
        return self._order[units] + turns(self._order[units])

    def lane_of(self, unit: int, put: int | None) -> int | None:
        """From 1, or None for the store."""
        if self._lane[unit] < len(self._buffer.lanes):
            return int(self._lane[unit]) + 1
        return put if self._has_room() and unit == len(self.names) - 1 else None

    def lane_to_enter(self, going: Ints) -> int | None:
        """For the arriving unit, from 1, where these units go in this order.

        Of the lanes that are cleared before its turn it takes the last, which keeps the others for more urgent units.
        If it cannot go, it takes a lane that is blocked already, or else the one that is cleared last.
        """
        buffer, count = self._buffer, len(self.names)
        if not (self._has_room() and buffer.lanes):
            return None
        turn = np.full(count, count)
        turn[going] = np.arange(len(going))
        cleared = {lane: turn[self._tails[lane]] if buffer.lanes[lane] else -1 for lane in buffer.open_lanes}
        return 1 + max((lane for lane in cleared if cleared[lane] <= turn[-1]), key=cleared.__getitem__)
