"""Checks that every request passes before it reaches a route."""

from urllib.parse import urlsplit

from fastapi import HTTPException
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.listening import is_loopback
from app.settings import Settings


def _names_loopback(host_header: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{host_header}").hostname or "") and "@" not in host_header
    except ValueError:
        return False


class Guards:
    """Without a key, the only defence against a web page in the planner's browser is who the request says it is for."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._too_large = f"The body is larger than the limit of {settings.max_body_bytes:,} bytes."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if refusal := self._refusal(Headers(scope=scope)):
            return await JSONResponse({"detail": refusal[1]}, refusal[0])(scope, receive, send)
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self._settings.max_body_bytes:
                raise HTTPException(413, self._too_large)
            return message

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["X-Content-Type-Options"] = "nosniff"
            await send(message)

        return await self._app(scope, receive_within_limit, send_marked)

    def _refusal(self, headers: Headers) -> tuple[int, str] | None:
        settings, host, origin = self._settings, headers.get("host", ""), headers.get("origin")
        if not settings.api_keys:
            if not settings.allow_open and not _names_loopback(host):
                return 403, "Without an API key, Taktline answers only to localhost. Set TAKTLINE_API_KEYS."
            if origin is not None and origin.lower().partition("://")[2] != host.lower():
                return 403, "Without an API key, Taktline refuses requests from other sites' pages."
        length = headers.get("content-length", "")
        if length.isdecimal() and (len(length) > 18 or int(length) > settings.max_body_bytes):
            return 413, self._too_large
        return None
