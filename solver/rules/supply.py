"""`supply`: no unit uses a part that has not come."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from solver.clock import Clock
from solver.rules.base import BaseRule, Clause, Pick
from solver.rules.units import Units
from solver.schema.fields import Amount, Path, Strict, refuse
from solver.schema.moments import Moment, Position
from solver.terms.definitions import Usage

MOST_DELIVERIES = 5_000


class Delivery(Strict):
    """Parts that come at one time."""

    at: Position = Field(description="The first position, from 1, or the time or day from which they can be used.")
    quantity: Amount = Field(description="How many parts come.")


class Supply(Pick, BaseRule):
    """A unit uses 1 part if it is picked, or its number where the feature is one. It needs a part that has come."""

    type: Literal["supply"] = Field(description="The kind of rule.")
    stock: Amount = Field(0, description="The parts that are there from the start.")
    deliveries: list[Delivery] = Field(
        default_factory=list, max_length=MOST_DELIVERIES, fail_fast=True, description="The parts that come later."
    )
    penalty: Amount | None = Field(
        None,
        description="Cost of each part that lacks just before a delivery, or at the end. Without it the rule is hard.",
    )
    since: Moment | None = Field(
        None, description="When `stock` was counted. Deliveries up to then are part of it. A saved line needs it."
    )
    used_before: Amount = Field(0, description="The parts that were used between that count and position 1.")

    def describe(self) -> str:
        count = len(self.deliveries)
        coming = f", and {count:,} deliver{'y' if count == 1 else 'ies'}" * bool(count)
        return f"Parts for {self.what}: {self.stock:,.15g} in stock{coming}"

    def arrivals(self, clock: Clock, path: Path = ()) -> dict[int, float]:
        """The parts that come, by the first position, from 0, that can use them. The stock is at position 0."""
        arrivals = defaultdict(float, {0: self.stock - self.used_before})
        counted = self.since and clock.opens(self.since, (*path, "since"))
        for index, (at, quantity) in enumerate((one.at, one.quantity) for one in self.deliveries):
            where = (*path, "deliveries", index, "at")
            if quantity and not (counted and not isinstance(at, int) and clock.opens(at, where) <= counted):
                arrivals[clock.first_from(at, where) - 1] += quantity
        return dict(sorted(arrivals.items()))

    def clauses(self, units: Units) -> Iterator[Clause]:
        arrivals = {at: parts for at, parts in self.arrivals(units.clock).items() if at < units.count}
        stops = [*list(arrivals)[1:], units.count]
        # A shortfall that earlier units have made is no violation.
        limits = np.maximum(0.0, np.cumsum(list(arrivals.values())))
        come = dict(zip(stops, limits.tolist(), strict=True))
        yield Clause(
            Usage(self.penalty, self.amounts(units), np.array(stops, np.int32), limits),
            lambda position, lacking: (
                f"The units up to position {position} use {lacking:,} more of {self.what} "
                f"than the {come[position]:,.12g} that have come."
            ),
        )

    def warnings(self, units: Units) -> Iterator[str]:
        yield from () if self.amounts(units).any() else super().warnings(units)

    def check(self, units: Units, path: Path) -> None:
        self.check_amounts(units, path)
        if units.clock.repeats:
            refuse(path, "With reduce_demand a position recurs in every pass, so parts cannot come at one.")
        self.arrivals(units.clock, path)
