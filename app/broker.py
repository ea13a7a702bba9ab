"""The queue. A message is only a hint that carries a job id, so losing or repeating one is harmless."""

import logging
import queue
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

TASK = "taktline.solve"
QUEUE = "taktline"
# On Redis the lower number is served first. A job that has lost its worker has already waited its turn.
RETRY_PRIORITY, NEW_PRIORITY = 0, 3
BROKER_DOWN = (OperationalError, RedisError, OSError)

T = TypeVar("T")
log = logging.getLogger(__name__)


def celery_app(url: str, socket_timeout: float) -> Celery:
    # Without timeouts, a call to a paused broker never returns.
    options = {"socket_timeout": socket_timeout, "socket_connect_timeout": socket_timeout}
    app = Celery("taktline", broker=url, set_as_current=False)
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        accept_content=["json"],
        broker_transport_options=options,
    )
    return app


class Broker:
    """The sending side."""

    def __init__(self, url: str) -> None:
        self._app = celery_app(url, socket_timeout=1)
        self._outbox: queue.SimpleQueue[Sequence[str]] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._connection = self._app.connection_for_write()
        threading.Thread(target=self._drain, name="taktline-publisher", daemon=True).start()

    def publish_soon(self, job_ids: Sequence[str]) -> None:
        """Returns at once, whatever state the broker is in."""
        self._outbox.put(job_ids)

    def publish(self, job_ids: Sequence[str], priority: int = NEW_PRIORITY) -> None:
        """Gives up at the first failure. The sweeper publishes the rest when the broker is back."""
        for job_id in job_ids:
            try:
                self._call(partial(self._send, job_id, priority))
            except BROKER_DOWN as error:
                log.warning("The broker is away, so the job is published later: %s", error, extra={"job_id": job_id})
                return

    def depth(self) -> int | None:
        """Messages waiting, or None if the broker does not answer."""
        try:
            return self._call(lambda channel: channel.queue_declare(QUEUE).message_count)
        except BROKER_DOWN:
            return None

    def _send(self, job_id: str, priority: int, channel: Any) -> None:
        self._app.send_task(TASK, [job_id], priority=priority, producer=self._app.amqp.Producer(channel))

    def _call(self, action: Callable[[Any], T]) -> T:
        # Callers do not queue up behind a broker that hangs.
        if not self._lock.acquire(timeout=1):
            raise OperationalError("it does not answer")
        try:
            if not self._connection.connected:
                self._connection.ensure_connection(max_retries=0)
            return action(self._connection.default_channel)
        except BROKER_DOWN:
            self._connection.collect()
            self._connection = self._app.connection_for_write()
            raise
        finally:
            self._lock.release()

    def _drain(self) -> None:
        while True:
            try:
                self.publish(self._outbox.get())
            except Exception:
                log.exception("Publishing failed. The sweeper tries again.")
