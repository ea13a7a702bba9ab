"""The page's own calls about what a planner is typing. They store nothing."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Context, Ctx, RawBody
from app.api.routes.lines import revision_tag
from app.api.routes.page_lines import fresh
from app.api.tags import etag
from app.api.uploads import is_heavy, uploads_of
from app.bodies.parsing import M, compact, parse
from app.bodies.read_options import ReadOptions
from app.lines.loading import load_setup
from app.views.setting_up import Conversion, Versions, plant_reply
from app.views.typing_in import Rules, Typed
from solver.schema.fields import Name
from solver.schema.limits import Limits

router = APIRouter()


class PlantQuery(ReadOptions):
    line: Name | None = None


@router.post("/plant")
async def read_plant_files(context: Ctx, request: Request, query: Annotated[PlantQuery, Query()]) -> Response:
    """As an import, for a line that is being set up. The `ETag` is that of the saved line under the files."""
    uploads, lines, saved, headers = await uploads_of(request), context.connections.lines, None, dict[str, str]()
    if query.line:
        saved, headers = await run_in_threadpool(
            lines.read, query.line, lambda rows: (load_setup(rows).written, etag(revision_tag(rows.row)))
        )
    content = await context.intake.run(
        plant_reply, uploads, query, saved, context.connections.limits, heavy=is_heavy(uploads)
    )
    return Response(content, headers=headers, media_type="application/json")


def _reply(body: bytes, model: type[M], answer: Callable[[M], object], limits: Limits) -> str:
    return compact(answer(parse(body, model, limits)[0]))


async def _answer(context: Context, body: bytes, model: type[M], answer: Callable[[M], object]) -> Response:
    return fresh(await context.intake.digest(_reply, body, model, answer, context.connections.limits))


@router.post("/typed")
async def read_typed(context: Ctx, body: RawBody) -> Response:
    return await _answer(context, body, Typed, Typed.read)


@router.post("/rules")
async def describe_rules(context: Ctx, body: RawBody) -> Response:
    return await _answer(context, body, Rules, Rules.in_words)


@router.post("/merged")
async def merge_versions(context: Ctx, body: RawBody) -> Response:
    return await _answer(context, body, Versions, Versions.merged)


@router.post("/converted")
async def convert_unit(context: Ctx, body: RawBody) -> Response:
    return await _answer(context, body, Conversion, Conversion.converted)
