"""Jobs gain a priority and the version that solved them, and workers a reason why they cannot take jobs."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("priority", sa.Integer, nullable=False, server_default="1"))
    op.add_column("jobs", sa.Column("version", sa.String(64)))
    op.create_index("ix_jobs_queue", "jobs", ["status", "priority", "number"])
    op.add_column("workers", sa.Column("problem", sa.Text))
    op.add_column("workers", sa.Column("problem_at", sa.Double))
