"""All that has happened on a saved line."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.api.dependencies import Ctx
from app.api.line_names import LineName
from app.api.openapi import refusals
from app.api.routes.jobs import LONGEST_WAIT
from app.bodies.line_replies import EventPage

router = APIRouter(prefix="/lines/{line}", tags=["lines"])


@router.get("/events", response_model=EventPage, responses=refusals(404))
async def list_events(
    context: Ctx,
    line: LineName,
    after: Annotated[int, Query(ge=0, lt=2**63, description="The `id` of the last event that you have seen.")] = 0,
    wait: Annotated[
        float, Query(ge=0, allow_inf_nan=False, description="Seconds to wait for an event. Above 60 counts as 60.")
    ] = 0,
    limit: Annotated[int, Query(ge=1, le=10_000, description="Events on a page, at most.")] = 1_000,
) -> Response:
    """Every change to the line, oldest first."""
    reply = await context.followers.events(line, after, limit, min(wait, LONGEST_WAIT))
    return Response(reply, headers={"Cache-Control": "no-store"}, media_type="application/json")
