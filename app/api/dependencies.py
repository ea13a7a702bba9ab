"""What routes are given."""

import hashlib
import hmac
import uuid
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, HTTPException, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.offload import Offload
from app.api.watcher import Watcher
from app.errors import NotFoundError
from app.queue.connections import Connections


@dataclass(frozen=True)
class Context:
    connections: Connections
    watcher: Watcher
    # Apart, so that no schedule or evaluation, however large, keeps a job from being accepted.
    intake: Offload
    reports: Offload


async def _context(request: Request) -> Context:
    state = request.app.state
    return Context(state.connections, state.watcher, Offload(state.intake, request), Offload(state.reports, request))


async def _body(request: Request) -> bytes:
    return await request.body()


def known_form(text: str, what: str) -> str:
    try:
        return str(uuid.UUID(text))
    except ValueError:
        raise NotFoundError(what) from None


async def _job_id(job_id: Annotated[str, Path(description="The job's id.")]) -> str:
    return known_form(job_id, "job")


async def _batch_id(batch_id: Annotated[str, Path(description="The batch's id.")]) -> str:
    return known_form(batch_id, "batch")


Ctx = Annotated[Context, Depends(_context)]
# Read raw, because parsing happens off the event loop and accepts more encodings than FastAPI's.
RawBody = Annotated[bytes, Depends(_body)]
JobId = Annotated[str, Depends(_job_id)]
BatchId = Annotated[str, Depends(_batch_id)]
Cursor = Annotated[str | None, Query(pattern="^[0-9]{1,18}$", description="The last page's `next_cursor`.")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        max_length=255,
        description="Makes a retry safe: the same key and body give the same reply, and another body gives 409.",
    ),
]

_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="ApiKey",
    description="One of `TAKTLINE_API_KEYS`, if any is set, or a read key.",
)


def _is_among(given: HTTPAuthorizationCredentials | None, keys: list[str]) -> bool:
    # Digests have one length, and every key is compared, so the time taken says nothing about any of them.
    digest = hashlib.sha256((given.credentials if given else "").encode("latin-1")).digest()
    return bool(sum(hmac.compare_digest(digest, hashlib.sha256(key.encode()).digest()) for key in keys))


async def require_key(
    context: Ctx, request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> None:
    settings = context.connections.settings
    if not settings.api_keys or _is_among(given, settings.api_keys):
        return
    if not _is_among(given, settings.read_keys):
        raise HTTPException(401, "Send a valid API key as `Authorization: Bearer KEY`.", {"WWW-Authenticate": "Bearer"})
    if request.method != "GET":
        raise HTTPException(403, "This key can only read.")
