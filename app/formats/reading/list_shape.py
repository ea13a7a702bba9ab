"""How an order list was read, and in what that differs from the list before it."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from app.formats.reading.cells.names import plain_name
from app.formats.reading.layout.table import Column, Table
from solver.schema.fields import quoted

_PLAIN = "feature"


class ListShape(NamedTuple):
    kinds: list[str]  # of its tables
    roles: dict[str, str | None]  # by header. None where an empty column shows none.
    deciding: list[str]  # the headers of those that decide the plan, or look as if they did
    said: dict[str, str]  # the user's answers, by header

    @classmethod
    def of(cls, tables: list[Table], ruled: Collection[str]) -> "ListShape":
        """`ruled` has the features that the line reads. A plan's days change each night, so they are no part of it."""
        tables = [table for table in tables if table.kind in ("orders", "models")]
        columns = [(table, column) for table in tables for column in table.columns if column.meaning != "day"]
        roles = {column.header[:250]: _role(table, column) for table, column in columns}
        deciding = [
            column.header[:250]
            for table, column in columns
            if _role(table, column) not in (_PLAIN, None)
            or column.doubt
            or (column.meaning == _PLAIN and column.name in ruled)
        ]
        return cls(
            sorted("plan by days" if table.first("day") else f"table of {table.kind}" for table in tables),
            roles,
            deciding,
            {},
        )

    @property
    def ids(self) -> str:
        """The header of its order ids."""
        return next((header for header, role in self.roles.items() if role == "order"), "")

    def differences(self, last: "ListShape") -> Iterator[str]:
        if self.kinds != last.kinds:
            yield f"It has a {' and a '.join(self.kinds)}, where that had a {' and a '.join(last.kinds)}."
        ours, theirs = ({plain_name(header): role for header, role in one.roles.items()} for one in (self, last))
        for header, role in last.roles.items():
            if plain_name(header) not in ours:
                yield f"It lacks the column {quoted(header)}, which was read as `{role or _PLAIN}`."
            elif role and (now := ours[plain_name(header)]) not in (role, None):
                yield f"The column {quoted(header)} is read as `{now}`, and was read as `{role}`."
        for header in (header for header in self.deciding if plain_name(header) not in theirs):
            yield f"The column {quoted(header)} is new, and is read as `{self.roles[header]}`."


def _role(table: Table, column: Column) -> str | None:
    if column.meaning not in (_PLAIN, "ignore", "total"):
        return column.meaning
    return _PLAIN if any(table.texts(column)) else None
