"""`changeover`: what a change of a feature's value costs, and how long a run of one value is."""

import math
from collections.abc import Iterable, Iterator
from typing import Literal, NoReturn, Self

import numpy as np
from pydantic import Field, model_validator

from solver.arrays import Floats, Ints
from solver.rules.base import BaseRule, Clause, Pick, Span, check_feature, check_open, unknown_values
from solver.rules.features import FeatureValue, FeatureValues, Key, Value, key_of, shown
from solver.rules.units import Units, numbered
from solver.schema.fields import LARGEST, Amount, Count, Flag, Name, Path, Strict, quoted, refuse
from solver.terms.definitions import UNLIMITED, Needs, Neighbours, Runs

# The engines hold a full table of the values that pairs name.
MOST_PAIRED = 256


class _Lasting(Strict):
    """A change that may take time."""

    gaps: Count | None
    time: Amount | None

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        if self.gaps is not None and self.time is not None:
            refuse(("time",), "Give the length of a change as gaps or as time, and not as both.")
        return self

    @property
    def has_length(self) -> bool:
        return self.gaps is not None or self.time is not None

    def takts(self, interval: float | None) -> int:
        """The gaps that it takes."""
        return math.ceil(min(self.time / interval, LARGEST) - 1e-9) if self.time and interval else self.gaps or 0


class Pair(_Lasting):
    """An exception to a changeover's cost or length. Without either, the change is forbidden."""

    after: FeatureValue = Field(description="The value of the unit before.")
    next: FeatureValue = Field(description="The value of the unit that follows it.")
    cost: Amount | None = Field(None, description="What this change costs instead.")
    gaps: Count | None = Field(None, description="How many gaps this change needs instead.")
    time: Amount | None = Field(None, description="The same as a time.")

    @property
    def is_forbidden(self) -> bool:
        return self.cost is None and not self.has_length


