"""Gaps: in results, before launched and released units, and reported alone."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    for table, name, kind, default in (
        ("lines", "last_gap", sa.BigInteger, "0"),
        ("launches", "gaps", sa.Integer, "0"),
        ("released_units", "spare", sa.Integer, "0"),
        ("releases", "gaps", sa.Text, "[]"),
    ):
        op.add_column(table, sa.Column(name, kind, nullable=False, server_default=default))
    op.create_table(
        "gaps",
        sa.Column("line", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("at", sa.BigInteger, nullable=False, autoincrement=False),
        sa.Column("reported", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("line", "at", name="pk_gaps"),
        sa.ForeignKeyConstraint(["line"], ["lines.number"], name="fk_gaps_line", ondelete="CASCADE"),
    )
    for name in ("summary", "result"):  # Each is a JSON object, which gets one more field.
        field = """',"gaps":' || '0}'"""
        op.execute(
            f"UPDATE jobs SET {name} = substr({name}, 1, length({name}) - 1) || {field} WHERE {name} IS NOT NULL"
        )
