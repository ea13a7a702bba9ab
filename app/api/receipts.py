"""A POST to a saved line happens once, however often it is sent under one idempotency key."""

from collections.abc import Callable
from dataclasses import dataclass

from fastapi import Response
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from app.api.submitting import key_reused
from app.store.changes import digest
from app.store.line_changes import LineEdit, Lines
from app.store.line_queries import LineReader


@dataclass(frozen=True)
class Once:
    lines: Lines
    name: str
    by: str | None
    route: str
    key: str | None
    fingerprint: str
    status: int = 200

    async def earlier(self) -> Response | None:
        """The reply to this same request, if it has been carried out."""
        return await run_in_threadpool(self._earlier) if self.key else None

    async def change(self, action: Callable[[LineEdit], BaseModel]) -> Response:
        """The change and its receipt are one transaction."""
        return await run_in_threadpool(self._change, action)

    def _earlier(self) -> Response | None:
        with self.lines.reading(self.name) as line:
            return self._receipt(line)

    def _change(self, action: Callable[[LineEdit], BaseModel]) -> Response:
        with self.lines.changing(self.name, self.by) as line:
            if earlier := self._receipt(line):
                return earlier
            reply = action(line).model_dump_json()
            if self.key:
                line.keep_receipt(self._digest, self.fingerprint, reply)
        return Response(reply, self.status, media_type="application/json")

    def _receipt(self, line: LineReader) -> Response | None:
        if not (self.key and (receipt := line.receipt(self._digest))):
            return None
        fingerprint, reply = receipt
        if fingerprint != self.fingerprint:
            raise key_reused()
        return Response(reply, self.status, {"Idempotent-Replayed": "true"}, media_type="application/json")

    @property
    def _digest(self) -> str:
        return digest(f"{self.route}:{self.key}")
