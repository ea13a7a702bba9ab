"""Telling a database that is away from one that refuses a statement. The drivers raise the same errors for both."""

import sqlite3

from sqlalchemy import exc
from sqlalchemy.engine import ExceptionContext

# The database is unreachable, restarting, locked, read-only or out of space: asking again later may work.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
# Classes of SQLSTATE: the connection, the transaction, the login, the database, resources and the operator.
_POSTGRES_AWAY = ("08", "25", "28", "3D", "40", "53", "55", "57", "58")
_SQLITE_AWAY = ("BUSY", "LOCKED", "IOERR", "FULL", "CANTOPEN", "READONLY", "PROTOCOL", "NOMEM", "INTERRUPT", "PERM")


class StatementFailedError(exc.DatabaseError):
    """Asking again will not help."""


def tell_from_outage(context: ExceptionContext) -> BaseException | None:
    error, wrapped = context.original_exception, context.sqlalchemy_exception
    if context.is_disconnect or not isinstance(wrapped, (*UNAVAILABLE, exc.ProgrammingError)):
        return None
    if isinstance(error, sqlite3.Error):
        is_away = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").startswith(_SQLITE_AWAY)
    else:
        is_away = not isinstance(wrapped, exc.ProgrammingError) and (
            getattr(error, "sqlstate", None) or "08"
        ).startswith(_POSTGRES_AWAY)
    return None if is_away else StatementFailedError(context.statement, None, error)
