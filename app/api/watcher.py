"""Tells waiting clients about their jobs. One query serves them all, and none holds a connection."""

import asyncio
import contextlib
from collections.abc import Iterator

from starlette.concurrency import run_in_threadpool

from app.store.queries import Glance, Queries
from app.store.records import ENDED

# Most jobs that end soon end at once, so looking starts fast and slows down.
FASTEST, SLOWEST, SLOWING = 0.004, 0.025, 1.3

# None says that the job is gone, and an exception that the database is.
News = Glance | Exception | None


class Subscription:
    def __init__(self, job_id: str) -> None:
        self.job_id = job_id
        self.news: News = Exception("nothing yet")
        self.changed = asyncio.Event()

    async def next(self, seconds: float) -> bool:
        """Wait for `news` to change. False if the time passed first."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self.changed.wait()
        changed = self.changed.is_set()
        self.changed.clear()
        return changed


class Watcher:
    def __init__(self, queries: Queries) -> None:
        self._queries = queries
        self._subscriptions: set[Subscription] = set()
        self._task: asyncio.Task[None] | None = None
        self._pause = FASTEST
        self.closing = False  # Set on shutdown, to send every waiting client on its way.

    @contextlib.contextmanager
    def subscribe(self, job_id: str) -> Iterator[Subscription]:
        subscription = Subscription(job_id)
        self._subscriptions.add(subscription)
        self._pause = FASTEST
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._watch())
        try:
            yield subscription
        finally:
            self._subscriptions.discard(subscription)

    async def until_ended(self, job_id: str, seconds: float) -> None:
        """Also returns when the job is gone, when the database is, or when the time has passed."""
        now = asyncio.get_running_loop().time
        deadline = now() + seconds
        with self.subscribe(job_id) as subscription:
            while await subscription.next(deadline - now()) and not self.closing:
                if not isinstance(subscription.news, Glance) or subscription.news.status in ENDED:
                    return

    async def _watch(self) -> None:
        while subscriptions := list(self._subscriptions):
            ids = list({subscription.job_id for subscription in subscriptions})
            found: dict[str, News]
            try:
                found = {**await run_in_threadpool(self._queries.glances, ids)}
            except Exception as error:
                found, self._pause = dict.fromkeys(ids, error), 0.5
            for subscription in subscriptions:
                news = found.get(subscription.job_id)
                if news != subscription.news or self.closing:
                    subscription.news = news
                    subscription.changed.set()
            await asyncio.sleep(self._pause)
            self._pause = min(SLOWEST, self._pause * SLOWING)
