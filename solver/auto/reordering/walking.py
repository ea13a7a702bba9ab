"""What an order of units costs, where their gaps follow from it.

A move is priced by stepping forward from the last *mark* before it, which holds the state at every few units. The walk
ends once it is back in the state of an old mark, or is dearer than it can afford and no further ahead.

An entry of the order may be a *portion* of many like units. Most of those, and of the gaps before them, go at once.

Where units have a `worth`, one that would break a hard rule is left out, and costs that. Every order then gives a
sequence that breaks none.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Longs
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import DOUBLES, load, maximum, minimum, spread, store, total, zeros
from solver.terms.repeating import gaps_to_come, repeat, steady_for
from solver.terms.stepping import POSITION, Steps, has_room, may_go, must_wait, step, weighed_step
from solver.terms.table import EARLIEST

ROOM, LAST_ROOM, DRIFT = range(3)
# A mark holds each operator's start, then these two, and then the rules' memory.
COST, BREACHES, MEMORY = range(3)
WORK, TRIED, BEST_LENGTH, BEST_COST, BEST_BREACHES = range(5)
RUN_STEPS = 3  # A run that is taken at once is as much work as so many steps.
PAST_LATEST = 0.75  # of its worth: what a unit costs that could be left out, and goes after its `latest`


class Course(NamedTuple):
    """What stays the same through a search."""

    steps: Steps  # Its line holds the sequence that is being tried.
    step: Floats  # [kind, gauge]
    gauge: Floats  # [ROOM | LAST_ROOM | DRIFT, gauge]
    last_extra: Floats
    grain: Ints  # [row, kind]: from itself to its family. A move takes whole runs of any one row.
    stride: int  # units from one mark to the next
    step_work: int
    total_work: int  # for each unit of a run that is taken at once, since a plan or a level counts them singly
    longest_wait: int  # in spare gaps, before a unit is left out
    weights: Floats  # [index of a unit, COST | BREACHES], also for its gaps. Empty if all units count alike.
    is_strict: bool  # An order in which a unit goes before its `earliest` is never kept.


class Order(NamedTuple):
    units: Ints  # the free ones
    counts: Ints  # for each, the units of its portion. Empty where every unit stands alone.
    waits: Ints  # for each, the spare gaps that it gets whether it must wait or not
    worth: Ints  # for each, or empty if none may be left out
    line: Ints  # as `Steps.line`
    marks: Floats
    trial: Floats
    best: Ints
    scratch: Ints
    rehearsal: Floats  # a memory
    random: Longs
    tally: Floats


class Heat(NamedTuple):
    temperature: float
    breach_price: float
    work: int
    moves: int
    enough: float = -np.inf  # a cost that ends the search


@inlined
def _pass_stations(course: Course, marks: Floats, row: int, kind: int, count: int, is_last: bool) -> float:
    """Carry the operators' starts over so many of a kind, or over the line's last unit. Returns what they pay."""
    paid = zero = zeros(np.float64)
    for gauge in range(0, course.step.shape[1], DOUBLES):
        reach = load(marks, row, gauge) + spread(np.float64(count)) * load(course.step, kind, gauge)
        done = minimum(reach, load(course.gauge, ROOM, gauge))
        store(marks, row, gauge, maximum(done, zero))
        if is_last:
            over = maximum(reach - load(course.gauge, LAST_ROOM, gauge), zero)
            done = reach - over - load(course.gauge, DRIFT, gauge) * (reach - over)
        paid = paid + (reach - done)
    return float(total(paid) + is_last * course.last_extra[kind])


@inlined
def _advance(course: Course, marks: Floats, row: int, memory: Floats, kind: int, index: int, is_last: bool) -> None:
    """Carry a mark over the unit at an index, or over a gap before it."""
    gauges, weights = course.step.shape[1], course.weights
    weight, hard_weight = (weights[index, COST], weights[index, BREACHES]) if len(weights) else (1.0, 1.0)
    cost, breaches = weighed_step(course.steps, memory, kind + 0, weight, hard_weight)
    marks[row, gauges + COST] += cost + weight * _pass_stations(course, marks, row, kind, 1, is_last)
    marks[row, gauges + BREACHES] += breaches


@helper
def _advance_run(course: Course, order: Order, row: int, memory: Floats, kind: int, most: int) -> int:
    """Carry the trial's mark over up to `most` more of the kind that it has just passed. Returns how many."""
    marks, gauges, count = order.trial, course.step.shape[1], steady_for(course.steps, memory, kind, most)
    if count:
        cost, breaches = repeat(course.steps, memory, kind, count)
        marks[row, gauges + COST] += cost + _pass_stations(course, marks, row, kind, count, False)
        marks[row, gauges + BREACHES] += breaches
        # `try_change` charges a step for each position.
        order.tally[WORK] += count * course.total_work - (count - RUN_STEPS) * course.step_work
    return count


