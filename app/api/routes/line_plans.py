"""A saved line's plans, its releases, and the sequence that holds."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Header, Query, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Author, Context, Ctx, Cursor, IdempotencyKey, RawBody, only_parameters
from app.api.line_names import LineName, attachment
from app.api.offload import HEAVY_BYTES
from app.api.openapi import ANY_FILE, BINARY, MEDIA_TYPES, SPREADSHEETS, TEXT, XLSX, json_body, refusals
from app.api.receipts import Once
from app.api.routes.jobs import accepted_reply, find_job, find_plan
from app.api.submitting import accept, accepted_earlier
from app.api.tags import etag, tags_in
from app.bodies.line_replies import Release, ReleasedSequence, ReleasePage
from app.bodies.line_requests import PlanRequest, ReleaseRequest
from app.bodies.parsing import parse
from app.bodies.replies import Job
from app.errors import ConflictError, NotFoundError
from app.lines import releases
from app.lines.loading import load_calendar, load_with_past
from app.lines.sequence import Form, UnitsQuery, as_released, read_earlier, read_released, write_sequence
from app.lines.stored import LineJob, line_job_of
from app.planning.breaking import load_kernel
from app.planning.line_plan import plan_job
from app.planning.view import LineView
from app.store.records import ENDED, Submission

HEAVY_UNITS = 1_500  # More than these hold the interpreter's lock long enough to delay other requests.
POLLED_UNITS = 100  # So few take less time to write than to hand to another thread.

router = APIRouter(prefix="/lines/{line}", tags=["lines"])


@router.post(
    "/plans",
    status_code=202,
    response_model=Job,
    responses=refusals(404, 409, 413, 429),
    dependencies=only_parameters(),
    openapi_extra=json_body(PlanRequest, required=False),
)
async def plan_line(context: Ctx, line: LineName, body: RawBody, key: IdempotencyKey = None) -> Response:
    """A job that sequences all open orders. Nothing changes on the line until it is released."""
    connections, limits = context.connections, context.connections.limits
    asked, sent = await context.intake.digest(parse, body.strip() or b"{}", PlanRequest, limits)
    line_id = await run_in_threadpool(connections.lines.read, line, lambda view: view.row.id)
    key = key and f"{line_id}:{key}"  # Each line has keys of its own.
    if not (job_id := await accepted_earlier(connections, key, sent)):
        view = await run_in_threadpool(connections.lines.read, line, load_with_past)
        job = await context.intake.run(plan_job, view, asked, limits, heavy=_is_large(view))
        job_id = await accept(connections, Submission([job], sent), key, as_batch=False)
    return await accepted_reply(context, job_id)


@router.post(
    "/releases",
    status_code=201,
    response_model=Release,
    responses=refusals(404, 409, 413),
    dependencies=only_parameters(),
    openapi_extra=json_body(ReleaseRequest),
)
async def release_plan(context: Ctx, line: LineName, body: RawBody, by: Author, key: IdempotencyKey = None) -> Response:
    """Make a job's sequence the one that holds. 409 says why it cannot be."""
    asked, sent = await context.intake.digest(parse, body, ReleaseRequest, context.connections.limits)
    once = Once(context.connections.lines, line, by, "releases", key, sent, 201)
    # First, so that a retry gets its reply even after the job has been deleted.
    if earlier := await once.earlier():
        return earlier
    if (status := (await find_job(context, str(asked.job))).state.status) not in ENDED:
        raise ConflictError(
            f"The job has not ended: it is {status}. Wait for it, or cancel it to take its best so far.", "not_ended"
        )
    job = await read_line_job(context, str(asked.job))
    await run_in_threadpool(load_kernel)
    return await once.change(partial(releases.release, asked=asked, job=job))


async def read_line_job(context: Context, job_id: str) -> LineJob:
    plan = await find_plan(context, job_id)
    return await context.intake.run(line_job_of, plan, heavy=plan.size > 4 * HEAVY_BYTES)


