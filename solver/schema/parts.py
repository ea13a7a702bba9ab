"""The entries of a line's lists."""

from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from solver.rules.features import FeatureValue
from solver.schema.fields import (
    MOST_KEYS,
    Amount,
    Amounts,
    Count,
    Name,
    Names,
    Ordinal,
    Positive,
    Strict,
    quoted,
    refuse,
)


class Station(Strict):
    """A closed stretch of the conveyor with one operator."""

    name: Name = Field(description="Unique among the stations.")
    length: Positive = Field(description="Length along the conveyor. Divided by the speed, it is a time.")
    utility_cost: Amount | None = Field(None, description="Overrides the line's utility cost here.")
    idle_cost: Amount | None = Field(None, description="Overrides the line's idle cost here.")


class Model(Strict):
    """A product variant, with its demand and its processing time at each station."""

    name: Name = Field(description="Unique among the models.")
    demand: Count = Field(description="Units to sequence. May be 0.")
    mean: Amounts = Field(
        default_factory=list, description="Mean processing time at each station, in station order. 0 means no work."
    )
    std_dev: Amounts | None = Field(None, description="Standard deviation at each station.")
    variance: Amounts | None = Field(None, description="Variance at each station, instead of `std_dev`.")
    features: dict[Name, FeatureValue] = Field(
        default_factory=dict,
        description="What rules refer to: text, Booleans or numbers by name. A missing feature is false.",
    )
    earliest: Ordinal | None = Field(None, description="First position, from 1, that its units may take.")
    latest: Ordinal | None = Field(None, description="Last position, from 1, that its units may take.")
    orders: Names | None = Field(None, description="One order id for each unit, launched in this order.")

    @field_validator("features", mode="before")
    @classmethod
    def _few_features(cls, features: Any) -> Any:
        if isinstance(features, dict) and len(features) > MOST_KEYS:
            refuse((), f"A model has at most {MOST_KEYS} features; this one has {len(features):,}.")
        return features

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
        if self.earliest and self.latest and self.earliest > self.latest:
            refuse(("latest",), f"latest ({self.latest}) comes before earliest ({self.earliest}).")
        return self
