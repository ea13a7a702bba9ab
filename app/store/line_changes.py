"""Every change to a saved line.

A change holds the lock on the line's row from its first statement to its commit. So changes to one line happen one
after another, and each happens whole or not at all.
"""

import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, TypeVar

from sqlalchemy import Connection, Engine, Table, bindparam, delete, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from app.errors import NotFoundError
from app.store.bulk import among, insert_many
from app.store.database import upsert
from app.store.line_queries import IS_OPEN, LineReader, columns
from app.store.line_records import (
    HoldRow,
    LaunchRow,
    LineFigures,
    LineRow,
    OrderRow,
    ReleaseRow,
    Saved,
    UnitRow,
    UnitState,
)
from app.store.tables import holds, jobs, launches, lines, orders, receipts, released_units, releases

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
    def changing(self, name: str, *, create: bool = False) -> Iterator["LineEdit"]:
        """An exception undoes everything. A line that is created has revision 0 until it is saved."""
        lock: Any = update(lines).where(lines.c.name == name).values(version=lines.c.version)
        if create:
            counts = dict.fromkeys(("version", "revision", "saved", "lifted", "launched"), 0)
            new = {"id": str(uuid.uuid4()), "name": name, "saved_at": datetime.now(UTC), **counts}
            lock = upsert(self._engine, lines).values(**new, **Saved("{}", "{}", "[]")._asdict())
            lock = lock.on_conflict_do_update(index_elements=["name"], set_={"version": lines.c.version})
        with self._engine.begin() as connection:
            if not (row := connection.execute(lock.returning(*columns(LineRow, lines))).first()):
                raise NotFoundError("line")
            yield LineEdit(connection, LineRow(*row))

    def figures(self) -> list[LineFigures]:
        count = select(func.count()).where(orders.c.line == lines.c.number, IS_OPEN).scalar_subquery()
        latest = (releases.c.line == lines.c.number) & (releases.c.number == lines.c.release)
        query = select(lines.c.name, count, releases.c.created_at).outerjoin(releases, latest).order_by(lines.c.number)
        with self._snapshot() as connection:
            return [LineFigures(*row) for row in connection.execute(query)]


class LineEdit(LineReader):
    def __init__(self, connection: Connection, row: LineRow) -> None:
        super().__init__(connection, row)
        self.version = row.version + 1  # the one that this change makes

    def _set(self, **values: Any) -> None:
        change = update(lines).where(lines.c.number == self.row.number).values(version=self.version, **values)
        self.row = LineRow(*self._connection.execute(change.returning(*columns(LineRow, lines))).one())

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
        of_line, by_state, rewritten = released_units.c.line == self.row.number, defaultdict(list), []
        query = select(*columns(UnitRow, released_units)).where(of_line)
        for part in among(self._connection, released_units.c.order, changed if self.row.release else ()):
            for position, name, turn, state, model, features in self._connection.execute(query.where(part)).all():
                new = unit_of(position, turn, changed[name])
                if (new.model, new.features) != (model, features):
                    rewritten.append(new)
                elif new.state != state:
                    by_state[new.state].append(position)
        self._delete(released_units, "position", [unit.position for unit in rewritten])
        self._insert(released_units, [unit._asdict() for unit in rewritten])
        for state, positions in by_state.items():
            for part in among(self._connection, released_units.c.position, positions):
                self._connection.execute(update(released_units).where(of_line, part).values(state=state))

    def add_launches(self, new: Sequence[LaunchRow], book: dict[str, OrderRow]) -> None:
        """`book` has their orders."""
        self._insert(launches, [dict(zip(LaunchRow._fields[:-1], launch, strict=False)) for launch in new])
        self._count_launches(new, book, 1)

    def remove_launches(self, old: Sequence[LaunchRow]) -> None:
        self._delete(launches, "number", [launch.number for launch in old])
        self._count_launches(old, self.orders({launch.order for launch in old}), -1)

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

    def remove_holds(self, ids: Collection[str]) -> int:
        self._set(lifted=self.version)
        return self._delete(holds, "id", ids)

    def add_release(self, release: ReleaseRow, days: str, units: Sequence[UnitRow]) -> None:
        self._insert(releases, [release._asdict() | {"days": days}])
        self._connection.execute(delete(released_units).where(released_units.c.line == self.row.number))
        self._insert(released_units, [unit._asdict() for unit in units])
        try:
            self._set(release=release.number, job=release.job)
        except IntegrityError:
            raise NotFoundError("job") from None
        self.release = release

    def keep_receipt(self, key: str, fingerprint: str, reply: str) -> None:
        receipt = {"key": key, "fingerprint": fingerprint, "created_at": datetime.now(UTC), "reply": reply}
        self._insert(receipts, [receipt])


def unit_of(position: int, turn: int, order: OrderRow) -> UnitRow:
    """An order's unit in a release. Launches take its first units, and a lower quantity cancels its last."""
    state: UnitState = "launched" if turn <= order.launched else "open" if turn <= order.quantity else "cancelled"
    return UnitRow(position, order.id, turn, state, order.model, order.features)
