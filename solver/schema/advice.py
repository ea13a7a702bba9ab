"""What to change on a line."""

from pydantic import Field

from solver.schema.result import Reply


class StationAdvice(Reply):
    """One station's utility work, and what would lessen it."""

    name: str = Field(description="The station.")
    utility_time: float = Field(description="Work that its operator cannot finish.")
    cost: float = Field(description="What that work costs.")
    unavoidable_utility_time: float = Field(description="No order of the units leaves less.")
    saved_if_longer: float = Field(description="Utility time saved if the station were 10 % longer.")
    saved_if_faster: float = Field(description="Utility time saved if its work took 5 % less.")


class IntervalAdvice(Reply):
    """The whole line at one launch interval."""

    launch_interval: float = Field(description="The interval.")
    utility_time: float = Field(description="Work that operators cannot finish.")
    idle_time: float = Field(description="Time that operators wait.")


class UtilityWorkers(Reply):
    """The most helpers that are at work at one moment of a day."""

    median: int = Field(description="On a median day.")
    p95: int = Field(description="Enough on 19 days in 20.")


class Advice(Reply):
    """For a sequence as it stands. With a spread, the figures are means over simulated days, on common draws."""

    days: int = Field(description="Simulated days. 0 if no time has a spread.")
    stations: list[StationAdvice] = Field(description="Dearest first.")
    launch_intervals: list[IntervalAdvice] = Field(description="At 95, 98, 100, 102 and 105 % of the interval.")
    utility_workers: UtilityWorkers = Field(description="How many to staff.")
