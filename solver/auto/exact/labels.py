"""The compiled step of the exact search: from the labels of one position to those of the next.

A state is the demand that remains. A label is one way to reach it: its cost, each operator's start and, with plant
rules, the units that a rule can still see. A later start costs at most its own lateness, so label A makes B needless
if A's cost, plus the amounts by which A's starts are later than B's, is at most B's cost.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Longs
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference
from solver.compiling.simd import DOUBLES, load, maximum, minimum, store, total, zeros
from solver.terms.counting import count_nearby, count_totals, is_misplaced, need_at, unit_before
from solver.terms.table import HARD, Table

# A label's row is its starts, then these columns. RECENT and OPENING are kinds of unit, as digits of a number.
# A line with gaps does not wrap round, and has a `GapMemory` in place of OPENING.
COST, COST_WITH_STARTS, RECENT, OPENING = range(-4, 0)
ROOM, LAST_ROOM, DRIFT, KEPT, MIRRORED, REMAINING, CANDIDATE = range(7)
STATES, LABELS, WORK = range(3)
FINISHED, PAUSED, FULL = range(3)


class GapMemory(NamedTuple):
    """How a label packs three things into one number.

    They are the units that have left RECENT and that a rule still sees past gaps, the gaps since the last unit, and the
    spare gaps so far. The last two are counted only as far as they matter.
    """

    units: int
    since: int  # states
    spare: int  # states, or 1 if their number is free
    is_limited: bool
    gap: int  # its model


class Space(NamedTuple):
    """The problem over kinds of unit: models that no gauge or rule can tell apart are one kind."""

    step: Floats  # [kind, gauge]
    gauge: Floats  # [ROOM | LAST_ROOM | DRIFT | KEPT = 1 − DRIFT | MIRRORED, gauge], then two rows of scratch
    last_extra: Floats  # [kind]
    least_ending: Floats  # [kind]: its whole cost as the last unit, from starts of 0
    demand: Longs
    stride: Longs  # a state's key is its remaining demand · stride
    model: Ints  # [kind]: one model of that kind
    line: Ints  # history, frozen units, and scratch for the rest
    first: int  # index in `line` of the first free unit
    memory: int  # how many units back the rules see
    gaps: GapMemory
    has_rules: bool
    has_totals: bool
    sorted_line: Ints  # the same as `line`, for the terms that do not care about the order of earlier units
    amount: Floats  # scratch
    totals: Floats  # scratch
    goto: Ints  # these three are the guide's: see bounds/neighbours.py
    rest: Floats
    price: Floats


class Layer(NamedTuple):
    key: Longs  # [state], ascending
    offset: Longs  # [state]: its first label
    label: Floats
    parent: Ints  # [label]
    kind: Ints  # [label]
    context: Ints  # [label]
    tally: Longs  # [STATES | LABELS | WORK]
    cursor: Longs  # [kind]: the next state of the layer before to extend with it
    least: Floats  # [0]: the least cost that any label may still end with


@inlined
def _remaining(space: Space, key: int, kind: int) -> int:
    """The units of a kind that the state `key` has left."""
    return key // space.stride[kind] % (space.demand[kind] + 1)


@helper
def _survey(space: Space, key: int) -> tuple[float, float, float]:
    """Sum the remaining steps into `gauge[REMAINING]`. Returns a last unit's least extra and ending, and all prices."""
    least_extra, least_ending, prices = np.inf, np.inf, 0.0
    for gauge in range(0, space.step.shape[1], DOUBLES):
        store(space.gauge, REMAINING, gauge, zeros(np.float64))
    for kind in range(len(space.demand)):
        units = _remaining(space, key, kind)
        if units:
            prices += units * space.price[kind]
            least_extra = min(least_extra, space.last_extra[kind])
            least_ending = min(least_ending, space.least_ending[kind])
            for gauge in range(space.step.shape[1]):
                space.gauge[REMAINING, gauge] += units * space.step[kind, gauge]
    return least_extra, least_ending, prices


@inlined
def _extend(space: Space, before: Layer, label: int, kind: int) -> tuple[float, float, float, float]:
    """Put the next starts in `gauge[CANDIDATE]`.

    Returns the payment, their sum, the work beyond all capacity, and the work ahead of the mirrored gauges.
    """
    zero = zeros(np.float64)
    paid, starts, beyond, backlog = zero, zero, zero, zero
    for gauge in range(0, space.step.shape[1], DOUBLES):
        room = load(space.gauge, ROOM, gauge)
        reach = load(before.label, label, gauge) + load(space.step, kind, gauge)
        done = minimum(reach, room)
        start = maximum(done, zero)
        store(space.gauge, CANDIDATE, gauge, start)
        paid, starts = paid + (reach - done), starts + start
        ahead = start + load(space.gauge, REMAINING, gauge)
        beyond = beyond + load(space.gauge, KEPT, gauge) * maximum(ahead - load(space.gauge, LAST_ROOM, gauge), zero)
        beyond = beyond + load(space.gauge, DRIFT, gauge) * maximum(ahead, zero - room)
        backlog = backlog + load(space.gauge, MIRRORED, gauge) * ahead
    return total(paid), total(starts), total(beyond), total(backlog)


