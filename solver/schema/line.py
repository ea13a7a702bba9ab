"""The fields of a line. instance.py checks them against each other."""

import math
from typing import Literal

from pydantic import Field

from solver.rules import Rule
from solver.schema.fields import Amount, Flag, Names, Positive, Real, Strict
from solver.schema.parts import Model, Station

Horizon = Literal["cyclic", "open", "paper"]


class Line(Strict):
    launch_interval: Positive | None = Field(
        None, description="Time between two launches (the takt). Required if there are stations."
    )
    conveyor_speed: Positive = Field(1, description="Length travelled in one unit of time.")
    utility_cost: Amount = Field(1, description="Cost of one unit of time of utility work.")
    idle_cost: Amount = Field(1, description="Cost of one unit of an operator's idle time.")
    confidence: Real = Field(
        0.975,
        description="Each time is planned at this quantile: 0.5 (the mean) up to, but not including, 1.",
        json_schema_extra={"minimum": 0.5, "exclusiveMaximum": 1},
    )
    variance_ratio: Amount = Field(0, description="For a model without a spread: variance = this × mean.")
    horizon: Horizon = Field(
        "cyclic", description="How the sequence ends: it repeats, it is one shift, or as the source paper prints it."
    )
    reduce_demand: Flag = Field(False, description="Divide the demands by their greatest common divisor.")
    stations: list[Station] = Field(
        default_factory=list, fail_fast=True, description="The stations, in line order. Without any, only rules cost."
    )
    models: list[Model] = Field(min_length=1, fail_fast=True, description="The models.")
    previous: Names = Field(default_factory=list, description="Models already launched, oldest first. Needs `open`.")
    frozen: Names = Field(default_factory=list, description="Models fixed at the first positions, part of the demand.")
    rules: list[Rule] = Field(default_factory=list, fail_fast=True, description="The plant's rules.")

    @property
    def repeats(self) -> int:
        """How often one pass is repeated to meet the demand."""
        return math.gcd(*(model.demand for model in self.models)) if self.reduce_demand else 1

    @property
    def demands(self) -> list[int]:
        """Each model's units in one pass."""
        repeats = self.repeats
        return [model.demand // repeats for model in self.models]

    @property
    def units(self) -> int:
        return sum(self.demands)
