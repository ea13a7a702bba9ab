"""Lines as spreadsheets: in, out, and a template."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from app.api.dependencies import Ctx, RawBody
from app.api.openapi import SPREADSHEETS, XLSX, json_body, refusals
from app.api.uploads import UPLOAD, is_heavy, uploads_of
from app.bodies.read_options import ReadOptions
from app.bodies.replies import Imported
from app.bodies.requests import ExportRequest
from app.formats.reading.line import import_reply
from app.formats.writing.line import export_body, template

Form = Annotated[Literal["xlsx", "csv"], Query(alias="format", description="The kind of file.")]

router = APIRouter(tags=["files"])


@router.post(
    "/imports",
    response_model=Imported,
    responses=refusals(400, 413),
    openapi_extra={"requestBody": {"required": True, "content": UPLOAD}},
)
async def import_line(context: Ctx, request: Request, options: Annotated[ReadOptions, Query()]) -> Response:
    """Read files into an instance. Nothing is stored. Query parameters set or override the file's settings."""
    uploads, limits = await uploads_of(request), context.connections.limits
    reply = await context.intake.run(import_reply, uploads, options, limits, heavy=is_heavy(uploads))
    return Response(reply, media_type="application/json")


def _download(data: bytes, name: str, form: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{form}"'}
    return Response(data, headers=headers, media_type=XLSX if form == "xlsx" else "text/csv")


@router.get("/imports/template", response_class=Response, responses={200: {"content": SPREADSHEETS}})
def get_template(form: Form = "xlsx") -> Response:
    """A small line to overwrite with your own."""
    return _download(template(form), "taktline-template", form)


@router.post(
    "/exports",
    response_class=Response,
    responses={200: {"content": SPREADSHEETS}, **refusals(413)},
    openapi_extra=json_body(ExportRequest),
)
async def export_line(context: Ctx, body: RawBody, form: Form = "xlsx") -> Response:
    """An instance as a spreadsheet that imports back equal."""
    return _download(await context.intake.digest(export_body, body, context.connections.limits, form), "line", form)
