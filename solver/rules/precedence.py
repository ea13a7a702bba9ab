"""`precedence`: units with one feature come before those with another."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from solver.arrays import Ints
from solver.rules.base import BaseRule, Clause, Pick
from solver.rules.features import Value
from solver.rules.units import Units
from solver.schema.fields import Amount, Path, quoted, refuse
from solver.terms import definitions
from solver.terms.definitions import AHEAD, BEHIND


class Precedence(Pick, BaseRule):
    """The units with a feature come before those that `before` picks."""

    type: Literal["precedence"] = Field(description="The kind of rule.")
    before: Pick = Field(description="The units that must wait. One that the rule itself picks too does not.")
    penalty: Amount | None = Field(
        None, description="Cost of each such unit ahead of the last picked one. Without it the rule is hard."
    )

    @property
    def features(self) -> list[str]:
        return [self.feature, self.before.feature]

    def named_values(self) -> Iterator[tuple[str, Value]]:
        yield from super().named_values()
        yield from self.before.named_values()

    def describe(self) -> str:
        return f"Units with {self.what} before those with {self.before.what}"

    def _roles(self, units: Units) -> Ints:
        return np.where(self.picked(units), AHEAD, BEHIND * self.before.picked(units)).astype(np.int32)

    def clauses(self, units: Units) -> Iterator[Clause]:
        yield Clause(
            definitions.Precedence(self.penalty, self._roles(units)),
            lambda position, _: f"Position {position} has {self.before.what}, ahead of a unit with {self.what}.",
        )

    def warnings(self, units: Units) -> Iterator[str]:
        yield from super().warnings(units)
        yield from self.before.warnings(units)

    def check(self, units: Units, path: Path) -> None:
        self.check_pick(units, path)
        self.before.check_pick(units, (*path, "before"))
        role = np.where(units.demand > 0, self._roles(units), 0)
        ahead, behind = role == AHEAD, role == BEHIND
        if self.penalty is not None or not (ahead.any() and behind.any()):
            return
        advice = "Loosen the rule, or give it a penalty."
        frozen, count = role[units.frozen], int(units.demand @ ahead)
        for position in np.flatnonzero((frozen == BEHIND) & (np.cumsum(frozen == AHEAD) < count))[:1]:
            refuse(
                path,
                f"The frozen unit at position {position + 1} has {self.before.what}, and units with {self.what} "
                f"are still to come. {advice}",
            )
        last = max(count - 1, int((units.earliest + units.demand - 1)[ahead].max()))
        for model in np.flatnonzero(behind & (units.latest - units.demand < last))[:1]:
            refuse(
                path,
                f"{self.describe()} cannot be met within the position windows. The units with {self.what} last until "
                f"position {last + 1} at least, which leaves no room for those of {quoted(units.names[model])} by "
                f"their latest position, {units.latest[model] + 1}. "
                "Widen a window, loosen the rule, or give it a penalty.",
            )
