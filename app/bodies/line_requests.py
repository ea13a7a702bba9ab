"""Request bodies of a saved line."""

import re
from datetime import date, datetime, time, timedelta
from typing import Annotated, Any, Literal, Self
from uuid import UUID

from pydantic import (
    Field,
    TypeAdapter,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from app.bodies.read_options import ListOptions
from app.bodies.requests import PRIORITY
from app.store.records import Priority
from solver.plant.line import Line, Plant
from solver.plant.parts import Order
from solver.request.buffer import USUAL_SECONDS, Buffer, Seconds
from solver.request.instance import Instance
from solver.request.options import Options
from solver.rules.features import FeatureValues
from solver.rules.supply import Supply
from solver.schema.fields import (
    Amount,
    Count,
    Flag,
    Name,
    Names,
    Ordinal,
    Path,
    Positive,
    Strict,
    Text,
    default_in_words,
    refuse,
)
from solver.schema.limits import limits_of, refuse_too_many
from solver.schema.moments import Moment, PositionFromZero, When, shown_moment
from solver.schema.zones import zone_named

NO_POSITIONS = "Positions move with every launch, so a saved line takes a date or a time here."
NEEDS_ZONE = "has an offset from UTC, and the line has no time_zone. Leave the offset out, or give the line its zone."
_INSTEAD = {
    "orders": "Send them to its `orders`.",
    "previous": "Report its `launches`.",
    "frozen": "A plan takes `keep`.",
    "start_time": "A plan takes that.",
}
_KEEP = "The firm horizon: how many of the next released units stay in their order. Or a time, or days or shifts."
_STABILITY = "Cost of each position that a unit moves from its place in the release. 0 frees it."
_NULL_IS_DEFAULT = "Null sets the default, and a line that is saved without it keeps what it had."
KEPT_IF_LEFT_OUT = ("late_weight", "stability_cost")


class FirmHorizon(Strict):
    """Counted from the plan's start, the day or shift in progress included. Give one of the fields."""

    days: Count | None = Field(None, description="Production days.")
    shifts: Count | None = Field(None, description="Shifts.")

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.days is None) == (self.shifts is None):
            refuse((), "Give either `days` or `shifts`.")
        return self


_POSITION: TypeAdapter[int | date] = TypeAdapter(PositionFromZero)


def _keep(value: object, _: ValidatorFunctionWrapHandler) -> int | date | FirmHorizon:
    """Not a union, which would report each alternative's failure."""
    if isinstance(value, str) and not re.match("[0-9]{4}-", value):
        refuse((), 'Give a number of units, a date or a time, or an object such as {"days": 2} or {"shifts": 3}.')
    is_horizon = isinstance(value, dict | FirmHorizon)
    return FirmHorizon.model_validate(value) if is_horizon else _POSITION.validate_python(value)


Keep = Annotated[Count | datetime | date | FirmHorizon, WrapValidator(_keep)]


