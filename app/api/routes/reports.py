"""A job's plan for people: the verdict, the launch list, advice and moves."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.api.dependencies import Context, Ctx, JobId
from app.api.offload import HEAVY_BYTES
from app.api.openapi import ANY_FILE, BINARY, XLSX, refusals
from app.api.reporting import advice_reply, launch_list_reply, moves_reply, verdict_reply
from app.api.routes.jobs import find_plan
from app.bodies.reports import LaunchList, Moves, Verdict
from solver.schema.advice import Advice

router = APIRouter(prefix="/jobs", tags=["jobs"], responses=refusals(404, 409))


async def _report(context: Context, job_id: str, work: Callable[..., Any], *more: Any) -> Any:
    plan = await find_plan(context, job_id)
    return await context.reports.run(work, plan.request, plan.result, *more, heavy=plan.size > HEAVY_BYTES)


@router.get("/{job_id}/advice", response_model=Advice)
async def get_advice(context: Ctx, job_id: JobId) -> Response:
    """What to change on the line: its dearest stations, other launch intervals, and how many helpers to staff."""
    return Response(await _report(context, job_id, advice_reply), media_type="application/json")


@router.get("/{job_id}/verdict", response_model=Verdict)
async def get_verdict(context: Ctx, job_id: JobId) -> Response:
    """The result in sentences, as the page, the command line and the workbook give it. The wording may change."""
    return Response(await _report(context, job_id, verdict_reply), media_type="application/json")


@router.get("/{job_id}/moves", response_model=Moves)
async def get_moves(
    context: Ctx, job_id: JobId, position: Annotated[int, Query(ge=1, description="The unit's position, from 1.")]
) -> Response:
    """What it would cost to take one unit out and put it back at each position, and which rules are in the way."""
    return Response(await _report(context, job_id, moves_reply, position), media_type="application/json")


@router.get("/{job_id}/launch-list", response_model=LaunchList)
async def get_launch_list(context: Ctx, job_id: JobId) -> Response:
    """The list to hang on the line. Its layout may change; programs should read the schedule."""
    return Response(await _report(context, job_id, launch_list_reply, False), media_type="application/json")


@router.get(
    "/{job_id}/launch-list.xlsx", response_class=Response, responses={200: {"content": {**ANY_FILE, XLSX: BINARY}}}
)
async def get_launch_workbook(context: Ctx, job_id: JobId) -> Response:
    """The same as a workbook to print."""
    headers = {"Content-Disposition": f'attachment; filename="launch-list-{job_id[:8]}.xlsx"'}
    return Response(await _report(context, job_id, launch_list_reply, True), headers=headers, media_type=XLSX)
