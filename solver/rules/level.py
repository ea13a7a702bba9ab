"""`level`: a part is used evenly along the sequence."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from solver.rules.base import BaseRule, Clause, Pick, check_feature
from solver.rules.features import ABSENT, FeatureValues, Value
from solver.rules.units import Units
from solver.schema.fields import Amount, Name, Path, quoted, refuse
from solver.terms import definitions

MOST_WITH_GAPS = 256  # values of one feature


class Level(BaseRule):
    """Even use of a part: at each position, the square of how far the amount used so far is from its mean."""

    type: Literal["level"] = Field(description="The kind of rule.")
    feature: Name = Field(description="The feature to level, or `model` for the models' names.")
    value: FeatureValues | None = Field(
        None,
        description="The value, or list of values, that uses one part. Without it a number is the amount, true is 1, "
        "and text is levelled for each of its values.",
    )
    cost: Amount = Field(1, description="Multiplies the sum of squares.")

    @property
    def _pick(self) -> Pick | None:
        return None if self.value is None else Pick(feature=self.feature, value=self.value)

    def named_values(self) -> Iterator[tuple[str, Value]]:
        yield from self._pick.named_values() if self._pick else ()

    def describe(self) -> str:
        return f"Even use of {self._pick.what if self._pick else quoted(self.feature)}"

    def clauses(self, units: Units) -> Iterator[Clause]:
        keys, code = units.columns[self.feature]
        part = np.zeros_like(code)
        if self._pick:
            use = self._pick.picked(units).astype(np.float64)
        elif any(isinstance(value, str) for _, value in keys):
            part, use = code, np.array([key != ABSENT for key in keys], np.float64)[code]
        else:
            use = np.array([value for _, value in keys], np.float64)[code]
        if not units.has_gaps:
            yield Clause(definitions.Level(self.cost, part, use))
            return
        # A gap leaves a part's deviation as it was by using its mean. A kind uses one part, so each has a term.
        demand = units.gapless.demand
        for one in np.unique(part[demand * use != 0]):
            own = use * (part == one)
            own[units.is_gap] = own @ demand / demand.sum()
            yield Clause(definitions.Level(self.cost, np.zeros_like(part), own))

    def warnings(self, units: Units) -> Iterator[str]:
        yield from self._pick.warnings(units) if self._pick else ()

    def check(self, units: Units, path: Path) -> None:
        check_feature(self.feature, units, path)
        if self._pick:
            self._pick.check_pick(units, path)
        elif (
            units.has_gaps
            and (values := sum(isinstance(one, str) for _, one in units.columns[self.feature].keys)) > MOST_WITH_GAPS
        ):
            cause = (
                f"{quoted(self.feature)} has {values:,} values. On a line with gaps, {MOST_WITH_GAPS} can be levelled."
            )
            refuse((*path, "feature"), cause)
