"""`quota`: how many units with a feature a range of positions, a shift or a day may hold."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, NoReturn, Self

import numpy as np
from pydantic import Field, model_validator

from solver.arrays import Floats, Ints
from solver.clock import Per
from solver.rules.base import Clause, CountingRule, Span
from solver.rules.units import Units
from solver.schema.fields import Amount, Count, Flag, Path, refuse
from solver.schema.moments import Position, shown_position
from solver.terms.definitions import ROUNDING, Ranges, Usage

MOST_STRETCHES = 500  # Each is a term that the search looks at for every move.


class Stretch(NamedTuple):
    """Adjoining blocks of one length with the same limits. Positions count from 0."""

    begin: int
    span: int
    blocks: int
    most: float | None
    least: float
    is_begun: bool = False  # Its one block began before position 1, and the limits are what is left of the rule's.

    @property
    def stop(self) -> int:
        return self.begin + self.span * self.blocks

    def lowered(self, position: int, short: int) -> list["Stretch"]:
        """The same blocks, of which the one that holds this position may stay so far below `least`."""
        if not self.begin <= position < self.stop:
            return [self]
        before = (position - self.begin) // self.span
        own = self._replace(begin=self.begin + before * self.span, blocks=1, least=max(0, self.least - short))
        parts = self._replace(blocks=before), own, self._replace(begin=own.stop, blocks=self.blocks - before - 1)
        return [part for part in parts if part.blocks]


class Quota(CountingRule):
    """At most, or at least, so many units with a feature in a range of positions, or in each block, shift or day."""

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
    per: Per | None = Field(
        None, description="Apply the rule to each shift or day on its own. Positions then count from its first."
    )
    units_before: Count = Field(
        0, description="Units that were launched before position 1, since the rule's positions began to count."
    )
    picked_before: Count = Field(0, description="How many of those count towards the range or block of position 1.")
    excused: Count = Field(0, description="How far that range or block may stay below `at_least`.")
    by_amount: Flag = Field(False, description="Count the feature's numbers, such as parts, in place of units.")
    used_before: Amount = Field(0, description="With `by_amount`, this takes the place of `picked_before`.")

    @model_validator(mode="after")
    def _fits_range(self) -> Self:
        self.check_limits()
        if isinstance(self.first, int) and isinstance(self.last, int) and self.last < self.first:
            refuse(("last",), f"last ({self.last}) comes before first ({self.first}).")
        if self.in_each and (self.at_least or 0) > self.in_each and not self.by_amount:
            refuse(("at_least",), f"at_least ({self.at_least}) exceeds in_each ({self.in_each}). Are they swapped?")
        for name, end in (("first", self.first), ("last", self.last or 1)):
            if self.per and not isinstance(end, int):
                refuse((name,), f"With `per`, {name} is a position in each {self.per}, and cannot be a time.")
        if self.picked_before > self.units_before:
            refuse(("picked_before",), f"picked_before exceeds units_before ({self.units_before}).")
        return self

    def describe(self) -> str:
        blocks = f" in each {self.in_each}" if self.in_each else ""
        until = self.last if isinstance(self.last, int) else shown_position(self.last) if self.last else "the end"
        where = f" from {shown_position(self.first)} to {until}" if self.last or self.first != 1 else ""
        period = f" in each {self.per}" if self.per else ""
        return f"{self.limits}{blocks} {'of' if self.by_amount else 'with'} {self.what}{where}{period}"

    @property
    def _before(self) -> float:
        return self.used_before if self.by_amount else self.picked_before

    def stretches(self, units: Units) -> list[Stretch]:
        if units.frozen_excused and self.excused:
            whole = self.model_copy(update={"excused": 0}).stretches(units)
            return [part for stretch in whole for part in stretch.lowered(len(units.frozen), self.excused)]
        merged: list[Stretch] = []
        for stretch in self._in_periods(units) if self.per else self._in_range(units):
            if merged and merged[-1]._replace(begin=merged[-1].stop, blocks=stretch.blocks) == stretch:
                merged[-1] = merged[-1]._replace(blocks=merged[-1].blocks + stretch.blocks)
            else:
                merged.append(stretch)
        return merged

    def _range(self, units: Units, path: Path = ()) -> tuple[int, int]:
        """Its first position, from 0, and the one after its last. They may lie outside the sequence."""
        begin = units.clock.first_from(self.first, (*path, "first")) - 1
        stop = units.clock.last_until(self.last, (*path, "last")) if self.last else units.count
        if isinstance(self.first, int) or not begin:
            begin -= self.units_before
        return begin, stop - self.units_before if isinstance(self.last, int) else stop

    def _in_range(self, units: Units) -> Iterator[Stretch]:
        """A range ends with the sequence at the latest. On an ongoing line it goes on into the next one."""
        begin, stop = self._range(units)
        goes_on = units.ongoing and (stop > units.count or (stop == units.count and not isinstance(self.last, int)))
        return self._blocks(begin, min(stop, units.count), self.at_least or 0, is_open=goes_on)

    def _in_periods(self, units: Units) -> Iterator[Stretch]:
        assert self.per and isinstance(self.first, int) and isinstance(self.last, int | None)
        for period in units.clock.periods(self.per, units.count):
            origin = period.begin or -self.units_before
            stop = min(period.stop, origin + self.last) if self.last else period.stop
            is_whole = not period.goes_on and (self.units_before or not period.begins_before)
            is_open = units.ongoing and period.goes_on and stop == period.stop
            yield from self._blocks(origin + self.first - 1, stop, (self.at_least or 0) if is_whole else 0, is_open)

    def _blocks(self, begin: int, stop: int, least: int, is_open: bool) -> Iterator[Stretch]:
        """Those of one range. The last block of one that `is_open` will be completed later, and has no `least` yet."""
        if stop <= max(0, begin):
            return
        span = self.in_each or stop - begin + is_open
        if begin < 0:
            begin = -(-begin % span)  # that of the block which holds position 1
        if begin < 0 and (begin + span <= stop or is_open):
            size, most = min(begin + span, stop), self.at_most and max(0, self.at_most - self._before)
            lacking = max(0, least - self._before - self.excused) if begin + span <= stop else 0
            yield Stretch(0, size, 1, most, lacking if self.by_amount else min(size, lacking), is_begun=True)
        begin += span if begin < 0 else 0
        blocks, rest = divmod(max(0, stop - begin), span)
        if blocks:
            yield Stretch(begin, span, blocks, self.at_most, least)
        if rest and is_open:
            yield Stretch(stop - rest, rest, 1, self.at_most, 0)

    def clauses(self, units: Units) -> Iterator[Clause]:
        picked, amounts = self.picked(units), self.amounts(units)
        for stretch in self.stretches(units):
            yield from self._of_amounts(stretch, amounts) if self.by_amount else self._of_units(stretch, picked)

    def _of_amounts(self, stretch: Stretch, amounts: Floats) -> Iterator[Clause]:
        begin, span, blocks, most, least, is_begun = stretch
        stops = np.arange(begin + span, stretch.stop + 1, span, dtype=np.int32)
        before = f", after {self.used_before:,.12g} that were used" if is_begun else ""

        def finding(position: int, count: int, more: str, limit: float) -> str:
            units = f"The units at positions {position - span + 1} to {position}"
            return f"{units} use {count:,} {more} of {self.what} than {limit:,.12g}{before}."

        if most is not None:
            term = Usage(self.penalty, amounts, stops, np.full(blocks, float(most)), span)
            yield Clause(term, lambda position, extra: finding(position, extra, "more", most))
        if least:
            term = Usage(self.penalty, -amounts, stops, np.full(blocks, -float(least)), span)
            yield Clause(term, lambda position, short: finding(position, short, "less", least), counts_lacking=True)

    def _of_units(self, stretch: Stretch, picked: Ints) -> Iterator[Clause]:
        begin, span, blocks, _, _, is_begun = stretch
        most, least = None if stretch.most is None else int(stretch.most), int(stretch.least)
        before = f", after {self.picked_before} that were launched" if is_begun else ""

        def finding(position: int, count: int) -> str:
            return f"{count} of the units at positions {position - span + 1} to {position} have {self.what}{before}"

        if most is not None:
            term = Ranges(self.penalty, picked, most, span, begin, blocks)
            yield Clause(term, lambda position, extra: f"{finding(position, most + extra)}; at most {most} may.")
        if least:
            # Too few units with it are too many without.
            term = Ranges(self.penalty, 1 - picked, span - least, span, begin, blocks)
            yield Clause(
                term,
                lambda position, short: f"{finding(position, least - short)}; at least {least} must.",
                counts_lacking=True,
            )

    def warnings(self, units: Units) -> Iterator[str]:
        yield from () if self.by_amount and self.amounts(units).any() else super().warnings(units)
        if not self.stretches(units):
            yield f"it has no effect on a sequence of {units.count} units."

    def _for_numbers(self, units: Units) -> str:
        return f"{super()._for_numbers(units)} Or set `by_amount`, to add them up."

    def check(self, units: Units, path: Path) -> None:
        (self.check_amounts if self.by_amount else self.check_pick)(units, path)
        if self.per:
            self._check_periods(units, path)
        else:
            self._check_range(units, path)
        if self.penalty is None:
            self._check_counts(units, path)

    def _check_periods(self, units: Units, path: Path) -> None:
        if self.per == "shift" and not units.clock.has_shifts:
            refuse((*path, "per"), "A quota per shift needs `shifts`.")
        if not units.clock.runs:
            refuse((*path, "per"), "A quota per day needs a clock. Set start_time and time_unit.")
        if units.clock.repeats:
            refuse((*path, "per"), f"With reduce_demand a position recurs, so it is in no one {self.per}.")
        if len(self.stretches(units)) > MOST_STRETCHES:
            cause = f"The sequence has over {MOST_STRETCHES} {self.per}s of changing length."
            refuse((*path, "per"), f"{cause} Sequence a shorter period.")

    def _check_range(self, units: Units, path: Path) -> None:
        begin, stop = self._range(units, path)
        if not self.at_least or self.in_each or units.ongoing or units.is_elastic:
            return
        if begin >= units.count:
            cause = f"The range starts at {shown_position(self.first)}, but there are {units.count} units."
            refuse((*path, "first"), cause)
        if stop <= begin:
            refuse((*path, "last"), f"{self.describe()} cannot be met: no unit is launched in that time.")

    def _check_counts(self, units: Units, path: Path) -> None:
        picked, room, stretches = self.picked(units), float(units.count), self.stretches(units)
        count = (self.amounts(units) if self.by_amount else picked) @ units.demand
        needed = sum(stretch.least * stretch.blocks for stretch in stretches)
        # Only this holds for amounts too, and at any greater length.
        is_short = count < needed * (1 - ROUNDING)
        if self.by_amount or units.is_elastic:
            stretches = []
        for begin, span, blocks, most, least, _ in stretches:
            if least > span:
                where = f"the {self.per} from position {begin + 1}" if self.per else "the range"
                self._refuse(path, f"{where} has only {span} positions")
            room -= 0 if most is None else max(0, span - most) * blocks
        if is_short:
            what = "" if self.by_amount else " such units"
            self._refuse(path, f"it needs {needed:.12g}{what}, and there are {count:.12g}")
        if stretches and count > room:
            self._refuse(path, f"there are {count} such units, and only {room:.0f} fit")
        for begin, span, blocks, most, least, _ in stretches:
            for first in range(begin, min(len(units.frozen), begin + span * blocks), span):
                frozen = picked[units.frozen[first : first + span]]
                if not least - (span - len(frozen)) <= np.sum(frozen) <= (span if most is None else most):
                    self._refuse(path, f"the frozen units already break it at positions {first + 1} to {first + span}")

    def _refuse(self, path: Path, cause: str) -> NoReturn:
        refuse(path, f"{self.describe()} cannot be met: {cause}. Loosen the rule, or give it a penalty.")
