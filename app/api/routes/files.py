"""Lines as spreadsheets: in, out, and a template."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from starlette.datastructures import UploadFile

from app.api.dependencies import Ctx, RawBody
from app.api.offload import HEAVY_BYTES
from app.api.openapi import BINARY, SPREADSHEETS, XLSX, json_body, refusals
from app.bodies.replies import Imported
from app.bodies.requests import ExportRequest
from app.errors import InvalidInputError
from app.formats.reading.files.opening import MOST_FILES, Upload, may_grow
from app.formats.reading.line import import_reply
from app.formats.reading.options import ReadOptions
from app.formats.writing.line import export_body, template
from solver.schema.fields import quoted

Form = Annotated[Literal["xlsx", "csv"], Query(alias="format", description="The kind of file.")]
FIELDS = {
    "file": "The line, as CSV or other text, xlsx, xls, ods, HTML or JSON. Repeat it for a line in several files.",
    "observations": "A time study: rows of model, station and measured time. It sets the means and deviations.",
}
_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {name: {**BINARY["schema"], "description": meaning} for name, meaning in FIELDS.items()},
}
_UPLOAD = {"multipart/form-data": {"schema": _FORM}, "application/octet-stream": BINARY}

router = APIRouter(tags=["files"])


@router.post(
    "/imports",
    response_model=Imported,
    responses=refusals(400, 413),
    openapi_extra={"requestBody": {"required": True, "content": _UPLOAD}},
)
async def import_line(context: Ctx, request: Request, options: Annotated[ReadOptions, Query()]) -> Response:
    """Read files into an instance. Nothing is stored. Query parameters set or override the file's settings."""
    uploads = await _uploads(request)
    heavy = sum(len(upload.data) for upload in uploads) > HEAVY_BYTES or any(may_grow(one.data) for one in uploads)
    reply = await context.intake.run(import_reply, uploads, options, context.connections.limits, heavy=heavy)
    return Response(reply, media_type="application/json")


async def _uploads(request: Request) -> list[Upload]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return [Upload(await request.body())]
    uploads = []
    async with request.form(max_files=2 * MOST_FILES, max_fields=2 * MOST_FILES) as form:
        for field, part in form.multi_items():
            if field not in FIELDS:
                cause = f"The form takes `file` and `observations`, not {quoted(field)}."
                raise InvalidInputError.at(("body",), f"{cause} Settings go in the query.")
            data = await part.read() if isinstance(part, UploadFile) else part.encode(errors="replace")
            # Browsers send a file input that was left alone as an empty part without a name.
            if (name := getattr(part, "filename", None) or "") or data:
                uploads.append(Upload(data, name, field))
    if not any(upload.source == "file" for upload in uploads):
        raise InvalidInputError.at(("body", "file"), "Send the line in the form field `file`: its demands and lengths.")
    return uploads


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
