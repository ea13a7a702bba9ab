"""A saved line's plans, its releases, and the sequence that holds."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Header, Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Ctx, Cursor, IdempotencyKey, RawBody
from app.api.line_names import LineName, attachment
from app.api.offload import HEAVY_BYTES
from app.api.openapi import MEDIA_TYPES, SPREADSHEETS, json_body, refusals
from app.api.receipts import Once
from app.api.routes.jobs import accepted_reply, find_job, find_plan
from app.api.submitting import accept, accepted_earlier
from app.bodies.line_replies import Release, ReleasedSequence, ReleasePage
from app.bodies.line_requests import PlanRequest, ReleaseRequest
from app.bodies.parsing import parse
from app.bodies.replies import Job
from app.errors import ConflictError
from app.lines import releases
from app.lines.plans import situation_of
from app.lines.sequence import SequenceQuery, read_released, write_sequence
from app.planning.line_plan import plan_job
from app.store.records import ENDED, Submission

HEAVY_UNITS = 1_500  # More than these hold the interpreter's lock long enough to delay other requests.

router = APIRouter(prefix="/lines/{line}", tags=["lines"])


@router.post(
    "/plans",
    status_code=202,
    response_model=Job,
    responses=refusals(404, 409, 413, 429),
    openapi_extra=json_body(PlanRequest, required=False),
)
async def plan_line(context: Ctx, line: LineName, body: RawBody, key: IdempotencyKey = None) -> Response:
    """A job that sequences all open orders. Nothing changes on the line until it is released."""
    connections, limits = context.connections, context.connections.limits
    asked, sent = await context.intake.digest(parse, body.strip() or b"{}", PlanRequest, limits)
    line_id = await run_in_threadpool(connections.lines.read, line, lambda view: view.row.id)
    key = key and f"{line_id}:{key}"  # Each line has keys of its own.
    if not (job_id := await accepted_earlier(connections, key, sent)):
        situation = await run_in_threadpool(connections.lines.read, line, partial(situation_of, asked=asked))
        units = sum(order.left for order in situation.orders) + len(situation.past.launches)
        heavy = units > HEAVY_UNITS or len(situation.saved.instance) > HEAVY_BYTES
        job = await context.intake.run(plan_job, situation, asked, limits, heavy=heavy)
        job_id = await accept(connections, Submission([job], sent), key, as_batch=False)
    return await accepted_reply(context, job_id)


@router.post(
    "/releases",
    status_code=201,
    response_model=Release,
    responses=refusals(404, 409, 413),
    openapi_extra=json_body(ReleaseRequest),
)
async def release_plan(context: Ctx, line: LineName, body: RawBody, key: IdempotencyKey = None) -> Response:
    """Make a job's sequence the one that holds. 409 says why it cannot be."""
    asked, sent = await context.intake.digest(parse, body, ReleaseRequest, context.connections.limits)
    once = Once(context.connections.lines, line, "releases", key, sent, 201)
    # First, so that a retry gets its reply even after the job has been deleted.
    if earlier := await once.earlier():
        return earlier
    if (status := (await find_job(context, str(asked.job))).state.status) not in ENDED:
        raise ConflictError(
            f"The job has not ended: it is {status}. Wait for it, or cancel it to take its best so far.", "not_ended"
        )
    plan = await find_plan(context, str(asked.job))
    candidate = await context.intake.run(releases.candidate_of, plan, heavy=plan.size > 4 * HEAVY_BYTES)
    return await once.change(partial(releases.release, asked=asked, job=candidate))


@router.get("/releases", responses=refusals(404))
def list_releases(
    context: Ctx,
    line: LineName,
    limit: Annotated[int, Query(ge=1, le=1_000, description="Releases on a page.")] = 100,
    cursor: Cursor = None,
) -> ReleasePage:
    """Newest first."""
    with context.connections.lines.reading(line) as view:
        after_the_last = (view.row.release or 0) + 1
        rows = view.release_page(min(after_the_last, int(cursor or after_the_last)), limit + 1)
    more = str(rows[limit - 1].number) if len(rows) > limit else None
    return ReleasePage(items=[releases.described(row) for row in rows[:limit]], next_cursor=more)


@router.get(
    "/sequence",
    response_model=ReleasedSequence,
    responses={
        200: {"content": SPREADSHEETS},
        304: {"description": "It is as `If-None-Match` has it."},
        **refusals(404),
    },
)
async def get_sequence(
    context: Ctx,
    line: LineName,
    query: Annotated[SequenceQuery, Query()],
    if_none_match: Annotated[str, Header(description="The `ETag` of the last reply, to get 304 if it holds.")] = "",
) -> Response:
    """What an MES polls: the released units that are still to launch."""
    released = await run_in_threadpool(context.connections.lines.read, line, partial(read_released, query=query))
    heavy = len(released.units) > HEAVY_UNITS
    tag, content = await context.reports.run(write_sequence, released, query, if_none_match, heavy=heavy)
    headers = {"ETag": tag, "Cache-Control": "no-cache"}
    if content is None:
        return Response(None, 304, headers)
    if query.format != "json":
        headers["Content-Disposition"] = attachment(line, query.format)
    return Response(content, headers=headers, media_type=MEDIA_TYPES[query.format])
