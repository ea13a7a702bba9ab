"""What happens on a saved line: launches, stops and holds."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from app.api.dependencies import Author, Ctx, Cursor, IdempotencyKey, RawBody, known_form, only_parameters
from app.api.line_names import LineName
from app.api.openapi import json_body, refusals
from app.api.receipts import Once
from app.bodies.line_replies import (
    Adherence,
    Hold,
    HoldList,
    LaunchesAdded,
    LaunchesRemoved,
    LaunchPage,
    Stop,
    StopPage,
)
from app.bodies.line_requests import HoldRequest, LaunchesRequest, StopRequest
from app.bodies.parsing import parse
from app.lines import holds, launches, stops
from app.lines.adherence import adherence_of
from app.lines.stored import hold_of
from solver.schema.moments import Day, When

router = APIRouter(prefix="/lines/{line}", tags=["lines"])


@router.post(
    "/launches",
    response_model=LaunchesAdded,
    responses=refusals(404, 409, 413),
    dependencies=only_parameters(),
    openapi_extra=json_body(LaunchesRequest),
)
async def report_launches(
    context: Ctx, line: LineName, body: RawBody, by: Author, key: IdempotencyKey = None
) -> Response:
    """Say what went onto the line. It is accepted whatever rule it breaks."""
    asked, sent = await context.intake.digest(parse, body, LaunchesRequest, context.connections.limits)
    return await Once(context.connections.lines, line, by, "launches", key, sent).change(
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
    with context.connections.lines.reading(line) as rows:
        return launches.launch_page(rows, day, cursor, limit)


@router.delete("/launches", responses=refusals(404), dependencies=only_parameters("since"))
def take_launches_back(
    context: Ctx,
    line: LineName,
    by: Author,
    since: Annotated[When, Query(description="The time or production day of the first that was reported wrongly.")],
) -> LaunchesRemoved:
    """Take a mistaken report back. Its units are open again."""
    with context.connections.lines.changing(line, by) as edit:
        return launches.take_back_since(edit, since, context.connections.limits)


@router.delete("/launches/{launch_id}", status_code=204, responses=refusals(404), dependencies=only_parameters())
def take_launch_back(
    context: Ctx,
    line: LineName,
    by: Author,
    launch_id: Annotated[int, Path(ge=0, lt=2**63, description="The launch's id.")],
) -> None:
    """Take one launch back. Its unit is open again."""
    with context.connections.lines.changing(line, by) as edit:
        launches.take_back_one(edit, launch_id, context.connections.limits)


@router.get("/adherence", responses=refusals(404))
def get_adherence(
    context: Ctx, line: LineName, day: Annotated[Day, Query(description="The production day.")]
) -> Adherence:
    """How a production day kept to the plan that held when it began."""
    with context.connections.lines.reading(line) as rows:
        return adherence_of(rows, day)


@router.post(
    "/stops",
    status_code=201,
    response_model=Stop,
    responses=refusals(404, 409, 413),
    dependencies=only_parameters(),
    openapi_extra=json_body(StopRequest),
)
async def note_stop(context: Ctx, line: LineName, body: RawBody, by: Author, key: IdempotencyKey = None) -> Response:
    """Say that the line stood still, or will. From then on, no expected time falls inside the stop."""
    asked, sent = await context.intake.digest(parse, body, StopRequest, context.connections.limits)
    return await Once(context.connections.lines, line, by, "stops", key, sent, 201).change(
        partial(stops.note, asked=asked)
    )


@router.get("/stops", responses=refusals(404))
def list_stops(
    context: Ctx,
    line: LineName,
    limit: Annotated[int, Query(ge=1, le=20_000, description="Stops on a page.")] = 1_000,
    cursor: Cursor = None,
) -> StopPage:
    """The line's stops, in the order in which they were noted."""
    with context.connections.lines.reading(line) as rows:
        return stops.stop_page(rows, cursor, limit)


@router.delete("/stops/{stop_id}", status_code=204, responses=refusals(404), dependencies=only_parameters())
def delete_stop(
    context: Ctx, line: LineName, by: Author, stop_id: Annotated[str, Path(description="The stop's id.")]
) -> None:
    """Remove a stop that was noted wrongly."""
    with context.connections.lines.changing(line, by) as edit:
        stops.remove(edit, known_form(stop_id, "stop"))


@router.post(
    "/holds",
    status_code=201,
    response_model=Hold,
    responses=refusals(404, 409, 413),
    dependencies=only_parameters(),
    openapi_extra=json_body(HoldRequest),
)
async def place_hold(context: Ctx, line: LineName, body: RawBody, by: Author, key: IdempotencyKey = None) -> Response:
    """Keep units out of the plans until a time, or until the hold is deleted."""
    asked, sent = await context.intake.digest(parse, body, HoldRequest, context.connections.limits)
    return await Once(context.connections.lines, line, by, "holds", key, sent, 201).change(
        partial(holds.place, asked=asked)
    )


@router.get("/holds", responses=refusals(404))
def list_holds(context: Ctx, line: LineName) -> HoldList:
    """The line's holds."""
    with context.connections.lines.reading(line) as rows:
        return HoldList(items=holds.with_units(rows, list(map(hold_of, rows.holds()))))


@router.delete("/holds/{hold_id}", status_code=204, responses=refusals(404), dependencies=only_parameters())
def lift_hold(
    context: Ctx, line: LineName, by: Author, hold_id: Annotated[str, Path(description="The hold's id.")]
) -> None:
    """Let its units be planned again."""
    with context.connections.lines.changing(line, by) as edit:
        holds.lift(edit, known_form(hold_id, "hold"))
