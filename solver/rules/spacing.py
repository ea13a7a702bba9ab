"""`spacing`: how many units with a feature any stretch of the line may hold."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.arrays import Ints
from solver.rules.base import Clause, CountingRule, Span
from solver.rules.units import Units
from solver.schema.fields import Amount, Count, Flag, Path, refuse
from solver.terms.definitions import Windows


class Spacing(CountingRule):
    """At most, or at least, so many units with a feature in any `in_any` consecutive positions."""

    type: Literal["spacing"] = Field(description="The kind of rule.")
    at_most: Count | None = Field(None, description="How many such units a window may hold.")
    at_least: Count | None = Field(None, description="How many such units a window must hold.")
    in_any: Span = Field(description="The length of a window, in units.")
    overhang: Flag = Field(False, description="Also count the part windows at both ends. Needs the horizon `open`.")
    penalty: Amount | None = Field(
        None, description="Cost of each unit too many or too few in each window. Without it the rule is hard."
    )

    @model_validator(mode="after")
    def _fits_window(self) -> Self:
        self.check_limits()
        for name, limit in (("at_most", self.at_most), ("at_least", self.at_least)):
            if (limit or 0) > self.in_any:
                refuse((name,), f"{name} ({limit}) exceeds in_any ({self.in_any}). Are they swapped?")
        if self.overhang and self.at_least is not None:
            refuse(("overhang",), "overhang excludes at_least: a part window may be too short to hold that many.")
        return self

    def describe(self) -> str:
        return f"{self.limits} in any {self.in_any} with {self.what}" + ", part windows too" * self.overhang

    def clauses(self, units: Units) -> Iterator[Clause]:
        picked, span, most, least = self.picked(units), self.in_any, self.at_most, self.at_least

        def finding(position: int, count: int) -> str:
            last = min(position, units.count)
            width = span if units.cyclic else min(span - (position - last), last + len(units.previous))
            return f"{count} of the {width} units up to position {last} have {self.what}"

        if most is not None:
            term = Windows(self.penalty, _let_off(picked, most, units), most, span, self.overhang)
            yield Clause(term, lambda position, extra: f"{finding(position, most + extra)}; at most {most} may.")
        if least:
            # Too few units with it are too many without.
            term = Windows(self.penalty, _let_off(1 - picked, span - least, units), span - least, span)
            yield Clause(
                term,
                lambda position, short: f"{finding(position, least - short)}; at least {least} must.",
                counts_lacking=True,
            )

    def check(self, units: Units, path: Path) -> None:
        self.check_pick(units, path)
        if self.overhang and units.horizon != "open":
            refuse((*path, "overhang"), "overhang needs horizon 'open': other sequences have no ends to hang over.")
        if self.penalty is not None:
            return
        if not (units.cyclic or self.overhang) and len(units.previous) + units.count < self.in_any:
            return
        picked = self.picked(units)
        count = int(picked @ units.demand)
        if self.at_most is not None:
            if count > (room := self._room(self.at_most, units)) and not units.is_elastic:
                self._refuse_count(path, count, units, f"at most {self.at_most}", f"only {room} fit")
            self._check_fixed(path, picked, units, self.at_most, f"at most {self.at_most}")
        if self.at_least:
            others = self.in_any - self.at_least
            if count < (needed := units.count - self._room(others, units)):
                self._refuse_count(path, count, units, f"at least {self.at_least}", f"{needed} are needed")
            self._check_fixed(path, 1 - picked, units, others, f"at least {self.at_least}")

    def _room(self, most: int, units: Units) -> int:
        """How many marked units fit at `most` to a window."""
        if units.cyclic:
            return units.count * most // self.in_any
        return units.count // self.in_any * most + min(units.count % self.in_any, most)

    def _refuse_count(self, path: Path, count: int, units: Units, limit: str, cause: str) -> None:
        refuse(
            path,
            f"{count} units with {self.what} among {units.count} cannot be {limit} in {self.in_any}: {cause}. "
            "Loosen the rule, or give it a penalty.",
        )

    def _check_fixed(self, path: Path, marked: Ints, units: Units, most: int, limit: str) -> None:
        before, marks = len(units.previous), _let_off(marked, most, units)[units.fixed]
        # One step past the fixed units: the first free unit shares a window with them.
        totals = np.cumsum(np.append(marks, 0))[: before + units.count]
        totals[self.in_any :] -= totals[: -self.in_any].copy()
        for position in np.flatnonzero(totals[before:] > most)[:1]:
            refuse(
                path,
                f"The previous and frozen units already break {limit} in {self.in_any} with {self.what}, "
                f"at position {position + 1}. Free some units, or give the rule a penalty.",
            )


def _let_off(marked: Ints, most: int, units: Units) -> Ints:
    """On an ongoing line only the last `most` marked previous units count, so that those alone break no window."""
    if not units.ongoing:
        return marked
    counted, marked = units.previous[marked[units.previous] == 1], marked.copy()
    marked[counted[: max(0, len(counted) - most)]] = 0
    return marked