def _is_large(line: LineView) -> bool:
    plant = line.setup.plant
    units = sum(order.left for order in line.orders.values()) + len(line.past.launches)
    return units > HEAVY_UNITS or len(plant.models) * (1 + len(plant.stations)) > 10 * HEAVY_UNITS


@router.get("/releases", responses=refusals(404))
def list_releases(
    context: Ctx,
    line: LineName,
    limit: Annotated[int, Query(ge=1, le=1_000, description="Releases on a page.")] = 100,
    cursor: Cursor = None,
) -> ReleasePage:
    """Newest first."""
    with context.connections.lines.reading(line) as rows:
        after_the_last = (rows.row.release or 0) + 1
        found = rows.release_page(min(after_the_last, int(cursor or after_the_last)), limit + 1)
        calendar = load_calendar(rows)
    more = str(found[limit - 1].number) if len(found) > limit else None
    return ReleasePage(items=[releases.described(row, calendar) for row in found[:limit]], next_cursor=more)


class SequenceQuery(UnitsQuery):
    format: Form = Field(
        "json", description="The kind of file. A generated client must ask `sequence.csv` or `sequence.xlsx` instead."
    )


Known = Annotated[str, Header(description="The `ETag` of the last reply, to get 304 if it holds.")]
_OTHER_REPLIES = {304: {"description": "It is as `If-None-Match` has it."}, **refusals(404, 409)}


@router.get("/sequence", response_model=ReleasedSequence, responses={200: {"content": SPREADSHEETS}, **_OTHER_REPLIES})
async def get_sequence(
    context: Ctx, line: LineName, query: Annotated[SequenceQuery, Query()], if_none_match: Known = ""
) -> Response:
    """What an MES polls: the released units that are still to launch."""
    return await _sequence(context, line, query, query.format, if_none_match)


@router.get(
    "/sequence.csv",
    response_class=Response,
    responses={200: {"content": ANY_FILE | {"text/csv": TEXT}}, **_OTHER_REPLIES},
)
async def get_sequence_as_csv(
    context: Ctx, line: LineName, query: Annotated[UnitsQuery, Query()], if_none_match: Known = ""
) -> Response:
    """The sequence in one format, so that a generated client knows its type."""
    return await _sequence(context, line, query, "csv", if_none_match)


@router.get(
    "/sequence.xlsx", response_class=Response, responses={200: {"content": ANY_FILE | {XLSX: BINARY}}, **_OTHER_REPLIES}
)
async def get_sequence_as_xlsx(
    context: Ctx, line: LineName, query: Annotated[UnitsQuery, Query()], if_none_match: Known = ""
) -> Response:
    """The same as a workbook."""
    return await _sequence(context, line, query, "xlsx", if_none_match)


async def _sequence(context: Context, name: str, query: UnitsQuery, form: Form, known: str) -> Response:
    read = context.connections.lines.read
    write = partial(write_sequence, query=query, form=form, known=tags_in(known))
    if form == "json" and 0 < query.first_units <= POLLED_UNITS and not query.station:
        tag, content = await run_in_threadpool(read, name, lambda rows: write(read_released(rows, query)))
    else:
        line = await run_in_threadpool(read, name, partial(read_released, query=query))
        if query.release:
            line = await _as_released(context, line, query.release)
        tag, content = await context.reports.run(write, line, heavy=len(line.units) > HEAVY_UNITS)
    headers = etag(tag) | {"Cache-Control": "no-cache"}
    if content is None:
        return Response(None, 304, headers)
    if form != "json":
        headers["Content-Disposition"] = attachment(name, form)
    return Response(content, headers=headers, media_type=MEDIA_TYPES[form])


async def _as_released(context: Context, line: LineView, number: int) -> LineView:
    read = context.connections.lines.read
    release, record, book = await run_in_threadpool(read, line.row.name, partial(read_earlier, number=number))
    try:
        return as_released(line, release, record, book, await read_line_job(context, release.job))
    except NotFoundError:
        raise NotFoundError("release any more, since its job has been deleted") from None
