"""Results gain the objective that was minimised, and the expected cost and its bound among their totals."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

ROWS_AT_ONCE = 20

jobs = sa.table("jobs", sa.column("number"), sa.column("id"), sa.column("result"), sa.column("summary"))
requests = sa.table("requests", sa.column("job_id"), sa.column("body"))


def upgrade() -> None:
    connection, last = op.get_bind(), 0
    query = sa.select(jobs.c.number, jobs.c.result, jobs.c.summary, requests.c.body)
    query = query.join(requests, requests.c.job_id == jobs.c.id).where(jobs.c.result.is_not(None))
    query = query.order_by(jobs.c.number).limit(ROWS_AT_ONCE)
    while rows := connection.execute(query.where(jobs.c.number > last)).all():
        for number, *texts in rows:
            result, summary, request = map(json.loads, texts)
            totals = {
                "objective": request.get("solver", {}).get("objective", "chance"),
                "expected_cost": result["simulation"] and result["simulation"]["expected_cost"],
                "expected_lower_bound": None,
            }
            values = {"result": result | totals, "summary": summary | totals}
            stored = {name: json.dumps(one, separators=(",", ":"), ensure_ascii=False) for name, one in values.items()}
            connection.execute(jobs.update().where(jobs.c.number == number).values(stored))
        last = rows[-1].number
