"""`stability`: units stay near their places in an earlier plan."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from solver.arrays import turns
from solver.rules.base import BaseRule, Clause
from solver.rules.features import listed
from solver.rules.units import Units
from solver.schema.fields import Amount, Count, Names, NamesAndGaps, Path
from solver.schema.limits import refuse_too_many
from solver.terms.definitions import Places


class Stability(BaseRule):
    """A cost for each position that a unit has moved from a plan. A name's k-th unit goes with its k-th mention."""

    type: Literal["stability"] = Field(description="The kind of rule.")
    plan: NamesAndGaps = Field(
        description="Model names or order ids, and null for a gap. Units and mentions that are left over are free."
    )
    tolerance: Count = Field(0, description="How many positions a unit may move for nothing.")
    cost: Amount = Field(1, description="Cost of each further position.")
    free: Names = Field(default_factory=list, description="Order ids that no model's name in the plan stands for.")

    @field_validator("plan", "free", mode="before")
    @classmethod
    def _short_enough(cls, names: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(names, info)

    @property
    def names(self) -> list[str]:
        return [*filter(None, self.plan), *self.free]

    def describe(self) -> str:
        beyond = f" beyond {self.tolerance}" * bool(self.tolerance)
        return f"Each position that a unit moves{beyond} from a plan of {len(self.plan):,} costs {self.cost:,.15g}"

    def check(self, units: Units, path: Path) -> None:
        """A plan may name orders that have since been removed."""

    def clauses(self, units: Units) -> Iterator[Clause]:
        mentioned = np.array([units.by_name.get(name or "", -1) for name in self.plan], np.int32)
        position = np.flatnonzero(mentioned >= 0)
        mentioned, kinds = mentioned[position], units.origin
        # A kind answers to its own name if the rule has it, and otherwise to its model's.
        named = [units.by_name.get(name, -1) for name in self.names]
        name = np.where(np.isin(kinds, named) | units.is_gap, kinds, units.model)
        count = np.bincount(name, units.demand * np.isin(name, mentioned), len(kinds)).astype(np.int32)
        # Each name has a slot for each of its units. Slot 0 is for the units that the plan leaves free.
        first_slot, turn = np.where(count, 1 + np.cumsum(count) - count, 0), turns(mentioned)
        matched = turn < count[mentioned]
        slots, planned = (first_slot[mentioned] + turn)[matched], position[matched]
        first, last, weight = np.zeros((3, 1 + count.sum()))
        first[slots], last[slots], weight[slots] = planned - self.tolerance, planned + self.tolerance, 1.0
        if len(slots):
            slot = first_slot[name].astype(np.int32)
            yield Clause(Places(self.cost, slot, first, last, weight, in_turn=count.max() > 1, is_plan=True))

    def warnings(self, units: Units) -> Iterator[str]:
        if unknown := [name for name in dict.fromkeys(self.plan) if name and name not in units.by_name]:
            yield f"its plan has {listed(unknown)}, which this line has not. Those places are free."
