"""The figures of a sequence."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class Reply(BaseModel):
    """A model that is only ever written, so that every field is present."""

    model_config = ConfigDict(json_schema_serialization_defaults_required=True)


class StationFigures(Reply):
    """One station at planning times."""

    name: str = Field(description="The station.")
    utility_time: float = Field(description="Work that its operator cannot finish.")
    idle_time: float = Field(description="Time that its operator waits.")
    cost: float = Field(description="Its share of the cost.")


class SimulatedStation(Reply):
    """One station over many simulated passes."""

    name: str = Field(description="The station.")
    expected_utility_time: float = Field(description="Mean utility time of a pass.")
    expected_idle_time: float = Field(description="Mean idle time of a pass.")
    overload_probability: float = Field(description="Chance that a unit needs utility work here.")


class Simulation(Reply):
    """What the sequence costs when every time is drawn at random. Costs include rule costs."""

    runs: int = Field(description="Simulated passes.")
    expected_cost: float = Field(description="Mean cost of a pass.")
    standard_error: float = Field(description="Standard error of `expected_cost`.")
    cost_p50: float = Field(description="Median cost.")
    cost_p95: float = Field(description="The cost that 19 passes in 20 stay under.")
    expected_utility_time: float = Field(description="Mean utility time of a pass.")
    expected_idle_time: float = Field(description="Mean idle time of a pass.")
    baseline_expected_cost: float = Field(description="Mean cost of the baseline, on the same draws.")
    expected_saving: float = Field(description="`baseline_expected_cost` minus `expected_cost`.")
    saving_standard_error: float = Field(description="Standard error of `expected_saving`.")
    stations: list[SimulatedStation] = Field(description="The same by station.")


class Violation(Reply):
    """One place where the sequence breaks a plant rule, or where a unit is late."""

    rule: int | None = Field(
        description="Index in `rules`, from 0. Null for what no rule asks for, such as a due date."
    )
    type: Literal[
        "spacing", "quota", "changeover", "precedence", "frozen", "earliest", "latest", "due", "supply", "gaps"
    ] = Field(description="What is broken.")
    feature: str | None = Field(description="The rule's feature.")
    position: int = Field(
        description="Position, from 1, of the unit that ends the window, range or run, or is out of place."
    )
    count: int = Field(description="How many units or parts too many or too few, or how many positions late.")
    hard: bool = Field(description="Whether the rule must hold.")
    cost: float = Field(description="The penalty paid. 0 for a hard rule.")
    message: str = Field(description="The same in a sentence.")
    order: str | None = Field(None, description="The order id of the unit at that position.")
    launch_at: datetime | None = Field(None, description="With a clock: when that unit is launched.")


class RuleFigures(Reply):
    """What one rule comes to."""

    cost: float = Field(description="Its share of `rule_cost`.")
    violations: int = Field(description="Its violations: the sum of their counts, listed or not.")
    message: str = Field(description="The rule and its figures in a sentence.")


class Summary(Reply):
    """The totals of a result, for one pass at planning times."""

    cost: float = Field(description="Utility, idle and rule costs.")
    utility_time: float = Field(description="Work that operators cannot finish.")
    idle_time: float = Field(description="Time that operators wait.")
    rule_cost: float = Field(description="What rules, gaps, and late and early units cost, part of `cost`.")
    feasible: bool = Field(description="Whether every hard rule is met.")
    lower_bound: float | None = Field(description="No sequence costs less. Null where no bound applies.")
    gap: float | None = Field(description="(cost − lower_bound) / cost.")
    optimal: bool = Field(description="Whether it is proved that no sequence is cheaper.")
    baseline_cost: float = Field(description="Cost of the baseline.")
    repeats: int = Field(description="How often to repeat the sequence.")
    runtime: float = Field(description="Seconds spent solving, without the simulation.")
    # Fields that were added have defaults, so that a result which a program has saved still loads.
    baseline: Literal["even_spread", "current_sequence"] = Field("even_spread", description="What it is compared with.")
    baseline_feasible: bool = Field(True, description="Whether the baseline meets the hard rules.")
    late_units: int = Field(0, description="Units that are launched after their order is due.")
    objective: Literal["chance", "expected"] = Field("chance", description="Which cost the search minimised.")
    expected_cost: float | None = Field(None, description="The simulation's mean cost, if there is a simulation.")
    expected_lower_bound: float | None = Field(
        None, description="No sequence has a lower expected cost. Only for that objective."
    )
    gaps: int = Field(0, description="Positions without a unit, needed or spare.")


class Result(Summary):
    """A sequence and its figures."""

    sequence: list[str | None] = Field(description="Model names in launch order. Null for a gap.")
    orders: list[str | None] | None = Field(
        description="Order ids in launch order, over all repeats. Null for a gap, and for a unit without one."
    )
    launch_at: list[datetime] | None = Field(
        None, description="With a clock: when each position of `sequence` is launched."
    )
    stations: list[StationFigures] = Field(description="The figures by station.")
    rules: list[RuleFigures] = Field(
        default_factory=list, description="The figures of each rule, in the order of the instance."
    )
    violations: list[Violation] = Field(
        description="Broken rules, hard ones first. At most 10,000, or 500 while searching."
    )
    proved_infeasible: bool = Field(description="Whether it is proved that no sequence meets the hard rules.")
    warnings: list[str] = Field(description="What a planner should know.")
    simulation: Simulation | None = Field(description="The cost under uncertainty. Null when no time has a spread.")
