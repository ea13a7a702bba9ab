"""Every change to a saved line.

A change holds the lock on the line's row from its first statement to its commit. So changes to one line happen one
after another, and each happens whole or not at all. Its event takes the next id under that lock, so
the ids have no holes, and no event can be seen before an earlier one.
"""

import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

from sqlalchemy import Connection, Engine, Table, bindparam, case, delete, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from app.errors import NotFoundError
from app.store.bulk import among, insert_many
from app.store.changes import PURGE_STEP
from app.store.database import upsert
from app.store.line_queries import IS_OPEN, LineReader, columns
from app.store.line_records import (
    EventRow,
    GapRow,
    HoldRow,
    LaunchRow,
    LineFigures,
    LineRow,
    OrderRow,
    ReleaseRecord,
    ReleaseRow,
    Saved,
    StopRow,
    UnitRow,
    state_of,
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

T = TypeVar("T")

_LINE = select(*columns(LineRow, lines))
_NAMED = _LINE.where(lines.c.name == bindparam("name"))


class Lines:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        is_sqlite = engine.name == "sqlite"
        self._snapshots = engine if is_sqlite else engine.execution_options(isolation_level="REPEATABLE READ")

    @contextmanager
    def _snapshot(self) -> Iterator[Connection]:
        with self._snapshots.connect() as connection:
            if self._engine.name == "sqlite":
                connection.exec_driver_sql("BEGIN")  # The driver begins only at a write.
            yield connection

    @contextmanager
    def reading(self, name: str) -> Iterator[LineReader]:
        """Changes that are made meanwhile are not seen."""
        with self._snapshot() as connection:
            if not (row := connection.execute(_NAMED, {"name": name}).first()):
                raise NotFoundError("line")
            yield LineReader(connection, LineRow(*row))

    def read(self, name: str, reader: Callable[[LineReader], T]) -> T:
        with self.reading(name) as line:
            return reader(line)

    @contextmanager
    def reading_all(self) -> Iterator[list[LineReader]]:
        with self._snapshot() as connection:
            rows = connection.execute(_LINE.order_by(lines.c.number)).all()
            yield [LineReader(connection, LineRow(*row)) for row in rows]

    @contextmanager
    def changing(self, name: str, by: str | None, *, create: bool = False) -> Iterator["LineEdit"]:
        """An exception undoes everything. A line that is created has revision 0 until it is saved."""
        lock: Any = update(lines).where(lines.c.name == name).values(version=lines.c.version)
        if create:
            counts = dict.fromkeys(("version", "revision", "saved", "lifted", "undone", "launched", "last_event"), 0)
            new = {"id": str(uuid.uuid4()), "name": name, "saved_at": datetime.now(UTC), "last_gap": 0, **counts}
            lock = upsert(self._engine, lines).values(**new, tallies="[]", **Saved("{}", "{}")._asdict())
            lock = lock.on_conflict_do_update(index_elements=["name"], set_={"version": lines.c.version})
        with self._engine.begin() as connection:
            if not (row := connection.execute(lock.returning(*columns(LineRow, lines))).first()):
                raise NotFoundError("line")
            yield (edit := LineEdit(connection, LineRow(*row), by))
            edit.write_row()

    def last_events(self, ids: Collection[str]) -> dict[str, int]:
        """The id of each line's newest event, by the line's id."""
        with self._engine.connect() as connection:
            queries = (
                select(lines.c.id, lines.c.last_event).where(part) for part in among(connection, lines.c.id, ids)
            )
            return {line: last for query in queries for line, last in connection.execute(query)}

    def purge_events(self, age: timedelta) -> int:
        """Removes some of the events that are older than `age`, and returns how many. What stays has no holes."""
        old = select(events.c.line, events.c.id).where(events.c.at < datetime.now(UTC) - age)
        with self._engine.begin() as connection:
            newest = dict(sorted(map(tuple, connection.execute(old.order_by(events.c.at).limit(PURGE_STEP)))))
            purges = (delete(events).where(events.c.line == line, events.c.id <= last) for line, last in newest.items())
            return sum(connection.execute(purge).rowcount for purge in purges)

    def figures(self) -> list[LineFigures]:
        count = select(func.count()).where(orders.c.line == lines.c.number, IS_OPEN).scalar_subquery()
        latest = (releases.c.line == lines.c.number) & (releases.c.number == lines.c.release)
        query = select(lines.c.name, count, releases.c.created_at).outerjoin(releases, latest).order_by(lines.c.number)
        with self._snapshot() as connection:
            return [LineFigures(*row) for row in connection.execute(query)]


class LineEdit(LineReader):
    def __init__(self, connection: Connection, row: LineRow, by: str | None) -> None:
        super().__init__(connection, row)
        self.version = row.version + 1  # the one that this change makes
        self._by, self._unwritten = by, dict[str, Any]()

    def _set(self, **values: Any) -> None:
        """Of the line's own row, which is written once, at the end."""
        self._unwritten |= values | {"version": self.version}
        self.row = self.row._replace(**{name: one for name, one in self._unwritten.items() if name in LineRow._fields})

    def write_row(self) -> None:
        if not self._unwritten:
            return
        try:
            self._connection.execute(update(lines).where(lines.c.number == self.row.number), self._unwritten)
        except IntegrityError:  # The job of a new release was deleted meanwhile.
            raise NotFoundError("job") from None

    def add_event(self, kind: str, data: str) -> None:
        self._set(last_event=self.row.last_event + 1)
        event = EventRow(self.row.last_event, datetime.now(UTC), self._by, kind, data)
        self._connection.execute(insert(events), event._asdict() | {"line": self.row.number})

    def _insert(self, table: Table, rows: Sequence[dict[str, Any]], statement: Any = None) -> None:
        insert_many(
            self._connection, table, insert(table) if statement is None else statement, rows, line=self.row.number
        )

    def _delete(self, table: Table, column: str, values: Collection[Any]) -> int:
        of_line = delete(table).where(table.c.line == self.row.number)
        parts = among(self._connection, table.c[column], values)
        return sum(self._connection.execute(of_line.where(part)).rowcount for part in parts)

    def count_lines(self) -> int:
        return self._connection.execute(select(func.count()).select_from(lines)).scalar_one()

    def save(self, saved: Saved) -> None:
        self._set(revision=self.row.revision + 1, saved=self.version, saved_at=datetime.now(UTC), **saved._asdict())
        self.saved = saved

    def set_last_list(self, shape: str) -> None:
        """No plan depends on it, so it makes no new version."""
        self._unwritten["last_list"] = shape

    def set_tallies(self, tallies: str) -> None:
        self._set(tallies=tallies)

    def delete(self) -> None:
        """Its jobs stay, as jobs of no line."""
        self._connection.execute(update(jobs).where(jobs.c.line == self.row.name).values(line=None))
        self._connection.execute(delete(lines).where(lines.c.number == self.row.number))

    def put_orders(self, changed: Sequence[OrderRow]) -> None:
        """New ones and known ones. One with a quantity of 0 is deleted. The released units follow."""
        if not changed:
            return
        statement = upsert(self._connection.engine, orders)
        news = {name: statement.excluded[name] for name in OrderRow._fields}
        statement = statement.on_conflict_do_update(index_elements=["line", "id"], set_=news)
        self._insert(orders, [order._asdict() for order in changed if order.quantity], statement)
        self._delete(orders, "id", [order.id for order in changed if not order.quantity])
        self._follow_orders({order.id: order for order in changed})
        self._set()

    def _follow_orders(self, changed: dict[str, OrderRow]) -> None:
        of_line, by_state = released_units.c.line == self.row.number, defaultdict(list)
        query = select(*columns(UnitRow, released_units)).where(of_line)
        for part in among(self._connection, released_units.c.order, changed if self.row.release else ()):
            for position, name, turn, state, *_ in self._connection.execute(query.where(part)).all():
                if (new := state_of(turn, changed[name].launched, changed[name].quantity)) != state:
                    by_state[new].append(position)
        for state, positions in by_state.items():
            for part in among(self._connection, released_units.c.position, positions):
                change = update(released_units).where(of_line, part)
                self._connection.execute(change, {"state": state, "changed": self.version})

    def add_launches(self, new: Sequence[LaunchRow], book: dict[str, OrderRow]) -> None:
        """`book` has their orders."""
        self._insert(launches, [dict(zip(LaunchRow._fields[:-1], launch, strict=False)) for launch in new])
        self._count_launches(new, book, 1)

    def give_next_turn(self, order: str, turn: int, next_turn: int) -> None:
        """The order's released unit with this turn becomes the one that its next launch takes."""
        own = released_units.c.turn
        passed = released_units.c.line == self.row.number, released_units.c.order == order, own.between(next_turn, turn)
        self._connection.execute(
            update(released_units).where(*passed).values(turn=case((own == turn, next_turn), else_=own + 1))
        )

    def remove_launches(self, old: Sequence[LaunchRow]) -> None:
        self._delete(launches, "number", [launch.number for launch in old])
        self._count_launches(old, self.orders({launch.order for launch in old}), -1)
        if self.release and any(launch.reported < self.release.made for launch in old):
            self._set(undone=self.version)

    def add_gaps(self, times: Collection[int]) -> None:
        self._insert(gaps, [GapRow(at, self.version)._asdict() for at in times])
        self._set(last_gap=max(self.row.last_gap, *times))

    def remove_gaps(self, times: Collection[int]) -> None:
        self._delete(gaps, "at", times)
        self._set()

    def _count_launches(self, units: Sequence[LaunchRow], book: dict[str, OrderRow], sign: int) -> None:
        if counts := Counter(launch.order for launch in units):
            self.put_orders(
                [book[name]._replace(launched=book[name].launched + sign * n) for name, n in counts.items()]
            )
            self._set(launched=self.row.launched + sign * len(units))

    def add_hold(self, body: str) -> HoldRow:
        hold = HoldRow(str(uuid.uuid4()), self.version, datetime.now(UTC), body)
        self._insert(holds, [hold._asdict()])
        self._set()
        return hold

    def remove_holds(self, ids: Collection[str]) -> None:
        self._delete(holds, "id", ids)
        self._set(lifted=self.version)

    def add_stop(self, start: int, end: int, reason: str | None) -> StopRow:
        stop = StopRow(str(uuid.uuid4()), start, end, reason, self.version, datetime.now(UTC))
        self._insert(stops, [stop._asdict()])
        self._set()
        return stop

    def remove_stop(self, stop: StopRow) -> None:
        self._delete(stops, "id", [stop.id])
        self._set()

    def add_release(self, release: ReleaseRow, record: ReleaseRecord, units: Sequence[UnitRow]) -> None:
        self._insert(releases, [release._asdict() | record._asdict()])
        self._connection.execute(delete(released_units).where(released_units.c.line == self.row.number))
        self._insert(released_units, [unit._asdict() for unit in units])
        self._set(release=release.number, job=release.job)
        self.release = release

    def keep_receipt(self, key: str, fingerprint: str, reply: str) -> None:
        receipt = {"key": key, "fingerprint": fingerprint, "created_at": datetime.now(UTC), "reply": reply}
        self._insert(receipts, [receipt])
