"""Every read of a saved line. None of them grows with the line's history."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection
from datetime import date
from functools import cached_property
from itertools import accumulate
from operator import itemgetter
from typing import Any, Literal, TypeVar

from sqlalchemy import ColumnElement, Connection, Select, Table, bindparam, func, select

from app.store.bulk import VALUES_PER_QUERY, among
from app.store.line_records import (
    EventRow,
    GapRow,
    HoldRow,
    LaunchRow,
    LineRow,
    OrderRow,
    ReleaseRecord,
    ReleaseRow,
    Saved,
    StopRow,
    UnitRow,
    maker,
)
from app.store.tables import (
    events,
    gaps,
    holds,
    jobs,
    launches,
    lines,
    orders,
    receipts,
    released_units,
    releases,
    stops,
)

R = TypeVar(
    "R", LineRow, Saved, OrderRow, LaunchRow, GapRow, HoldRow, StopRow, ReleaseRow, ReleaseRecord, UnitRow, EventRow
)

MOST_EVENT_BYTES = 4 * 2**20  # A page of events ends once it has this much.

IS_OPEN = orders.c.launched < orders.c.quantity


def columns(record: type[R], table: Table) -> list[Any]:
    return [table.c[name] for name in record._fields]


def _of_line(record: type[R], table: Table) -> Select[Any]:
    return select(*columns(record, table)).where(table.c.line == bindparam("line"))


_ORDERS, _LAUNCHES = _of_line(OrderRow, orders), _of_line(LaunchRow, launches)
_RELEASES, _UNITS = (
    _of_line(ReleaseRow, releases),
    _of_line(UnitRow, released_units).order_by(released_units.c.position),
)
_IN_TURN = launches.c.at, launches.c.number
# An MES polls with these, so they are built once.
_RELEASE = _RELEASES.where(releases.c.number == bindparam("release"))
_LAST_LAUNCHES = _LAUNCHES.order_by(*(column.desc() for column in _IN_TURN)).limit(bindparam("count"))
_OPEN_UNITS = _UNITS.where(released_units.c.state == "open").limit(bindparam("count"))
_HOLDS = _of_line(HoldRow, holds).order_by(holds.c.placed)
_STOPS = _of_line(StopRow, stops)
_STOPS_AFTER = _STOPS.where(stops.c.end > bindparam("ticks")).order_by(stops.c.end)
_FEW_ORDERS = _ORDERS.where(orders.c.id.in_(bindparam("ids", expanding=True)))


class LineReader:
    """One line, as it stands in one transaction."""

    def __init__(self, connection: Connection, row: LineRow) -> None:
        self._connection, self.row = connection, row

    def _all(self, record: type[R], query: Select[Any], **parameters: Any) -> list[R]:
        rows = self._connection.execute(query, {"line": self.row.number, **parameters}).all()
        return list(map(maker(record), rows))

    def _count(self, amount: ColumnElement[int], table: Table, *conditions: ColumnElement[bool]) -> int:
        return int(self._connection.scalar(select(amount).where(table.c.line == self.row.number, *conditions)) or 0)

    @cached_property
    def saved(self) -> Saved:
        return self._all(Saved, select(*columns(Saved, lines)).where(lines.c.number == bindparam("line")))[0]

    def last_list(self) -> str | None:
        return self._connection.scalar(select(lines.c.last_list).where(lines.c.number == self.row.number))

    def open_orders(self) -> list[OrderRow]:
        """In the order of their arrival."""
        return self._all(OrderRow, _ORDERS.where(IS_OPEN).order_by(orders.c.number))

    def open_units(self) -> int:
        return self._count(func.sum(orders.c.quantity - orders.c.launched), orders, IS_OPEN)

    def orders(self, ids: Collection[str]) -> dict[str, OrderRow]:
        """Those of them that the line has, open or not."""
        if len(ids) <= VALUES_PER_QUERY // 10:
            return {order.id: order for order in self._all(OrderRow, _FEW_ORDERS, ids=list(ids))} if ids else {}
        parts = among(self._connection, orders.c.id, ids)
        return {order.id: order for part in parts for order in self._all(OrderRow, _ORDERS.where(part))}

    def orders_in_turn(self, ids: Collection[str]) -> list[OrderRow]:
        """The same in the order of their arrival. They are sorted here, or the database may walk the whole book."""
        query, line = _ORDERS.add_columns(orders.c.number), {"line": self.row.number}
        parts = among(self._connection, orders.c.id, ids)
        rows = [row for part in parts for row in self._connection.execute(query.where(part), line)]
        return [OrderRow(*row[:-1]) for row in sorted(rows, key=itemgetter(-1))]

    def order_page(self, is_open: bool | None, after: int, count: int) -> list[tuple[int, OrderRow]]:
        """With each one's number."""
        query = _ORDERS.add_columns(orders.c.number).where(orders.c.number > after).order_by(orders.c.number)
        if is_open is not None:
            query = query.where(IS_OPEN if is_open else ~IS_OPEN)
        rows = self._connection.execute(query.limit(count), {"line": self.row.number})
        return [(row.number, OrderRow(*row[:-1])) for row in rows]

    def last_launches(self, count: int) -> list[LaunchRow]:
        """Oldest first, as all launches are given."""
        return self._all(LaunchRow, _LAST_LAUNCHES, count=count)[::-1]

    def launches_at(self, times: Collection[int]) -> list[LaunchRow]:
        parts = among(self._connection, launches.c.at, times)
        return [launch for part in parts for launch in self._all(LaunchRow, _LAUNCHES.where(part))]

    def gaps_after(self, ticks: int) -> list[GapRow]:
        """Those that were reported alone, in the order of time."""
        query = _of_line(GapRow, gaps).where(gaps.c.at > ticks).order_by(gaps.c.at)
        return self._all(GapRow, query) if self.row.last_gap > ticks else []

    def gaps_at(self, times: Collection[int]) -> list[GapRow]:
        parts = among(self._connection, gaps.c.at, times)
        return [gap for part in parts for gap in self._all(GapRow, _of_line(GapRow, gaps).where(part))]

    def launches_since(self, since: int | date, count: int) -> list[LaunchRow]:
        """Some `count` of those from a time, or from a production day."""
        column = launches.c.day if isinstance(since, date) else launches.c.at
        return self._all(LaunchRow, _LAUNCHES.where(column >= since).order_by(column).limit(count))

    def launch(self, number: int) -> LaunchRow | None:
        return next(iter(self._all(LaunchRow, _LAUNCHES.where(launches.c.number == number))), None)

    def launches_of(self, order: str) -> list[LaunchRow]:
        return in_turn(self._all(LaunchRow, _LAUNCHES.where(launches.c.order == order)))

    def launches_reported_after(self, version: int, count: int | None = None) -> list[LaunchRow]:
        """All of them, or the `count` that were reported first."""
        query = _LAUNCHES.where(launches.c.reported > version).order_by(launches.c.reported).limit(count)
        return in_turn(self._all(LaunchRow, query))

    def count_reported_after(self, version: int) -> Counter[str]:
        """Launches by order."""
        query = select(launches.c.order, func.count()).group_by(launches.c.order)
        which = launches.c.line == self.row.number, launches.c.reported > version
        return Counter(dict(map(tuple, self._connection.execute(query.where(*which)))))

    def count_alike(
        self, column: Literal["reported", "at", "day"], first: int | date, skip: int, *, by_order: bool
    ) -> list[tuple[str, str, str, int, int]]:
        """An order, a model, features, how many launches had those, and their gaps. This walks through the history.

        It takes the launches that have at least `first` in that column, less the `skip` that were reported first.
        """
        alike = [launches.c.order, launches.c.model, launches.c.features]
        chosen = select(*alike, launches.c.gaps).where(launches.c.line == self.row.number, launches.c[column] >= first)
        rows = (chosen.order_by(launches.c.number).offset(skip) if skip else chosen).subquery()
        query = select(func.min(rows.c.order), rows.c.model, rows.c.features, func.count(), func.sum(rows.c.gaps))
        return list(map(tuple, self._connection.execute(query.group_by(*list(rows.c)[0 if by_order else 1 : 3]))))

    def launch_page(self, day: date | None, after: tuple[int, int], count: int | None) -> list[LaunchRow]:
        """`after` is a launch's time and number."""
        at, number = after
        query = _LAUNCHES.where(launches.c.at >= at, (launches.c.at > at) | (launches.c.number > number))
        query = query.where(launches.c.day == day) if day else query
        return self._all(LaunchRow, query.order_by(*_IN_TURN).limit(count))

    def last_day_before(self, day: date) -> date | None:
        """The latest earlier production day that has a launch."""
        query = select(launches.c.day).where(launches.c.line == self.row.number, launches.c.day < day)
        return self._connection.scalar(query.order_by(launches.c.day.desc()).limit(1))

    def holds(self) -> list[HoldRow]:
        return self._all(HoldRow, _HOLDS)

    def stops_after(self, ticks: int) -> list[StopRow]:
        """Those that end after a time."""
        return self._all(StopRow, _STOPS_AFTER, ticks=ticks)

    def stop(self, stop_id: str) -> StopRow | None:
        return next(iter(self._all(StopRow, _STOPS.where(stops.c.id == stop_id))), None)

    def stop_page(self, after: int, count: int) -> list[tuple[int, StopRow]]:
        """With each one's number."""
        query = _STOPS.add_columns(stops.c.number).where(stops.c.number > after).order_by(stops.c.number)
        rows = self._connection.execute(query.limit(count), {"line": self.row.number})
        return [(row.number, StopRow(*row[:-1])) for row in rows]

    @cached_property
    def release(self) -> ReleaseRow | None:
        """The latest."""
        return self.release_numbered(self.row.release) if self.row.release else None

    def release_numbered(self, number: int) -> ReleaseRow | None:
        return next(iter(self._all(ReleaseRow, _RELEASE, release=number)), None)

    def record_of(self, release: ReleaseRow) -> ReleaseRecord:
        return self._all(ReleaseRecord, _of_line(ReleaseRecord, releases).where(releases.c.number == release.number))[0]

    def release_of(self, job_id: str) -> int | None:
        """The number of the release that a job became."""
        query = select(releases.c.number).where(releases.c.line == self.row.number, releases.c.job == job_id)
        return self._connection.scalar(query.order_by(releases.c.number.desc()).limit(1))

    def waiting_of_release(self) -> str | None:
        """The orders that the latest release's job left out, as JSON."""
        if not self.release:
            return None
        return self._connection.scalar(select(jobs.c.waiting).where(jobs.c.id == self.release.job))

    def release_page(self, before: int, count: int) -> list[ReleaseRow]:
        query = _RELEASES.where(releases.c.number < before).order_by(releases.c.number.desc())
        return self._all(ReleaseRow, query.limit(count))

    def release_before(self, version: int) -> ReleaseRow | None:
        """The last that was made before a version."""
        query = _RELEASES.where(releases.c.made < version).order_by(releases.c.number.desc()).limit(1)
        return next(iter(self._all(ReleaseRow, query)), None)

    def released_units(self) -> list[UnitRow]:
        return self._all(UnitRow, _UNITS)

    def open_units_of(self, ids: Collection[str], most: int) -> list[UnitRow]:
        """Of the release: the first units that these orders have still to launch, and at most so many of each."""
        order = (orders.c.line == released_units.c.line) & (orders.c.id == released_units.c.order)
        turn = released_units.c.turn
        query = _of_line(UnitRow, released_units).join(orders, order)
        query = query.where(turn > orders.c.launched, turn <= orders.c.quantity, turn <= orders.c.launched + most)
        parts = among(self._connection, released_units.c.order, ids)
        return sorted(unit for part in parts for unit in self._all(UnitRow, query.where(part)))

    def skipped_by(self, release: ReleaseRow) -> str:
        """That part of its record, without the rest."""
        which = releases.c.line == self.row.number, releases.c.number == release.number
        return str(self._connection.scalar(select(releases.c.skipped).where(*which)))

    def units_to_launch(self, count: int) -> list[UnitRow]:
        return self._all(UnitRow, _OPEN_UNITS, count=count) if self.row.release and count else []

    def with_cancelled(self, units: list[UnitRow]) -> list[UnitRow]:
        """The first open units, and the cancelled ones that leave spare gaps to them."""
        position, state = released_units.c.position, released_units.c.state
        gone = select(func.max(position)).where(released_units.c.line == self.row.number, state == "launched")
        first = self._connection.scalar(gone.where(position < units[0].position)) or 0
        query = _UNITS.where(
            state == "cancelled", released_units.c.spare > 0, position.between(first, units[-1].position)
        )
        return sorted(units + self._all(UnitRow, query))

    def event_page(self, after: int, count: int) -> list[EventRow]:
        if after >= self.row.last_event:
            return []
        which = events.c.line == self.row.number, events.c.id > after
        sizes = select(func.length(events.c.data)).where(*which).order_by(events.c.id).limit(count)
        count = 1 + bisect_left(list(accumulate(self._connection.scalars(sizes)))[:-1], MOST_EVENT_BYTES)
        return self._all(EventRow, select(*columns(EventRow, events)).where(*which).order_by(events.c.id).limit(count))

    def receipt(self, key: str) -> tuple[str, str] | None:
        """The fingerprint of the request that had this key, and its reply."""
        query = select(receipts.c.fingerprint, receipts.c.reply)
        row = self._connection.execute(query.where(receipts.c.line == self.row.number, receipts.c.key == key)).first()
        return (row.fingerprint, row.reply) if row else None


def in_turn(found: Collection[LaunchRow]) -> list[LaunchRow]:
    """They are sorted here, or the database may walk the whole history in the order of time."""
    return sorted(found, key=lambda launch: (launch.at, launch.number))
