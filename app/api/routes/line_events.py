"""What happens on a saved line: launches and holds."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from app.api.dependencies import Ctx, IdempotencyKey, RawBody, known_form
from app.api.line_names import LineName
from app.api.openapi import json_body, refusals
from app.api.receipts import Once
from app.bodies.line_replies import Adherence, Hold, HoldList, LaunchesAdded, LaunchesRemoved, LaunchPage
from app.bodies.line_requests import HoldRequest, LaunchesRequest
from app.bodies.parsing import parse
from app.lines import holds, launches
from solver.schema.moments import Day, When

router = APIRouter(prefix="/lines/{line}", tags=["lines"])


@router.post(
    "/launches",
    response_model=LaunchesAdded,
    responses=refusals(404, 409, 413),
    openapi_extra=json_body(LaunchesRequest),
)
async def report_launches(context: Ctx, line: LineName, body: RawBody, key: IdempotencyKey = None) -> Response:
    """Say what went onto the line. It is accepted whatever rule it breaks."""
    asked, sent = await context.intake.digest(parse, body, LaunchesRequest, context.connections.limits)
    return await Once(context.connections.lines, line, "launches", key, sent).change(
        partial(launches.report, asked=asked)
    )


@router.get("/launches", responses=refusals(404))
def list_launches(
    context: Ctx,
    line: LineName,
    day: Annotated[Day | None, Query(description="Only those of this production day.")] = None,
    limit: Annotated[int, Query(ge=1, le=20_000, description="Launches on a page.")] = 20_000,
    cursor: Annotated[
        str | None, Query(pattern="^[0-9]{1,18}-[0-9]{1,18}$", description="The last page's `next_cursor`.")
    ] = None,
) -> LaunchPage:
    """What went onto the line, oldest first."""
    with context.connections.lines.reading(line) as view:
        return launches.launch_page(view, day, cursor, limit)


@router.delete("/launches", responses=refusals(404))
def take_launches_back(
    context: Ctx,
    line: LineName,
    since: Annotated[When, Query(description="The time or production day of the first that was reported wrongly.")],
) -> LaunchesRemoved:
    """Take a mistaken report back. Its units are open again."""
    with context.connections.lines.changing(line) as edit:
        return launches.take_back(edit, since, context.connections.limits)


@router.get("/adherence", responses=refusals(404))
def get_adherence(
    context: Ctx, line: LineName, day: Annotated[Day, Query(description="The production day.")]
) -> Adherence:
    """How a production day kept to the plan that held when it began."""
    with context.connections.lines.reading(line) as view:
        return launches.adherence(view, day)


@router.post(
    "/holds",
    status_code=201,
    response_model=Hold,
    responses=refusals(404, 409, 413),
    openapi_extra=json_body(HoldRequest),
)
async def place_hold(context: Ctx, line: LineName, body: RawBody, key: IdempotencyKey = None) -> Response:
    """Keep units out of the plans until a time, or until the hold is deleted."""
    asked, sent = await context.intake.digest(parse, body, HoldRequest, context.connections.limits)
    return await Once(context.connections.lines, line, "holds", key, sent, 201).change(
        partial(holds.place, asked=asked)
    )


@router.get("/holds", responses=refusals(404))
def list_holds(context: Ctx, line: LineName) -> HoldList:
    """The line's holds."""
    with context.connections.lines.reading(line) as view:
        return HoldList(items=holds.described(view, view.holds()))


@router.delete("/holds/{hold_id}", status_code=204, responses=refusals(404))
def lift_hold(context: Ctx, line: LineName, hold_id: Annotated[str, Path(description="The hold's id.")]) -> None:
    """Let its units be planned again."""
    with context.connections.lines.changing(line) as edit:
        holds.lift(edit, known_form(hold_id, "hold"))
