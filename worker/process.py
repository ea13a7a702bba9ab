"""One process of the worker's pool. It solves one job at a time."""

import contextlib
import logging
import os
import signal
from ctypes import c_bool
from functools import partial

from billiard import current_process

from app.queue.connections import Connections
from app.queue.sweeper import Sweeper
from app.setup.settings import Settings
from app.store.changes import Claim
from app.store.database import cause_of
from app.store.outages import UNAVAILABLE
from worker.attempt import Attempt
from worker.fitness import Fitness
from worker.sharing import Cores

log = logging.getLogger(__name__)


class PoolProcess:
    """Created after the fork. `shutting_down` is shared with the parent, who sets it."""

    def __init__(self, settings: Settings, name: str, shutting_down: c_bool, cores: Cores) -> None:
        self._connections, self._name, self._shutting_down = Connections(settings), name, shutting_down
        self._cores, self._slot = cores, current_process().index % settings.worker_concurrency
        self._parent = os.getppid()
        self._terminated = False
        self._fitness = Fitness(self._connections)
        self._sweeper = Sweeper(self._connections, self._report)
        self._sweeper.start()

    def take_job(self) -> None:
        # Set for each job, because the pool installs its own handlers after this object is made.
        usual = signal.signal(signal.SIGTERM, self._terminate)
        try:
            if claim := self._claim():
                self._fitness.is_busy = True
                Attempt(self._connections, claim, self._leaving, partial(self._cores.share, self._slot)).run()
        finally:
            self._fitness.is_busy = False
            self._cores.release(self._slot)
            signal.signal(signal.SIGTERM, usual)
        if self._terminated and not self._shutting_down.value:
            signal.raise_signal(signal.SIGTERM)

    def close(self) -> None:
        self._sweeper.stop()
        if self._shutting_down.value:
            with contextlib.suppress(*UNAVAILABLE):
                self._connections.changes.forget_worker(self._name)

    def _claim(self) -> Claim | None:
        """If none can be claimed now, the sweeper publishes another message."""
        if self._leaving():
            return None
        try:
            claim = self._connections.changes.claim(self._connections.settings.lease_seconds)
        except UNAVAILABLE as error:
            log.warning("The database is away: %s", cause_of(error))
        except Exception as error:
            log.exception("Claiming a job failed.")
            self._fitness.took_job(f"it fails to claim a job: {cause_of(error)[:300]}")
        else:
            self._fitness.took_job()
            return claim
        return None

    def _report(self) -> None:
        self._connections.changes.report_worker(self._name, self._fitness.problem())

    def _leaving(self) -> bool:
        return self._terminated or self._shutting_down.value or os.getppid() != self._parent

    def _terminate(self, *_: object) -> None:
        """A service manager signals the whole process group. The job is handed back before this process goes."""
        self._terminated = True
