"""What every kind of rule provides, and what several of them share."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from solver.arrays import Floats, Ints
from solver.rules.excusing import excused, is_same
from solver.rules.features import ABSENT, FeatureValues, Value, key_of, listed
from solver.rules.units import Units
from solver.schema.fields import WHOLE, Name, Path, Strict, quoted, refuse
from solver.terms.definitions import Needs, Term

Span = Annotated[int, Field(strict=True, ge=1, le=20_000), WHOLE]


class Clause(NamedTuple):
    """One term of a rule, and its wording."""

    term: Term
    # A sentence for an amount that ends at a position, from 1. A term without one is a cost and not a violation.
    explain: Callable[[int, int], str] | None = None
    counts_lacking: bool = False  # Its term marks the units that are not picked, and none of them is at fault.


class BaseRule(Strict):
    name: Name | None = Field(None, description="What people call it. Default: its number and its meaning.")

    def title(self, index: int) -> str:
        """For the middle of a sentence. People count rules from 1."""
        return f"rule {index + 1} ({self.name or self.describe()})"

    @property
    def features(self) -> list[str]:
        """Those that it reads. Orders that differ only in others are one kind of unit."""
        return [feature] if (feature := getattr(self, "feature", None)) else []

    @property
    def is_hard(self) -> bool:
        """Whether it may be given a penalty, and has none."""
        return getattr(self, "penalty", 0) is None

    @property
    def names(self) -> list[str]:
        """The order ids that it singles out, perhaps among other names."""
        return []

    @property
    def needs_gaps(self) -> bool:
        return False

    def needs(self, units: Units) -> Iterator[Needs]:
        """The gaps that it needs between two units. They are put in, so they are never a violation."""
        yield from ()

    def named_values(self) -> Iterator[tuple[str, Value]]:
        """Each feature's value that it names."""
        yield from ()

    @abstractmethod
    def check(self, units: Units, path: Path) -> None:
        """Refuse the rule at `path` if it names what the line lacks, or if counting shows that it cannot be met.

        Stored requests are validated again, so a request that a release accepted must never be refused.
        """

    @abstractmethod
    def clauses(self, units: Units) -> Iterator[Clause]: ...

    def binding(self, units: Units) -> Iterator[Clause]:
        """Its clauses as they are counted. A hard one does not blame excused frozen units for what they alone break."""
        if not (units.frozen_excused and self.is_hard):
            yield from self.clauses(units.unexcused)
            return
        for clause in self.clauses(units):
            terms = excused(clause.term, units) if clause.term.price is None else [clause.term]
            yield from (clause._replace(term=term) for term in terms)

    def terms(self, units: Units) -> Iterator[Term]:
        return (clause.term for clause in self.binding(units))

    def excuses_frozen(self, units: Units) -> bool:
        """Whether the frozen units would break it if they were not excused."""
        if not (units.frozen_excused and self.is_hard):
            return False
        binding, strict = list(self.terms(units)), list(self.terms(units.unexcused))
        return len(binding) != len(strict) or not all(map(is_same, binding, strict))

    @abstractmethod
    def describe(self) -> str:
        """The rule as a phrase, without its penalty."""

    def warnings(self, units: Units) -> Iterator[str]:
        yield from ()


