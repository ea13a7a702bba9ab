"""Keeps long computations away from the event loop, and ends those that nobody waits for."""

import asyncio
import multiprocessing
import os
import signal
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect

from app.api.helper import become_helper
from app.errors import InvalidInputError

T = TypeVar("T")

# Python code that handles more than this holds the interpreter's lock long enough to delay other requests.
HEAVY_BYTES = 100_000
HELPERS = 2


class _Helper:
    """A process for one piece of work at a time, so that ending it harms no other. It starts when first needed."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        self._pid: Future[int] = Future()

    @property
    def has_started(self) -> bool:
        return self._pool is not None

    def submit(self, function: Callable[..., T], *args: Any) -> "Future[T]":
        if self._pool is None:
            self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), become_helper)
            self._pid = self._pool.submit(os.getpid)
        return self._pool.submit(function, *args)

    def end(self, *, is_alive: bool = True) -> None:
        """Whatever it is doing. The next piece of work starts another process."""
        if self._pool:
            if is_alive:
                self._pid.add_done_callback(_kill)
            self._pool.shutdown(wait=False)
            self._pool = None


def _kill(pid: "Future[int]") -> None:
    with suppress(BrokenProcessPool, ProcessLookupError):
        os.kill(pid.result(), signal.SIGKILL)


class Pool:
    """Light work runs in threads of its own. Heavy work runs in helper processes, for `seconds` at most."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._threads = seconds, ThreadPoolExecutor(8, "taktline-light")
        self._helpers = [_Helper() for _ in range(HELPERS)]
        self._idle: asyncio.LifoQueue[_Helper] = asyncio.LifoQueue()
        for helper in self._helpers:
            self._idle.put_nowait(helper)
        self._is_prepared = False

    async def in_thread(self, function: Callable[..., T], *args: Any) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._threads, function, *args)

    async def in_helper(self, function: Callable[..., T], *args: Any) -> T:
        """Cancelling it ends the work."""
        helper = await self._idle.get()
        try:
            async with asyncio.timeout(self._seconds):
                return await asyncio.shield(_quietly(helper.submit(function, *args)))
        except BrokenProcessPool:
            helper.end(is_alive=False)
            cause = "The process for large requests was lost. Try again."
            raise HTTPException(503, cause, {"Retry-After": "2"}) from None
        except TimeoutError:
            helper.end()
            cause = f"This took longer than the limit of {self._seconds:g} seconds, and was stopped. Send less at once."
            raise InvalidInputError.at(("body",), cause) from None
        except asyncio.CancelledError:
            helper.end()
            raise
        finally:
            self._is_prepared &= helper.has_started
            self._idle.put_nowait(helper)

    def prepare(self, function: Callable[[], None]) -> None:
        """Starts the helpers now, with `function` to load what they need, so that no request waits for that."""
        if not self._is_prepared:
            self._is_prepared = True
            for helper in self._helpers:
                with suppress(BrokenProcessPool):
                    helper.submit(function)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in multiprocessing.active_children():
            process.kill()
        for helper in self._helpers:
            helper.end(is_alive=False)


def _quietly(work: "Future[T]") -> "asyncio.Future[T]":
    """Work that was ended fails after its request has gone, which is nothing to log."""
    future = asyncio.wrap_future(work)
    future.add_done_callback(lambda done: done.cancelled() or done.exception())
    return future


@dataclass(frozen=True)
class Offload:
    """A pool, at work for one request whose body has been read."""

    pool: Pool
    request: Request

    async def run(self, function: Callable[..., T], *args: Any, heavy: bool) -> T:
        if not heavy:
            return await self.pool.in_thread(function, *args)
        work = asyncio.create_task(self.pool.in_helper(function, *args))
        leaving = asyncio.create_task(self._until_client_leaves())
        try:
            await asyncio.wait((work, leaving), return_when=asyncio.FIRST_COMPLETED)
            if not work.done():
                raise ClientDisconnect
            return work.result()
        finally:
            work.cancel()
            leaving.cancel()

    async def digest(self, function: Callable[..., T], body: bytes, *args: Any) -> T:
        """`function(body, *args)`, wherever a body of this size does no harm."""
        return await self.run(function, body, *args, heavy=len(body) > HEAVY_BYTES)

    async def _until_client_leaves(self) -> None:
        while (await self.request.receive())["type"] != "http.disconnect":
            pass
