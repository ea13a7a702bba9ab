"""What routes are given."""

import hashlib
import hmac
import uuid
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Header, HTTPException, Path, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import TypeAdapter, ValidationError

from app.api.following import Followers
from app.api.offload import Offload
from app.api.watcher import Watcher
from app.errors import InvalidInputError, NotFoundError
from app.queue.connections import Connections
from app.store.queries import Glance
from solver.schema.fields import Text, quoted


@dataclass(frozen=True)
class Context:
    connections: Connections
    watcher: Watcher[Glance]
    followers: Followers
    # Apart, so that no schedule or evaluation, however large, keeps a job from being accepted.
    intake: Offload
    reports: Offload


async def _context(request: Request) -> Context:
    state = request.app.state
    pools = Offload(state.intake, request), Offload(state.reports, request)
    return Context(state.connections, state.watcher, state.followers, *pools)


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

# Routes that take a body, and change nothing.
_ONLY_ASKING = ("choose_next_unit", "explain_pull", "describe_rules", "compare_with_pasted")
_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="ApiKey",
    description="One of `TAKTLINE_API_KEYS`, if any is set, or a read key.",
)


def _place_among(given: HTTPAuthorizationCredentials | None, keys: list[str]) -> int:
    """From 1, or 0 if it is none of them."""
    # Digests have one length, and every key is compared, so the time taken says nothing about any of them.
    digest = hashlib.sha256((given.credentials if given else "").encode("latin-1")).digest()
    matches = [hmac.compare_digest(digest, hashlib.sha256(key.encode()).digest()) for key in keys]
    return matches.index(True) + 1 if any(matches) else 0


async def require_key(
    context: Ctx, request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str | None:
    """Gives what the key is called, if it may write."""
    settings = context.connections.settings
    if not settings.api_keys:
        return None
    if place := _place_among(given, settings.api_keys):
        return settings.key_name(place)
    if not _place_among(given, settings.read_keys):
        raise HTTPException(401, "Send a valid API key as `Authorization: Bearer KEY`.", {"WWW-Authenticate": "Bearer"})
    if request.method != "GET" and request.scope["route"].name not in _ONLY_ASKING:
        raise HTTPException(403, "This key can only read.")
    return None


_TEXT: TypeAdapter[str] = TypeAdapter(Text)


async def _author(
    key: Annotated[str | None, Depends(require_key)],
    user: Annotated[str, Header(alias="Taktline-User", description="The person who asks, for the line's events.")] = "",
) -> str | None:
    with suppress(UnicodeDecodeError):
        user = user.encode("latin-1").decode()  # A header holds bytes, which are UTF-8 unless they cannot be.
    try:
        _TEXT.validate_python(user)
    except ValidationError as error:
        raise InvalidInputError.from_validation(error, ("header", "Taktline-User")) from None
    return f"{user} ({key})" if user and key else user or key


Author = Annotated[str | None, Depends(_author)]


def only_parameters(*known: str) -> list[Any]:
    """The dependencies of a route that changes a line. A parameter that it ignored might have narrowed the change."""

    async def refuse_others(request: Request) -> None:
        for name in (name for name in request.query_params if name not in known):
            takes = f"only {', '.join(known)}" if known else "none"
            cause = f"The parameter {quoted(name)} is unknown, so nothing was done. This route takes {takes}."
            raise InvalidInputError.from_errors([{"loc": [name], "msg": cause, "type": "unknown_parameter"}], ["query"])

    return [Depends(refuse_others)]
