"""A line's name or an order's id in a path, and a name in a header. Each may be any text, with slashes too."""

from typing import Annotated
from unicodedata import category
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


def _decoded(text: str, parameter: str) -> str:
    where = "path", parameter
    try:
        return _NAME.validate_python(unquote(text, errors="strict"))
    except UnicodeDecodeError:
        raise InvalidInputError.at(where, "A name must be percent-encoded UTF-8.") from None
    except ValidationError as error:
        raise InvalidInputError.from_validation(error, where) from None


async def _order_id(order_id: Annotated[str, Path(description="The order's id.", examples=["K1"])]) -> str:
    return _decoded(order_id, "order_id")


async def _line_name(
    line: Annotated[str, Path(description="The line's name, in any script.", examples=["Line 3"])],
) -> str:
    name = _decoded(line, "line")
    if name in (".", ".."):
        raise InvalidInputError.at(
            ("path", "line"), "A line cannot be named so, since clients would take it for a folder."
        )
    return name


LineName = Annotated[str, Depends(_line_name)]
OrderId = Annotated[str, Depends(_order_id)]


def path_of(name: str) -> str:
    return LINES + quote(name, safe="")


def attachment(name: str, form: str, what: str = "sequence") -> str:
    """A Content-Disposition. The name loses what a file system would take for more than text."""
    # Letters, digits, and the marks and joiners that many scripts need between them.
    kept = (
        char if category(char)[0] in "LNM" or char in " -_\u200c\u200d" else "_"
        for char in f"{name[:80].strip()} {what[:80]}"
    )
    plain = "".join(kept).strip()
    return f"attachment; filename=\"sequence.{form}\"; filename*=UTF-8''{quote(f'{plain}.{form}')}"
