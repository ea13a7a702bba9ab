"""Every refusal has a `detail` for people, and a `code` for programs."""

from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.store.outages import UNAVAILABLE

# A conflict has many causes, so it brings its own code.
CODES = {
    400: "unreadable",
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    412: "precondition_failed",
    413: "too_large",
    422: "invalid",
    429: "queue_full",
    503: "unavailable",
}


def refused(status: int, detail: Any, headers: Mapping[str, str] | None = None, **more: Any) -> JSONResponse:
    return JSONResponse({"detail": detail, "code": CODES.get(status, "refused"), **more}, status, headers)


def explain_refusals(app: FastAPI) -> None:
    own = InvalidInputError, ConflictError, NotFoundError
    for kind in (*own, HTTPException, RequestValidationError, ClientDisconnect, *UNAVAILABLE):
        app.add_exception_handler(kind, _explain)


async def _explain(_: Request, error: Exception) -> JSONResponse:
    match error:
        case RequestValidationError():
            return refused(422, InvalidInputError.from_errors(error.errors()).problems)
        case InvalidInputError():
            return refused(422, error.problems, None, **({"tables": error.tables} if error.tables else {}))
        case ConflictError():
            return refused(409, str(error), code=error.code)
        case NotFoundError():
            return refused(404, str(error))
        case HTTPException():
            return refused(error.status_code, error.detail, error.headers)
        case ClientDisconnect():
            return refused(400, "The body was cut short.")
    return refused(503, "The database is away. Try again shortly.", {"Retry-After": "2"})
