"""What submitting a job and a batch have in common."""

import logging

from fastapi import HTTPException
from starlette.concurrency import run_in_threadpool

from app.errors import ConflictError
from app.queue.connections import Connections
from app.store.changes import KeyReusedError, QueueFullError
from app.store.records import Submission

log = logging.getLogger(__name__)


def key_reused() -> ConflictError:
    return ConflictError("This Idempotency-Key was already used with another body.", "key_reused")


async def accept(connections: Connections, submission: Submission, key: str | None, *, as_batch: bool) -> str:
    """Commit, then publish. Returns the id of the job or the batch."""
    most = connections.settings.max_queued_jobs
    try:
        accepted = await run_in_threadpool(connections.changes.submit, submission, key, most, as_batch=as_batch)
    except KeyReusedError:
        raise key_reused() from None
    except QueueFullError:
        cause = f"The queue holds {most:,} jobs at most, and has no room for this request. Try again later."
        raise HTTPException(429, cause, {"Retry-After": "5"}) from None
    for job_id in accepted.new_job_ids:
        log.info("Accepted the job.", extra={"job_id": job_id, **({"batch_id": accepted.id} if as_batch else {})})
    connections.broker.publish_soon(accepted.new_job_ids)
    return accepted.id


async def accepted_earlier(connections: Connections, key: str | None, fingerprint: str) -> str | None:
    """The id of the job that this same request has already made."""
    try:
        earlier = await run_in_threadpool(connections.changes.earlier_job, key, fingerprint)
    except KeyReusedError:
        raise key_reused() from None
    return earlier.id if earlier else None
