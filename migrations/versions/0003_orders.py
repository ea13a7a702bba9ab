"""Jobs gain `parent`. Results gain their baseline's name and soundness, late units, and orders and times."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

ROWS_AT_ONCE = 100
# Earlier results said so only in a warning.
BROKEN_BASELINE = "Even spreading breaks a hard rule"

jobs = sa.table("jobs", sa.column("number"), sa.column("result"), sa.column("summary"))


def upgrade() -> None:
    op.add_column("jobs", sa.Column("parent", sa.String(36)))
    connection, last = op.get_bind(), 0
    query = sa.select(jobs).where(jobs.c.result.is_not(None)).order_by(jobs.c.number).limit(ROWS_AT_ONCE)
    while rows := connection.execute(query.where(jobs.c.number > last)).all():
        for number, result, summary in rows:
            values = _upgraded(json.loads(result), json.loads(summary))
            connection.execute(jobs.update().where(jobs.c.number == number).values(values))
        last = rows[-1].number


def _upgraded(result: dict[str, Any], summary: dict[str, Any]) -> dict[str, str]:
    feasible = not any(warning.startswith(BROKEN_BASELINE) for warning in result["warnings"])
    totals = {"baseline": "even_spread", "baseline_feasible": feasible, "late_units": 0}
    for violation in result["violations"]:
        violation["order"] = result["orders"][violation["position"] - 1] if result["orders"] else None
        violation["launch_at"] = None
    values = {"result": result | totals | {"launch_at": None}, "summary": summary | totals}
    return {name: json.dumps(value, separators=(",", ":"), ensure_ascii=False) for name, value in values.items()}
