"""Bringing a database to the current format, and checking that it is there."""

import re
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, exc, inspect, text

from app.errors import SetupError
from app.store.database import cause_of
from app.store.outages import UNAVAILABLE

_MIGRATION_LOCK = 0x7A6B
_IN_EVERY_FORMAT = {"jobs", "requests", "outcomes"}


def _alembic() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


def migrate(engine: Engine) -> None:
    """In one transaction, and one process at a time."""
    config = _alembic()
    try:
        with engine.begin() as connection:
            if engine.name == "sqlite":
                connection.execute(text("BEGIN IMMEDIATE"))
            else:
                # A migration may think about a large job for longer than other transactions are allowed to.
                connection.execute(text("SET LOCAL idle_in_transaction_session_timeout = 0"))
                connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
            _format_of(connection)
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except exc.DBAPIError as error:
        raise SetupError(f"The database could not be migrated: {cause_of(error)}") from None


def require_migrated(engine: Engine) -> None:
    """Passes if the database is away, since every part outlasts an outage."""
    try:
        with engine.connect() as connection:
            revision = _format_of(connection)
    except UNAVAILABLE:
        return
    except exc.DBAPIError as error:
        raise SetupError(f"The database cannot be used: {cause_of(error)}") from None
    if revision != ScriptDirectory.from_config(_alembic()).get_current_head():
        raise SetupError("The database's tables are missing or out of date. Run `taktline migrate` first.")


def _format_of(connection: Connection) -> str | None:
    """None if it is empty. One that is newer, or not Taktline's, is refused."""
    if not (revisions := MigrationContext.configure(connection).get_current_heads()):
        return None
    is_ours = len(revisions) == 1 and re.fullmatch(r"\d{4}", revisions[0])
    if not (is_ours and _IN_EVERY_FORMAT.issubset(inspect(connection).get_table_names())):
        raise SetupError(
            f"The database belongs to another application: its alembic_version is {', '.join(revisions)}. "
            "Give Taktline a database or a schema of its own."
        )
    if revisions[0] not in {script.revision for script in ScriptDirectory.from_config(_alembic()).walk_revisions()}:
        raise SetupError(f"The database has format {revisions[0]}, from a newer Taktline. Upgrade this one.")
    return revisions[0]