@inlined
def _finish(space: Space, before: Layer, label: int, kind: int) -> float:
    """What a kind pays as the last unit, after a label."""
    paid = space.last_extra[kind]
    for gauge in range(space.step.shape[1]):
        reach = before.label[label, gauge] + space.step[kind, gauge]
        paid += (
            space.gauge[KEPT, gauge] * max(0.0, reach - space.gauge[LAST_ROOM, gauge])
            + space.gauge[DRIFT, gauge] * reach
        )
        space.gauge[CANDIDATE, gauge] = 0.0
    return paid


@inlined
def _priced(space: Space, rules: Table) -> float:
    """The cost of the amounts that were just counted, which it clears. Infinite on a breach."""
    cost = 0.0
    for row in range(len(rules.price)):
        cost += np.inf if rules.shape[row, HARD] and space.amount[row, 0] else rules.price[row] * space.amount[row, 0]
        space.amount[row, 0] = 0.0
    return cost


@helper
def _cost_of_place(space: Space, rules: Table, key: int, kind: int, depth: int) -> float:
    """What launching `kind` costs however the state `key` after it was reached."""
    line, position = space.sorted_line, space.first + depth - len(rules.history)
    if is_misplaced(rules, space.model[kind], position):
        return np.inf
    if not space.has_totals:
        return 0.0
    launched, waiting = space.first, space.first + depth + 1
    line[waiting - 1] = space.model[kind]
    for other in range(len(space.demand)):
        remaining = _remaining(space, key, other)
        for _ in range(space.demand[other] - remaining - (other == kind)):
            line[launched], launched = space.model[other], launched + 1
        for _ in range(remaining):
            line[waiting], waiting = space.model[other], waiting + 1
    count_totals(rules, line, position, position + 1, space.amount, space.totals)
    return _priced(space, rules)


@helper
def _apply_gaps(space: Space, rules: Table, recent: int, packed: int, kind: int, depth: int) -> int:
    """Completes `line` ahead of its recent units. Returns the label's new `GapMemory`, or −1 on a breach."""
    line, gaps, base, index = space.line, space.gaps, len(space.demand) + 1, space.first + depth
    older, since, spare = packed // gaps.spare // gaps.since, packed // gaps.spare % gaps.since, packed % gaps.spare
    digits = older
    for back in range(index - min(depth, space.memory) - 1, space.first - 1, -1):
        line[back], digits = space.model[digits % base - 1] if digits else gaps.gap, digits // base
    if rules.is_gap[space.model[kind]]:
        since = min(since + 1, gaps.since - 1)
        if index == len(line) - 1 or (gaps.is_limited and since + spare >= gaps.since - 1):
            return -1
    else:
        over = since - need_at(rules, line, unit_before(rules, line, index, 1), space.model[kind])
        since, spare = 0, spare + over * gaps.is_limited
        if over < 0 or spare >= gaps.spare:
            return -1
    leaving = recent // (base - 1) ** (space.memory - 1) if space.memory else kind
    if depth >= space.memory and gaps.units and not rules.is_gap[space.model[leaving]]:
        older = older % base ** (gaps.units - 1) * base + leaving + 1
    return (older * gaps.since + since) * gaps.spare + spare


@helper
def _apply_rules(
    space: Space, rules: Table, recent: int, opening: int, kind: int, depth: int
) -> tuple[float, int, int]:
    """The rule cost of launching `kind` after `depth` free units (infinite on a breach), and the label's new digits."""
    line, kinds, index = space.line, len(space.demand), space.first + depth
    known, digits = min(depth, space.memory), recent
    for back in range(1, known + 1):
        line[index - back] = space.model[digits % kinds]
        digits //= kinds
    line[index], stop = space.model[kind], index + 1
    if rules.has_gaps:
        opening = _apply_gaps(space, rules, recent, opening, kind, depth)
        if opening < 0:
            return np.inf, 0, 0
    if stop == len(line):
        stop, digits = stop + rules.reach, opening
        for back in range(1, known + 1 if rules.cyclic else 0):
            line[space.first + known - back] = space.model[digits % kinds]
            digits //= kinds
    count_nearby(rules, line, index - len(rules.history), stop - len(rules.history), space.amount)
    cost = _priced(space, rules)
    if rules.cyclic and depth < space.memory:
        opening = opening * kinds + kind
    return cost, (recent % kinds ** (space.memory - 1) * kinds + kind) if space.memory else 0, opening


