"""Every change to a job's state.

Each is one conditional update, which means the same on Postgres and SQLite. A worker's writes also name its claim,
so one that was presumed dead changes nothing.
"""

import hashlib
import json
import uuid
from bisect import bisect_left
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, Table, delete, exists, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from app.errors import ConflictError
from app.setup.version import VERSION
from app.store.database import clock, upsert
from app.store.records import Status, Submission
from app.store.tables import BUCKET_SECONDS, batches, jobs, lines, outcomes, receipts, requests, workers
from solver.schema.result import Result, Summary

QUEUED, RUNNING = jobs.c.status == "queued", jobs.c.status == "running"
PURGE_STEP = 500
RECEIPTS_LAST = timedelta(days=30)  # at least, however short the retention


class KeyReusedError(Exception):
    """The idempotency key belongs to another body."""


class QueueFullError(Exception):
    pass


@dataclass(frozen=True)
class Accepted:
    id: str  # of the job, or of the batch
    new_job_ids: list[str]  # empty for a repeated request


@dataclass(frozen=True)
class Claim:
    job_id: str
    number: int
    attempt: int
    request: str
    saved_result: str | None
    warnings: tuple[str, ...] = ()  # for its result


def held_by(claim: Claim) -> ColumnElement[bool]:
    return (jobs.c.id == claim.job_id) & (jobs.c.claims == claim.number) & RUNNING


def trade_offs_key(job_id: str) -> str:
    """The idempotency key of a job's one batch of trade-offs. No header can hold it."""
    return f"trade-offs\n{job_id}"


def digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()


def _identity(key: str | None, fingerprint: str) -> dict[str, Any]:
    return {"idempotency_key": digest(key) if key else None, "fingerprint": fingerprint}


