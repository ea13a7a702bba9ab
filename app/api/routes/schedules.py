import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, BinaryIO, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse

from app.api.dependencies import Ctx, JobId
from app.api.offload import HEAVY_BYTES
from app.api.openapi import MEDIA_TYPES, SPREADSHEETS, refusals
from app.api.routes.jobs import find_plan
from app.bodies.replies import Schedule
from app.formats.writing.schedule import write_stored_schedule

HEAVY_CELLS = 2_000
_AS_JSON = {"application/json": {"schema": {"$ref": "#/components/schemas/Schedule"}}}

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.get("/{job_id}/schedule.json", response_model=Schedule, responses=refusals(404, 409))
async def get_schedule_as_json(context: Ctx, job_id: JobId) -> StreamingResponse:
    """The schedule in one format, so that a generated client knows its type."""
    return await get_schedule(context, job_id, "json")


@router.get(
    "/{job_id}/schedule",
    response_class=Response,
    responses={200: {"content": SPREADSHEETS | _AS_JSON}, **refusals(404, 409)},
)
async def get_schedule(
    context: Ctx,
    job_id: JobId,
    form: Annotated[Literal["json", "csv", "xlsx"], Query(alias="format", description="The kind of file.")] = "json",
) -> StreamingResponse:
    """Each unit at each station, at planning times, for the best sequence so far."""
    plan = await find_plan(context, job_id)
    heavy = plan.size > HEAVY_BYTES or _cells(plan.result) > HEAVY_CELLS
    # Through a file, because the largest schedule is hundreds of megabytes.
    with tempfile.NamedTemporaryFile(prefix="taktline-") as file:
        await context.reports.run(write_stored_schedule, plan.request, plan.result, form, Path(file.name), heavy=heavy)
        unnamed = os.fdopen(os.dup(file.fileno()), "rb")
    headers = {"Content-Length": str(os.fstat(unnamed.fileno()).st_size)}
    if form != "json":
        headers["Content-Disposition"] = f'attachment; filename="schedule-{job_id[:8]}.{form}"'
    return StreamingResponse(_chunks(unnamed), headers=headers, media_type=MEDIA_TYPES[form])


def _cells(result: str) -> int:
    figures = json.loads(result)
    return len(figures["sequence"]) * len(figures["stations"])


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    with file:
        while chunk := file.read(2**18):
            yield chunk
