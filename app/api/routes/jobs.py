from typing import Annotated

from fastapi import APIRouter, Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Context, Ctx, Cursor, IdempotencyKey, JobId, RawBody
from app.api.openapi import json_body, refusals
from app.api.reporting import rehearse
from app.api.submitting import accept
from app.bodies.parsing import parse_job
from app.bodies.replies import Job
from app.bodies.requests import JobRequest
from app.errors import ConflictError, NotFoundError
from app.store.queries import StoredJob
from app.store.records import ENDED, JobPage, Plan, Status
from solver.schema.fields import Text

LONGEST_WAIT = 60
CANCEL_WAIT = 2
LARGE_RESULT = 20_000  # bytes. The reports of such a job need a helper process, which takes seconds to start.

router = APIRouter(prefix="/jobs", tags=["jobs"])


async def find_job(context: Context, job_id: str) -> StoredJob:
    if job := await run_in_threadpool(context.connections.queries.job, job_id):
        if len(job.result or "") > LARGE_RESULT:
            context.reports.pool.prepare(rehearse)
        return job
    raise NotFoundError("job")


async def find_plan(context: Context, job_id: str) -> Plan:
    job = await find_job(context, job_id)
    request = await run_in_threadpool(context.connections.queries.request, job_id)
    if job.result is None or request is None:
        raise ConflictError(f"The job has no sequence: it is {job.state.status}.", "no_sequence")
    return Plan(request, job.result, job.added_rule)


async def accepted_reply(context: Context, job_id: str) -> Response:
    reply = await _job_reply(context, job_id, status=202)
    reply.headers["Location"] = f"/v1/jobs/{job_id}"
    return reply


async def _job_reply(context: Context, job_id: str, wait: float = 0, status: int = 200) -> Response:
    job = await find_job(context, job_id)
    if wait and job.state.status not in ENDED:
        await context.watcher.until(job_id, lambda glance: glance.status in ENDED, min(wait, LONGEST_WAIT))
        job = await find_job(context, job_id)
    return Response(job.json(), status, media_type="application/json")


@router.post(
    "", status_code=202, response_model=Job, responses=refusals(409, 413, 429), openapi_extra=json_body(JobRequest)
)
async def submit_job(context: Ctx, body: RawBody, key: IdempotencyKey = None) -> Response:
    """Store the job and queue it. Once this answers 202, the job will end, whatever fails in between."""
    submission = await context.intake.digest(parse_job, body, context.connections.limits, bool(key))
    return await accepted_reply(context, await accept(context.connections, submission, key, as_batch=False))


@router.get("")
def list_jobs(
    context: Ctx,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    name: Annotated[Text | None, Query(description="Only jobs with exactly this name.")] = None,
    batch: Annotated[Text | None, Query(description="Only the jobs of this batch.")] = None,
    line: Annotated[Text | None, Query(description="Only the jobs of this saved line.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000, description="Jobs on a page.")] = 50,
    cursor: Cursor = None,
) -> JobPage:
    """Newest first, with each result's totals but not its sequence."""
    before = None if cursor is None else int(cursor)
    return context.connections.queries.page(limit, before, status=status, name=name, batch=batch, line=line)


@router.get("/{job_id}", response_model=Job, responses=refusals(404))
async def get_job(
    context: Ctx,
    job_id: JobId,
    wait: Annotated[
        float,
        Query(ge=0, allow_inf_nan=False, description="Seconds to wait for the job to end. Above 60 counts as 60."),
    ] = 0,
) -> Response:
    """The job, and its best sequence so far."""
    return await _job_reply(context, job_id, wait)


@router.get(
    "/{job_id}/request",
    responses={
        200: {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/JobRequest"}}}},
        **refusals(404),
    },
)
def get_request(context: Ctx, job_id: JobId) -> Response:
    """What was submitted."""
    if request := context.connections.queries.request(job_id):
        return Response(request, media_type="application/json")
    raise NotFoundError("job")


@router.post("/{job_id}/cancel", response_model=Job, responses=refusals(404))
async def cancel_job(context: Ctx, job_id: JobId) -> Response:
    """Stop the job and keep its best sequence. Waits up to 2 s for its worker. A job that has ended stays as it is."""
    await run_in_threadpool(context.connections.changes.cancel, job_id)
    return await _job_reply(context, job_id, CANCEL_WAIT)


@router.delete("/{job_id}", status_code=204, responses=refusals(404, 409))
def delete_job(context: Ctx, job_id: JobId) -> None:
    """Stop the job and remove it. That of a line's latest release stays."""
    if not context.connections.changes.delete(job_id):
        raise NotFoundError("job")
