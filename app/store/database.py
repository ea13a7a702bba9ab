"""Connecting and migrating."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import ColumnElement, Double, Engine, create_engine, event, exc, literal_column, make_url, text

from app.errors import SetupError

# The database is unreachable, restarting, locked, read-only or out of space: asking again later may work.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
_MIGRATION_LOCK = 0x7A6B
_POSTGRES_OPTIONS = {
    "connect_timeout": 3,
    "keepalives_idle": 10,
    "keepalives_interval": 2,
    "tcp_user_timeout": 15_000,
    # A process that freezes inside a transaction would otherwise hold its job's row for ever.
    "options": "-c idle_in_transaction_session_timeout=10000",
}


def embedded_url(data_dir: Path) -> str:
    return make_url("sqlite://").set(database=str(data_dir.resolve() / "taktline.db")).render_as_string()


def connect(url: str) -> Engine:
    """Opens no connection yet. Call it after any fork."""
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        raise SetupError("TAKTLINE_DATABASE_URL is not a URL like postgresql://user:password@host/database.") from None
    pool = {"pool_size": 10, "max_overflow": 10, "pool_timeout": 10, "hide_parameters": True}
    if parsed.get_backend_name() in ("postgres", "postgresql"):
        options = {name: value for name, value in _POSTGRES_OPTIONS.items() if name not in parsed.query}
        return create_engine(
            parsed.set(drivername="postgresql+psycopg"), connect_args=options, pool_pre_ping=True, **pool
        )
    if parsed.get_backend_name() != "sqlite" or parsed.database in (None, "", ":memory:"):
        raise SetupError("TAKTLINE_DATABASE_URL must name a Postgres database or an SQLite file.")
    engine = create_engine(parsed, connect_args={"timeout": 10}, **pool)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: Any, _: Any) -> None:
    # The driver begins a transaction at the first write, so none ever has to upgrade a read lock.
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


def clock(engine: Engine) -> ColumnElement[float]:
    """The database's time in seconds."""
    if engine.name == "sqlite":
        return literal_column("((julianday('now') - 2440587.5) * 86400.0)", Double)
    return literal_column("date_part('epoch', statement_timestamp())", Double)


def cause_of(error: Exception) -> str:
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]


def _alembic() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


def migrate(engine: Engine) -> None:
    """In one transaction, and one process at a time."""
    config = _alembic()
    try:
        with engine.begin() as connection:
            lock = "BEGIN IMMEDIATE" if engine.name == "sqlite" else f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"
            connection.execute(text(lock))
            _refuse_newer(MigrationContext.configure(connection).get_current_revision())
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except exc.DBAPIError as error:
        raise SetupError(f"The database could not be migrated: {cause_of(error)}") from None


def require_migrated(engine: Engine) -> None:
    """Passes if the database is away, since every part outlasts an outage."""
    try:
        with engine.connect() as connection:
            revision = MigrationContext.configure(connection).get_current_revision()
    except UNAVAILABLE:
        return
    _refuse_newer(revision)
    if revision != ScriptDirectory.from_config(_alembic()).get_current_head():
        raise SetupError("The database's tables are missing or out of date. Run `taktline migrate` first.")


def _refuse_newer(revision: str | None) -> None:
    known = {script.revision for script in ScriptDirectory.from_config(_alembic()).walk_revisions()}
    if revision is not None and revision not in known:
        raise SetupError(f"The database has format {revision}, from a newer Taktline. Upgrade this one.")
