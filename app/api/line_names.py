"""A line's name in a path and in a header. It may be any text, with slashes and percent signs too."""

from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import Depends, Path
from pydantic import TypeAdapter, ValidationError
from starlette.types import ASGIApp, Receive, Scope, Send

from app.errors import InvalidInputError
from solver.schema.fields import Name

LINES = "/v1/lines/"
_NAME: TypeAdapter[str] = TypeAdapter(Name)


class EncodedLineNames:
    """The server decodes a path before it is routed, which would split a name at its slash."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["raw_path"].startswith(LINES.encode()):
            scope = {**scope, "path": quote(scope["raw_path"], safe="/%")}
        await self._app(scope, receive, send)


async def _line_name(
    line: Annotated[str, Path(description="The line's name, in any script.", examples=["Line 3"])],
) -> str:
    where = "path", "line"
    try:
        name = _NAME.validate_python(unquote(line, errors="strict"))
    except UnicodeDecodeError:
        raise InvalidInputError.at(where, "A line's name must be percent-encoded UTF-8.") from None
    except ValidationError as error:
        raise InvalidInputError.from_validation(error, where) from None
    if name in (".", ".."):
        raise InvalidInputError.at(where, "A line cannot be named so, since clients would take it for a folder.")
    return name


LineName = Annotated[str, Depends(_line_name)]


def path_of(name: str) -> str:
    return LINES + quote(name, safe="")


def attachment(name: str, form: str) -> str:
    """A Content-Disposition. The name loses what a file system would take for more than text."""
    plain = "".join(char if char.isalnum() or char in " -_" else "_" for char in name[:80]).strip()
    return f"attachment; filename=\"sequence.{form}\"; filename*=UTF-8''{quote(f'{plain} sequence.{form}')}"
