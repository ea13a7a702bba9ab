"""One attempt at one job."""

import json
import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from app.bodies.requests import JobRequest
from app.queue.connections import Connections
from app.store.changes import Claim
from app.store.outages import UNAVAILABLE
from app.store.records import Status
from app.wording.infeasibility import infeasibility
from solver import Monitor, Progress, Result, solve
from solver.orders.lots import Lots

CHECK_PERIOD = 0.1
SAVE_PERIOD = 1.0
FIRST_SAVE = 0.2

log = logging.getLogger(__name__)


class Attempt:
    def __init__(
        self, connections: Connections, claim: Claim, leaving: Callable[[], bool], threads: Callable[[], int]
    ) -> None:
        self._connections, self._claim, self._leaving = connections, claim, leaving
        self._monitor, self._threads = Monitor(), threads
        self._monitor.limit_threads(threads())
        self._solved = threading.Event()
        self._solver = ""
        self._saved: Progress | None = None
        self._log = logging.LoggerAdapter(log, {"job_id": claim.job_id, "attempt": claim.attempt})

    def run(self) -> None:
        self._log.info("Started the job.")
        changes, claim = self._connections.changes, self._claim
        threading.Thread(target=self._keep_watch, name="taktline-lease", daemon=True).start()
        try:
            result = self._solve()
        except Exception as error:
            self._log.exception("The solver failed.")
            cause = f"The solver failed: {type(error).__name__}: {error}"[:500]
            self._store(partial(changes.finish, claim, "failed", None, cause), None)
            return
        finally:
            self._solved.set()
        if self._monitor.stopped:
            # A cancelled job ends here, and a lost claim changes nothing.
            self._store(partial(changes.hand_back, claim, result), result)
        elif result.feasible:
            self._store(partial(changes.finish, claim, "succeeded", result), result)
        else:
            self._store(
                partial(
                    changes.finish,
                    claim,
                    "failed",
                    result,
                    infeasibility(result, self._solver, f"POST /v1/jobs/{claim.job_id}/trade-offs"),
                ),
                result,
            )

    def _solve(self) -> Result:
        # No limits apply here: the job was accepted under those of its day.
        request = JobRequest.model_validate(json.loads(self._claim.request))
        options = self._connections.settings.capped(request.solver)
        request.instance.limit_positions(self._connections.settings.max_units)
        self._solver = options.name
        if saved := self._claim.saved_result:
            lots, result = Lots(request.instance), json.loads(saved)
            plan = lots.names_of(lots.of_result(result["sequence"], result["orders"]))
            options = options.model_copy(update={"initial_sequence": plan})
        return solve(request.instance, options, self._monitor)

    def _keep_watch(self) -> None:
        """Beside the solver: share the cores, see a cancellation, renew the lease, and save the best sequence."""
        first_due = save_at = time.monotonic() + FIRST_SAVE
        while not self._solved.wait(CHECK_PERIOD):
            self._monitor.limit_threads(self._threads())
            if self._leaving():
                self._monitor.stop()
            try:
                if self._connections.queries.standing(self._claim) != "held":
                    self._monitor.stop()
                # A large line may have its first sequence only after the first save, and should not wait for the next.
                unsaved = self._saved is None and self._monitor.progress
                if time.monotonic() >= (first_due if unsaved else save_at):
                    save_at = time.monotonic() + min(SAVE_PERIOD, self._connections.settings.lease_seconds / 4)
                    self._save()
            except UNAVAILABLE:
                self._solved.wait(2 * CHECK_PERIOD)  # The solver goes on, and the sweeper reports the outage.
            except Exception:
                self._log.exception("Saving progress failed.")

    def _save(self) -> None:
        progress = self._monitor.progress
        result = None if progress is self._saved or self._monitor.stopped else self._monitor.best()
        self._connections.changes.renew(self._claim, self._connections.settings.lease_seconds, result)
        self._saved = progress

    def _store(self, write: Callable[[], Status | None], result: Result | None) -> None:
        """Outlasts an outage of the database, unless the worker is leaving. Then the lease ends instead."""
        while True:
            try:
                status = write()
                break
            except UNAVAILABLE:
                if self._leaving():
                    return
                time.sleep(0.5)
        if status is None:
            self._log.warning("Dropped the result: the job was deleted, or given to another worker.")
            return
        if status == "queued":
            self._connections.broker.publish([self._claim.job_id])
        figures = {"cost": result.cost, "runtime": result.runtime} if result else {}
        message = "Handed the job back." if status == "queued" else "Ended the job."
        log.info(message, extra={**(self._log.extra or {}), "status": status, **figures})
