"""Puts right whatever a fault has left behind. It runs in every API and worker process."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from app.queue.connections import Connections
from app.store.database import cause_of
from app.store.outages import UNAVAILABLE

PERIOD = 1.0
# A message may be this long on its way before it can be thought lost.
GRACE = 2.0
PURGE_PERIOD = 60.0

log = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, connections: Connections, report: Callable[[], None] = lambda: None) -> None:
        """In a worker, `report` says that it is alive."""
        self._connections, self._report = connections, report
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._loop, name="taktline-sweeper", daemon=True)
        self._away, self._was_short = False, 0
        self._trust_leases_from, self._purge_at = 0.0, dict[str, float]()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(2)

    def _loop(self) -> None:
        while not self._stopping.is_set():
            try:
                self._sweep()
                self._away = False
            except UNAVAILABLE as error:
                if not self._away:
                    log.warning("The database is away: %s", cause_of(error))
                # No worker could renew its lease either. Give them time to, before presuming them dead.
                self._trust_leases_from = time.monotonic() + PERIOD + self._connections.settings.lease_seconds / 2
                self._away = True
            except Exception:
                log.exception("A sweep failed.")
            self._stopping.wait(PERIOD)

    def _sweep(self) -> None:
        self._report()
        if time.monotonic() >= self._trust_leases_from:
            self._recover_lost_workers()
        self._replace_lost_messages()
        self._remove_what_is_old()

    def _recover_lost_workers(self) -> None:
        connections = self._connections
        lost = connections.changes.expire_leases(connections.settings.max_attempts)
        for job_id, status in lost.items():
            log.warning("The job's worker was lost.", extra={"job_id": job_id, "status": status})
        connections.broker.publish([job_id for job_id, status in lost.items() if status == "queued"])

    def _replace_lost_messages(self) -> None:
        """Publish only as many as the broker is short of, so that a queue which is merely long never grows."""
        connections = self._connections
        depth = connections.broker.depth() if connections.queries.queued() else None
        short = 0 if depth is None else connections.queries.queued() - depth
        # A job between its delivery and its claim looks lost too, but not on two sweeps running.
        missing, self._was_short = min(short, self._was_short), short
        if missing > 0:
            job_ids = connections.changes.take_for_publishing(missing, GRACE)
            connections.broker.publish(job_ids)
            for job_id in job_ids:
                log.info("Published the job again.", extra={"job_id": job_id})

    def _remove_what_is_old(self) -> None:
        connections = self._connections
        purges = (
            ("jobs", connections.settings.retention_days, connections.changes.purge),
            ("events", connections.settings.event_retention_days, connections.lines.purge_events),
        )
        for what, days, purge in purges:
            if days is None or time.monotonic() < self._purge_at.get(what, 0.0):
                continue
            age = timedelta(days=min(days, 36_500))
            if count := purge(age):
                log.info("Removed old %s.", what, extra={"count": count})
            else:
                self._purge_at[what] = time.monotonic() + min(PURGE_PERIOD, age.total_seconds())
