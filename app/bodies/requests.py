"""Request bodies."""

from typing import Annotated, Any, Self
from uuid import UUID

from pydantic import Field, ValidationInfo, field_validator, model_validator

from app.store.records import Priority
from solver.cpsat.size import cpsat_size
from solver.orders.lots import Lots
from solver.plant.parts import Order
from solver.request.instance import Instance
from solver.request.options import RUNS_DESCRIPTION, Options, Runs, Seed, refuse_runs, refuse_solver
from solver.schema.fields import (
    Amount,
    Count,
    Name,
    Names,
    NamesAndGaps,
    Positive,
    Strict,
    Text,
    default_in_words,
    refuse,
)
from solver.schema.limits import limits_of, refuse_too_many
from solver.schema.moments import Moment, PositionFromZero

PRIORITY = "A free slot takes the oldest job of the highest priority."
Tally = Annotated[int, Field(strict=True, ge=0, lt=2**53)]


class Waiting(Strict):
    """An open order that a line's plan leaves out."""

    order: Name = Field(description="Its id.")
    units: Count = Field(description="How many of its units.")
    reason: Annotated[str, Field(max_length=2_000)] = Field(description="Why.")


class FromLine(Strict):
    """The saved line that a request was made from, as it then stood. A service without that line ignores it."""

    id: UUID = Field(description="The line.")
    version: Tally = Field(description="How many changes it had seen.")
    launched: Tally = Field(description="How many units it had launched.")
    due: Moment | None = Field(None, description="When its next launch was due.")
    resumes: Moment | None = Field(None, description="The time before which it launches nothing, stops apart.")
    waiting: list[Waiting] = Field(default_factory=list, fail_fast=True, description="The orders that are left out.")
    surplus: list[Order] = Field(
        default_factory=list, fail_fast=True, description="Those that wait because of a hard rule, for trade-offs."
    )
    warnings: list[Annotated[str, Field(max_length=2_000)]] = Field(
        default_factory=list, max_length=1_000, fail_fast=True, description="What was changed to make it fit."
    )


class JobRequest(Strict):
    """A line to sequence, and how."""

    name: Text | None = Field(None, description="Any label. Jobs can be listed by it.")
    instance: Instance = Field(description="The line and its demand.")
    solver: Options = Field(default_factory=Options, description="The solver and its settings.")
    priority: Priority = Field("normal", description=PRIORITY, json_schema_extra=default_in_words)
    from_line: FromLine | None = Field(
        None, description="Set by a line's plan. Keep it, and the job is that line's too."
    )

    @model_validator(mode="after")
    def _solver_can_take_it(self, info: ValidationInfo) -> Self:
        limits, options = limits_of(info), self.solver
        refuse_runs(("solver", "simulation_runs"), options.simulation_runs, self.instance, limits)
        refuse_solver(("solver", "name"), options.name, self.instance)
        if limits and options.name == "cpsat" and (size := cpsat_size(self.instance)) > limits.max_cpsat_size:
            refuse(
                ("solver", "name"),
                f"This line is too large for cpsat: units × models × stations, with the rules' windows, is "
                f"{size:,} and its limit is {limits.max_cpsat_size:,}. Use auto.",
            )
        if options.name == "none":
            self.instance.refuse_other_demand(("solver", "initial_sequence"), options.initial_sequence or [])
        if options.initial_sequence and (Lots(self.instance).find(options.initial_sequence) < 0).all():
            refuse(("solver", "initial_sequence"), "None of these names is a model or an order of this line.")
        return self


class BatchRequest(Strict):
    """Jobs that are all accepted, or none."""

    jobs: list[JobRequest] = Field(min_length=1, fail_fast=True, description="The job requests.")
    priority: Priority = Field("normal", description="For the jobs that have none of their own.")

    @field_validator("jobs", mode="before")
    @classmethod
    def _few_enough(cls, jobs: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(jobs, info)


class ReplanRequest(Strict):
    """What has changed since a job was planned."""

    keep: PositionFromZero = Field(
        0, description="Freeze the units and gaps up to this position, or up to this time. Frozen ones stay frozen."
    )
    add: list[Order] = Field(default_factory=list, fail_fast=True, description="New orders.")
    remove: Names = Field(default_factory=list, description="Order ids. To change an order, remove it and add it.")
    demand: dict[Name, Count] = Field(default_factory=dict, description="New demands, kept units included, by model.")
    stability_cost: Amount | None = Field(
        None, description="Cost of each position that a unit moves from the old plan."
    )
    name: Text | None = Field(None, description="The new job's label. Default: the old job's.")
    solver: Options = Field(default_factory=Options, description="Settings that differ from the old job's.")
    priority: Priority = Field("normal", description=PRIORITY)

    @field_validator("add", "remove", "demand", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)


class TradeOffsRequest(Strict):
    """How to search for a job's trade-offs."""

    time_limit: Positive | None = Field(
        None, description="Seconds for each of their jobs. Default: 2 to 10 by their number, and at most this job's."
    )
    priority: Priority = Field("low", description=PRIORITY)


class EvaluationRequest(Strict):
    """A line and a sequence to work out the figures of."""

    instance: Instance = Field(description="The line and its demand.")
    sequence: NamesAndGaps = Field(
        description="Model names or order ids in launch order: the demand of one pass. Null is a gap. "
        "Needed gaps that it lacks are put in."
    )
    simulation_runs: Runs | None = Field(None, description=RUNS_DESCRIPTION)
    seed: Seed = Field(0, description="Seeds the simulation.")

    @field_validator("sequence", mode="before")
    @classmethod
    def _short_enough(cls, names: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(names, info)

    @model_validator(mode="after")
    def _matches_demand(self, info: ValidationInfo) -> Self:
        self.instance.refuse_other_demand(("sequence",), self.sequence)
        refuse_runs(("simulation_runs",), self.simulation_runs, self.instance, limits_of(info))
        return self


class ExportRequest(Strict):
    """A line to write as a spreadsheet."""

    instance: Instance = Field(description="The line and its demand.")