class Pick(Strict):
    """The units whose feature has a value."""

    feature: Name = Field(description="A feature, or `model` for the models' names, or `order` for the order ids.")
    value: FeatureValues = Field(True, description="The value that counts, or a list of them.")

    @property
    def features(self) -> list[str]:
        return [self.feature]

    @property
    def values(self) -> list[Value]:
        return self.value if isinstance(self.value, list) else [self.value]

    @property
    def what(self) -> str:
        return quoted(self.feature) + ("" if self.value is True else f" = {listed(self.values, ' or ')}")

    def named_values(self) -> Iterator[tuple[str, Value]]:
        return ((self.feature, value) for value in self.values)

    def picked(self, units: Units) -> Ints:
        """1 for each kind that is picked."""
        wanted, (keys, code) = {key_of(value) for value in self.values}, units.columns[self.feature]
        return np.array([key in wanted for key in keys], np.int32)[code] * ~units.is_gap

    def amounts(self, units: Units) -> Floats:
        """What each kind uses: 1 if it is picked, or its number where no other value than true is asked for."""
        if self.value is not True:
            return self.picked(units).astype(np.float64)
        keys, code = units.columns[self.feature]
        return np.array([0 if isinstance(value, str) else value for _, value in keys], np.float64)[code] * ~units.is_gap

    def check_amounts(self, units: Units, path: Path) -> None:
        """As `check_pick`, for a rule that counts `amounts`."""
        check_feature(self.feature, units, path)
        if not self._reads_numbers(units):
            self.check_pick(units, path)
        for kind in np.flatnonzero(self.amounts(units) < 0)[:1]:
            cause = f"{quoted(units.names[kind])} has {quoted(self.feature)} = {self.amounts(units)[kind]:g}."
            refuse((*path, "feature"), f"{cause} An amount that is used cannot be below 0.")

    def _reads_numbers(self, units: Units) -> bool:
        """Whether it asks for true, of a feature that holds only numbers."""
        values = [key[1] for key in units.columns[self.feature].keys if key != ABSENT]
        return self.value is True and bool(values) and not any(isinstance(one, str | bool) for one in values)

    def _for_numbers(self, units: Units) -> str:
        """What to write instead of true, as a sentence."""
        numbers = sorted(value for _, value in units.columns[self.feature].keys if value)[:5] or [0]
        return f"It holds only numbers, so list those that count, as in `value`: [{listed(numbers)}]."

    def check_pick(self, units: Units, path: Path) -> None:
        check_feature(self.feature, units, path)
        known = units.columns[self.feature].keys
        # An option that nobody ordered today is no mistake.
        if not (units.ongoing or self.picked(units).any() or (self.value is True and known == [ABSENT])):
            cause = f"No {units.owners} has {self.what}. Values: {listed(value for _, value in known)}."
            refuse((*path, "value"), f"{cause} {self._for_numbers(units)}" if self._reads_numbers(units) else cause)

    def warnings(self, units: Units) -> Iterator[str]:
        if self._reads_numbers(units):
            yield f"it picks no unit, since {quoted(self.feature)} is never true. {self._for_numbers(units)}"
        elif len(self.values) > 1 or units.ongoing:
            yield from unknown_values(self.feature, self.values, units)


class CountingRule(Pick, BaseRule):
    """A rule that keeps the number of picked units in some stretches between two limits."""

    at_most: int | None
    at_least: int | None

    def check_limits(self) -> None:
        if self.at_most is None and self.at_least is None:
            refuse(("at_most",), "Give at_most, at_least or both.")
        if self.at_most is not None and (self.at_least or 0) > self.at_most:
            refuse(("at_least",), f"at_least ({self.at_least}) exceeds at_most ({self.at_most}).")

    @property
    def limits(self) -> str:
        if self.at_least == self.at_most:
            return f"Exactly {self.at_most}"
        if self.at_least is None or self.at_most is None:
            return f"At most {self.at_most}" if self.at_least is None else f"At least {self.at_least}"
        return f"{self.at_least} to {self.at_most}"


def check_open(what: str, units: Units, path: Path) -> None:
    if units.horizon != "open":
        refuse(path, f"{what} horizon 'open': a sequence that repeats has no gaps.")


def check_feature(feature: str, units: Units, path: Path) -> None:
    if feature not in units.columns:
        refuse((*path, "feature"), f"No {units.owners} has the feature {quoted(feature)}.")


def unknown_values(feature: str, values: Iterable[Value], units: Units) -> Iterator[str]:
    """A standing rule may name colours that today lacks, so this is no refusal. It may also be a slip."""
    known = set(units.columns[feature].keys)
    if unknown := [key[1] for key in dict.fromkeys(map(key_of, values)) if key not in known]:
        yield f"no {units.owners} has {quoted(feature)} = {listed(unknown, ' or ')}. Check the spelling."
