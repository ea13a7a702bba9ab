"""What stands in a buffer before the line."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from solver.schema.fields import WHOLE, Name, Names, Path, Strict, refuse

MOST_LANES, MOST_UNITS = 100, 1_000
USUAL_SECONDS, MOST_SECONDS = 0.02, 2.0

Seconds = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=MOST_SECONDS)]


class Buffer(Strict):
    """The units that could go next. An order is named once for each of its units."""

    lanes: list[Names] = Field(
        default_factory=list,
        fail_fast=True,
        description="First in, first out, each with its head first. Lanes count from 1.",
    )
    lane_length: Annotated[int, Field(strict=True, ge=1, le=MOST_UNITS), WHOLE] | None = Field(
        None, description="The most units that a lane holds. Default: any number."
    )
    store: Names = Field(default_factory=list, description="Units of which any can be taken.")
    arriving: Name | None = Field(None, description="A unit at the entrance. Without lanes it joins the store.")

    @model_validator(mode="before")
    @classmethod
    def _small_enough(cls, data: Any) -> Any:
        """Before any name is looked at."""
        if not isinstance(data, dict):
            return data
        lanes, store = (one if isinstance(one := data.get(name), list) else [] for name in ("lanes", "store"))
        if len(lanes) > MOST_LANES:
            refuse(("lanes",), f"The buffer has {len(lanes):,} lanes; the limit is {MOST_LANES}.")
        if (units := len(store) + sum(len(lane) for lane in lanes if isinstance(lane, list))) > MOST_UNITS:
            where = "store" if 2 * len(store) > units else "lanes"
            refuse((where,), f"The buffer has {units:,} units; the limit is {MOST_UNITS:,}.")
        return data

    @model_validator(mode="after")
    def _lanes_fit(self) -> Self:
        for index, lane in enumerate(self.lanes):
            if len(lane) > (self.lane_length or MOST_UNITS):
                refuse(
                    ("lanes", index), f"Lane {index + 1} has {len(lane)} units, and lane_length is {self.lane_length}."
                )
        return self

    def units(self) -> Iterator[tuple[Path, str]]:
        """Each one's name, with where the request has it."""
        for index, lane in enumerate(self.lanes):
            yield from ((("lanes", index, at), name) for at, name in enumerate(lane))
        yield from ((("store", at), name) for at, name in enumerate(self.store))
        yield from [(("arriving",), self.arriving)] if self.arriving else ()

    @property
    def open_lanes(self) -> list[int]:
        """Those that have room for one more unit, from 0."""
        return [index for index, lane in enumerate(self.lanes) if len(lane) < (self.lane_length or MOST_UNITS + 1)]