class Changeover(_Lasting, BaseRule):
    """A cost and a length for each change of a feature's value, and limits on a run of one value."""

    type: Literal["changeover"] = Field(description="The kind of rule.")
    feature: Name = Field(description="The feature to batch, such as colour, or `model`, or `order` for the order ids.")
    cost: Amount = Field(0, description="Cost of each unit whose value differs from the unit before.")
    pairs: list[Pair] = Field(
        default_factory=list,
        max_length=MOST_PAIRED**2,
        fail_fast=True,
        description="Changes that cost something else, take another time, or are forbidden.",
    )
    min_run: Span | None = Field(None, description="The shortest run of one value. An open sequence may end in less.")
    max_run: Span | None = Field(None, description="The longest run of one value.")
    penalty: Amount | None = Field(
        None,
        description="Cost of each forbidden change, and of each unit by which a run is too long or too short. "
        "Without it those are hard.",
    )
    value: FeatureValues | None = Field(
        None, description="The value, or list of values, whose runs are limited. Default: all."
    )
    carry_over: Flag = Field(True, description="Whether a run goes on from the units before the first new one.")
    excused: Flag = Field(False, description="On an ongoing line: the first new unit may end any run, with any change.")
    gaps: Count | None = Field(None, description="How many gaps each change needs. Needs the horizon `open`.")
    time: Amount | None = Field(None, description="The same as a time, which is rounded up to whole launch intervals.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.min_run and self.max_run and self.min_run > self.max_run:
            refuse(("min_run",), f"min_run ({self.min_run}) exceeds max_run ({self.max_run}).")
        seen = set()
        for index, pair in enumerate(self.pairs):
            if (keys := (key_of(pair.after), key_of(pair.next))) in seen:
                refuse(("pairs", index), f"The change from {shown(pair.after)} to {shown(pair.next)} is listed twice.")
            seen.add(keys)
        if (count := len(self._paired)) > MOST_PAIRED:
            refuse(("pairs",), f"The pairs name {count:,} values; the limit is {MOST_PAIRED}.")
        return self

    @property
    def _paired(self) -> list[Key]:
        return list(dict.fromkeys(key_of(value) for pair in self.pairs for value in (pair.after, pair.next)))

    @property
    def _pick(self) -> Pick | None:
        return None if self.value is None else Pick(feature=self.feature, value=self.value)

    def named_values(self) -> Iterator[tuple[str, Value]]:
        yield from self._pick.named_values() if self._pick else ()
        yield from ((self.feature, value) for _, value in self._paired)

    def describe(self) -> str:
        forbidden, timed = (sum(getattr(one, name) for one in self.pairs) for name in ("is_forbidden", "has_length"))
        costed = len(self.pairs) - forbidden - timed
        pairs = ((forbidden, "forbidden"), (costed, "at another cost"), (timed, "of another length"))
        exceptions = "".join(f", with {count} {word}" for count, word in pairs if count)
        runs = [f"{word} {run}" for word, run in (("at least", self.min_run), ("at most", self.max_run)) if run]
        limits = f", in runs of {' and '.join(runs)}" * bool(runs)
        if runs and self._pick:
            limits += f" for {self._pick.what}"
        if runs and not self.carry_over:
            limits += ", counted from the first new unit"
        if self.gaps or self.time:
            length = f"{self.gaps:,} gap{'s' * (self.gaps > 1)}" if self.gaps else f"a time of {self.time:,.15g}"
            cost = f" and costs {self.cost:,.15g}" * bool(self.cost)
            return f"A change of {quoted(self.feature)} takes {length}{cost}{exceptions}{limits}"
        if not self.cost and (runs or self.pairs):
            return f"Changes of {quoted(self.feature)}{exceptions}{limits}"
        return f"A change of {quoted(self.feature)} costs {self.cost:,.15g}{exceptions}{limits}"

    def _tables(self) -> tuple[Floats, Floats]:
        """The cost of each change, and 1 for each that is forbidden."""
        costs = (0.0 if pair.is_forbidden else pair.cost for pair in self.pairs)
        return self._table(self.cost, costs), self._table(0.0, (pair.is_forbidden for pair in self.pairs))

    def _table(self, usual: float, of_pairs: Iterable[float | None]) -> Floats:
        """A figure for each change. A pair with None has the usual one."""
        index = {key: number for number, key in enumerate(self._paired)}
        table = np.full((len(index) + 1,) * 2, float(usual))
        np.fill_diagonal(table[:-1, :-1], 0.0)
        for pair, figure in zip(self.pairs, of_pairs, strict=True):
            if figure is not None:
                table[index[key_of(pair.after)], index[key_of(pair.next)]] = figure
        return table

    @property
    def needs_gaps(self) -> bool:
        return any(one.gaps or one.time for one in (self, *self.pairs))

    def needs(self, units: Units) -> Iterator[Needs]:
        if self.needs_gaps and self.feature in units.columns:
            interval = units.launch_interval
            of_pairs = (pair.takts(interval) if pair.has_length else None for pair in self.pairs)
            yield Needs(None, self._values(units), self._table(self.takts(interval), of_pairs))

    def _values(self, units: Units) -> Ints:
        keys, code = units.columns[self.feature]
        return numbered(keys, self._paired)[code]

    def _limited(self, units: Units) -> Ints:
        """As `_values`, for runs."""
        value = self._values(units)
        return np.where(self._pick.picked(units), value, UNLIMITED).astype(np.int32) if self._pick else value

    def _run_let_off(self, units: Units) -> Ints:
        """The units of the past's last run, if too few ready units could bring it to `min_run`."""
        past = units.past
        if not (len(past) and self.min_run):
            return past[:0]
        value = self._values(units)
        is_same = value == value[past[-1]]
        run = past[np.flatnonzero(~is_same[past]).max(initial=-1) + 1 :]
        is_ready = all(units.ready(at) @ is_same > at for at in range(self.min_run - len(run)))
        return run[:0] if is_ready and not self.excused else run

    def _change_is_let_off(self, units: Units, forbidden: Floats) -> bool:
        """Whether the pairs let no ready unit follow the past's last one."""
        if not len(units.past):
            return False
        value = np.minimum(self._values(units), len(forbidden) - 1)
        return self.excused or bool(forbidden[value[units.past[-1]], value[units.ready(0) > 0]].all())

    def clauses(self, units: Units) -> Iterator[Clause]:
        units = units.gapless
        value, feature = self._values(units), quoted(self.feature)
        cost, forbidden = self._tables()
        if cost.any():
            yield Clause(Neighbours(1.0, value, cost))
        if forbidden.any():
            if self._change_is_let_off(units, forbidden):
                value = value.copy()
                value[units.past[-1]] = len(forbidden) - 1  # as a value that no pair names
            yield Clause(
                Neighbours(self.penalty, value, forbidden),
                lambda position, _: f"Position {position} makes a forbidden change of {feature}.",
            )
        if self.max_run:
            yield Clause(
                Runs(self.penalty, self._limited(units), longest=self.max_run, carry_over=self.carry_over),
                lambda position, _: f"Position {position} makes a run of more than {self.max_run} of one {feature}.",
            )
        if (shortest := self.min_run or 0) > 1:
            limited = self._limited(units)
            limited[self._run_let_off(units)] = UNLIMITED
            yield Clause(
                Runs(self.penalty, limited, shortest=shortest, carry_over=self.carry_over),
                lambda position, short: (
                    f"Position {position} ends a run of {shortest - short} of one {feature}; "
                    f"the shortest allowed is {shortest}."
                ),
            )

    def warnings(self, units: Units) -> Iterator[str]:
        yield from unknown_values(self.feature, (value for _, value in self._paired), units)
        if self._pick:
            yield from self._pick.warnings(units)
            if not (self.min_run or self.max_run):
                yield "the value that it picks has no effect without a shortest or a longest run."

    def check(self, units: Units, path: Path) -> None:
        check_feature(self.feature, units, path)
        if self._pick:
            self._pick.check_pick(units, path)
        if self.needs_gaps:
            check_open("A change that takes time needs", units, path)
            if units.launch_interval is None and any(one.time for one in (self, *self.pairs)):
                refuse(path, "A change's time needs a launch_interval, to turn it into gaps. Or give its gaps.")
        if self.penalty is not None:
            return
        frozen_at, units = 1 + np.flatnonzero(~units.is_gap[units.frozen]), units.gapless
        keys, value = units.columns[self.feature].keys, self._values(units)
        numbers = numbered(keys, self._paired).tolist()
        names = {at: f"{quoted(self.feature)} = {shown(key[1])}" for at, key in zip(numbers, keys, strict=True)}
        demand = np.bincount(value, units.demand).astype(np.int32)
        self._check_fixed(path, value[units.fixed].tolist(), frozen_at.tolist(), units, names)
        limited = demand * np.isin(np.arange(len(demand)), self._limited(units))
        self._check_longest(path, limited, units, names)
        if np.count_nonzero(demand) > 1:
            self._check_shortest(path, limited, value, units, names)
        self._check_pairs(path, demand, units, names)

    def _wraps(self, units: Units) -> bool:
        return units.cyclic and self.carry_over

    def _check_fixed(
        self, path: Path, values: list[int], frozen_at: list[int], units: Units, names: dict[int, str]
    ) -> None:
        forbidden, before, run = self._tables()[1], len(units.previous), 0
        limited, let_off = set(self._limited(units).tolist()), len(self._run_let_off(units))
        for index, value in enumerate(values):
            earlier = values[index - 1] if index else None
            ended, run = (0, run + 1) if value == earlier else (run, 1)
            if index == before and not self.carry_over:
                ended, run = 0, 1
            if index < before:
                continue
            if index == before and let_off:
                ended = 0
            unit = f"The frozen unit at position {frozen_at[index - before]}"
            if self.max_run and run > self.max_run and value in limited:
                cause = f"{unit} makes a run of {run} with {names[value]}; the longest allowed is {self.max_run}."
                refuse((*path, "max_run"), cause)
            # A cyclic sequence's first run may go on from its end.
            if 0 < ended < (self.min_run or 0) and earlier in limited and (ended < index or not self._wraps(units)):
                refuse((*path, "min_run"), f"{unit} ends a run of {ended}; the shortest allowed is {self.min_run}.")
            is_forbidden = earlier is not None and max(earlier, value) < len(forbidden) and forbidden[earlier, value]
            if is_forbidden and not (index == before and self._change_is_let_off(units, forbidden)):
                refuse((*path, "pairs"), f"{unit} makes a forbidden change to {names[value]}.")

    def _check_longest(self, path: Path, demand: Ints, units: Units, names: dict[int, str]) -> None:
        value, count = int(demand.argmax()), int(demand.max())
        others = units.count - count
        if self.max_run and count > self.max_run * (others + (not self._wraps(units))):
            refuse(
                (*path, "max_run"),
                f"{count} units with {names[value]} cannot be split into runs of at most {self.max_run} "
                f"by the {others} other units.",
            )

    def _check_shortest(self, path: Path, demand: Ints, value: Ints, units: Units, names: dict[int, str]) -> None:
        if not self.min_run:
            return
        fewest_runs = -(-demand // (self.max_run or units.count))
        odd = fewest_runs * self.min_run > demand
        if self.carry_over:
            odd[value[units.previous[-1:]]] = False  # That run has a start already.
        # One value may end a sequence that does not repeat.
        if odd.sum() > (not self._wraps(units)):
            found = [f"{demand[one]} with {names[one]}" for one in np.flatnonzero(odd)[:2].tolist()]
            lengths = f"{self.min_run} to {self.max_run}" if self.max_run else f"at least {self.min_run}"
            free = "" if self._wraps(units) else " Only the last run may be shorter."
            self._refuse(path, "min_run", f"The units cannot make runs of {lengths}: {', and '.join(found)}.{free}")

    def _check_pairs(self, path: Path, demand: Ints, units: Units, names: dict[int, str]) -> None:
        used, forbidden = np.flatnonzero(demand), self._tables()[1]
        if not forbidden.any() or len(used) < 2 or used[-1] >= len(forbidden) - 1:
            return  # A value that no pair names may follow any other, and be followed by it.
        allowed = (forbidden[np.ix_(used, used)] == 0) & ~np.eye(len(used), dtype=bool)
        for axis, verb in ((1, "follow"), (0, "come before")):
            stuck = used[~allowed.any(axis=axis)].tolist()
            # One value may stand at each end of a sequence that does not repeat.
            if len(stuck) > (not units.cyclic):
                found = " or ".join(names[one] for one in stuck[:2])
                self._refuse(path, "pairs", f"The pairs let no other value {verb} {found}.")

    def _refuse(self, path: Path, field: str, cause: str) -> NoReturn:
        refuse((*path, field), f"{cause} Loosen the rule, or give it a penalty.")