@helper
def _fits(course: Course, order: Order, memory: Floats, unit: int) -> bool:
    """Whether the unit, with the gaps that it gets, would break no hard rule."""
    steps, ahead = course.steps, order.rehearsal
    if not (steps.table.has_gaps and must_wait(steps, memory, unit, steps.most_spare)):
        return has_room(steps, memory) and may_go(steps.table, memory, unit)
    for index in range(len(memory)):
        ahead[index] = memory[index]
    waited, fits = 0, True
    while fits and has_room(steps, ahead) and must_wait(steps, ahead, unit, steps.most_spare):
        waited += not must_wait(steps, ahead, unit, 0)
        fits = waited <= course.longest_wait and not step(steps, ahead, steps.gap)[1]
    fits = fits and has_room(steps, ahead) and may_go(steps.table, ahead, unit)
    origin = len(steps.table.history)
    for index in range(origin + int(memory[POSITION]), origin + int(ahead[POSITION])):
        steps.line[index] = order.line[index]
    order.tally[WORK] += waited * course.step_work
    return fits


@helper
def _next_mark(course: Course, order: Order, source: Floats, mark: int) -> bool:
    """Derive the trial's mark after this one of `source`. Returns whether the order is possible."""
    trial, steps, has_portions = order.trial, course.steps, len(order.counts) > 0
    for column in range(0, trial.shape[1], DOUBLES):
        store(trial, mark + 1, column, load(source, mark, column))
    sums = trial[mark + 1, course.step.shape[1] :]
    memory = sums[MEMORY:]
    for index in range(mark * course.stride, min(len(order.units), (mark + 1) * course.stride)):
        unit, waits = order.units[index], order.waits[index]
        if len(order.worth) and not _fits(course, order, memory, unit):
            sums[COST] += order.worth[index]
            continue
        left, is_last, last = order.counts[index] if has_portions else 1, index == len(order.units) - 1, -1
        while left:
            if not has_room(steps, memory):
                return False
            kind = steps.gap if waits or must_wait(steps, memory, unit, steps.most_spare) else unit
            is_spare, taken = waits > 0 and not must_wait(steps, memory, unit, 0), 0
            if kind == unit and course.is_strict and memory[POSITION] < steps.table.positions[EARLIEST, unit]:
                return False
            if has_portions and kind == last:
                most = left - is_last if kind == unit else gaps_to_come(steps, memory, unit, waits)
                taken = _advance_run(course, order, mark + 1, memory, kind + 0, most + 0)
            if not taken:
                _advance(course, trial, mark + 1, memory, kind, index, is_last and left == 1 and kind == unit)
            left, waits, last = left - max(1, taken) * (kind == unit), waits - max(1, taken) * is_spare, kind
        if len(order.worth) and sums[BREACHES]:
            sums[COST], sums[BREACHES] = sums[COST] + PAST_LATEST * order.worth[index], 0.0
    return True


@inlined
def _end_of(course: Course, marks: Floats, mark: int) -> int:
    """The index in the line that a mark has reached."""
    return len(course.steps.table.history) + int(marks[mark, course.step.shape[1] + MEMORY + POSITION])


