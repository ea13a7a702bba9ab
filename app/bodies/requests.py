"""Request bodies."""

from typing import Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from solver.cpsat.size import cpsat_size
from solver.schema.fields import Names, Strict, Text, refuse
from solver.schema.instance import Instance
from solver.schema.limits import limits_of, refuse_too_many
from solver.schema.options import RUNS_DESCRIPTION, Options, Runs, Seed, refuse_runs


class JobRequest(Strict):
    """A line to sequence, and how."""

    name: Text | None = Field(None, description="Any label. Jobs can be listed by it.")
    instance: Instance = Field(description="The line and its demand.")
    solver: Options = Field(default_factory=Options, description="The solver and its settings.")

    @model_validator(mode="after")
    def _solver_can_take_it(self, info: ValidationInfo) -> Self:
        limits, options = limits_of(info), self.solver
        refuse_runs(("solver", "simulation_runs"), options.simulation_runs, self.instance, limits)
        if limits and options.name == "cpsat" and (size := cpsat_size(self.instance)) > limits.max_cpsat_size:
            refuse(
                ("solver", "name"),
                f"This line is too large for cpsat: units × models × stations, with the rules' windows, is "
                f"{size:,} and its limit is {limits.max_cpsat_size:,}. Use auto.",
            )
        if options.initial_sequence and not {model.name for model in self.instance.models} & {
            *options.initial_sequence
        }:
            refuse(("solver", "initial_sequence"), "None of these names is a model of this line.")
        return self


class BatchRequest(Strict):
    """Jobs that are all accepted, or none."""

    jobs: list[JobRequest] = Field(min_length=1, fail_fast=True, description="The job requests.")

    @field_validator("jobs", mode="before")
    @classmethod
    def _few_enough(cls, jobs: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(jobs, info)


class EvaluationRequest(Strict):
    """A line and a sequence to work out the figures of."""

    instance: Instance = Field(description="The line and its demand.")
    sequence: Names = Field(description="Model names in launch order: the demand of one pass.")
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
