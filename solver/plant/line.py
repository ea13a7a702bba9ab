"""The fields of a plant, and of a line with work to do. `Instance` checks them against each other."""

import math
from typing import Literal

from pydantic import Field

from solver.plant.parts import ExtraTime, Model, Order, Station
from solver.rules import Rule
from solver.schema.fields import Amount, Flag, Names, Positive, Real, Strict
from solver.schema.moments import Break, Moment, TimeUnit, TimeZone
from solver.schema.shifts import Closed, Shifts

Horizon = Literal["cyclic", "open", "paper"]
Distribution = Literal["normal", "lognormal"]

MOST_EXTRA_TIMES = MOST_BREAKS = 1_000


class Plant(Strict):
    """What stays from day to day: stations, models, option times, rules, costs and the clock's settings."""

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
    stations: list[Station] = Field(
        default_factory=list, fail_fast=True, description="The stations, in line order. Without any, only rules cost."
    )
    models: list[Model] = Field(min_length=1, fail_fast=True, description="The models.")
    rules: list[Rule] = Field(default_factory=list, fail_fast=True, description="The plant's rules.")
    extra_times: list[ExtraTime] = Field(
        default_factory=list, max_length=MOST_EXTRA_TIMES, fail_fast=True, description="The work that options add."
    )
    time_unit: TimeUnit | None = Field(None, description="The unit of all times. Required with `start_time`.")
    time_zone: TimeZone | None = Field(
        None, description="Where the plant is, such as Europe/Berlin: for times without an offset, and for `launch_at`."
    )
    breaks: list[Break] = Field(
        default_factory=list, max_length=MOST_BREAKS, fail_fast=True, description="When the line stands still."
    )
    shifts: Shifts = Field(default_factory=list, description="When units are launched. Default: at all times.")
    closed: Closed = Field(
        default_factory=list, description="Days or ranges of days. Only shifts that name the date run on them."
    )
    distribution: Distribution = Field("normal", description="The shape of every time, given its mean and deviation.")


class Line(Plant):
    """A plant, and what is to be built on it."""

    reduce_demand: Flag = Field(False, description="Divide the demands by their greatest common divisor.")
    previous: Names = Field(
        default_factory=list, description="Models or order ids already launched, oldest first. Needs `open`."
    )
    frozen: Names = Field(
        default_factory=list, description="Models or order ids fixed at the first positions, part of the demand."
    )
    orders: list[Order] = Field(
        default_factory=list, fail_fast=True, description="Orders. Their units come on top of the models' demands."
    )
    current_sequence: Names | None = Field(
        None, description="Models or order ids as the plant would otherwise run them. It becomes the baseline."
    )
    start_time: Moment | None = Field(None, description="When position 1 is launched. It gives the line a clock.")
    ongoing: Flag = Field(
        False,
        description="The sequence is a stretch of a line that runs on. A rule may pick what no unit has, and what "
        "`previous` alone makes unavoidable is no violation. Needs `open`.",
    )
    frozen_excused: Flag = Field(
        False, description="A hard rule that the `frozen` units alone break gives a warning, and no violation."
    )
    late_weight: Amount = Field(1, description="Multiplies every order's `late_cost`.")

    @property
    def repeats(self) -> int:
        """How often one pass is repeated to meet the demand."""
        return math.gcd(*self._quantities()) if self.reduce_demand else 1

    @property
    def demands(self) -> list[int]:
        """Each model's units in one pass, with those of its orders."""
        repeats, units = self.repeats, {model.name: model.demand for model in self.models}
        for order in self.orders:
            units[order.model] += order.quantity
        return [count // repeats for count in units.values()]

    @property
    def units(self) -> int:
        return sum(self._quantities()) // self.repeats

    def _quantities(self) -> list[int]:
        return [model.demand for model in self.models] + [order.quantity for order in self.orders]
