"""The queue. A message only tells a free slot that a job is waiting, so losing or repeating one is harmless."""

import logging
import os
import queue
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from app.queue.broker_url import read_broker_url

TASK = "taktline.solve"
QUEUE = "taktline"
BROKER_DOWN = (OperationalError, RedisError, OSError)

T = TypeVar("T")
log = logging.getLogger(__name__)


def celery_app(url: str, socket_timeout: float) -> Celery:
    # Celery would put these, which may be another application's, ahead of any setting.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    address = read_broker_url(url)
    # Without timeouts, a call to a paused broker never returns.
    options = {"socket_timeout": socket_timeout, "socket_connect_timeout": socket_timeout} | address.options
    app = Celery("taktline", broker=address.url, set_as_current=False, fixups=[])
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        accept_content=["json"],
        broker_transport_options=options,
    )
    return app


def log_warnings(url: str) -> None:
    for warning in read_broker_url(url).warnings:
        log.warning(warning)


class Broker:
    """The sending side."""

    def __init__(self, url: str) -> None:
        self._app = celery_app(url, socket_timeout=1)
        self.warnings = read_broker_url(url).warnings
        self._outbox: queue.SimpleQueue[Sequence[str]] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._connection = self._app.connection_for_write()
        threading.Thread(target=self._drain, name="taktline-publisher", daemon=True).start()

    def publish_soon(self, job_ids: Sequence[str]) -> None:
        """Returns at once, whatever state the broker is in."""
        self._outbox.put(job_ids)

    def publish(self, job_ids: Sequence[str]) -> None:
        """Gives up at the first failure. The sweeper publishes the rest when the broker is back."""
        for job_id in job_ids:
            try:
                self._call(partial(self._send, job_id))
            except BROKER_DOWN as error:
                log.warning("The broker is away, so the job is published later: %s", error, extra={"job_id": job_id})
                return

    def depth(self) -> int | None:
        """Messages waiting, or None if the broker does not answer."""
        try:
            return self._call(lambda channel: channel.queue_declare(QUEUE).message_count)
        except BROKER_DOWN:
            return None

    def _send(self, job_id: str, channel: Any) -> None:
        self._app.send_task(TASK, [job_id], producer=self._app.amqp.Producer(channel))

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
