from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import BatchId, Ctx, IdempotencyKey, RawBody
from app.api.openapi import json_body, refusals
from app.api.submitting import accept
from app.bodies.parsing import parse_batch
from app.bodies.requests import BatchRequest
from app.errors import NotFoundError
from app.store.records import Batch

router = APIRouter(prefix="/batches", tags=["batches"])


@router.post("", status_code=202, responses=refusals(409, 413, 429), openapi_extra=json_body(BatchRequest))
async def submit_batch(context: Ctx, body: RawBody, reply: Response, key: IdempotencyKey = None) -> Batch:
    """Accept every job, or none."""
    submission = await context.intake.digest(parse_batch, body, context.connections.limits)
    batch_id = await accept(context.connections, submission, key, as_batch=True)
    reply.headers["Location"] = f"/v1/batches/{batch_id}"
    return await run_in_threadpool(get_batch, context, batch_id)


@router.post("/{batch_id}/cancel", responses=refusals(404))
def cancel_batch(context: Ctx, batch_id: BatchId) -> Batch:
    """Stop all its jobs. A running one keeps its best sequence, and ends within a moment."""
    context.connections.changes.cancel_batch(batch_id)
    return get_batch(context, batch_id)


@router.get("/{batch_id}", responses=refusals(404))
def get_batch(context: Ctx, batch_id: BatchId) -> Batch:
    """The batch's jobs, counted by status."""
    if batch := context.connections.queries.batch(batch_id):
        return batch
    raise NotFoundError("batch")
