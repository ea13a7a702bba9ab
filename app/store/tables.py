"""The tables. A change here needs a migration; a test compares the two."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    String,
    Table,
)

from app.store.columns import AnyText, JsonText, Moment, Rank

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
    }
)


# SQLite numbers rows only in a column of exactly this type.
Serial = BigInteger().with_variant(Integer, "sqlite")

batches = Table(
    "batches",
    metadata,
    Column("id", String(36), primary_key=True),
    Column("created_at", Moment, nullable=False),
    Column("idempotency_key", String(64), unique=True),
    Column("fingerprint", String(64), nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    Column("number", Serial, primary_key=True),  # the order of arrival
    Column("id", String(36), nullable=False, unique=True),
    Column("name", AnyText),
    Column("status", String(16), nullable=False),
    Column("batch", String(36), ForeignKey("batches.id")),
    Column("idempotency_key", String(64), unique=True),
    Column("fingerprint", String(64)),
    Column("created_at", Moment, nullable=False),
    Column("started_at", Moment),
    Column("finished_at", Moment),
    Column("attempts", Integer, nullable=False),
    # Counts every claim. Unlike `attempts` it never goes down, so it names one claim for ever.
    Column("claims", Integer, nullable=False),
    Column("cancel_requested", Boolean, nullable=False),
    # These two are seconds on the database's clock, the only one that all hosts share.
    Column("published_at", Double, nullable=False),
    Column("lease_until", Double),
    Column("error", AnyText),
    Column("cost", Double),
    Column("runtime", Double),
    Column("summary", JsonText),
    Column("result", JsonText),
    Column("parent", String(36)),  # No foreign key: a job outlives the one that it re-plans.
    Column("priority", Rank, nullable=False, server_default="1"),
    Column("version", String(64)),
    Column("added_rule", Integer),  # the index of the rule that its re-plan added, which the next one removes
    Index("ix_jobs_queue", "status", "priority", "number"),
    Index("ix_jobs_status", "status", "number"),
    Index("ix_jobs_name", "name", "number"),
    Index("ix_jobs_batch", "batch", "number"),
    Index("ix_jobs_finished_at", "finished_at"),
    sqlite_autoincrement=True,
)

# Apart from `jobs`, whose rows are rewritten every second while they run.
requests = Table(
    "requests",
    metadata,
    Column("job_id", String(36), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("body", JsonText, nullable=False),
)

workers = Table(
    "workers",
    metadata,
    Column("name", String(300), primary_key=True),
    Column("seen_at", Double, nullable=False),
    Column("problem", AnyText),  # the latest reason why one of its processes could not take jobs
    Column("problem_at", Double),
)

# Running totals for the metrics, which must not fall when jobs are deleted. A bucket of −1 means "never started".
outcomes = Table(
    "outcomes",
    metadata,
    Column("status", String(16), primary_key=True),
    Column("wait_bucket", Integer, primary_key=True, autoincrement=False),
    Column("solve_bucket", Integer, primary_key=True, autoincrement=False),
    Column("jobs", BigInteger, nullable=False),
    Column("wait_seconds", Double, nullable=False),
    Column("solve_seconds", Double, nullable=False),
)
BUCKET_SECONDS = (0.01, 0.05, 0.25, 1.0, 5.0, 15.0, 60.0, 300.0, 1800.0)
