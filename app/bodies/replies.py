"""Reply bodies."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, Field

from app.bodies.requests import Waiting
from app.store.records import JobState
from solver.request.instance import Instance
from solver.schema.result import Reply, Result


class Job(JobState):
    """A job and its result."""

    waiting: list[Waiting] = Field(description="For a saved line's job: the open orders that it leaves out.")
    warnings: list[str] = Field(description="For such a job: what was changed to make it fit. Its result repeats them.")
    result: Result | None = Field(description="Null until there is a sequence, and then the best so far.")


class ImportedColumn(Reply):
    """What a column was taken for."""

    column: str = Field(description="Its letters.")
    header: str = Field(description="Its header, as the parameter `column` takes it.")
    meaning: str = Field(description="Such as `model`, `demand`, `time`, `feature`, `total` or `ignore`.")
    unit: str | None = Field(description="The unit that its header, or a row of units, gives.")
    reason: str = Field(description="Why it was taken for that. The wording may change.")


class ImportedTable(Reply):
    """What a table was taken for."""

    file: str | None = Field(description="The name that its file was sent with.")
    sheet: str | None = Field(description="Its sheet, in a workbook.")
    header_row: int = Field(description="The row of its header, from 1.")
    kind: str = Field(
        description="What its rows are: `models`, `orders`, `stations`, `operations`, `rules`, `changeovers`, "
        "`deliveries`, `shifts` or `unknown`."
    )
    rows: int = Field(description="How many of those it has.")
    rows_read: int = Field(description="The same as `rows`.")
    rows_left_out: int = Field(description="Totals, notes, closed orders, and rows that `where` or `hidden_rows` drop.")
    columns: list[ImportedColumn] = Field(description="Its columns.")


class Imported(Reply):
    """A line read from a file."""

    instance: Instance = Field(description="Ready to submit. Only what the file or the query sets is spelled out.")
    warnings: list[str] = Field(description="What was assumed or left out in reading it.")
    tables: list[ImportedTable] = Field(description="The tables that were found.")


class ScheduledStation(Reply):
    """A station of the schedule."""

    name: str = Field(description="The station.")
    length: float = Field(description="Its length along the conveyor.")


class ScheduledUnit(Reply):
    """One unit, or a gap. Each list has an entry for each station."""

    position: int = Field(description="Its place in the sequence, from 1.")
    model: str | None = Field(description="Its model. Null for a gap.")
    order: str | None = Field(description="Its order id.")
    launch_time: float | None = Field(
        description="Working time up to its launch; the first unit at 0. Null on a line with no launch interval."
    )
    launch_at: datetime | None = Field(description="With a clock: the date and time of its launch.")
    shift: str | None = Field(description="With shifts: the one in which it is launched.")
    day: date | None = Field(description="With a clock: its production day.")
    start_position: list[float] = Field(description="Where the operator starts, as a length from the station's border.")
    end_position: list[float] = Field(description="Where the operator stops.")
    utility_time: list[float] = Field(description="Work left to a utility worker.")
    idle_time: list[float] = Field(description="The operator's wait for the next unit.")


class Schedule(Reply):
    """One pass of a sequence at planning times."""

    stations: list[ScheduledStation] = Field(description="The stations, in line order.")
    units: list[ScheduledUnit] = Field(description="The units and gaps, in launch order.")


class Liveness(Reply):
    """The process answers."""

    status: Literal["ok"] = Field(description="Always `ok`.")


class Readiness(Reply):
    """Whether a job submitted now would be solved."""

    status: Literal["ok", "unavailable"] = Field(
        description="`ok` when the database, the broker and a worker all work."
    )
    database: Literal["ok", "down"] = Field(description="Whether the database answers.")
    broker: Literal["ok", "down"] = Field(description="Whether the broker answers. Jobs are accepted without it.")
    workers: int = Field(description="Workers that have reported in the last few seconds.")
    problems: list[str] = Field(description="Why a part is down, or why a worker that is alive cannot take jobs.")
    warnings: list[str] = Field(description="What works, but should be set otherwise.")


class Problem(BaseModel):
    """One thing that is wrong with a request."""

    loc: list[str | int] = Field(description="The path of the field.")
    msg: str = Field(description="The cause.")
    type: str = Field(description="A code for the kind of problem.")
    row: int | None = Field(None, description="In a spreadsheet: the row, from 1.")
    column: str | None = Field(None, description="In a spreadsheet: the column's letters.")
    needs: list[str] | None = Field(None, description="In an import: the query parameters that would settle it.")


class Invalid(BaseModel):
    """The request is invalid."""

    detail: list[Problem] = Field(description="What is wrong, 20 problems at most.")
    code: str = Field(description="Always `invalid`.")
    tables: list[ImportedTable] | None = Field(None, description="In an import: the tables that were found.")


class Refusal(Reply):
    """The request cannot be met."""

    detail: str = Field(description="Why. The wording may change.")
    code: str = Field(description="A fixed word for the cause, such as `stale`.")
