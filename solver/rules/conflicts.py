"""Hard rules that can each be met, but not together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NoReturn

from solver.arrays import Ints
from solver.rules import Rule
from solver.rules.units import Units
from solver.schema.fields import refuse
from solver.terms.definitions import AHEAD, BEHIND, Precedence, Ranges, Windows

# The check is a courtesy, so it gives up after half a second. The search then finds that no sequence fits.
MOST_STEPS = 400_000

Limit = tuple[int, Windows | Ranges]  # with its rule's index


def refuse_conflicts(rules: Sequence[Rule], units: Units) -> None:
    hard = [(index, term) for index, rule in enumerate(rules) for term in rule.terms(units) if term.price is None]
    # Lines with nothing but `at_most` spacing were accepted without this check, and may be stored.
    if any(rule.type == "quota" or getattr(rule, "at_least", None) for rule in rules) and not units.is_elastic:
        _check_limits(rules, [(index, term) for index, term in hard if isinstance(term, Windows | Ranges)], units)
    _check_orders(rules, {index: term for index, term in hard if isinstance(term, Precedence)}, units)


def _check_orders(rules: Sequence[Rule], orders: dict[int, Precedence], units: Units) -> None:
    """One precedence leads on to another where a unit is behind in the first and ahead in the second. No ring fits."""
    ahead, behind = (
        {at: (term.role == role) & (units.demand > 0) for at, term in orders.items()} for role in (AHEAD, BEHIND)
    )
    try:
        TopologicalSorter(
            {one: [other for other in orders if (behind[other] & ahead[one]).any()] for one in orders}
        ).prepare()
    except CycleError as ring:
        _refuse(rules, sorted(set(ring.args[1])), 0, units.count)


def _check_limits(rules: Sequence[Rule], all_limits: list[Limit], units: Units) -> None:
    """Wherever some number of marked units must go, see whether the limits on those units leave room for them."""
    groups: dict[bytes, list[Limit]] = defaultdict(list)
    for index, term in all_limits:
        groups[term.marked.tobytes()].append((index, term))
    steps = 0
    for limits in groups.values():
        marked = limits[0][1].marked
        for source, first, stop, needed in _needs(marked, limits, groups.get((1 - marked).tobytes(), []), units):
            if (steps := steps + (stop - first) * len(limits)) > MOST_STEPS:
                return
            room, binding = _room(limits, first, stop)
            if room < needed:
                _refuse(rules, sorted({*binding, *source}), first, stop)


def _needs(
    marked: Ints, limits: list[Limit], opposite: list[Limit], units: Units
) -> Iterator[tuple[list[int], int, int, int]]:
    """The rules that ask for marked units in a range, its ends, and how many. The demand is one such need."""
    if len({index for index, _ in limits}) > 1 and any(isinstance(term, Ranges) for _, term in limits):
        yield [], 0, units.count, int(marked @ units.demand)
    for index, term in opposite:
        if isinstance(term, Ranges):
            for first in range(term.first, term.stop, term.span):
                yield [index], first, first + term.span, term.span - term.at_most
        elif term.span <= units.count:
            yield [index], 0, term.span, term.span - term.at_most


def _room(limits: list[Limit], first: int, stop: int) -> tuple[int, set[int]]:
    """The most marked units that fit in a range, and the rules that hold them back. Placing each early is best."""
    placed, binding = [0], set()
    for position in range(first, stop):
        full = {
            index
            for index, term in limits
            if (begin := _stretch_from(term, position, stop)) is not None
            and placed[-1] - placed[max(0, begin - first)] >= term.at_most
        }
        binding |= full
        placed.append(placed[-1] + (not full))
    return placed[-1], binding


def _stretch_from(term: Windows | Ranges, position: int, stop: int) -> int | None:
    """Where the term's stretch that holds this position begins, if it surely has one."""
    if isinstance(term, Windows):
        return position - term.reach if term.span <= stop else None
    return position - (position - term.first) % term.span if term.first <= position < term.stop else None


def _refuse(rules: Sequence[Rule], indices: list[int], first: int, stop: int) -> NoReturn:
    named = "; ".join(rules[index].title(index) for index in indices[:4])
    refuse(
        ("rules", indices[-1]),
        f"These rules cannot all be met by the units at positions {first + 1} to {stop}. "
        f"Loosen one, or give it a penalty: {named}.",
    )
