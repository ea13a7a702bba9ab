"""Stops and events. Launches keep their features, quotas their tallies, and releases their start."""

import json
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

SERIAL, MOMENT = sa.BigInteger().with_variant(sa.Integer, "sqlite"), sa.DateTime(timezone=True)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, autoincrement=kind is SERIAL and name == "number") for name in names]


def _add(table: str, kind: Any, default: str, *names: str) -> None:
    for name in names:
        op.add_column(table, sa.Column(name, kind, nullable=False, server_default=default))


def _run(statement: str, **values: Any) -> Any:
    return op.get_bind().execute(sa.text(statement), values)


def upgrade() -> None:
    _change_tables()
    _create_tables()
    _run(
        "UPDATE launches SET features = coalesce((SELECT features FROM orders "
        """WHERE orders.line = launches.line AND orders.id = launches."order"), '{}')"""
    )
    for line, number, clock in _run("SELECT line, number, clock FROM releases").all():
        start = _start_of(json.loads(clock))
        _run("UPDATE releases SET start = :start WHERE line = :line AND number = :n", start=start, line=line, n=number)
    _run("UPDATE releases SET pinned = start, resumes = start")
    for (number,) in _run("SELECT number FROM lines").all():
        line = _run("SELECT * FROM lines WHERE number = :number", number=number).one()
        _upgrade_line(line)
        if line.release:
            _upgrade_release(line)


def _change_tables() -> None:
    _add("lines", sa.BigInteger, "0", "undone", "last_event")
    op.alter_column("lines", "rules_since", new_column_name="tallies")
    _add("launches", sa.Text, "{}", "features")
    _add("launches", sa.Integer, "1", "entry")
    op.create_index("ix_launches_order", "launches", ["line", "order"])
    _add("releases", sa.BigInteger, "0", "start", "pinned", "resumes")
    _add("releases", sa.Integer, "0", "kept")
    _add("releases", sa.Text, "[]", "skipped")
    _add("released_units", sa.BigInteger, "0", "changed")
    for name in ("model", "features"):  # They were copies of the order's.
        op.drop_column("released_units", name)


def _create_tables() -> None:
    op.create_table(
        "stops",
        *_required(SERIAL, "number", "line"),
        *_required(sa.String(36), "id"),
        *_required(sa.BigInteger, "start", "end", "noted"),
        sa.Column("reason", sa.Text),
        *_required(MOMENT, "created_at"),
        sa.PrimaryKeyConstraint("number", name="pk_stops"),
        sa.UniqueConstraint("id", name="uq_stops_id"),
        sa.ForeignKeyConstraint(["line"], ["lines.number"], name="fk_stops_line", ondelete="CASCADE"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_stops_end", "stops", ["line", "end"])
    op.create_index("ix_stops_line", "stops", ["line", "number"])
    op.create_table(
        "events",
        *_required(SERIAL, "line"),
        *_required(sa.BigInteger, "id"),
        *_required(MOMENT, "at"),
        sa.Column("by", sa.Text),
        *_required(sa.String(32), "type"),
        *_required(sa.Text, "data"),
        sa.PrimaryKeyConstraint("line", "id", name="pk_events"),
        sa.ForeignKeyConstraint(["line"], ["lines.number"], name="fk_events_line", ondelete="CASCADE"),
    )
    op.create_index("ix_events_at", "events", ["at"])


def _start_of(clock: dict[str, Any]) -> int:
    """In microseconds since the year 1."""
    start = datetime.fromisoformat(clock["start_time"])
    if not start.tzinfo and clock.get("time_zone"):
        start = start.replace(tzinfo=ZoneInfo(clock["time_zone"]))
    return (start.replace(tzinfo=None) - datetime.min - (start.utcoffset() or timedelta())) // timedelta(microseconds=1)


def _upgrade_line(line: Any) -> None:
    """Each rule had the line's count of launches when it was saved. It now has the version after which they count.

    The service counts those launches when it first needs them.
    """
    last_before = "SELECT reported FROM launches WHERE line = :line ORDER BY reported DESC LIMIT 1 OFFSET :since"
    tallies = [
        [_run(last_before, line=line.number, since=max(0, line.launched - before)).scalar() or 0, None, None]
        for before in json.loads(line.tallies)
    ]
    _run(
        "UPDATE lines SET tallies = :tallies, settings = :settings WHERE number = :number",
        tallies=json.dumps(tallies),
        settings=json.dumps(json.loads(line.settings) | {"late_weight": 1}),
        number=line.number,
    )


def _upgrade_release(line: Any) -> None:
    """Its first units may have been launched while it was planned. All others left it later."""
    of_line = {"line": line.number}
    release = _run("SELECT * FROM releases WHERE line = :line AND number = :n", n=line.release, **of_line).one()
    count = "SELECT count(*) FROM launches WHERE line = :line AND reported > :version"
    since_planned, since_made = (
        _run(count, version=one, **of_line).scalar() for one in (release.planned, release.made)
    )
    _run(
        "UPDATE released_units SET changed = :version WHERE line = :line AND state <> 'open' AND position >= :first",
        version=line.version,
        first=since_planned - since_made,
        **of_line,
    )
    if line.launched - since_planned != release.launched:
        _run("UPDATE lines SET undone = version WHERE number = :line", **of_line)
