"""Stored results gain `rules`: the figures of each rule."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

import solver

revision = "0002"
down_revision = "0001"

ROWS_AT_ONCE = 100

jobs = sa.table("jobs", sa.column("number"), sa.column("id"), sa.column("result"))
requests = sa.table("requests", sa.column("job_id"), sa.column("body"))


def upgrade() -> None:
    connection, last = op.get_bind(), 0
    if connection.dialect.name == "postgresql":
        # The first evaluation may have to compile, which takes longer than a transaction may usually stand idle.
        connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = 0"))
    query = (
        sa.select(jobs.c.number, jobs.c.result, requests.c.body)
        .join_from(jobs, requests, jobs.c.id == requests.c.job_id)
        .where(jobs.c.result.is_not(None))
        .order_by(jobs.c.number)
        .limit(ROWS_AT_ONCE)
    )
    while rows := connection.execute(query.where(jobs.c.number > last)).all():
        for number, result, body in rows:
            figures = json.dumps(_rule_figures(body, result), separators=(",", ":"), ensure_ascii=False)
            # Appended, so that what was stored stays as it is.
            updated = f'{result.rstrip()[:-1]},"rules":{figures}}}'
            connection.execute(jobs.update().where(jobs.c.number == number).values(result=updated))
        last = rows[-1].number


def _rule_figures(body: str, result: str) -> list[dict[str, Any]]:
    """Through the library's public names, which no later release may change."""
    instance = json.loads(body)["instance"]
    if not instance.get("rules"):
        return []
    found = solver.evaluate(solver.Instance.model_validate(instance), json.loads(result)["sequence"], simulation_runs=0)
    return [rule.model_dump(include={"cost", "violations", "message"}) for rule in found.rules]
