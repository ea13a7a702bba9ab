"""The tables. A change here needs a migration; a test compares the two."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    String,
    Table,
    UniqueConstraint,
    text,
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
    Column("line", AnyText),  # the name of the saved line that it plans
    Column("waiting", JsonText),
    Column("warnings", JsonText),  # from making its request
    Column("trade_off", JsonText),  # what it leaves out of its parent's request
    Index("ix_jobs_line", "line", "number"),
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

# Each change of a saved line raises its `version`, and rows note the version that made them. That is how a plan is
# known to be stale. Times on the line are in ticks, since a line without a time zone has no UTC.
lines = Table(
    "lines",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", String(36), nullable=False, unique=True),  # A later line of the same name has another.
    Column("name", AnyText, nullable=False, unique=True),
    Column("version", BigInteger, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("saved", BigInteger, nullable=False),  # the version that made this revision
    Column("saved_at", Moment, nullable=False),
    Column("lifted", BigInteger, nullable=False),  # the version that last deleted a hold
    Column("undone", BigInteger, nullable=False),  # the one that last took back a launch from before the release
    Column("launched", BigInteger, nullable=False),
    Column("last_event", BigInteger, nullable=False),
    Column("release", Integer),
    Column("job", String(36), ForeignKey("jobs.id")),  # that of the release, which the key keeps from being deleted
    Column("settings", JsonText, nullable=False),
    Column("tallies", JsonText, nullable=False),  # for each rule: the launches that count towards it, if it is a quota
    Column("last_gap", BigInteger, nullable=False),  # No row of `gaps` is later, so most polls need not look.
    Column("instance", JsonText, nullable=False),
    # The shape of the last file of orders that it took, and what its columns were said to be.
    Column("last_list", JsonText),
    sqlite_autoincrement=True,
)


def _of_a_line(*, primary_key: bool = False) -> Column[int]:
    return Column(
        "line", Serial, ForeignKey("lines.number", ondelete="CASCADE"), nullable=False, primary_key=primary_key
    )


_IS_OPEN = text("launched < quantity")
orders = Table(
    "orders",
    metadata,
    Column("number", Serial, primary_key=True),
    _of_a_line(),
    Column("id", AnyText, nullable=False),
    Column("model", AnyText, nullable=False),
    Column("features", JsonText, nullable=False),
    Column("dates", JsonText, nullable=False),  # its window, due date and late cost
    Column("quantity", Integer, nullable=False),
    Column("launched", Integer, nullable=False),
    Column("built_before", Integer, nullable=False),  # units that the ERP counts as delivered, and the line never saw
    Column("added", BigInteger, nullable=False),
    Column("changed", BigInteger, nullable=False),
    Column("uncut", Integer, nullable=False, server_default="0"),  # its quantity before it was cut or removed, or 0
    UniqueConstraint("line", "id"),
    Index("ix_orders_line", "line", "number"),
    Index("ix_orders_open", "line", "number", postgresql_where=_IS_OPEN, sqlite_where=_IS_OPEN),
    sqlite_autoincrement=True,
)

launches = Table(
    "launches",
    metadata,
    Column("number", Serial, primary_key=True),
    _of_a_line(),
    Column("at", BigInteger, nullable=False),
    Column("order", AnyText, nullable=False),
    Column("model", AnyText, nullable=False),
    Column("features", JsonText, nullable=False),  # These two are as they were at the launch.
    Column("shift", AnyText),
    Column("day", Date, nullable=False),
    Column("reported", BigInteger, nullable=False),
    Column("entry", Integer, nullable=False),  # the quantity that was reported with this time. 0 for its other units.
    Column("gaps", Integer, nullable=False),  # that went directly before it
    UniqueConstraint("line", "at", "order"),
    Index("ix_launches_order", "line", "order"),
    Index("ix_launches_day", "line", "day", "at"),
    Index("ix_launches_reported", "line", "reported"),
    sqlite_autoincrement=True,
)

# Those that were reported alone. Once a unit follows them, its launch counts them.
gaps = Table(
    "gaps",
    metadata,
    _of_a_line(primary_key=True),
    Column("at", BigInteger, primary_key=True, autoincrement=False),
    Column("reported", BigInteger, nullable=False),
)

holds = Table(
    "holds",
    metadata,
    _of_a_line(primary_key=True),
    Column("id", String(36), primary_key=True),
    Column("placed", BigInteger, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("body", JsonText, nullable=False),
)

stops = Table(
    "stops",
    metadata,
    Column("number", Serial, primary_key=True),
    _of_a_line(),
    Column("id", String(36), nullable=False, unique=True),
    Column("start", BigInteger, nullable=False),
    Column("end", BigInteger, nullable=False),
    Column("reason", AnyText),
    Column("noted", BigInteger, nullable=False),
    Column("created_at", Moment, nullable=False),
    Index("ix_stops_end", "line", "end"),
    Index("ix_stops_line", "line", "number"),
    sqlite_autoincrement=True,
)

releases = Table(
    "releases",
    metadata,
    _of_a_line(primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("job", String(36), nullable=False),
    Column("note", AnyText),
    Column("created_at", Moment, nullable=False),
    Column("made", BigInteger, nullable=False),
    Column("planned", BigInteger, nullable=False),  # the version that its job was planned from
    Column("launched", BigInteger, nullable=False),  # the line's count at that version
    Column("units", Integer, nullable=False),
    Column("start", BigInteger, nullable=False),  # when its plan starts
    Column("pinned", BigInteger, nullable=False),  # No unit is expected before this, whatever stops come and go.
    Column("resumes", BigInteger, nullable=False),  # The same for a new plan, which need not wait as this one did.
    Column("kept", Integer, nullable=False),  # how many of its first units were firm
    # The rest is its record, as things stood when it was made.
    Column("clock", JsonText, nullable=False),  # the calendar, from its first unit on
    Column("days", JsonText, nullable=False),  # order ids by production day
    Column("skipped", JsonText, nullable=False),  # the positions that are not in `days`, since they had been launched
    Column("gaps", JsonText, nullable=False),  # before each unit of `days`. Empty if there were none.
)

# Those of a line's latest release.
released_units = Table(
    "released_units",
    metadata,
    _of_a_line(primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("order", AnyText, nullable=False),
    Column("turn", Integer, nullable=False),  # among all units of its order, from 1
    Column("state", String(16), nullable=False),
    Column("changed", BigInteger, nullable=False),  # the version that last changed its state, or 0
    Column("spare", Integer, nullable=False),  # the gaps directly before it that no rule needed
    Index("ix_released_units_state", "line", "state", "position"),
    Index("ix_released_units_order", "line", "order"),
)

events = Table(
    "events",
    metadata,
    _of_a_line(primary_key=True),
    Column("id", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Moment, nullable=False),
    Column("by", AnyText),
    Column("type", String(32), nullable=False),
    Column("data", JsonText, nullable=False),
    Index("ix_events_at", "at"),
)

# The replies to requests that had an idempotency key.
receipts = Table(
    "receipts",
    metadata,
    _of_a_line(primary_key=True),
    Column("key", String(64), primary_key=True),
    Column("fingerprint", String(64), nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("reply", JsonText, nullable=False),
    Index("ix_receipts_created_at", "created_at"),
)
