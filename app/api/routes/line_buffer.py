"""The next unit from a saved line's buffer."""

from collections import Counter
from functools import partial

from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Ctx, RawBody, only_parameters
from app.api.line_names import LineName
from app.api.offload import HEAVY_BYTES
from app.api.openapi import json_body, refusals
from app.bodies.line_replies import NextUnit
from app.bodies.line_requests import NextRequest
from app.bodies.parsing import parse
from app.lines.loading import load_for_buffer
from app.planning.pulling import next_unit

router = APIRouter(prefix="/lines/{line}", tags=["lines"])


@router.post(
    "/next",
    response_model=NextUnit,
    responses=refusals(404, 409, 413),
    dependencies=only_parameters(),
    openapi_extra=json_body(NextRequest),
)
async def choose_next_unit(context: Ctx, line: LineName, body: RawBody) -> Response:
    """Which unit to pull from a buffer, and where to put the one that arrives. It changes nothing."""
    # Nothing runs in the intake's few threads, which plans may keep busy for seconds. A large body goes to a helper.
    parsing = context.intake.digest if len(body) > HEAVY_BYTES else run_in_threadpool
    asked, _ = await parsing(parse, body, NextRequest, context.connections.limits)
    load = partial(load_for_buffer, counts=Counter(name for _, name in asked.units()))
    reply = await run_in_threadpool(lambda: next_unit(context.connections.lines.read(line, load), asked))
    return Response(reply.model_dump_json(), media_type="application/json")
