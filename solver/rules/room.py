"""How long a sequence with gaps must be at least, and whether its parts come in time. Both are found by counting."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import numbered_rows
from solver.rules import Rule
from solver.rules.features import listed
from solver.rules.units import Units
from solver.schema.fields import Path, quoted, refuse
from solver.terms.definitions import Needs, Ranges, Usage, Windows, tolerated
from solver.terms.needing import largest_need, need_between

MOST_SORTS = 300  # of unit that needed gaps tell apart. Beyond that, they are counted rule by rule.


class Length(NamedTuple):
    """The positions that something asks for."""

    positions: int
    path: Path
    cause: str


def fewest_positions(rules: Sequence[Rule], units: Units) -> Length:
    """No sequence that meets the hard rules is shorter. One more than `units.room` stands for any number beyond."""
    return max(_lengths(rules, units), key=lambda length: length.positions)


def most_needed(needs: Sequence[Needs], units: Units) -> int:
    """No order of the free units needs more gaps."""
    return largest_need(needs) * (units.count - len(units.frozen))


def _lengths(rules: Sequence[Rule], units: Units) -> Iterator[Length]:
    yield Length(units.count, ("frozen",), "The units and the frozen gaps")
    free = np.flatnonzero(units.gapless.demand)
    free = free[np.argsort(-units.earliest[free], kind="stable")]
    ends = units.earliest[free] + np.cumsum(units.demand[free])
    kind = int(free[ends.argmax()])
    yield Length(int(ends.max()), (*units.paths[kind], "earliest"), f"The earliest of {quoted(units.names[kind])}")
    needing = {index: terms for index, rule in enumerate(rules) if (terms := list(rule.needs(units)))}
    for index, terms in needing.items():
        yield Length(units.count + fewest_needed(terms, units), ("rules", index), f"R{rules[index].title(index)[1:]}")
    if len(needing) > 1:
        together = fewest_needed([term for terms in needing.values() for term in terms], units)
        yield Length(units.count + together, ("rules", max(needing)), "The rules that need gaps")
    for index, rule in enumerate(rules):
        if rule.is_hard and rule.type in ("spacing", "quota", "supply"):
            yield Length(_to_hold(rule, units), ("rules", index), f"R{rule.title(index)[1:]}")


def fewest_needed(needs: list[Needs], units: Units) -> int:
    """Each unit follows one of its own sort or another, and the first of each sort another, but for the very first."""
    free = units.gapless.demand - np.bincount(units.gapless.frozen, minlength=len(units.demand))
    kinds = np.flatnonzero(free).astype(np.int32)
    sort = numbered_rows(np.column_stack([term.value[kinds] for term in needs]))
    if not len(kinds) or (sort.max() >= MOST_SORTS and len(needs) > 1):
        return 0
    one, count = kinds[np.unique(sort, return_index=True)[1]], np.bincount(sort, free[kinds])
    within, totals = need_between(needs, one, one), []
    # Past so many sorts, one more stands for all the further ones: a table tells no two of those apart.
    others = one[np.argsort(needs[0].value[one], kind="stable")[:MOST_SORTS]]
    for table in (need_between(needs, others[:, None], one), need_between(needs, one, others[:, None])):
        across = np.where(others[:, None] == one, table.max(), table).min(axis=0) if len(one) > 1 else within
        totals.append((count - 1) @ np.minimum(within, across) + across.sum() - across.max())
    return int(max(totals))


def _to_hold(rule: Rule, units: Units) -> int:
    """The positions that a rule's upper limits need for all that they count."""
    # Shifts are dear to list, so a quota is followed only so far.
    looked = min(units.room, 10 * units.count + 1_000) if getattr(rule, "per", None) else units.room
    terms = [clause.term for clause in rule.binding(units.with_length(looked)) if not clause.counts_lacking]
    demand, is_free, counted = units.gapless.demand, np.ones(units.room), []
    for term in terms:
        if isinstance(term, Usage) and not term.span:
            is_short = term.use @ demand > tolerated(term.limits)
            return int(term.stops[is_short].max(initial=0)) + 1
        if isinstance(term, Windows) and term.span <= units.count:
            is_free[:] = np.arange(units.room) % term.span < term.at_most
        elif isinstance(term, Ranges):
            is_free[term.first : term.stop] = np.arange(term.stop - term.first) % term.span < term.at_most
        counted += [int(term.marked @ demand)] if isinstance(term, Windows | Ranges) else []
    # A block that the sequence ends in may not count.
    unfinished = getattr(rule, "in_each", None) or 0
    return int(np.searchsorted(np.cumsum(is_free), min(counted, default=0))) + 1 - unfinished


def refuse_lacking_parts(rules: Sequence[Rule], units: Units) -> None:
    """Under a hard supply: the parts that never come, or that come after the `latest` of the units that use them."""
    longest, frozen = units.with_length(units.room) if units.is_elastic else units, units.frozen
    free = units.demand - np.bincount(frozen, minlength=len(units.demand))
    for index, rule in enumerate(rules):
        for term in rule.terms(longest) if rule.type == "supply" and rule.is_hard else ():
            assert isinstance(term, Usage) and rule.type == "supply"
            ends = np.concatenate((np.arange(len(frozen)), np.minimum(units.latest, longest.count - 1)))
            uses = np.concatenate((term.use[frozen], term.use * free * ~units.is_gap))
            used = np.cumsum(np.bincount(ends, uses, longest.count))[term.stops - 1]
            for at in np.flatnonzero(used > tolerated(term.limits))[:1].tolist():
                stop, kinds = int(term.stops[at]), np.concatenate((frozen, np.arange(len(free))))
                names = listed(dict.fromkeys(units.names[kind] for kind in kinds[(ends < stop) & (uses > 0)].tolist()))
                use, come = f"{used[at]:,.12g} part{'s' * int(used[at] != 1)}", f"{term.limits[at]:,.12g}"
                cause = f"the units use {use}, and only {come} come in time for the last position, {stop:,}"
                if at < len(used) - 1:
                    cause = (
                        f"the units that are frozen or have their latest by position {stop} use {use}, and only "
                        f"{come} have come by then. They are of {names}"
                    )
                advice = "Add a delivery, use `due` for a date that may be missed, or give the rule a penalty."
                if at == len(used) - 1 and not units.is_elastic and max(rule.arrivals(units.clock)) >= stop:
                    advice = "Let the line wait for the later ones with `gaps`, or give the rule a penalty."
                refuse(("rules", index), f"{rule.name or rule.describe()}. That cannot be met: {cause}. {advice}")
