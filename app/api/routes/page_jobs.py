"""The page's own calls about a job, or about a line that has none yet."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Context, Ctx, IdempotencyKey, JobId, RawBody, known_form
from app.api.offload import HEAVY_BYTES
from app.api.routes.jobs import accepted_reply, find_job, find_plan
from app.api.routes.line_plans import read_line_job
from app.api.routes.page_lines import fresh
from app.api.submitting import accept
from app.api.uploads import is_heavy, uploads_of
from app.bodies.parsing import compact, parse
from app.bodies.read_options import ReadOptions
from app.errors import ConflictError, NotFoundError
from app.store.records import NewJob, Submission
from app.views import comparing, desk, next_jobs, plans
from app.views.review import review_of

router = APIRouter()


async def _with_plan(context: Context, job_id: str, work: Callable[..., str], *more: Any) -> Response:
    plan = await find_plan(context, job_id)
    return fresh(await context.reports.run(work, plan, *more, heavy=plan.size > HEAVY_BYTES))


@router.post("/imports")
async def read_day_files(context: Ctx, request: Request, options: Annotated[ReadOptions, Query()]) -> Response:
    uploads, limits = await uploads_of(request), context.connections.limits
    return fresh(await context.intake.run(desk.import_reply, uploads, options, limits, heavy=is_heavy(uploads)))


@router.post("/changes")
async def change_line(context: Ctx, body: RawBody) -> Response:
    return fresh(await context.intake.digest(desk.edit_reply, body, context.connections.limits))


@router.get("/jobs/{job_id}/line")
async def get_own_line(context: Ctx, job_id: JobId) -> Response:
    job = await find_job(context, job_id)
    if not (request := await run_in_threadpool(context.connections.queries.request, job_id)):
        raise NotFoundError("job")
    return fresh(await run_in_threadpool(desk.job_line_reply, request, job.added_rule, job.state.line is not None))


@router.get("/jobs/{job_id}/plan")
async def get_plan(context: Ctx, job_id: JobId) -> Response:
    return await _with_plan(context, job_id, plans.plan_reply)


@router.post("/jobs/{job_id}/moves")
async def move_unit(context: Ctx, job_id: JobId, body: RawBody) -> Response:
    move, _ = await context.reports.digest(parse, body, plans.HandMove, context.connections.limits)
    return await _with_plan(context, job_id, plans.move_reply, move)


@router.get("/jobs/{job_id}/comparison")
async def compare_with_job(context: Ctx, job_id: JobId, other: str) -> Response:
    return await _with_plan(context, job_id, comparing.with_job, await find_plan(context, known_form(other, "job")))


@router.post("/jobs/{job_id}/comparison")
async def compare_with_pasted(context: Ctx, job_id: JobId, text: Annotated[str, Body(embed=True)]) -> Response:
    return await _with_plan(context, job_id, comparing.with_pasted, text)


@router.get("/jobs/{job_id}/review")
async def review_plan(context: Ctx, job_id: JobId) -> Response:
    """A saved line's job beside the release that holds, and why it cannot be released."""
    job = await find_job(context, job_id)
    if job.state.line is None:
        raise ConflictError("The job is no saved line's.", "foreign_job")
    candidate, read = await read_line_job(context, job_id), context.connections.lines.read
    review = await run_in_threadpool(read, job.state.line, lambda line: review_of(line, job_id, candidate, job.waiting))
    return fresh(compact(review))


async def _submitted(context: Context, job: NewJob, sent: str, key: str | None) -> Response:
    return await accepted_reply(
        context, await accept(context.connections, Submission([job], sent), key, as_batch=False)
    )


async def _from_parent(context: Context, job_id: str, make: Callable[..., NewJob], asked: object) -> NewJob:
    parent = next_jobs.Parent(job_id, await find_plan(context, job_id))
    return await context.intake.run(
        make, parent, asked, context.connections.limits, heavy=parent.plan.size > HEAVY_BYTES
    )


@router.post("/jobs/{job_id}/again")
async def solve_again(context: Ctx, job_id: JobId, body: RawBody, key: IdempotencyKey = None) -> Response:
    limits = context.connections.limits
    asked, sent = await context.intake.digest(parse, body, next_jobs.Again, limits)
    job = await context.intake.run(next_jobs.solved_again, job_id, asked, limits, heavy=len(body) > HEAVY_BYTES)
    return await _submitted(context, job, sent, key)


@router.post("/jobs/{job_id}/kept")
async def keep_moves(context: Ctx, job_id: JobId, body: RawBody, key: IdempotencyKey = None) -> Response:
    asked, sent = await context.intake.digest(parse, body, next_jobs.Kept, context.connections.limits)
    return await _submitted(context, await _from_parent(context, job_id, next_jobs.kept_by_hand, asked), sent, key)


@router.post("/jobs/{job_id}/what-if")
async def try_suggestion(context: Ctx, job_id: JobId, body: RawBody, key: IdempotencyKey = None) -> Response:
    asked, sent = await context.intake.digest(parse, body, next_jobs.WhatIf, context.connections.limits)
    return await _submitted(context, await _from_parent(context, job_id, next_jobs.what_if, asked), sent, key)


@router.post("/jobs/{job_id}/remedies/{other}")
async def take_remedy(context: Ctx, job_id: JobId, other: str, key: IdempotencyKey = None) -> Response:
    remedy = await find_plan(context, known_form(other, "job"))
    return await _submitted(context, await _from_parent(context, job_id, next_jobs.with_remedy, remedy), other, key)
