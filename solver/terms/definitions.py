"""The terms. Each gives a sequence an *amount*, which costs `price` apiece or, with no price, must be 0.

Arrays have an entry for each kind of unit, which the engines call a model. Positions count from 0.
table.py lays them out for the kernels.
"""

from dataclasses import dataclass

from solver.arrays import Floats, Ints, turns


@dataclass(frozen=True, eq=False)
class Term:
    price: float | None

    @property
    def reach(self) -> int:
        """How far it looks back from a unit, into the previous units or round the end of a cyclic line."""
        return 0


@dataclass(frozen=True, eq=False)
class Windows(Term):
    """Marked units beyond `at_most`, in each window of `span` units that holds a new unit."""

    marked: Ints
    at_most: int
    span: int
    overhang: bool = False  # Whether part windows count too.

    @property
    def reach(self) -> int:
        return self.span - 1


@dataclass(frozen=True, eq=False)
class Ranges(Term):
    """Marked units beyond `at_most`, in each of `blocks` adjoining ranges of `span` positions from `first` on."""

    marked: Ints
    at_most: int
    span: int
    first: int
    blocks: int

    @property
    def stop(self) -> int:
        return self.first + self.blocks * self.span


@dataclass(frozen=True, eq=False)
class Precedence(Term):
    """New units of the role BEHIND that stand ahead of the last one of the role AHEAD."""

    role: Ints


AHEAD, BEHIND = 1, 2


@dataclass(frozen=True, eq=False)
class Neighbours(Term):
    """`table[a, b]` for each new unit of value b that follows one of value a.

    The last row and column stand for all further values. Such a value pays nothing after itself.
    """

    value: Ints
    table: Floats

    @property
    def reach(self) -> int:
        return 1


@dataclass(frozen=True, eq=False)
class Runs(Term):
    """New units past `longest` in a run of one value, or what a run that a new unit ends lacks of `shortest`.

    Runs of the value UNLIMITED are free. Without `carry_over`, a run is only ever made of new units, from the first on.
    """

    value: Ints
    longest: int | None = None
    shortest: int = 0
    carry_over: bool = True

    @property
    def reach(self) -> int:
        return max(self.longest or 0, self.shortest)


UNLIMITED = -2


@dataclass(frozen=True, eq=False)
class Level(Term):
    """For each part and position, the square of how far its use so far is from even. A model uses `use` of one part."""

    part: Ints
    use: Floats


@dataclass(frozen=True, eq=False)
class Places(Term):
    """For each unit, a slot's `weight` for each position by which it stands before its `first` or after its `last`.

    Those three have an entry for each slot. Slot 0 is free. `in_turn`, the k-th unit that has any other slot takes the
    k-th from there on.
    """

    slot: Ints
    first: Floats
    last: Floats
    weight: Floats
    in_turn: bool = False

    @property
    def charges_for_being_early(self) -> bool:
        """A plan does. Due dates do not, since their `first` lies before the line's."""
        return bool((self.first[self.weight > 0] >= 0).any())

    def slots_of(self, sequence: Ints) -> Ints:
        slot = self.slot[sequence]
        return slot + turns(slot) * (slot > 0) if self.in_turn else slot
