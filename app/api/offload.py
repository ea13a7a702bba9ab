"""Keeps long computations away from the event loop."""

import asyncio
import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, TypeVar

from fastapi import HTTPException

from app.api.helper import become_helper

T = TypeVar("T")

# Python code that handles more than this holds the interpreter's lock long enough to delay other requests.
HEAVY_BYTES = 100_000
HELPERS = 2


class Offload:
    """Light work runs in threads of its own. Heavy work runs in helper processes, started when first needed."""

    def __init__(self) -> None:
        self._threads = ThreadPoolExecutor(8, "taktline-light")
        self._helpers = _new_helpers()
        self._prepared: ProcessPoolExecutor | None = None

    async def run(self, function: Callable[..., T], *args: Any, heavy: bool) -> T:
        pool = self._helpers if heavy else self._threads
        try:
            return await asyncio.get_running_loop().run_in_executor(pool, function, *args)
        except BrokenProcessPool:
            if self._helpers is pool:
                self._helpers = _new_helpers()
            raise HTTPException(
                503, "The process for large requests was lost. Try again.", {"Retry-After": "2"}
            ) from None

    async def digest(self, function: Callable[..., T], body: bytes, *args: Any) -> T:
        """`function(body, *args)`, wherever a body of this size does no harm."""
        return await self.run(function, body, *args, heavy=len(body) > HEAVY_BYTES)

    def prepare(self, function: Callable[[], None]) -> None:
        """Starts the helpers now, with `function` to load what they need, so that no request waits for that."""
        if self._prepared is not self._helpers:
            self._prepared = self._helpers
            with suppress(BrokenProcessPool):
                for _ in range(HELPERS):
                    self._helpers.submit(function)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for helper in multiprocessing.active_children():
            helper.kill()
        self._helpers.shutdown(cancel_futures=True)


def _new_helpers() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(HELPERS, multiprocessing.get_context("spawn"), become_helper)
