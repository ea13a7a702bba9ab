"""The entries of a line's lists."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.rules.base import Pick
from solver.rules.features import Features
from solver.schema.fields import WHOLE, Amount, Amounts, Count, Name, Names, Positive, Strict, quoted, refuse
from solver.schema.moments import Position, PositionFromZero

MOST_OPERATORS = 1_000


class Station(Strict):
    """A closed stretch of the conveyor with one operator, or several side by side."""

    name: Name = Field(description="Unique among the stations.")
    length: Positive = Field(description="Length along the conveyor. Divided by the speed, it is a time.")
    utility_cost: Amount | None = Field(None, description="Overrides the line's utility cost here.")
    idle_cost: Amount | None = Field(None, description="Overrides the line's idle cost here.")
    operators: Annotated[int, Field(strict=True, ge=1, le=MOST_OPERATORS), WHOLE] = Field(
        1, description="How many share each unit's work. Utility and idle time count for all of them together."
    )


class Model(Strict):
    """A product variant, with its demand and its processing time at each station."""

    name: Name = Field(description="Unique among the models.")
    demand: Count = Field(0, description="Units to sequence, besides those of its orders. Required without `orders`.")
    mean: Amounts = Field(
        default_factory=list, description="Mean processing time at each station, in station order. 0 means no work."
    )
    std_dev: Amounts | None = Field(None, description="Standard deviation at each station.")
    variance: Amounts | None = Field(None, description="Variance at each station, instead of `std_dev`.")
    features: Features = Field(
        default_factory=dict,
        description="What rules refer to: text, Booleans or numbers by name. A missing feature is false.",
    )
    earliest: Position | None = Field(None, description="First position, from 1, or time that its units may take.")
    latest: Position | None = Field(None, description="Last position, from 1, or time that its units may take.")
    orders: Names | None = Field(None, description="One order id for each unit, launched in this order.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.std_dev is not None and self.variance is not None:
            refuse(("variance",), f"Model {quoted(self.name)} gives both std_dev and variance. Keep one.")
        if self.orders is not None and len(self.orders) != self.demand:
            refuse(
                ("orders",),
                f"Model {quoted(self.name)} has a demand of {self.demand} but {len(self.orders)} order ids. "
                "Give one for each unit.",
            )
        _check_window(self)
        return self


class Order(Strict):
    """Units of one model that have an id, and may have features, a window and a due date of their own."""

    id: Name = Field(description="Unique among all order ids.")
    model: Name = Field(description="Its model's name.")
    quantity: Count = Field(1, description="Its units. 0 for an order that is only in `previous`.")
    features: Features = Field(default_factory=dict, description="They override the model's.")
    earliest: Position | None = Field(None, description="First position, from 1, or time that its units may take.")
    latest: Position | None = Field(None, description="Last position, from 1, or time that its units may take.")
    due: PositionFromZero | None = Field(None, description="The last position or time at which a unit is not late.")
    late_cost: Amount = Field(1, description="What each unit costs for each position after `due`.")
    early_cost: Amount | None = Field(None, description="The same for each position before `due`. Default: the line's.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_window(self)
        return self


class ExtraTime(Pick):
    """More work for every unit with a feature. Means add to the model's, and so do variances."""

    mean: Amounts = Field(description="The added mean time at each station, in station order.")
    std_dev: Amounts | None = Field(None, description="Its deviation at each station. Default: by `variance_ratio`.")


class Gaps(Strict):
    """Lets the search leave positions empty where that pays, beyond the gaps that rules need."""

    at_most: Count | None = Field(
        None, description="Spare gaps at most. Default: as many as the limit on units allows."
    )
    cost: Amount = Field(1, description="Cost of each gap, needed or spare, on top of the idle time that it causes.")


def _check_window(owner: Model | Order) -> None:
    if isinstance(owner.earliest, int) and isinstance(owner.latest, int) and owner.earliest > owner.latest:
        refuse(("latest",), f"latest ({owner.latest}) comes before earliest ({owner.earliest}).")
