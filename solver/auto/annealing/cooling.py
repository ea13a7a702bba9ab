"""One cooling, and how long it lasts."""

import math
import time
from dataclasses import dataclass

MOVE_WORK = 30
# The share of tried moves that should go uphill, at the start and at the end of a cooling.
HOT, COLD = 0.012, 5e-5


@dataclass(frozen=True)
class Cooling:
    """A cooling ends after `work`, or when the clock passes `until`, whichever comes first.

    The clock has no say before `hurry_from`, so up to then the same request takes the same path.
    """

    work: float
    hurry_from: float
    until: float
    moves: int | None = None
    by_work: bool = True  # If not, `work` is only what the time is expected to allow.
    hot: float | None = None
    cold: float = COLD
    reheat: float | None = None  # The first temperature of a cooling that builds on its sequence, and is no restart.

    @property
    def likely_work(self) -> float:
        return min(self.work, MOVE_WORK * (self.moves or math.inf))


class Pace:
    """How far a cooling has come, from 0 to 1."""

    def __init__(self, cooling: Cooling) -> None:
        self._cooling, self._clock = cooling, time.perf_counter()
        self._work = self._moves = self.progress = 0.0

    def advance(self, work: float, moves: int) -> None:
        cooling = self._cooling
        self._work, self._moves = self._work + work, self._moves + moves
        before, self._clock = max(self._clock, cooling.hurry_from), time.perf_counter()
        # The clock spreads what is left of the cooling over the time that is left.
        hurried = (1 - self.progress) * max(0.0, self._clock - before) / max(1e-9, cooling.until - before)
        by_work = self._work / cooling.work if cooling.by_work else 0.0
        by_moves = self._moves / cooling.moves if cooling.moves else 0.0
        self.progress = max(self.progress + hurried, by_work, by_moves)
