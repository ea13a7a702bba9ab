"""Every read of the store."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import Engine, Executable, Row, bindparam, case, func, select

from app.store.changes import QUEUED, RUNNING, Claim, digest, held_by, trade_offs_key
from app.store.database import clock
from app.store.records import Batch, Counts, JobPage, JobState, ListedJob, Status, TradeOffJob
from app.store.tables import batches, jobs, outcomes, requests, workers
from solver.schema.result import Summary

WORKER_SILENCE, PROBLEM_LASTS = 6, 3
IDS_PER_QUERY = 1_000

_STATE = [jobs.c[name] for name in JobState.model_fields]
_JOB = select(*_STATE, jobs.c.result, jobs.c.added_rule, jobs.c.waiting, jobs.c.warnings).where(
    jobs.c.id == bindparam("id")
)
_GLANCES = select(jobs.c.id, jobs.c.status, jobs.c.attempts, jobs.c.error, jobs.c.summary).where(
    jobs.c.id.in_(bindparam("ids", expanding=True))
)


@dataclass(frozen=True)
class StoredJob:
    state: JobState
    result: str | None  # JSON
    added_rule: int | None
    waiting: str | None  # JSON
    warnings: str | None  # JSON

    def json(self) -> str:
        """A `Job`. The stored result goes in as it is, so that polling does not pay for its size."""
        notes = f'"waiting":{self.waiting or "[]"},"warnings":{self.warnings or "[]"}'
        return f'{self.state.model_dump_json()[:-1]},{notes},"result":{self.result or "null"}}}'


@dataclass(frozen=True)
class Glance:
    """The little that a waiting client needs to know."""

    id: str
    status: Status
    attempts: int
    error: str | None
    summary: str | None  # JSON


class Queries:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._now = engine.execution_options(isolation_level="AUTOCOMMIT"), clock(engine)

    def _rows(self, query: Executable, **parameters: Any) -> Sequence[Row[Any]]:
        with self._engine.connect() as connection:
            return connection.execute(query, parameters).all()

    def job(self, job_id: str) -> StoredJob | None:
        rows = self._rows(_JOB, id=job_id)
        return StoredJob(JobState(**rows[0]._asdict()), *rows[0][len(_STATE) :]) if rows else None

    def request(self, job_id: str) -> str | None:
        rows = self._rows(select(requests.c.body).where(requests.c.job_id == job_id))
        return rows[0].body if rows else None

    def glances(self, ids: Sequence[str]) -> dict[str, Glance]:
        parts = (ids[at : at + IDS_PER_QUERY] for at in range(0, len(ids), IDS_PER_QUERY))
        return {row.id: Glance(**row._asdict()) for part in parts for row in self._rows(_GLANCES, ids=part)}

    def page(self, limit: int, before: int | None, **equal: str | None) -> JobPage:
        """By key and not by offset, so that every page is one index scan."""
        query = select(*_STATE, jobs.c.number, jobs.c.summary).order_by(jobs.c.number.desc()).limit(limit + 1)
        query = query.where(*(jobs.c[column] == value for column, value in equal.items() if value is not None))
        rows = self._rows(query if before is None else query.where(jobs.c.number < before))
        items = [
            ListedJob(**row._asdict(), result=row.summary and Summary.model_validate_json(row.summary))
            for row in rows[:limit]
        ]
        return JobPage(items=items, next_cursor=str(rows[limit - 1].number) if len(rows) > limit else None)

    def batch(self, batch_id: str) -> Batch | None:
        if not (found := self._rows(select(batches.c.created_at).where(batches.c.id == batch_id))):
            return None
        rows = self._rows(select(jobs.c.id, jobs.c.status).where(jobs.c.batch == batch_id).order_by(jobs.c.number))
        counts = Counts(**Counter(row.status for row in rows))
        return Batch(id=batch_id, created_at=found[0].created_at, job_ids=[row.id for row in rows], counts=counts)

    def trade_offs(self, job_id: str) -> list[TradeOffJob]:
        result = case((QUEUED | RUNNING, None), else_=jobs.c.result).label("result")
        query = select(jobs.c.id, jobs.c.batch, jobs.c.status, jobs.c.trade_off, result).join_from(jobs, batches)
        query = query.where(batches.c.idempotency_key == digest(trade_offs_key(job_id))).order_by(jobs.c.number)
        return [TradeOffJob(**row._asdict()) for row in self._rows(query)]

    def standing(self, claim: Claim) -> Literal["held", "cancelled", "lost"]:
        rows = self._rows(select(jobs.c.cancel_requested).where(held_by(claim)))
        return "lost" if not rows else "cancelled" if rows[0].cancel_requested else "held"

    def queued(self) -> int:
        return self._rows(select(func.count()).where(QUEUED))[0][0]

    def running(self) -> int:
        return self._rows(select(func.count()).where(RUNNING))[0][0]

    def live_workers(self, host: str | None = None) -> list[str | None]:
        """For each, why it cannot take jobs, or None."""
        is_recent = workers.c.problem_at > self._now - PROBLEM_LASTS
        query = select(workers.c.name, workers.c.problem, is_recent.label("is_recent")).where(
            workers.c.seen_at > self._now - WORKER_SILENCE
        )
        if host:
            query = query.where(workers.c.name.startswith(f"{host}:", autoescape=True))
        return [f"Worker {row.name}: {row.problem}" if row.is_recent else None for row in self._rows(query)]

    def outcomes(self) -> Sequence[Row[Any]]:
        return self._rows(select(outcomes))
