"""One process of the worker's pool. It solves one job at a time."""

import contextlib
import os
import signal
from ctypes import c_bool
from functools import partial

from billiard import current_process

from app.connections import Connections
from app.settings import Settings
from app.store.database import UNAVAILABLE
from app.sweeper import Sweeper
from worker.attempt import run_job
from worker.sharing import Cores


class PoolProcess:
    """Created after the fork. `shutting_down` is shared with the parent, who sets it."""

    def __init__(self, settings: Settings, name: str, shutting_down: c_bool, cores: Cores) -> None:
        self._connections, self._name, self._shutting_down = Connections(settings), name, shutting_down
        self._cores, self._slot = cores, current_process().index % settings.worker_concurrency
        self._parent = os.getppid()
        self._terminated = False
        self._sweeper = Sweeper(self._connections, name)
        self._sweeper.start()

    def solve(self, job_id: str) -> None:
        # Set for each job, because the pool installs its own handlers after this object is made.
        usual = signal.signal(signal.SIGTERM, self._terminate)
        try:
            run_job(self._connections, job_id, self._leaving, partial(self._cores.share, self._slot))
        finally:
            self._cores.release(self._slot)
            signal.signal(signal.SIGTERM, usual)
        if self._terminated and not self._shutting_down.value:
            signal.raise_signal(signal.SIGTERM)

    def close(self) -> None:
        self._sweeper.stop()
        if self._shutting_down.value:
            with contextlib.suppress(*UNAVAILABLE):
                self._connections.changes.forget_worker(self._name)

    def _leaving(self) -> bool:
        return self._terminated or self._shutting_down.value or os.getppid() != self._parent

    def _terminate(self, *_: object) -> None:
        """A service manager signals the whole process group. The job is handed back before this process goes."""
        self._terminated = True
