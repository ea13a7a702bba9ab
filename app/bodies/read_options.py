"""What a caller can say about a file besides its bytes."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from solver.plant.line import Distribution, Horizon, Line
from solver.schema.fields import Text, quoted, refuse
from solver.schema.moments import TimeUnit

Decimal = Literal["point", "comma"]
DateOrder = Literal["day_first", "month_first"]
Repeats = Literal["measurements", "operations"]
MEANINGS = (
    "model",
    "demand",
    "open_quantity",
    "whole_quantity",
    "order",
    "order_line",
    "serial",
    "due",
    "earliest",
    "latest",
    "late_cost",
    "early_cost",
    "station",
    "operation",
    "time",
    "sample",
    "std_dev",
    "variance",
    "unit",
    "base_quantity",
    "applies",
    "length",
    "utility_cost",
    "idle_cost",
    "start",
    "end",
    "delivered",
    "operators",
    "status",
    "part",
    "arrival",
    "time_of_day",
    "shift",
    "day",
    "hours",
    "break",
    "break_start",
    "break_end",
    "from",
    "until",
    "feature",
    "ignore",
)


def _split(mapping: str) -> tuple[str, str]:
    header, _, meaning = mapping.rpartition(":")
    return header.strip(), "_".join(meaning.lower().split())


def _names_a_meaning(mapping: str) -> str:
    header, meaning = _split(mapping)
    if not header or meaning not in MEANINGS:
        refuse((), f"Write HEADER:MEANING, not {quoted(mapping)}. The meanings are {', '.join(MEANINGS)}.")
    return mapping


def _names_a_value(condition: str) -> str:
    if ":" not in condition.lstrip()[1:]:
        refuse((), f"Write HEADER:VALUE, not {quoted(condition)}.")
    return condition


class ListOptions(BaseModel):
    """How to read a file's tables."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    column: list[Annotated[str, Field(max_length=300), AfterValidator(_names_a_meaning)]] = Field(
        default_factory=list,
        max_length=100,  # They must fit in a URL.
        description=f"`HEADER:MEANING` says what a column is: {', '.join(MEANINGS)}.",
    )
    where: list[Annotated[str, Field(max_length=500), AfterValidator(_names_a_value)]] = Field(
        default_factory=list,
        max_length=100,
        description="`HEADER:VALUE` reads only the rows that have this value. Values of one header are alternatives.",
    )
    hidden_rows: Literal["read", "skip"] = Field("read", description="What to do with a workbook's hidden rows.")
    decimal: Decimal | None = Field(None, description="The file's decimal mark, to settle numbers such as 1,250.")
    dates: DateOrder | None = Field(None, description="How to read dates such as 06/05/2031. Default: as others show.")
    encoding: Text | None = Field(None, description="A text file's encoding, such as cp1256. Default: detected.")
    sheet: Text | None = Field(None, description="The one sheet of a workbook to read. Default: all that are of use.")

    @property
    def meanings(self) -> dict[str, str]:
        """By header."""
        return dict(map(_split, self.column))


class ReadOptions(ListOptions):
    launch_interval: float | None = Field(None, description="Sets or overrides the file's launch interval.")
    conveyor_speed: float | None = Field(None, description="Sets or overrides the conveyor speed.")
    utility_cost: float | None = Field(None, description="Sets or overrides the utility cost.")
    idle_cost: float | None = Field(None, description="Sets or overrides the idle cost.")
    confidence: float | None = Field(None, description="Sets or overrides the confidence.")
    variance_ratio: float | None = Field(None, description="Sets or overrides the variance ratio.")
    horizon: Horizon | None = Field(None, description="Sets or overrides the horizon.")
    distribution: Distribution | None = Field(None, description="Sets or overrides the distribution.")
    reduce_demand: bool | None = Field(None, description="Sets or overrides whether demands are reduced.")
    time_unit: TimeUnit | None = Field(None, description="The line's unit of time, and that of times without one.")
    start_time: Text | None = Field(None, description="Sets or overrides the first launch, which due dates need.")
    time_zone: Text | None = Field(None, description="Sets or overrides the time zone.")
    length: float | Text | None = Field(
        None, description="The length of each station that has none: a number, perhaps with a unit, as in `1.25 takts`."
    )
    repeated_rows: Repeats | None = Field(
        None, description="Whether rows of one model and station are averaged or added. Default: by the table."
    )

    @property
    def overrides(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, include=set(Line.model_fields))
