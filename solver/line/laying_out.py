"""From an order of units to a sequence with its gaps, and the first such sequences for a search."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays import Ints, Longs, numbered_rows, turns, without
from solver.line.construction import LOOKS, even_spread, repair, within_windows
from solver.line.problem import Problem
from solver.rules.placement import can_be_placed
from solver.terms.definitions import Neighbours
from solver.terms.needing import gaps_before, spaced
from solver.terms.stepping import launch_first_allowed, sequence_of, start

LEEWAY = 64  # positions


def with_needed_gaps(problem: Problem, sequence: Ints) -> Ints:
    """The sequence with the gaps that it lacks, and without those at its end."""
    if not problem.is_elastic:
        return sequence
    is_gap = problem.frame.is_gap[sequence]
    gaps = np.maximum(*gaps_before(problem.needs, problem.frame, sequence))
    laid_out = spaced(sequence[~is_gap], gaps, problem.for_rules.gap)
    laid_out[: len(problem.frozen)] = sequence[: len(problem.frozen)]  # Their gaps may be kinds of their own.
    return laid_out


def needed_length(problem: Problem, sequence: Ints) -> int:
    """That of `with_needed_gaps`, which may be too long to make."""
    gaps = np.maximum(*gaps_before(problem.needs, problem.frame, sequence))
    return len(gaps) + int(gaps.sum())


def spread_with_gaps(problem: Problem) -> tuple[Ints, bool]:
    """Even spreading with its needed gaps, and true. Where those have no room, each family on its own, and false."""
    units = even_spread(problem)[len(problem.frozen) :]
    if len(units) and can_be_placed(replace(problem.for_rules, is_elastic=False)):
        units = within_windows(problem, units)
    is_whole = needed_length(problem, np.concatenate((problem.frozen, units))) <= problem.for_rules.room
    units = units if is_whole else units[np.argsort(families(problem)[units], kind="stable")]
    return _cut_short(problem, np.concatenate((problem.frozen, units))), is_whole


def _cut_short(problem: Problem, sequence: Ints) -> Ints:
    """With its needed gaps, as far as memory allows. Beyond the line's room it breaks a hard limit in any case."""
    if needed_length(problem, sequence) <= 10 * problem.instance.most_positions:
        return with_needed_gaps(problem, sequence)
    return sequence


def families(problem: Problem) -> Ints:
    """The same number for the kinds that neither a need for gaps nor the dearest changeover tells apart."""
    dearest = [term for term in problem.terms if isinstance(term, Neighbours) and term.price][:1]
    values = [term.value for terms in (problem.needs, dearest) for term in terms]
    return numbered_rows(np.column_stack(values)) if values else np.zeros_like(problem.demand)


def free_units(problem: Problem, sequence: Ints) -> tuple[Ints, Longs]:
    """Those behind the frozen positions, and the spare gaps before each that are not frozen."""
    places = np.flatnonzero(~problem.frame.is_gap[sequence])
    gaps, needed = gaps_before(problem.needs, problem.frame, sequence)
    spare, is_free = (
        np.clip(gaps - needed, 0, np.maximum(0, places - len(problem.frozen))),
        places >= len(problem.frozen),
    )
    return sequence[places[is_free]], spare[is_free]


def first_sequences(problem: Problem, old: Ints | None) -> Iterator[Ints]:
    """Of a line that makes gaps: near an old plan, spread evenly, by family and by urgency. There is at least one."""
    units, frozen = problem.for_rules, problem.frozen
    spread = even_spread(problem)[len(frozen) :]
    family, deadline = (
        families(problem)[spread],
        np.minimum(units.latest, np.maximum(units.due, units.earliest))[spread],
    )
    first_due = np.full(family.max(initial=0) + 1, units.room)
    np.minimum.at(first_due, family, deadline)
    # Whole orders stay together where changes take time, since the search then moves them as one.
    kind = spread * bool(problem.needs)
    orders = [
        spread,
        *(spread[np.lexsort(keys)] for keys in ((kind, deadline, family, first_due[family]), (kind, family, deadline))),
    ]
    if old is not None:
        orders.insert(0, repair(problem, old)[len(frozen) :])
        yield from _near(problem, orders[0], old)
    yield spread_with_gaps(problem)[0]
    for order in {order.tobytes(): order for order in orders}.values():
        yield from (one for looks in (1, LOOKS) if (one := _launched(problem, order, looks)) is not None)


def _near(problem: Problem, order: Ints, old: Ints) -> Iterator[Ints]:
    """The units in this order. Each has the spare gaps that its like had in the old plan."""
    units, spare = free_units(problem, np.concatenate((problem.frozen, without(old, problem.frozen))))
    had = dict(zip(zip(units.tolist(), turns(units).tolist(), strict=True), spare.tolist(), strict=True))
    waits = [had.get(unit, 0) for unit in zip(order.tolist(), turns(order).tolist(), strict=True)]
    sequence = np.concatenate((problem.frozen, order))
    gaps, needed = gaps_before(problem.needs, problem.frame, sequence)
    free = slice(len(gaps) - len(order), None)
    gaps = np.maximum(0, needed - gaps)[free] + np.array(waits, np.int64)
    if len(sequence) + gaps.sum() <= problem.for_rules.room:
        yield np.concatenate((problem.frozen, spaced(order, gaps, problem.for_rules.gap)))


def _launched(problem: Problem, order: Ints, looks: int) -> Ints | None:
    """Each position takes the first of the next `looks` units that may go there, or a gap. None if room runs out."""
    room, positions = problem.for_rules.room, needed_length(problem, np.concatenate((problem.frozen, order)))
    while positions <= room:
        positions = min(room, 2 ** (positions + LEEWAY).bit_length())
        longer = problem.with_length(positions)
        steps, memory = start(longer.table, longer.demand, problem.frozen, positions)
        if launch_first_allowed(steps, memory, order.copy(), looks) == len(order):
            return sequence_of(steps, memory)
        if positions == room:
            break
    return None
