"""A worker's cores, shared between the jobs that it runs at once."""

from ctypes import c_double
from multiprocessing.sharedctypes import RawArray
from time import monotonic

# A process that was killed stops saying that it is busy, so its cores come free by themselves.
SILENCE = 0.5


class Cores:
    """Made before the fork. Each pool process has a slot, where it notes when it was last busy."""

    def __init__(self, cores: int, slots: int) -> None:
        self._cores, self._busy_at = cores, RawArray(c_double, [-SILENCE] * slots)

    def share(self, slot: int) -> int:
        """How many threads this slot's job may use now. Call it several times a second."""
        self._busy_at[slot] = now = monotonic()
        busy = [index for index, seen in enumerate(self._busy_at) if now - seen < SILENCE]
        each, left_over = divmod(self._cores, len(busy))
        return max(1, each + (busy.index(slot) < left_over))

    def release(self, slot: int) -> None:
        self._busy_at[slot] = -SILENCE
