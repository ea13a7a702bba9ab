"""`clearance`: gaps behind each unit with a feature."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from solver.rules.base import BaseRule, Clause, Pick, check_open
from solver.rules.units import Units
from solver.schema.fields import Count, Path
from solver.terms.definitions import Needs


class Clearance(Pick, BaseRule):
    """Each unit with a feature has empty positions behind it, unless it is the last."""

    type: Literal["clearance"] = Field(description="The kind of rule.")
    gaps: Count = Field(1, description="How many gaps follow each such unit. Needs the horizon `open`.")

    def describe(self) -> str:
        return f"{self.gaps:,} gap{'s' * (self.gaps != 1)} behind each unit with {self.what}"

    @property
    def needs_gaps(self) -> bool:
        return self.gaps > 0

    def needs(self, units: Units) -> Iterator[Needs]:
        if self.needs_gaps and self.feature in units.columns:
            table = np.zeros((3, 3))
            table[1] = self.gaps
            yield Needs(None, self.picked(units), table)

    def clauses(self, units: Units) -> Iterator[Clause]:
        yield from ()

    def check(self, units: Units, path: Path) -> None:
        self.check_pick(units, path)
        check_open("A clearance needs", units, path)