class LineInstance(Plant):
    """A line without a day's work: stations, models, option times, rules, costs and a clock's settings."""

    horizon: Literal["open"] = Field("open", description="A saved line is always open.")

    @model_validator(mode="before")
    @classmethod
    def _without_a_day(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        of_a_day = Line.model_fields.keys() - Plant.model_fields.keys()
        for name in sorted(of_a_day - {"late_weight", "frozen_excused"}):
            if data.get(name):
                refuse((name,), f"A saved line has no {name}. {_INSTEAD.get(name, 'Leave it out.')}")
        return {name: value for name, value in data.items() if name not in of_a_day}

    @field_validator("stations", "models", "rules", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)

    @model_validator(mode="after")
    def _can_be_planned(self, info: ValidationInfo) -> Self:
        self._check_models()
        self._check_rules()
        self._check_clock()
        Instance.model_validate(self._with_one_unit(), context=limits_of(info))
        return self

    def _check_models(self) -> None:
        for index, model in enumerate(self.models):
            if model.demand:
                refuse(("models", index, "demand"), f"A saved line has no demand. {_INSTEAD['orders']}")
            for field in ("earliest", "latest"):
                if isinstance(getattr(model, field), int):
                    refuse(("models", index, field), NO_POSITIONS)

    def _check_rules(self) -> None:
        for index, rule in enumerate(self.rules):
            if rule.type == "stability":
                refuse(("rules", index), "A saved line's plans stay near its release by themselves. Leave this out.")
            if any(getattr(rule, name, 0) for name in ("units_before", "used_before", "excused")):
                refuse(("rules", index), "A saved line counts its launches itself. Leave out what a plan has set.")
            if rule.type == "quota" and isinstance(rule.first, date) and isinstance(rule.last, int):
                refuse(("rules", index, "last"), "On a saved line, a range that starts at a time must end at one.")
            if rule.type == "supply":
                _check_supply(rule, ("rules", index), has_zone=self.time_zone is not None)

    def _check_clock(self) -> None:
        has_pace = self.shifts and all(shift.units for shift in self.shifts)
        if self.launch_interval is None and not has_pace:
            refuse(("launch_interval",), "A saved line needs a launch_interval, or shifts with `units`, for its clock.")
        if self.launch_interval is not None and self.time_unit is None:
            refuse(
                ("time_unit",),
                "A saved line needs a time_unit for its clock. In a spreadsheet, add a row `time unit, s`.",
            )
        for group in ("breaks", "models", "rules") if self.time_zone is None else ():
            for index, entry in enumerate(getattr(self, group)):
                for field, value in entry:
                    if isinstance(value, datetime) and value.tzinfo:
                        refuse((group, index, field), f"{shown_moment(value)} {NEEDS_ZONE}")

    def _with_one_unit(self) -> dict[str, Any]:
        """An instance that is valid if the plant's fields agree. One unit cannot meet every rule, so none is hard."""
        dates = [day for shift in self.shifts for day in shift.days if isinstance(day, date)]
        dates += [shift.from_ or shift.until - timedelta(weeks=1) for shift in self.shifts if shift.until]
        dates += [shift.from_ for shift in self.shifts if shift.from_]
        zone = zone_named(self.time_zone) if self.time_zone else None
        start = datetime.combine(min(dates, default=date.today()), time.min, zone)
        spare = self.models[0].model_copy(update={"earliest": None, "latest": None, "demand": 1, "orders": None})
        rules = [rule.model_copy(update={"penalty": 0}) for rule in self.rules]
        work = {"models": [spare, *self.models[1:]], "rules": rules, "orders": [], "start_time": start, "ongoing": True}
        return dict(self) | work


def _check_supply(rule: Supply, path: Path, *, has_zone: bool) -> None:
    if rule.since is None:
        refuse((*path, "since"), "On a saved line a supply needs `since`: the time at which its stock was counted.")
    for index, delivery in enumerate(rule.deliveries):
        if isinstance(delivery.at, int):
            refuse((*path, "deliveries", index, "at"), NO_POSITIONS)
        if isinstance(delivery.at, datetime) and delivery.at.tzinfo and not has_zone:
            refuse((*path, "deliveries", index, "at"), f"{shown_moment(delivery.at)} {NEEDS_ZONE}")


class LineSettings(Strict):
    """How a saved line plans, and how it reads its order lists."""

    solver: Options = Field(
        default_factory=Options, description="For its plans. Where times have a spread, `objective` is `expected`."
    )
    keep: Keep = Field(0, description=f"For its plans. {_KEEP}")
    late_weight: Amount | None = Field(None, description=f"Multiplies every order's `late_cost`. {_NULL_IS_DEFAULT}")
    stability_cost: Amount | None = Field(None, description=f"{_STABILITY} {_NULL_IS_DEFAULT}")
    columns: ListOptions = Field(default_factory=ListOptions, description="How to read its order lists.")

    @field_validator("columns", mode="before")
    @classmethod
    def _a_list_is_column(cls, columns: Any) -> Any:
        return {"column": columns} if isinstance(columns, list) else columns

    @model_validator(mode="after")
    def _has_no_sequence(self) -> Self:
        if self.solver.initial_sequence is not None:
            refuse(("solver", "initial_sequence"), "A saved line's plans start from its release. Leave this out.")
        return self


class LineRequest(LineSettings):
    """A line to save."""

    instance: LineInstance = Field(description="What stays from day to day.")

    @model_validator(mode="before")
    @classmethod
    def _takes_the_instances_weight(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(instance := data.get("instance"), dict) and "late_weight" in instance:
            return {"late_weight": instance["late_weight"]} | data
        return data


class LineOrder(Order):
    """An order of a saved line. Its dates are dates or times, and its quantity includes launched units."""

    id: Name = Field(
        "", description="A known id updates that order. Default: a new one.", json_schema_extra=default_in_words
    )
    earliest: When | None = Field(None, description="The first time or production day that its units may take.")
    latest: When | None = Field(None, description="The last time or production day that its units may take.")
    due: When | None = Field(None, description="The last time or production day at which a unit is not late.")

    @field_validator("earliest", "latest", "due", mode="before")
    @classmethod
    def _no_position(cls, value: Any) -> Any:
        if isinstance(value, int | float):
            refuse((), NO_POSITIONS)
        return value


class OrdersRequest(Strict):
    """Changes to the order book."""

    orders: list[LineOrder] = Field(default_factory=list, fail_fast=True, description="New and changed orders.")
    remove: Names = Field(default_factory=list, description="Order ids. Their launched units stay.")

    @field_validator("orders", "remove", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)


class LaunchedUnit(Strict):
    """One unit that went onto the line, or several of one order."""

    order: Name | None = Field(description="Its order's id. Null for a gap, which is a takt without a unit.")
    at: Moment = Field(description="When.")
    quantity: Ordinal = Field(1, description="That many more units of the order, a takt apart, the last at `at`.")


class LaunchesRequest(Strict):
    """What went onto the line. Give one of the fields."""

    units: list[LaunchedUnit] | None = Field(None, fail_fast=True, description="The units, in any order.")
    next: Ordinal | None = Field(None, description="This many released units, at their expected times.")
    through: When | None = Field(None, description="The released units that were due by this time or production day.")

    @field_validator("units", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            refuse((), "Give one of `units`, `next` and `through`.")
        return self


class HoldRequest(Strict):
    """Units that must wait. Give `feature` or `orders`."""

    feature: Name | None = Field(None, description="A feature, or `model`. It also holds orders that arrive later.")
    value: FeatureValues = Field(True, description="The value that is held, or a list of them.")
    orders: Annotated[Names, Field(min_length=1)] | None = Field(None, description="Order ids.")
    until: When | None = Field(None, description="The time or production day from which they may go. Default: never.")
    reason: Text | None = Field(None, description="Why.")

    @field_validator("orders", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.feature is None) == (self.orders is None):
            refuse((), "Give either `feature`, with its `value`, or `orders`.")
        if self.orders and self.value is not True:
            refuse(("value",), "`value` goes with `feature`, and not with `orders`.")
        return self


class StopRequest(Strict):
    """A time in which the line stands still. Give `end` or `minutes`."""

    start: Moment = Field(description="A unit that falls due at this time is launched at the end.")
    end: Moment | None = Field(None, description="When the line goes on.")
    minutes: Positive | None = Field(None, description="How long it lasts, even if the clocks change meanwhile.")
    reason: Text | None = Field(None, description="Why.")

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.end is None) == (self.minutes is None):
            refuse((), "Give either `end` or `minutes`.")
        return self


class PlanRequest(Strict):
    """How to plan the open orders."""

    start_time: Moment | None = Field(
        None, description="The first launch. Default: when the next one is due, or now if that has passed."
    )
    keep: Keep | None = Field(None, description=f"{_KEEP} Default: the line's.")
    stability_cost: Amount | None = Field(None, description=f"{_STABILITY} Default: the line's.")
    name: Text | None = Field(None, description="The job's label. Default: the line's name.")
    priority: Priority = Field("normal", description=PRIORITY)
    solver: Options = Field(default_factory=Options, description="Settings that differ from the line's.")


class NextRequest(Buffer):
    """What stands in the line's buffer."""

    stability_cost: Amount | None = Field(None, description=f"{_STABILITY} Default: the line's.")
    at: Moment | None = Field(
        None, description="The time of the launch. Default: when the next one is due, or now if that has passed."
    )
    time_limit: Seconds = Field(USUAL_SECONDS, description="Seconds of search at most. 0 gives a plain answer.")


class ReleaseRequest(Strict):
    """A plan to release."""

    job: UUID = Field(description="The id of one of the line's jobs.")
    note: Text | None = Field(None, description="Any remark.")
    accept_violations: Flag = Field(False, description="Release it even if it breaks a hard rule, a hold or a window.")
