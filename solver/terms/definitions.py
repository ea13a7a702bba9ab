"""The terms. Each gives a sequence an *amount*, which costs `price` apiece or, with no price, must be 0.

Arrays have an entry for each kind of unit, which the engines call a model. Positions count from 0.
table.py lays them out for the kernels. A *gap* is a kind of unit that has no work. Neighbours and runs pass over it.
"""

from dataclasses import dataclass

import numpy as np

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
    is_plan: bool = False  # Its places are those of an earlier plan, and not dates.

    @property
    def is_lateness(self) -> bool:
        return not self.is_plan and bool(self.first.max() <= 0)

    def slots_of(self, sequence: Ints) -> Ints:
        slot = self.slot[sequence]
        return slot + turns(slot) * (slot > 0) if self.in_turn else slot


@dataclass(frozen=True, eq=False)
class Usage(Term):
    """What the units of each stretch use beyond its limit, rounded up. A limit below 0 goes with uses below 0.

    The stretches end before `stops`, which ascend. Each has `span` positions, or begins with the line if that is 0.
    """

    use: Floats
    stops: Ints
    limits: Floats
    span: int = 0

    @property
    def begins(self) -> Ints:
        return self.stops - self.span if self.span else self.stops * 0


ROUNDING = 1e-9  # Uses are added up as floats, so this share of a limit is no excess.


def tolerated(limits: Floats) -> Floats:
    """The most that may be used under each of these limits."""
    return limits + ROUNDING * np.maximum(1.0, np.abs(limits))


@dataclass(frozen=True, eq=False)
class Needs(Term):
    """The gaps that are lacking where a unit of value b needs `table[a, b]` behind one of value a. It has no price.

    The table is read as that of `Neighbours`. Of several such terms the largest need holds, and the first counts it.
    """

    value: Ints
    table: Floats

    @property
    def reach(self) -> int:
        return 1


@dataclass(frozen=True, eq=False)
class Gaps(Term):
    """The gaps ahead of the last unit. With `spare`, only those that no `Needs` asks for, beyond that many."""

    spare: int | None = None
