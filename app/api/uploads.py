"""Files in a request: as its body, or in a form."""

from fastapi import Request
from starlette.datastructures import UploadFile

from app.api.offload import HEAVY_BYTES
from app.api.openapi import BINARY
from app.errors import InvalidInputError
from app.formats.reading.files.opening import MOST_FILES, Upload, may_grow
from solver.schema.fields import quoted

FIELDS = {
    "file": "The line, as CSV or other text, xlsx, xls, ods, HTML or JSON. Repeat it for a line in several files.",
    "observations": "A time study: rows of model, station and measured time. It sets the means and deviations.",
}
_FORM = {
    "type": "object",
    "required": ["file"],
    "properties": {name: {**BINARY["schema"], "description": meaning} for name, meaning in FIELDS.items()},
}
UPLOAD = {"multipart/form-data": {"schema": _FORM}, "application/octet-stream": BINARY}


async def uploads_of(request: Request) -> list[Upload]:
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
        raise InvalidInputError.at(("body", "file"), "Send the line or its orders in the form field `file`.")
    return uploads


def is_heavy(uploads: list[Upload]) -> bool:
    return sum(len(upload.data) for upload in uploads) > HEAVY_BYTES or any(may_grow(one.data) for one in uploads)
