from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Context, Ctx, JobId, RawBody
from app.api.offload import HEAVY_BYTES
from app.api.openapi import json_body, refusals
from app.api.routes.jobs import find_job, find_plan
from app.api.submitting import accept
from app.bodies.parsing import parse
from app.bodies.reports import TradeOffs
from app.bodies.requests import TradeOffsRequest
from app.errors import NotFoundError
from app.planning.trade_offs import trade_off_jobs
from app.store.changes import trade_offs_key
from app.store.records import Submission
from app.wording.trade_offs import trade_offs_of

NONE_YET = "batch of trade-offs. POST to this path first"

router = APIRouter(prefix="/jobs/{job_id}/trade-offs", tags=["jobs"])


@router.post(
    "",
    status_code=202,
    responses=refusals(404, 409, 413, 429),
    openapi_extra=json_body(TradeOffsRequest, required=False),
)
async def start_trade_offs(context: Ctx, job_id: JobId, body: RawBody, reply: Response) -> TradeOffs:
    """Solve the job without each rule, the windows, the due dates and the frozen units. Asking again starts nothing."""
    connections, limits = context.connections, context.connections.limits
    asked, _ = await context.intake.digest(parse, body.strip() or b"{}", TradeOffsRequest, limits)
    plan = await find_plan(context, job_id)
    if not await run_in_threadpool(connections.queries.trade_offs, job_id):
        jobs = await context.reports.run(
            trade_off_jobs, plan, job_id, asked, limits, heavy=plan.size > HEAVY_BYTES // 2
        )
        await run_in_threadpool(connections.changes.forget_empty_trade_offs, job_id)
        await accept(connections, Submission(jobs, ""), trade_offs_key(job_id), as_batch=True)
    reply.headers["Location"] = f"/v1/jobs/{job_id}/trade-offs"
    return await _trade_offs(context, job_id)


@router.get("", responses=refusals(404, 409))
async def get_trade_offs(context: Ctx, job_id: JobId) -> TradeOffs:
    """For a failed job, what is in the way. For any other, what each thing costs."""
    return await _trade_offs(context, job_id)


@router.delete("", status_code=204, responses=refusals(404))
async def delete_trade_offs(context: Ctx, job_id: JobId) -> None:
    """Stop and remove their jobs, so that they can be asked for again."""
    await find_job(context, job_id)
    if not await run_in_threadpool(context.connections.changes.delete_trade_offs, job_id):
        raise NotFoundError(NONE_YET)


async def _trade_offs(context: Context, job_id: str) -> TradeOffs:
    connections, plan = context.connections, await find_plan(context, job_id)
    if not (jobs := await run_in_threadpool(connections.queries.trade_offs, job_id)):
        raise NotFoundError(NONE_YET)
    workers = len(await run_in_threadpool(connections.queries.live_workers))
    slots = max(1, workers) * connections.settings.worker_concurrency
    heavy = plan.size + sum(len(job.result or "") for job in jobs) > HEAVY_BYTES
    return await context.reports.run(trade_offs_of, plan, jobs, slots, heavy=heavy)