@inlined
def _admit(
    space: Space, layer: Layer, begin: int, end: int, cost: float, starts: float, recent: int, opening: int
) -> int:
    """Drop the labels in [begin, end) that the candidate beats. Returns the new end, or −1 if one beats it."""
    labels, width, zero, index = layer.label, layer.label.shape[1], zeros(np.float64), end
    while index > begin:
        index -= 1
        ahead = labels[index, width + COST] - cost
        ahead_with_starts = labels[index, width + COST_WITH_STARTS] - cost - starts
        if ahead * ahead_with_starts < 0:
            continue
        if labels[index, width + RECENT] != recent or labels[index, width + OPENING] != opening:
            continue
        later = zero
        for gauge in range(0, space.step.shape[1], DOUBLES):
            later = later + maximum(load(labels, index, gauge) - load(space.gauge, CANDIDATE, gauge), zero)
        margin = ahead + total(later)
        if margin <= 0:
            return -1
        if margin <= ahead_with_starts:
            end -= 1
            for column in range(0, width, DOUBLES):
                store(labels, index, column, load(labels, end, column))
            layer.parent[index], layer.kind[index] = layer.parent[end], layer.kind[end]
            layer.context[index] = layer.context[end]
    return end


@inlined
def _next_key(space: Space, before: Layer, layer: Layer) -> int:
    """Each kind's successors ascend with the states, so the next layer is a merge of one sorted list per kind."""
    key = -1
    for kind in range(len(space.demand)):
        state = layer.cursor[kind]
        while state < before.tally[STATES] and not _remaining(space, before.key[state], kind):
            state += 1
        layer.cursor[kind] = state
        if state < before.tally[STATES] and not 0 <= key <= before.key[state] - space.stride[kind]:
            key = before.key[state] - space.stride[kind]
    return key


@kernel
def expand(space: Space, rules: Table, before: Layer, layer: Layer, depth: int, ceiling: float, work: int) -> int:
    """Go on filling `layer` with the labels that may end below `ceiling`, until its work reaches `work`."""
    gauges, width, kinds = space.step.shape[1], layer.label.shape[1], len(space.demand)
    shared, table = by_reference(space), by_reference(rules)
    while layer.tally[WORK] < work:
        key = _next_key(space, before, layer)
        if key < 0:
            return FINISHED
        least_extra, least_ending, prices = _survey(space, key)
        begin = end = layer.tally[LABELS]
        spent = kinds * (12 + gauges // 2)
        for kind in range(kinds):
            state = layer.cursor[kind]
            if state == before.tally[STATES] or before.key[state] - space.stride[kind] != key:
                continue
            layer.cursor[kind] += 1
            placing = _cost_of_place(shared, table, key, kind, depth) if space.has_rules else 0.0
            spent += space.has_totals * 10 * len(space.line)
            for label in range(before.offset[state], before.offset[state + 1]):
                cost, recent, opening, starts, to_come = before.label[label, width + COST] + placing, 0, 0, 0.0, 0.0
                context, spent = space.goto[before.context[label], kind], spent + 8 + gauges
                if key == 0:
                    cost += _finish(space, before, label, kind)
                else:
                    paid, starts, beyond, backlog = _extend(space, before, label, kind)
                    guided = space.rest[len(space.rest) - 2 - depth, context] + prices + backlog
                    cost, to_come = cost + paid, max(beyond + least_extra, least_ending, guided)
                if space.has_rules and cost + to_come < ceiling:
                    recent, opening = (
                        int(before.label[label, width + RECENT]),
                        int(before.label[label, width + OPENING]),
                    )
                    paid, recent, opening = _apply_rules(shared, table, recent, opening, kind, depth)
                    cost += paid
                    spent += 40 + 4 * (rules.reach + 2) * len(rules.price)
                if not cost + to_come < ceiling:
                    continue
                spent += (end - begin) * (2 + gauges // 8)
                # One state's labels can outnumber all patience, and there is no pausing inside a state.
                if end == len(layer.parent) or spent > 200_000_000:
                    return FULL
                admitted = _admit(space, layer, begin, end, cost, starts, recent, opening)
                if admitted < 0:
                    continue
                for gauge in range(0, gauges, DOUBLES):
                    store(layer.label, admitted, gauge, load(space.gauge, CANDIDATE, gauge))
                row = layer.label[admitted]
                row[COST], row[COST_WITH_STARTS], row[RECENT], row[OPENING] = cost, cost + starts, recent, opening
                layer.parent[admitted], layer.kind[admitted], end = label, kind, admitted + 1
                layer.context[admitted] = context
                layer.least[0] = min(layer.least[0], cost + to_come)
        if end > begin:
            layer.key[layer.tally[STATES]] = key
            layer.tally[STATES] += 1
            layer.offset[layer.tally[STATES]] = layer.tally[LABELS] = end
        layer.tally[WORK] += spent
    return PAUSED
