"""Saved lines, with their orders, launches, holds and releases. Jobs note their line, and what a trade-off drops."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

SERIAL, MOMENT = sa.BigInteger().with_variant(sa.Integer, "sqlite"), sa.DateTime(timezone=True)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, autoincrement=kind is SERIAL and name == "number") for name in names]


def _table_of_a_line(name: str, key: tuple[str, ...], *parts: Any) -> None:
    op.create_table(
        name,
        *_required(SERIAL, "line"),
        *parts,
        sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"),
        sa.ForeignKeyConstraint(["line"], ["lines.number"], name=f"fk_{name}_line", ondelete="CASCADE"),
        sqlite_autoincrement=key == ("number",),
    )


def upgrade() -> None:
    for name in ("line", "waiting", "warnings", "trade_off"):
        op.add_column("jobs", sa.Column(name, sa.Text))
    op.create_index("ix_jobs_line", "jobs", ["line", "number"])
    op.create_table(
        "lines",
        *_required(SERIAL, "number"),
        *_required(sa.String(36), "id"),
        *_required(sa.BigInteger, "version", "saved", "lifted", "launched"),
        *_required(sa.Integer, "revision"),
        *_required(MOMENT, "saved_at"),
        sa.Column("release", sa.Integer),
        sa.Column("job", sa.String(36)),
        *_required(sa.Text, "name", "settings", "rules_since", "instance"),
        sa.PrimaryKeyConstraint("number", name="pk_lines"),
        sa.UniqueConstraint("id", name="uq_lines_id"),
        sa.UniqueConstraint("name", name="uq_lines_name"),
        sa.ForeignKeyConstraint(["job"], ["jobs.id"], name="fk_lines_job"),
        sqlite_autoincrement=True,
    )
    _table_of_a_line(
        "orders",
        ("number",),
        *_required(SERIAL, "number"),
        *_required(sa.Text, "id", "model", "features", "dates"),
        *_required(sa.Integer, "quantity", "launched", "built_before"),
        *_required(sa.BigInteger, "added", "changed"),
        sa.UniqueConstraint("line", "id", name="uq_orders_line"),
    )
    is_open = sa.text("launched < quantity")
    op.create_index("ix_orders_line", "orders", ["line", "number"])
    op.create_index("ix_orders_open", "orders", ["line", "number"], postgresql_where=is_open, sqlite_where=is_open)
    _table_of_a_line(
        "launches",
        ("number",),
        *_required(SERIAL, "number"),
        *_required(sa.BigInteger, "at", "reported"),
        *_required(sa.Text, "order", "model"),
        sa.Column("shift", sa.Text),
        *_required(sa.Date, "day"),
        sa.UniqueConstraint("line", "at", "order", name="uq_launches_line"),
    )
    op.create_index("ix_launches_day", "launches", ["line", "day", "at"])
    op.create_index("ix_launches_reported", "launches", ["line", "reported"])
    _table_of_a_line(
        "holds",
        ("line", "id"),
        *_required(sa.String(36), "id"),
        *_required(sa.BigInteger, "placed"),
        *_required(MOMENT, "created_at"),
        *_required(sa.Text, "body"),
    )
    _table_of_a_line(
        "releases",
        ("line", "number"),
        *_required(sa.Integer, "number", "units"),
        *_required(sa.String(36), "job"),
        sa.Column("note", sa.Text),
        *_required(MOMENT, "created_at"),
        *_required(sa.BigInteger, "made", "planned", "launched"),
        *_required(sa.Text, "clock", "days"),
    )
    _table_of_a_line(
        "released_units",
        ("line", "position"),
        *_required(sa.Integer, "position", "turn"),
        *_required(sa.String(16), "state"),
        *_required(sa.Text, "order", "model", "features"),
    )
    op.create_index("ix_released_units_state", "released_units", ["line", "state", "position"])
    op.create_index("ix_released_units_order", "released_units", ["line", "order"])
    _table_of_a_line(
        "receipts",
        ("line", "key"),
        *_required(sa.String(64), "key", "fingerprint"),
        *_required(MOMENT, "created_at"),
        *_required(sa.Text, "reply"),
    )
    op.create_index("ix_receipts_created_at", "receipts", ["created_at"])
