"""Column types that mean the same in every database."""

import json
import re
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, get_args

from sqlalchemy import DateTime, Dialect, Integer, Text, TypeDecorator

from app.store.records import Priority

ESCAPED = "\x01"  # No name may hold it.


class Moment(TypeDecorator[datetime]):
    """A time in UTC. SQLite stores no zone, and Postgres answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Rank(TypeDecorator[str]):
    """A priority as a number, the most urgent first."""

    impl = Integer
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> int | None:
        return None if value is None else get_args(Priority).index(value)

    def process_result_value(self, value: int | None, dialect: Dialect) -> str | None:
        return None if value is None else str(get_args(Priority)[value])


def _fits(text: str, dialect: Dialect) -> bool:
    """Whether the database's encoding has all its characters. database.py notes one that is not Unicode."""
    try:
        if codec := getattr(dialect, "narrow_codec", None):
            text.encode(codec)
    except UnicodeEncodeError:
        return False
    return True


class AnyText(TypeDecorator[str]):
    """Text that the database cannot hold is stored as a marked JSON string."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value if value is None or _fits(value, dialect) else ESCAPED + json.dumps(value)

    def result_processor(self, dialect: Dialect, coltype: object) -> Callable[[Any], str | None] | None:
        """SQLite holds any text, so its rows need no call for each value."""
        return None if dialect.name == "sqlite" else _unescaped


def _unescaped(value: str | None) -> str | None:
    return str(json.loads(value[1:])) if value and value[0] == ESCAPED else value


class JsonText(TypeDecorator[str]):
    """JSON has escapes of its own for that."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        if value is None or _fits(value, dialect):
            return value
        return re.sub("[^\x00-\x7f]+", lambda found: json.dumps(found[0])[1:-1], value)
