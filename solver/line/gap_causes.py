"""What the gaps of a sequence are for."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Longs
from solver.line.problem import Problem
from solver.terms.definitions import Gaps, Usage, tolerated
from solver.terms.needing import gaps_before


class GapCauses(NamedTuple):
    """Each gap has one cause. A count is None where the line has no such thing."""

    total: int
    changeovers: int | None
    clearance: int
    waiting: int | None  # spare gaps without which the units, in their order, would lack parts
    other: int
    too_many: int | None  # spare gaps beyond their limit

    @property
    def spare(self) -> int:
        return (self.waiting or 0) + self.other


def gap_causes(problem: Problem, sequence: Ints) -> GapCauses:
    """The problem must be of the sequence's length. A gap that serves a changeover and a clearance is the former's."""
    rules, units = problem.instance.rules, problem.for_rules
    gaps, needed = gaps_before(problem.needs, problem.frame, sequence)
    needed = np.minimum(gaps, needed)
    changes = [term for rule in rules if rule.type == "changeover" for term in rule.needs(units)]
    changeovers = int(np.minimum(gaps, gaps_before(changes, problem.frame, sequence)[1]).sum())
    supplies = [clause.term for rule in rules if rule.type == "supply" for clause in rule.clauses(units)]
    waits = [_waiting(term, problem, sequence, needed) for term in supplies if isinstance(term, Usage)]
    spare = int((gaps - needed).sum())
    limits = [term.spare for term in problem.terms if isinstance(term, Gaps) and term.spare is not None]
    return GapCauses(
        total=int(gaps.sum()),
        changeovers=changeovers if changes else None,
        clearance=int(needed.sum()) - changeovers,
        waiting=max(waits, default=None),
        other=spare - max(waits, default=0),
        too_many=max(0, spare - limits[0]) if limits else None,
    )


def _waiting(supply: Usage, problem: Problem, sequence: Ints, needed: Longs) -> int:
    """The fewest spare gaps with which every unit finds as many of its parts as it does now."""
    places = np.flatnonzero(~problem.frame.is_gap[sequence])
    use = supply.use[sequence[places]]
    found = np.minimum(np.cumsum(use), supply.limits[np.searchsorted(supply.stops, places, "right")])
    ready = np.append(0, supply.stops)[np.searchsorted(tolerated(supply.limits), found)]
    without_spare = np.cumsum(needed + 1) - 1
    return int((ready - without_spare)[use > 0].max(initial=0))