@inlined
def _paid(course: Course, marks: Floats, mark: int, heat: Heat) -> float:
    return marks[mark, course.step.shape[1] + COST] + heat.breach_price * marks[mark, course.step.shape[1] + BREACHES]


@helper
def _has_rejoined(course: Course, order: Order, mark: int) -> bool:
    """Whether all that follows the trial's mark costs what it did after the old one."""
    gauges, end = course.step.shape[1], _end_of(course, order.marks, mark)
    for column in range(order.marks.shape[1] - 1, -1, -1):
        old = order.marks[mark, column]
        if abs(order.trial[mark, column] - old) > 1e-9 * (1 + abs(old)) and not gauges <= column < gauges + MEMORY:
            return False
    for index in range(max(0, end - course.steps.table.reach), end):
        if order.line[index] != course.steps.line[index]:
            return False
    return True


@inlined
def _copy(source: Ints, target: Ints, first: int, stop: int) -> None:
    for index in range(first, stop):
        target[np.uintp(index)] = source[np.uintp(index)]


@inlined
def is_as_outlined(course: Course, order: Order, end: float) -> bool:
    """Whether the order breaks no hard rule, and so reaches this position, with no wait for one."""
    last, gauges = len(order.marks) - 1, course.step.shape[1]
    return order.marks[last, gauges + BREACHES] == 0 and order.marks[last, gauges + MEMORY + POSITION] == end


@helper
def try_change(course: Course, order: Order, begin: int, end: int, allowance: float, heat: Heat) -> bool:
    """The units [begin, end) have changed. Keeps the marks that follow from them, if they add at most `allowance`."""
    marks, trial, last, first = order.marks, order.trial, len(order.marks) - 1, begin // course.stride
    mark, most, is_kept = first, _paid(course, marks, last, heat) + allowance, False
    while True:
        fits = _next_mark(course, order, marks if mark == first else trial, mark)
        mark += 1
        paid = _paid(course, trial, mark, heat)
        if not fits or paid > most:
            break
        if mark * course.stride >= end:
            is_cheap = paid - _paid(course, marks, mark, heat) <= allowance
            if mark == last or _has_rejoined(course, order, mark):
                is_kept = is_cheap
                break
            # The unit behind the move may yet need fewer gaps than it did, so the first mark cannot tell.
            is_past = (mark - 1) * course.stride >= end
            is_ahead = _end_of(course, trial, mark) < _end_of(course, marks, mark) and not len(order.worth)
            if is_past and not is_cheap and not is_ahead:
                break
    since, until = _end_of(course, marks, first), _end_of(course, trial, mark)
    order.tally[WORK] += (
        max(until - since, (mark - first) * course.stride) * course.step_work + (mark - first) * marks.shape[1]
    )
    source, target = (course.steps.line, order.line) if is_kept else (order.line, course.steps.line)
    _copy(source, target, since, until)
    if is_kept:
        for column in range(course.step.shape[1], course.step.shape[1] + MEMORY):
            for later in range(mark + 1, last + 1):
                marks[later, column] += trial[mark, column] - marks[mark, column]
        for row in range(first + 1, mark + 1):
            for column in range(0, marks.shape[1], DOUBLES):
                store(marks, row, column, load(trial, row, column))
    return is_kept


@inlined
def keep_if_best(course: Course, order: Order, more: float) -> bool:
    """The order costs `more` besides what its marks have. Returns whether it is the best so far."""
    last, gauges, tally = len(order.marks) - 1, course.step.shape[1], order.tally
    breaches, cost = order.marks[last, gauges + BREACHES], order.marks[last, gauges + COST] + more
    is_best = breaches < tally[BEST_BREACHES] or (breaches == tally[BEST_BREACHES] and cost < tally[BEST_COST])
    if is_best:
        tally[BEST_BREACHES], tally[BEST_COST], tally[BEST_LENGTH] = breaches, cost, _end_of(course, order.marks, last)
        _copy(order.line, order.best, 0, _end_of(course, order.marks, last))
    return is_best
