from fastapi import APIRouter, Response

from app.api.dependencies import Ctx, IdempotencyKey, JobId, RawBody
from app.api.offload import HEAVY_BYTES
from app.api.openapi import json_body, refusals
from app.api.routes.jobs import accepted_reply, find_plan
from app.api.submitting import accept, accepted_earlier
from app.bodies.replies import Job
from app.bodies.requests import ReplanRequest
from app.planning.replanning import parse_replan, replan_fingerprint

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.post(
    "/{job_id}/replan",
    status_code=202,
    response_model=Job,
    responses=refusals(404, 409, 413, 429),
    openapi_extra=json_body(ReplanRequest, required=False),
)
async def replan_job(context: Ctx, job_id: JobId, body: RawBody, key: IdempotencyKey = None) -> Response:
    """A new job for the same line, which starts from this job's best sequence so far. This job does not change."""
    connections, limits = context.connections, context.connections.limits
    fingerprint = await context.intake.digest(replan_fingerprint, body, job_id, limits)
    # First, so that a retry finds its job even after the old one has been deleted.
    if not (new_id := await accepted_earlier(connections, key, fingerprint)):
        plan = await find_plan(context, job_id)
        heavy = len(body) + plan.size > HEAVY_BYTES
        submission = await context.intake.run(parse_replan, body, job_id, plan, limits, heavy=heavy)
        new_id = await accept(connections, submission, key, as_batch=False)
    return await accepted_reply(context, new_id)
