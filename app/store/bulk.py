"""Statements about thousands of rows. Postgres's driver is slow with many parameters, so it gets one."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from pydantic_core import to_json
from sqlalchemy import (
    ARRAY,
    JSON,
    Column,
    ColumnElement,
    Connection,
    Table,
    Text,
    any_,
    cast,
    column,
    func,
    literal,
    select,
)

from app.store.columns import AnyText, JsonText

FEW = 10
VALUES_PER_QUERY = 2_000


def among(connection: Connection, field: Column[Any], values: Collection[Any]) -> Iterator[ColumnElement[bool]]:
    """Conditions that together pick the rows with any of these values. Each takes a statement."""
    listed = list(values)
    if connection.engine.name != "sqlite" and len(listed) > FEW:
        yield field == any_(literal(listed, ARRAY(field.type)))
        return
    for first in range(0, len(listed), VALUES_PER_QUERY):
        yield field.in_(listed[first : first + VALUES_PER_QUERY])


def insert_many(
    connection: Connection, table: Table, statement: Any, rows: Sequence[dict[str, Any]], **shared: Any
) -> None:
    """In their order. The rows have the same fields, and `shared` has those whose value is the same in all."""
    if not rows:
        return
    if connection.engine.name == "sqlite" or len(rows) <= FEW or hasattr(connection.dialect, "narrow_codec"):
        connection.execute(statement.values(**shared), list(rows))
        return
    fields = [
        column(name, Text if isinstance(table.c[name].type, AnyText | JsonText) else table.c[name].type)
        for name in rows[0]
    ]
    records = func.json_to_recordset(cast(literal(to_json(rows).decode()), JSON)).table_valued(*fields)
    values = select(*map(literal, shared.values()), *records.render_derived(with_types=True).c)
    connection.execute(statement.from_select([*shared, *rows[0]], values))
