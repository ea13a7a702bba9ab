"""Whether a pool process that is alive could also take a job."""

import time

from app.queue.connections import Connections

# A free slot takes a queued job within moments, and the sweeper replaces a lost message within four seconds.
PATIENCE = 10.0


class Fitness:
    def __init__(self, connections: Connections) -> None:
        self._connections, self.is_busy = connections, False
        self._failure: str | None = None
        self._waiting_since: float | None = None

    def took_job(self, failure: str | None = None) -> None:
        """Or failed to, for this reason."""
        self._failure = failure
        self._waiting_since = self._waiting_since if failure else None

    def problem(self) -> str | None:
        """To be asked about once a second."""
        if self._connections.broker.depth() is None:
            self._waiting_since = None
            return "it cannot reach the broker."
        if self.is_busy or not self._connections.queries.queued():
            self._waiting_since = None
            return None
        self._waiting_since = self._waiting_since or time.monotonic()
        if self._failure or time.monotonic() < self._waiting_since + PATIENCE:
            return self._failure
        return "it has a free slot, but no queued job reaches it. See its log, and restart it."
