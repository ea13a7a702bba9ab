"""Every read of a saved line. None of them grows with the line's history."""

from collections.abc import Collection
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Select, Table, bindparam, func, select

from app.store.bulk import among
from app.store.line_records import HoldRow, LaunchRow, LineRow, OrderRow, ReleaseRow, Saved, UnitRow
from app.store.tables import holds, jobs, launches, lines, orders, receipts, released_units, releases

R = TypeVar("R", LineRow, Saved, OrderRow, LaunchRow, HoldRow, ReleaseRow, UnitRow)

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


class LineReader:
    """One line, as it stands in one transaction."""

    def __init__(self, connection: Connection, row: LineRow) -> None:
        self._connection, self.row = connection, row

    def _all(self, record: type[R], query: Select[Any], **parameters: Any) -> list[R]:
        return list(map(record._make, self._connection.execute(query, {"line": self.row.number, **parameters}).all()))

    def _count(self, amount: ColumnElement[int], table: Table, *conditions: ColumnElement[bool]) -> int:
        return int(self._connection.scalar(select(amount).where(table.c.line == self.row.number, *conditions)) or 0)

    @cached_property
    def saved(self) -> Saved:
        return self._all(Saved, select(*columns(Saved, lines)).where(lines.c.number == bindparam("line")))[0]

    def open_orders(self) -> list[OrderRow]:
        """In the order of their arrival."""
        return self._all(OrderRow, _ORDERS.where(IS_OPEN).order_by(orders.c.number))

    def open_units(self) -> int:
        return self._count(func.sum(orders.c.quantity - orders.c.launched), orders, IS_OPEN)

    def orders(self, ids: Collection[str]) -> dict[str, OrderRow]:
        """Those of them that the line has, open or not."""
        parts = among(self._connection, orders.c.id, ids)
        return {order.id: order for part in parts for order in self._all(OrderRow, _ORDERS.where(part))}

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

    def launches_since(self, since: int | date, count: int) -> list[LaunchRow]:
        """Some `count` of those from a time, or from a production day."""
        column = launches.c.day if isinstance(since, date) else launches.c.at
        return self._all(LaunchRow, _LAUNCHES.where(column >= since).order_by(column).limit(count))

    def count_launches_since(self, ticks: int) -> int:
        return self._count(func.count(), launches, launches.c.at >= ticks)

    def launches_reported_after(self, version: int) -> list[LaunchRow]:
        # Sorted here, or the database may walk the whole history in the order of time.
        found = self._all(LaunchRow, _LAUNCHES.where(launches.c.reported > version))
        return sorted(found, key=lambda launch: (launch.at, launch.number))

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

    @cached_property
    def release(self) -> ReleaseRow | None:
        """The latest."""
        return self._all(ReleaseRow, _RELEASE, release=self.row.release)[0] if self.row.release else None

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

    def days_released_before(self, version: int) -> tuple[int, str] | None:
        """The number and the `days` of the last release that was made before a version."""
        query = select(releases.c.number, releases.c.days).order_by(releases.c.number.desc()).limit(1)
        row = self._connection.execute(
            query.where(releases.c.line == self.row.number, releases.c.made < version)
        ).first()
        return (row.number, row.days) if row else None

    def released_units(self) -> list[UnitRow]:
        return self._all(UnitRow, _UNITS)

    def units_to_launch(self, count: int | None = None) -> list[UnitRow]:
        return self._all(UnitRow, _OPEN_UNITS, count=count or self.release.units) if self.release else []

    def receipt(self, key: str) -> tuple[str, str] | None:
        """The fingerprint of the request that had this key, and its reply."""
        query = select(receipts.c.fingerprint, receipts.c.reply)
        row = self._connection.execute(query.where(receipts.c.line == self.row.number, receipts.c.key == key)).first()
        return (row.fingerprint, row.reply) if row else None
