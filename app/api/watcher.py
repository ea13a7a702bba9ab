"""Tells waiting clients about their jobs or lines. One query serves them all, and none holds a connection."""

import asyncio
import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from starlette.concurrency import run_in_threadpool

T = TypeVar("T")

SLOWING = 1.3
PAUSE_IN_AN_OUTAGE = 0.5


class Subscription(Generic[T]):
    def __init__(self, key: str) -> None:
        self.key = key
        # None says that what is watched is gone, and an exception that the database is.
        self.news: T | Exception | None = Exception("nothing yet")
        self.changed = asyncio.Event()

    async def next(self, seconds: float) -> bool:
        """Wait for `news` to change. False if the time passed first."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self.changed.wait()
        changed = self.changed.is_set()
        self.changed.clear()
        return changed


class Watcher(Generic[T]):
    def __init__(self, look: Callable[[list[str]], Mapping[str, T]], shortest: float, longest: float) -> None:
        """`look` gives the news for each key. The pause between looks grows from `shortest` to `longest` seconds."""
        self._look, self._shortest, self._longest = look, shortest, longest
        self._subscriptions: set[Subscription[T]] = set()
        self._task: asyncio.Task[None] | None = None
        self._pause = shortest
        self.closing = False  # Set on shutdown, to send every waiting client on its way.

    @contextlib.contextmanager
    def subscribe(self, key: str) -> Iterator[Subscription[T]]:
        subscription = Subscription[T](key)
        self._subscriptions.add(subscription)
        self._pause = self._shortest
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._watch())
        try:
            yield subscription
        finally:
            self._subscriptions.discard(subscription)

    async def until(self, key: str, is_awaited: Callable[[T], bool], seconds: float) -> None:
        """Also returns when what is watched is gone, when the database is, or when the time has passed."""
        now = asyncio.get_running_loop().time
        deadline = now() + seconds
        with self.subscribe(key) as subscription:
            while await subscription.next(deadline - now()) and not self.closing:
                if (news := subscription.news) is None or isinstance(news, Exception) or is_awaited(news):
                    return

    async def _watch(self) -> None:
        while subscriptions := list(self._subscriptions):
            keys = list({subscription.key for subscription in subscriptions})
            found: Mapping[str, T | Exception]
            try:
                found = await run_in_threadpool(self._look, keys)
            except Exception as error:
                found, self._pause = dict.fromkeys(keys, error), PAUSE_IN_AN_OUTAGE
            for subscription in subscriptions:
                news = found.get(subscription.key)
                if news != subscription.news or self.closing:
                    subscription.news = news
                    subscription.changed.set()
            await asyncio.sleep(self._pause)
            self._pause = min(self._longest, self._pause * SLOWING)
