"""Jobs note which of their rules a re-plan added, so that the next re-plan removes that one and no other."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

jobs = sa.table("jobs", sa.column("number"), sa.column("id"), sa.column("parent"), sa.column("added_rule"))
requests = sa.table("requests", sa.column("job_id"), sa.column("body"))


def upgrade() -> None:
    op.add_column("jobs", sa.Column("added_rule", sa.Integer))
    connection = op.get_bind()
    replans = sa.select(jobs.c.id, jobs.c.parent).where(jobs.c.parent.is_not(None)).order_by(jobs.c.number)
    for job_id, parent_id in connection.execute(replans).all():
        request, _ = _stored(connection, job_id)
        rules = _rules(request)
        if not rules or rules[-1]["type"] != "stability":
            continue
        parent, added_to_parent = _stored(connection, parent_id)
        if parent:
            inherited = _rules(parent)[:added_to_parent]
            is_added = len(rules) > len(inherited) or rules[-1] not in inherited
        else:  # The parent is deleted. A re-plan's rule has the plan that the job starts from.
            is_added = rules[-1]["plan"] == request.get("solver", {}).get("initial_sequence")
        if is_added:
            connection.execute(jobs.update().where(jobs.c.id == job_id).values(added_rule=len(rules) - 1))


def _stored(connection: sa.Connection, job_id: str) -> tuple[dict[str, Any], int | None]:
    query = sa.select(requests.c.body, jobs.c.added_rule).join_from(jobs, requests, jobs.c.id == requests.c.job_id)
    row = connection.execute(query.where(jobs.c.id == job_id)).first()
    return (json.loads(row.body), row.added_rule) if row else ({}, None)


def _rules(request: dict[str, Any]) -> list[dict[str, Any]]:
    return list(request.get("instance", {}).get("rules", ()))