class Changes:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._now = engine, clock(engine)

    def submit(self, submission: Submission, key: str | None, max_queued: int, *, as_batch: bool) -> Accepted:
        table = batches if as_batch else jobs
        identity = _identity(key, submission.fingerprint)
        if earlier := self._earlier(table, identity):
            return earlier
        try:
            return self._insert(submission, identity, max_queued, as_batch)
        except (IntegrityError, QueueFullError):
            # A concurrent retry may have got in first. The unique index decides.
            if earlier := self._earlier(table, identity):
                return earlier
            raise

    def earlier_job(self, key: str | None, fingerprint: str) -> Accepted | None:
        return self._earlier(jobs, _identity(key, fingerprint))

    def _earlier(self, table: Table, identity: dict[str, Any]) -> Accepted | None:
        if not identity["idempotency_key"]:
            return None
        query = select(table.c.id, table.c.fingerprint).where(table.c.idempotency_key == identity["idempotency_key"])
        with self._engine.connect() as connection:
            row = connection.execute(query).first()
        if row and row.fingerprint != identity["fingerprint"]:
            raise KeyReusedError
        return Accepted(row.id, []) if row else None

    def _insert(self, submission: Submission, identity: dict[str, Any], max_queued: int, as_batch: bool) -> Accepted:
        now, batch = datetime.now(UTC), str(uuid.uuid4())
        new = {str(uuid.uuid4()): job for job in submission.jobs}
        common = {"status": "queued", "created_at": now, "attempts": 0, "claims": 0, "cancel_requested": False}
        common |= {"batch": batch} if as_batch else identity
        with self._engine.begin() as connection:
            if connection.execute(select(func.count()).where(QUEUED)).scalar_one() + len(new) > max_queued:
                raise QueueFullError
            if as_batch:
                connection.execute(insert(batches), {"id": batch, "created_at": now, **identity})
            rows = [
                {"id": job_id, "name": job.name, "priority": job.priority, **common}
                | {"parent": job.parent, "added_rule": job.added_rule, "waiting": job.waiting, "warnings": job.warnings}
                | {"trade_off": job.trade_off}
                | {"line": job.line_id and connection.scalar(select(lines.c.name).where(lines.c.id == job.line_id))}
                for job_id, job in new.items()
            ]
            connection.execute(insert(jobs).values(published_at=self._now), rows)
            connection.execute(insert(requests), [{"job_id": id_, "body": job.request} for id_, job in new.items()])
        return Accepted(batch if as_batch else next(iter(new)), list(new))

    def claim(self, lease: float) -> Claim | None:
        """The oldest job of the highest priority."""
        first = select(jobs.c.number).where(QUEUED).order_by(jobs.c.priority, jobs.c.number).limit(1)
        change = update(jobs).where(jobs.c.number == first.with_for_update(skip_locked=True).scalar_subquery(), QUEUED)
        change = change.values(
            version=VERSION,
            status="running",
            attempts=jobs.c.attempts + 1,
            claims=jobs.c.claims + 1,
            started_at=datetime.now(UTC),
            lease_until=self._now + lease,
        )
        with self._engine.begin() as connection:
            claimed = change.returning(jobs.c.id, jobs.c.claims, jobs.c.attempts, jobs.c.result, jobs.c.warnings)
            row = connection.execute(claimed).first()
        if row is None:
            return None
        # Outside the transaction: a large request should not keep other writers waiting.
        with self._engine.connect() as connection:
            request = connection.scalar(select(requests.c.body).where(requests.c.job_id == row.id))
        warnings = tuple(json.loads(row.warnings or "[]"))
        return None if request is None else Claim(row.id, row.claims, row.attempts, request, row.result, warnings)

    def renew(self, claim: Claim, lease: float, result: Result | None) -> bool:
        change = update(jobs).where(held_by(claim)).values(lease_until=self._now + lease, **_saved(claim, result))
        with self._engine.begin() as connection:
            return connection.execute(change).rowcount == 1

    def finish(self, claim: Claim, status: Status, result: Result | None, error: str | None = None) -> Status | None:
        """Returns the status stored, which is `cancelled` if that was asked for, or None if the claim is lost."""
        saved, wanted = _saved(claim, result), ~jobs.c.cancel_requested
        with self._engine.begin() as connection:
            if self._end(connection, held_by(claim) & wanted, status, error=error, **saved):
                return status
            return "cancelled" if self._end(connection, held_by(claim), "cancelled", **saved) else None

    def hand_back(self, claim: Claim, result: Result | None) -> Status | None:
        """Queue the job again without using up an attempt."""
        change = update(jobs).where(held_by(claim), ~jobs.c.cancel_requested)
        change = change.values(attempts=jobs.c.attempts - 1, **self._requeued(), **_saved(claim, result))
        with self._engine.begin() as connection:
            if connection.execute(change).rowcount:
                return "queued"
        return self.finish(claim, "cancelled", result)

    def cancel(self, job_id: str) -> None:
        """A queued job ends at once. A running one is ended by its worker, who has the best sequence."""
        self._cancel(jobs.c.id == job_id)

    def cancel_batch(self, batch_id: str) -> None:
        self._cancel(jobs.c.batch == batch_id)

    def _cancel(self, which: ColumnElement[bool]) -> None:
        with self._engine.begin() as connection:
            connection.execute(update(jobs).where(which, QUEUED | RUNNING).values(cancel_requested=True))
            self._end(connection, which & QUEUED, "cancelled")

    def forget_empty_trade_offs(self, job_id: str) -> None:
        """Their jobs may have been deleted one by one."""
        is_theirs = batches.c.idempotency_key == digest(trade_offs_key(job_id))
        with self._engine.begin() as connection:
            connection.execute(delete(batches).where(is_theirs, ~exists().where(jobs.c.batch == batches.c.id)))

    def delete_trade_offs(self, job_id: str) -> bool:
        is_theirs = batches.c.idempotency_key == digest(trade_offs_key(job_id))
        with self._engine.begin() as connection:
            connection.execute(delete(jobs).where(jobs.c.batch.in_(select(batches.c.id).where(is_theirs))))
            return connection.execute(delete(batches).where(is_theirs)).rowcount == 1

    def delete(self, job_id: str) -> bool:
        """Its worker finds the claim gone, and stops."""
        try:
            with self._engine.begin() as connection:
                return connection.execute(delete(jobs).where(jobs.c.id == job_id)).rowcount == 1
        except IntegrityError:
            cause = "The job is its line's latest release. Release another, or delete the line."
            raise ConflictError(cause, "released") from None

    def expire_leases(self, max_attempts: int) -> dict[str, Status]:
        """Returns what became of each job whose worker was lost."""
        lapsed = RUNNING & (jobs.c.lease_until < self._now)
        cause = f"Its worker was lost {max_attempts} times while solving it: killed, out of memory, or cut off."
        with self._engine.begin() as connection:
            if not connection.scalar(select(exists().where(lapsed))):
                return {}
            cancelled = self._end(connection, lapsed & jobs.c.cancel_requested, "cancelled")
            failed = self._end(connection, lapsed & (jobs.c.attempts >= max_attempts), "failed", error=cause)
            retry = lapsed & ~jobs.c.cancel_requested & (jobs.c.attempts < max_attempts)
            queued = connection.scalars(update(jobs).where(retry).values(**self._requeued()).returning(jobs.c.id)).all()
        groups: dict[Status, Any] = {"cancelled": cancelled, "failed": failed, "queued": queued}
        return {job_id: status for status, ids in groups.items() for job_id in ids}

    def take_for_publishing(self, count: int, grace: float) -> list[str]:
        """The queued jobs that were published longest ago, marked as published now."""
        due = QUEUED & (jobs.c.published_at < self._now - grace)
        oldest = select(jobs.c.number).where(due).order_by(jobs.c.published_at, jobs.c.number).limit(count)
        change = update(jobs).where(jobs.c.number.in_(oldest), due).values(published_at=self._now)
        with self._engine.begin() as connection:
            return [row.id for row in sorted(connection.execute(change.returning(jobs.c.number, jobs.c.id)))]

    def purge(self, age: timedelta) -> int:
        """Remove some of the jobs that ended longer ago than `age`. Returns how many."""
        cutoff = datetime.now(UTC) - age
        old = select(jobs.c.number).where(jobs.c.finished_at < cutoff, ~exists().where(lines.c.job == jobs.c.id))
        old = old.limit(PURGE_STEP)
        with self._engine.begin() as connection:
            count = connection.execute(delete(jobs).where(jobs.c.number.in_(old))).rowcount
            empty = ~exists().where(jobs.c.batch == batches.c.id)
            connection.execute(delete(batches).where(batches.c.created_at < cutoff, empty))
            forgotten = min(cutoff, datetime.now(UTC) - RECEIPTS_LAST)
            connection.execute(delete(receipts).where(receipts.c.created_at < forgotten))
        return count

    def report_worker(self, name: str, problem: str | None) -> None:
        news = {"seen_at": self._now} | ({"problem": problem, "problem_at": self._now} if problem else {})
        change = upsert(self._engine, workers).values(name=name, **news)
        with self._engine.begin() as connection:
            connection.execute(change.on_conflict_do_update(index_elements=["name"], set_=news))

    def forget_worker(self, name: str) -> None:
        """Also those that died a day ago without saying so."""
        with self._engine.begin() as connection:
            connection.execute(
                delete(workers).where((workers.c.name == name) | (workers.c.seen_at < self._now - 86400))
            )

    def _requeued(self) -> dict[str, Any]:
        return {"status": "queued", "lease_until": None, "published_at": self._now}

    def _end(self, connection: Connection, which: ColumnElement[bool], status: Status, **values: Any) -> list[str]:
        """The only way to a final status, so that each job is counted exactly once."""
        now = datetime.now(UTC)
        change = update(jobs).where(which).values(status=status, finished_at=now, lease_until=None, **values)
        rows = connection.execute(change.returning(jobs.c.id, jobs.c.created_at, jobs.c.started_at)).all()
        for row in rows:
            key, wait, solve = {"status": status, "wait_bucket": -1, "solve_bucket": -1}, 0.0, 0.0
            if row.started_at:
                wait = max(0.0, (row.started_at - row.created_at).total_seconds())
                solve = max(0.0, (now - row.started_at).total_seconds())
                key |= {
                    "wait_bucket": bisect_left(BUCKET_SECONDS, wait),
                    "solve_bucket": bisect_left(BUCKET_SECONDS, solve),
                }
            amounts = {"jobs": 1, "wait_seconds": wait, "solve_seconds": solve}
            sums = {name: outcomes.c[name] + amount for name, amount in amounts.items()}
            connection.execute(
                upsert(self._engine, outcomes)
                .values(**key, **amounts)
                .on_conflict_do_update(index_elements=[*key], set_=sums)
            )
        return [row.id for row in rows]


def _saved(claim: Claim, result: Result | None) -> dict[str, Any]:
    if result is None:
        return {}
    result = result.model_copy(update={"warnings": [*claim.warnings, *result.warnings]})
    summary = result.model_dump_json(include=set(Summary.model_fields))
    return {"result": result.model_dump_json(), "summary": summary, "cost": result.cost, "runtime": result.runtime}
