"""What the store takes and gives. It has no SQL, so the command line can import it quickly."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from pydantic import Field

from solver.schema.result import Reply, Summary

Priority = Literal["high", "normal", "low"]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ENDED = ("succeeded", "failed", "cancelled")


@dataclass(frozen=True)
class NewJob:
    name: str | None
    request: str  # as submitted, in compact JSON
    priority: Priority
    parent: str | None = None
    added_rule: int | None = None  # the index of the rule that a re-plan has added
    line_id: str | None = None  # of the saved line that it plans
    waiting: str | None = None  # JSON
    warnings: str | None = None  # JSON
    trade_off: str | None = None  # JSON


@dataclass(frozen=True)
class Plan:
    """A job that has a sequence."""

    request: str  # JSON
    result: str  # JSON
    added_rule: int | None = None

    @property
    def size(self) -> int:
        return len(self.request) + len(self.result)


@dataclass(frozen=True)
class TradeOffJob:
    id: str
    batch: str
    status: Status
    trade_off: str  # JSON
    result: str | None  # JSON, once it has ended


@dataclass(frozen=True)
class Submission:
    jobs: Sequence[NewJob]
    fingerprint: str  # the same for bodies that differ only in layout or key order


class JobState(Reply):
    """What every view of a job has."""

    id: str = Field(description="The job's id.")
    name: str | None = Field(description="The label that it was submitted with.")
    status: Status = Field(description="`succeeded`, `failed` and `cancelled` are final.")
    priority: Priority = Field(description="Its place in the queue.")
    version: str | None = Field(description="The Taktline that made its latest attempt, if that was recorded.")
    batch: str | None = Field(description="The id of its batch.")
    parent: str | None = Field(description="The id of the job that it re-plans, even if that has been deleted.")
    line: str | None = Field(description="The saved line that it plans.")
    created_at: datetime = Field(description="When it was accepted.")
    started_at: datetime | None = Field(description="When its latest attempt began.")
    finished_at: datetime | None = Field(description="When it ended.")
    attempts: int = Field(
        description="How often a worker has taken it. An attempt that was handed back is not counted."
    )
    error: str | None = Field(description="Why it failed.")


class ListedJob(JobState):
    """A job with the totals of its result, as lists give it."""

    result: Summary | None = Field(description="Null until there is a sequence.")


class JobPage(Reply):
    """Jobs, newest first."""

    items: list[ListedJob] = Field(description="The jobs on this page.")
    next_cursor: str | None = Field(description="Pass it as `cursor` for the next page. Null on the last.")


class Counts(Reply):
    """Jobs by status."""

    queued: int = Field(0, description="Waiting for a worker.")
    running: int = Field(0, description="Being solved.")
    succeeded: int = Field(0, description="Ended with a sequence that meets the hard rules.")
    failed: int = Field(0, description="Ended with an error.")
    cancelled: int = Field(0, description="Stopped on request.")


class Batch(Reply):
    """Jobs that were submitted together."""

    id: str = Field(description="The batch's id.")
    created_at: datetime = Field(description="When it was accepted.")
    job_ids: list[str] = Field(description="Its jobs in the order submitted, less any that were deleted.")
    counts: Counts = Field(description="Its jobs by status.")
