"""The caller's window on a running solve."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.schema.result import Result


@dataclass(frozen=True)
class Progress:
    """The best sequence's cost at planning times, and the bound on it, after `runtime` seconds."""

    runtime: float
    cost: float
    lower_bound: float | None
    feasible: bool


class Monitor:
    """Reports one solve's progress and stops it. Every method may be called from any thread.

    `on_progress` is called from the solver's threads whenever the best sequence or the bound improves.
    """

    def __init__(self, on_progress: Callable[[Progress], None] | None = None) -> None:
        self._on_progress = on_progress
        self._stopped = False
        self._most_threads: int | None = None
        self._progress: Progress | None = None
        self._describe: Callable[[], Result] | None = None

    def stop(self) -> None:
        """Ask the solver to return its best sequence now. Safe in a signal handler."""
        self._stopped = True

    def limit_threads(self, count: int) -> None:
        """From now on `auto` keeps at most this many threads busy, so that it can share the cores with other work."""
        self._most_threads = max(1, count)

    @property
    def stopped(self) -> bool:
        return self._stopped

    @property
    def progress(self) -> Progress | None:
        """None until there is a sequence."""
        return self._progress

    def best(self) -> Result | None:
        """The best sequence so far, with a shortened simulation."""
        return self._describe() if self._describe else None

    def _report(self, progress: Progress, describe: Callable[[], Result]) -> None:
        self._describe, self._progress = describe, progress
        if self._on_progress:
            self._on_progress(progress)
