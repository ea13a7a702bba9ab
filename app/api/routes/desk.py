"""The calls that are the page's own. They are no part of the API, and may change with the page."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Ctx, JobId, RawBody
from app.api.routes.jobs import accepted_reply, find_job
from app.api.routes.line_plans import read_line_job
from app.api.submitting import accept
from app.api.uploads import is_heavy, uploads_of
from app.bodies.parsing import compact
from app.bodies.read_options import ReadOptions
from app.errors import ConflictError, NotFoundError
from app.formats.reading.saved_line import plant_reply
from app.lines.loading import load_line
from app.store.records import Submission
from app.views import board
from app.views.desk import edit_reply, job_again, move_reply, own_line
from app.views.review import review_of
from solver.schema.fields import Name

router = APIRouter(prefix="/page", include_in_schema=False)


def _json(content: str) -> Response:
    return Response(content, headers={"Cache-Control": "no-store"}, media_type="application/json")


@router.post("/changes")
async def change_line(context: Ctx, body: RawBody) -> Response:
    """`{"instance", "changes"}` to the changed instance."""
    return _json(await context.intake.digest(edit_reply, body, context.connections.limits))


@router.post("/moves")
async def move_unit(context: Ctx, body: RawBody) -> Response:
    """`{"instance", "sequence", "position", "to"}` to the `sequence` and the unit's `position` after that move."""
    return _json(await context.reports.digest(move_reply, body, context.connections.limits))


@router.post("/plant")
async def read_plant_files(context: Ctx, request: Request, options: Annotated[ReadOptions, Query()]) -> Response:
    """As an import, for a line that is being set up."""
    uploads, limits = await uploads_of(request), context.connections.limits
    return _json(await context.intake.run(plant_reply, uploads, options, limits, heavy=is_heavy(uploads)))


@router.get("/overview")
def get_overview(context: Ctx) -> Response:
    with context.connections.lines.reading_all() as lines:
        return _json(compact([board.overview_of(rows, load_line(rows)) for rows in lines]))


@router.get("/board")
def get_board(context: Ctx, line: Name, known: str = "") -> Response:
    """204 if `known` is still the board's `tag`."""
    with context.connections.lines.reading(line) as rows:
        if board.tag_of(rows) == known:
            return Response(status_code=204)
        return _json(compact(board.board_of(rows)))


@router.get("/jobs/{job_id}/line")
async def get_own_line(context: Ctx, job_id: JobId) -> Response:
    job = await find_job(context, job_id)
    if not (request := await run_in_threadpool(context.connections.queries.request, job_id)):
        raise NotFoundError("job")
    return _json(await run_in_threadpool(own_line, request, job.added_rule))


@router.post("/jobs/{job_id}/again")
async def solve_again(context: Ctx, job_id: JobId, body: RawBody, stay_near: bool = False) -> Response:
    """Submit a job that has this one as its parent."""
    job = await context.intake.digest(job_again, body, job_id, stay_near, context.connections.limits)
    return await accepted_reply(context, await accept(context.connections, Submission([job], ""), None, as_batch=False))


@router.get("/jobs/{job_id}/review")
async def review_plan(context: Ctx, job_id: JobId) -> Response:
    """A saved line's job beside the release that holds, and why it cannot be released."""
    job = await find_job(context, job_id)
    if job.state.line is None:
        raise ConflictError("The job is no saved line's.", "foreign_job")
    candidate = await read_line_job(context, job_id)
    read = context.connections.lines.read
    return _json(
        await run_in_threadpool(
            read, job.state.line, lambda line: compact(review_of(line, job_id, candidate, job.waiting))
        )
    )
