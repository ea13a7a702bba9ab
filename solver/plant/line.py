"""The fields of a plant, and of a line with work to do. `Instance` checks them against each other."""

import math
from typing import Literal

from pydantic import Field, PrivateAttr

from solver.clock import FARTHEST
from solver.plant.parts import ExtraTime, Gaps, Model, Order, Station
from solver.rules import Rule
from solver.schema.fields import Amount, Flag, NamesAndGaps, Positive, Real, Strict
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
    early_cost: Amount = Field(0, description="What each unit costs for each position before its order's `due`.")
    gaps: Gaps | None = Field(None, description="Allows spare gaps: positions without a unit. Needs `open`.")

    @property
    def most_spare(self) -> int | None:
        """How many gaps a sequence may have beyond the needed ones. None for any number."""
        return self.gaps.at_most if self.gaps else 0

    @property
    def gap_cost(self) -> float:
        return (self.gaps or Gaps()).cost

    @property
    def makes_gaps(self) -> bool:
        """Whether a rule needs gaps or the search may add some, so that sequences differ in length."""
        return self.most_spare != 0 or any(rule.needs_gaps for rule in self.rules)


class Line(Plant):
    """A plant, and what is to be built on it."""

    reduce_demand: Flag = Field(False, description="Divide the demands by their greatest common divisor.")
    previous: NamesAndGaps = Field(
        default_factory=list,
        description="Models or order ids already launched, oldest first. Null is a gap. Needs `open`.",
    )
    frozen: NamesAndGaps = Field(
        default_factory=list, description="Models or order ids fixed at the first positions, part of the demand."
    )
    orders: list[Order] = Field(
        default_factory=list, fail_fast=True, description="Orders. Their units come on top of the models' demands."
    )
    current_sequence: NamesAndGaps | None = Field(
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
    _most_positions: int = PrivateAttr(FARTHEST)

    @property
    def has_gaps(self) -> bool:
        """Whether any of its sequences may have a gap."""
        given = (self.previous, self.frozen, self.current_sequence or ())
        return bool(self.gaps) or self.makes_gaps or any(None in names for names in given)

    @property
    def most_positions(self) -> int:
        """How long a sequence may be with its gaps."""
        return max(self.units, self._most_positions) if self.has_gaps else self.units

    def limit_positions(self, most: int) -> None:
        """A service does so with its limit on units."""
        self._most_positions = most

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
