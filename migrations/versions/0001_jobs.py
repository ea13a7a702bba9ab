"""Jobs, their requests and batches, live workers, and totals for the metrics."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    op.create_table(
        "batches",
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("idempotency_key", sa.String(64)),
        sa.Column("fingerprint", sa.String(64), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_batches"),
        sa.UniqueConstraint("idempotency_key", name="uq_batches_idempotency_key"),
    )
    op.create_table(
        "jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), nullable=False),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("batch", sa.String(36)),
        sa.Column("idempotency_key", sa.String(64)),
        sa.Column("fingerprint", sa.String(64)),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("started_at", moment),
        sa.Column("finished_at", moment),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("claims", sa.Integer, nullable=False),
        sa.Column("cancel_requested", sa.Boolean, nullable=False),
        sa.Column("published_at", sa.Double, nullable=False),
        sa.Column("lease_until", sa.Double),
        sa.Column("error", sa.Text),
        sa.Column("cost", sa.Double),
        sa.Column("runtime", sa.Double),
        sa.Column("summary", sa.Text),
        sa.Column("result", sa.Text),
        sa.PrimaryKeyConstraint("number", name="pk_jobs"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
        sa.UniqueConstraint("idempotency_key", name="uq_jobs_idempotency_key"),
        sa.ForeignKeyConstraint(["batch"], ["batches.id"], name="fk_jobs_batch"),
        sqlite_autoincrement=True,
    )
    for column in ("status", "name", "batch"):
        op.create_index(f"ix_jobs_{column}", "jobs", [column, "number"])
    op.create_index("ix_jobs_finished_at", "jobs", ["finished_at"])
    op.create_table(
        "requests",
        sa.Column("job_id", sa.String(36), nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("job_id", name="pk_requests"),
        sa.ForeignKeyConstraint(["job_id"], ["jobs.id"], name="fk_requests_job_id", ondelete="CASCADE"),
    )
    op.create_table(
        "workers",
        sa.Column("name", sa.String(300), nullable=False),
        sa.Column("seen_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_workers"),
    )
    op.create_table(
        "outcomes",
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("wait_bucket", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("solve_bucket", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("jobs", sa.BigInteger, nullable=False),
        sa.Column("wait_seconds", sa.Double, nullable=False),
        sa.Column("solve_seconds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("status", "wait_bucket", "solve_bucket", name="pk_outcomes"),
    )
