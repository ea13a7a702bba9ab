"""Connecting."""

import codecs
import sqlite3
import time
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Double,
    Engine,
    Table,
    create_engine,
    event,
    exc,
    literal_column,
    make_url,
)
from sqlalchemy.dialects import postgresql, sqlite

from app.errors import SetupError
from app.store.outages import tell_from_outage

OLDEST_SQLITE = (3, 35)  # for RETURNING
_POOL = {"pool_size": 10, "max_overflow": 10, "pool_timeout": 10, "hide_parameters": True}
_SQLITE_PATIENCE = 10  # seconds
_POSTGRES_OPTIONS = {"connect_timeout": 3, "keepalives_idle": 10, "keepalives_interval": 2, "tcp_user_timeout": 15_000}
_IDLE_TIMEOUT = "idle_in_transaction_session_timeout"


def embedded_url(data_dir: Path) -> str:
    return make_url("sqlite://").set(database=str(data_dir.resolve() / "taktline.db")).render_as_string()


def connect(url: str) -> Engine:
    """Opens no connection yet. Call it after any fork."""
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        raise SetupError("TAKTLINE_DATABASE_URL is not a URL like postgresql://user:password@host/database.") from None
    engine = _postgres(parsed) if parsed.get_backend_name() in ("postgres", "postgresql") else _sqlite(parsed)
    event.listen(engine, "handle_error", tell_from_outage, retval=True)
    return engine


def _postgres(url: URL) -> Engine:
    """It keeps no state in a session, neither settings nor prepared statements, so that it works through a pooler."""
    options = {name: value for name, value in _POSTGRES_OPTIONS.items() if name not in url.query}
    engine = create_engine(
        url.set(drivername="postgresql+psycopg"),
        connect_args=options | {"prepare_threshold": None, "client_encoding": "utf8"},
        pool_pre_ping=True,
        **_POOL,
    )
    event.listen(engine, "connect", partial(_note_encoding, engine))
    if _IDLE_TIMEOUT not in str(url.query.get("options", "")):
        event.listen(engine, "begin", _limit_idling)
    return engine


def _limit_idling(connection: Connection) -> None:
    """A process that freezes inside a transaction would otherwise hold its job's row for ever."""
    if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
        connection.exec_driver_sql(f"SET LOCAL {_IDLE_TIMEOUT} = 10000")


def _note_encoding(engine: Engine, connection: Any, _: Any) -> None:
    """For columns.py. SQL_ASCII stores whatever bytes it is sent."""
    if (name := connection.info.parameter_status("server_encoding")) not in ("UTF8", "SQL_ASCII"):
        try:
            codec = codecs.lookup(str(name).replace("WIN", "cp")).name
        except LookupError:
            codec = "ascii"
        vars(engine.dialect)["narrow_codec"] = codec


def _sqlite(url: URL) -> Engine:
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise SetupError("TAKTLINE_DATABASE_URL must name a Postgres database or an SQLite file.")
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise SetupError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and Taktline needs 3.35 or later. Use a Python with a "
            "newer one, or set TAKTLINE_DATABASE_URL to a Postgres database."
        )
    engine = create_engine(url, connect_args={"timeout": _SQLITE_PATIENCE}, **_POOL)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: Any, _: Any) -> None:
    _use_write_ahead_log(connection)
    # The driver begins a transaction at the first write, so none ever has to upgrade a read lock.
    for pragma in ("synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _use_write_ahead_log(connection: Any) -> None:
    """On a new file this does upgrade a lock, and SQLite does not wait for another process that holds one."""
    deadline = time.monotonic() + _SQLITE_PATIENCE
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def clock(engine: Engine) -> ColumnElement[float]:
    """The database's time in seconds."""
    if engine.name == "sqlite":
        return literal_column("((julianday('now') - 2440587.5) * 86400.0)", Double)
    return literal_column("date_part('epoch', statement_timestamp())", Double)


def upsert(engine: Engine, table: Table) -> Any:
    """An insert that can say what to do on a conflict."""
    return (sqlite if engine.name == "sqlite" else postgresql).insert(table)


def cause_of(error: Exception) -> str:
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
