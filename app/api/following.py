"""Clients that follow a line's events. Hundreds may wait at once, and one change wakes them all."""

import asyncio
from typing import NamedTuple

from starlette.concurrency import run_in_threadpool

from app.api.watcher import Watcher
from app.bodies.parsing import compact
from app.errors import NotFoundError
from app.store.line_changes import Lines
from app.store.line_queries import LineReader

PAUSE = 0.1  # seconds between two looks for new events
READS_AT_ONCE = 2  # The other threads and connections stay free for other calls.


class Page(NamedTuple):
    line_id: str
    is_empty: bool
    reply: str  # an `EventPage`


class Followers:
    def __init__(self, lines: Lines) -> None:
        self._lines, self.watcher = lines, Watcher(lines.last_events, PAUSE, PAUSE)
        self._reads: dict[tuple[object, ...], asyncio.Task[Page]] = {}
        self._turn = asyncio.Semaphore(READS_AT_ONCE)

    async def events(self, name: str, after: int, limit: int, wait: float) -> str:
        """The reply with the events after one. Where there are none, it waits for them for so many seconds."""
        if not wait:
            return (await self._read(name, after, limit)).reply
        page = await self._shared_read(name, after, limit)
        if page.is_empty:
            await self.watcher.until(page.line_id, lambda last: last > after, wait)
            line_id, page = page.line_id, await self._shared_read(name, after, limit)
            if page.line_id != line_id:
                raise NotFoundError("line")  # Another line now has its name, and the ids have begun again.
        return page.reply

    async def _shared_read(self, name: str, after: int, limit: int) -> Page:
        """Those who ask for the same while a read waits for its turn all get that one."""
        key = name, after, limit

        async def in_turn() -> Page:
            async with self._turn:
                del self._reads[key]  # Whoever comes from now on may know of a later change.
                return await self._read(*key)

        if key not in self._reads:
            self._reads[key] = asyncio.create_task(in_turn())
        return await asyncio.shield(self._reads[key])

    async def _read(self, name: str, after: int, limit: int) -> Page:
        return await run_in_threadpool(self._lines.read, name, lambda rows: _page(rows, after, limit))


def _page(rows: LineReader, after: int, limit: int) -> Page:
    """Each event's data goes in as it is stored."""
    items = [
        f'{compact({"id": one.id, "at": one.at, "by": one.by, "type": one.type})[:-1]},"data":{one.data}}}'
        for one in rows.event_page(after, limit)
    ]
    return Page(rows.row.id, not items, f'{{"items":[{",".join(items)}],"last_event":{rows.row.last_event}}}')
