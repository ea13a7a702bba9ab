"""`quota`: how many units with a feature a fixed range of positions may hold."""

from collections.abc import Iterator
from typing import Literal, NoReturn, Self

import numpy as np
from pydantic import Field, model_validator

from solver.rules.base import Clause, CountingRule, Span
from solver.rules.units import Units
from solver.schema.fields import Amount, Count, Path, refuse
from solver.schema.moments import Position, shown_position
from solver.terms.definitions import Ranges


class Quota(CountingRule):
    """At most, or at least, so many units with a feature from position `first` to `last`, or in each block of them."""

    type: Literal["quota"] = Field(description="The kind of rule.")
    at_most: Count | None = Field(None, description="How many such units the range may hold.")
    at_least: Count | None = Field(None, description="How many such units the range must hold.")
    first: Position = Field(1, description="The range's first position, from 1, or the time from which it counts.")
    last: Position | None = Field(None, description="The range's last position or time. Default: the end.")
    in_each: Span | None = Field(
        None, description="Apply the limits to each full block of this many positions. A shorter last block is free."
    )
    penalty: Amount | None = Field(
        None, description="Cost of each unit too many or too few. Without it the rule is hard."
    )

    @model_validator(mode="after")
    def _fits_range(self) -> Self:
        self.check_limits()
        if isinstance(self.first, int) and isinstance(self.last, int) and self.last < self.first:
            refuse(("last",), f"last ({self.last}) comes before first ({self.first}).")
        if self.in_each and (self.at_least or 0) > self.in_each:
            refuse(("at_least",), f"at_least ({self.at_least}) exceeds in_each ({self.in_each}). Are they swapped?")
        return self

    def describe(self) -> str:
        blocks = f" in each {self.in_each}" if self.in_each else ""
        until = self.last if isinstance(self.last, int) else shown_position(self.last) if self.last else "the end"
        where = f" from {shown_position(self.first)} to {until}" if self.last or self.first != 1 else ""
        return f"{self.limits}{blocks} with {self.what}{where}"

    def _blocks(self, units: Units, path: Path = ()) -> tuple[int, int, int]:
        """Where they begin, from 0, their length and their number. A range ends with the sequence at the latest."""
        begin = units.clock.first_from(self.first, (*path, "first")) - 1
        positions = max(0, min(units.clock.last_until(self.last or units.count, (*path, "last")), units.count) - begin)
        span = self.in_each or max(1, positions)
        return begin, span, positions // span

    def clauses(self, units: Units) -> Iterator[Clause]:
        (begin, span, blocks), picked = self._blocks(units), self.picked(units)
        most, least = self.at_most, self.at_least

        def finding(position: int, count: int) -> str:
            return f"{count} of the units at positions {position - span + 1} to {position} have {self.what}"

        if blocks and most is not None:
            term = Ranges(self.penalty, picked, most, span, begin, blocks)
            yield Clause(term, lambda position, extra: f"{finding(position, most + extra)}; at most {most} may.")
        if blocks and least:
            # Too few units with it are too many without.
            term = Ranges(self.penalty, 1 - picked, span - least, span, begin, blocks)
            yield Clause(term, lambda position, short: f"{finding(position, least - short)}; at least {least} must.")

    def warnings(self, units: Units) -> Iterator[str]:
        yield from super().warnings(units)
        if not self._blocks(units)[2]:
            yield f"it has no effect on a sequence of {units.count} units."

    def check(self, units: Units, path: Path) -> None:
        self.check_pick(units, path)
        (begin, span, blocks), picked = self._blocks(units, path), self.picked(units)
        if self.at_least and not self.in_each and begin >= units.count:
            cause = f"The range starts at {shown_position(self.first)}, but there are {units.count} units."
            refuse((*path, "first"), cause)
        if self.at_least and not self.in_each and not blocks:
            refuse((*path, "last"), f"{self.describe()} cannot be met: no unit is launched in that time.")
        if self.penalty is not None or not blocks:
            return
        least, most = self.at_least or 0, span if self.at_most is None else self.at_most
        count, outside = int(picked @ units.demand), units.count - span * blocks
        if least > span:
            self._refuse(path, f"the range has only {span} positions")
        if count < least * blocks:
            self._refuse(path, f"it needs {least * blocks} such units, and there are {count}")
        if count > most * blocks + outside:
            self._refuse(path, f"there are {count} such units, and only {most * blocks + outside} fit")
        for first in range(begin, min(len(units.frozen), begin + span * blocks), span):
            frozen = picked[units.frozen[first : first + span]]
            if not least - (span - len(frozen)) <= np.sum(frozen) <= most:
                self._refuse(path, f"the frozen units already break it at positions {first + 1} to {first + span}")

    def _refuse(self, path: Path, cause: str) -> NoReturn:
        refuse(path, f"{self.describe()} cannot be met: {cause}. Loosen the rule, or give it a penalty.")
