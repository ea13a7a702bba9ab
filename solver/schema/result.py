"""The figures of a sequence."""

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
    baseline_expected_cost: float = Field(description="Mean cost of even spreading, on the same draws.")
    expected_saving: float = Field(description="`baseline_expected_cost` minus `expected_cost`.")
    saving_standard_error: float = Field(description="Standard error of `expected_saving`.")
    stations: list[SimulatedStation] = Field(description="The same by station.")


class Violation(Reply):
    """One place where the sequence breaks a plant rule."""

    rule: int | None = Field(description="Index in `rules`, from 0. Null for `frozen`, `earliest` and `latest`.")
    type: Literal["spacing", "quota", "changeover", "precedence", "frozen", "earliest", "latest"] = Field(
        description="What is broken."
    )
    feature: str | None = Field(description="The rule's feature.")
    position: int = Field(
        description="Position, from 1, of the unit that ends the window, range or run, or is out of place."
    )
    count: int = Field(description="How many units too many or too few.")
    hard: bool = Field(description="Whether the rule must hold.")
    cost: float = Field(description="The penalty paid. 0 for a hard rule.")
    message: str = Field(description="The same in a sentence.")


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
    rule_cost: float = Field(description="Penalties, changeovers and levelling, part of `cost`.")
    feasible: bool = Field(description="Whether every hard rule is met.")
    lower_bound: float | None = Field(description="No sequence costs less. Null where no bound applies.")
    gap: float | None = Field(description="(cost − lower_bound) / cost.")
    optimal: bool = Field(description="Whether it is proved that no sequence is cheaper.")
    baseline_cost: float = Field(description="Cost of spreading each model evenly.")
    repeats: int = Field(description="How often to repeat the sequence.")
    runtime: float = Field(description="Seconds spent solving, without the simulation.")


class Result(Summary):
    """A sequence and its figures."""

    sequence: list[str] = Field(description="Model names in launch order.")
    orders: list[str | None] | None = Field(
        description="Order ids in launch order, over all repeats. Null where a model has none."
    )
    stations: list[StationFigures] = Field(description="The figures by station.")
    rules: list[RuleFigures] = Field(description="The figures of each rule, in the order of the instance.")
    violations: list[Violation] = Field(description="Broken rules, hard ones first. At most 10,000 are listed.")
    proved_infeasible: bool = Field(description="Whether it is proved that no sequence meets the hard rules.")
    warnings: list[str] = Field(description="What a planner should know.")
    simulation: Simulation | None = Field(description="The cost under uncertainty. Null when no time has a spread.")
