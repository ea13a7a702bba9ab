"""Checks that every request passes before it reaches a route."""

import asyncio
import contextlib
from urllib.parse import urlsplit

from fastapi import HTTPException
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.listening import is_loopback
from app.api.refusing import refused
from app.setup.settings import Settings

LONGEST_DISCARD, LONGEST_PAUSE = 30, 2  # seconds


def _names_loopback(host_header: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{host_header}").hostname or "") and "@" not in host_header
    except ValueError:
        return False


class _Body:
    def __init__(self, receive: Receive, headers: Headers) -> None:
        self._receive, self.size = receive, 0
        has_body = headers.get("content-length", "0") != "0" or "transfer-encoding" in headers
        # A client that has asked whether to go on sends nothing until it is told to.
        self._is_coming = has_body and "expect" not in headers

    async def receive(self) -> Message:
        message = await self._receive()
        self.size, self._is_coming = self.size + len(message.get("body", b"")), message.get("more_body", False)
        return message

    async def discard_rest(self) -> None:
        """A client that sends its whole body before it reads would get a reset connection, and never the refusal."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(LONGEST_DISCARD if self._is_coming else None):
                while self._is_coming:
                    await asyncio.wait_for(self.receive(), LONGEST_PAUSE)


class Guards:
    """Without a key, the only defence against a web page in the planner's browser is who the request says it is for."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._too_large = f"The body is larger than the limit of {settings.max_body_bytes:,} bytes."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        body = _Body(receive, headers)

        async def receive_within_limit() -> Message:
            message = await body.receive()
            if body.size > self._settings.max_body_bytes:
                raise HTTPException(413, self._too_large)
            return message

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["X-Content-Type-Options"] = "nosniff"
                await body.discard_rest()
            await send(message)

        if refusal := self._refusal(headers):
            return await refused(*refusal)(scope, receive, send_marked)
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
