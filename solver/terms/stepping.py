"""One step forward: a state and a unit or a gap give the next state, its cost and its breaches.

The state is an array of numbers, the *memory*, together with the line so far, which sliding windows look back on. Over
a whole sequence the steps add up to what counting.py finds, except that they see nothing that wraps round or hangs over
the end. A unit outside its window counts a breach for each position, so that a search can tell which way to go.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference
from solver.terms.counting import NO_UNIT, beyond, code_at, need_between, pair_amount, place_amount, stretch_of
from solver.terms.definitions import AHEAD, BEHIND, UNLIMITED
from solver.terms.table import (
    EARLIEST,
    FIGURES,
    FIRST,
    GAPS,
    HARD,
    IN_TURN,
    LATEST,
    LEVEL,
    LIMIT,
    NEEDS,
    NEIGHBOURS,
    NEW_ONLY,
    NO_LIMIT,
    PLACES,
    PRECEDENCE,
    RANGES,
    RUNS,
    SIZE,
    SPAN,
    STOP,
    STRETCHES,
    USAGE,
    Table,
)

# The memory begins with the next position, the last unit, the gaps since that unit, those of them that are the
# history's, and the spare gaps so far. Each term then has three numbers, and running totals come last.
POSITION, LAST, SINCE, PREVIOUS, SPARE, HEAD = range(6)
NUMBERS = 3


class Steps(NamedTuple):
    table: Table
    line: Ints  # the history, and room for each position
    total: Ints  # [row, model]: where the memory has the running total of its part, or of its turns at a slot
    gap: int  # the model of a gap, if the line has gaps
    most_spare: int


def start(table: Table, demand: Ints, frozen: Ints, positions: int) -> tuple[Steps, Floats]:
    """A line with room for so many positions, and the memory behind its history and its frozen units.

    `demand` has the units that are sure to come, which a precedence waits for.
    """
    total, size = np.zeros_like(table.code), HEAD + NUMBERS * len(table.price)
    for row in range(table.rows[LEVEL], table.rows[USAGE]):
        if row < table.rows[PLACES] or table.shape[row, IN_TURN]:
            total[row] = size + np.unique(table.code[row], return_inverse=True)[1]
            size = int(total[row].max()) + 1
    memory = np.zeros(size)
    own = memory[HEAD : HEAD + NUMBERS * len(table.price)].reshape(-1, NUMBERS)
    memory[POSITION], memory[LAST] = -len(table.history), NO_UNIT
    for row in range(table.rows[PRECEDENCE], table.rows[PRECEDENCE + 1]):
        own[row, 0] = (table.code[row] == AHEAD) @ demand
    for row in range(table.rows[LEVEL], table.rows[PLACES]):
        rates = table.figures[table.shape[row, FIGURES] + len(demand) :][: table.shape[row, SIZE]]
        own[row, 2] = rates @ rates
    limits = table.shape[table.rows[GAPS] :, LIMIT]
    most_spare = int(limits[limits >= 0].min(initial=NO_LIMIT)) * table.has_gaps
    line = np.zeros(len(table.history) + positions, np.int32)
    steps = Steps(table, line, total, int(table.is_gap.argmax()), most_spare)
    step_through(steps, memory, np.concatenate((table.history, frozen)), np.zeros(2))
    return steps, memory


def carry_levels(steps: Steps, memory: Floats, previous: Ints, coming: int) -> None:
    """Lets each level start from how uneven the previous units were, beside the mean of those and of so many more."""
    table = steps.table
    for row in range(table.rows[LEVEL], table.rows[PLACES]):
        figures, parts = table.figures[table.shape[row, FIGURES] :], table.shape[row, SIZE]
        rates, code = figures[table.code.shape[1] :][:parts], table.code[row]
        ahead = np.bincount(code[previous], figures[previous], parts) - len(previous) * rates
        ahead *= coming / (coming + len(previous))
        memory[steps.total[row]] = ahead[code]
        memory[HEAD + NUMBERS * row :][:2] = ahead @ ahead, ahead @ rates


def sequence_of(steps: Steps, memory: Floats) -> Ints:
    """What has been stepped through, less the history."""
    return steps.line[len(steps.table.history) :][: int(memory[POSITION])].copy()


@inlined
def _is_counted(table: Table, row: int, position: int) -> bool:
    return table.shape[row, FIRST] <= position < table.shape[row, STOP]


@inlined
def _in_a_run(table: Table, row: int, memory: Floats, model: int) -> tuple[float, float]:
    """What a unit adds to a row of runs, and the length of its own run. The memory has that of the last."""
    length, value = memory[HEAD + NUMBERS * row], table.code[row, model]
    before = table.code[row, int(memory[LAST])] if length else NO_UNIT
    if value == before:
        return 1.0 * (length >= table.shape[row, LIMIT] and value != UNLIMITED), min(length + 1, table.shape[row, SPAN])
    return max(0.0, table.shape[row, SIZE] - length) if length and before != UNLIMITED else 0.0, 1.0


@inlined
def change_to(table: Table, row: int, memory: Floats, model: int) -> float:
    before = table.code[row, int(memory[LAST])] if memory[LAST] != NO_UNIT else NO_UNIT
    return pair_amount(table.figures, table.shape[row, FIGURES], table.shape[row, SIZE], before, table.code[row, model])


@inlined
def spare_since(table: Table, memory: Floats, model: int) -> float:
    """Of the gaps since the last unit, those that this model does not need. Below 0 if it needs more."""
    since, need = memory[SINCE], need_between(table, int(memory[LAST]), model) if table.has_gaps else 0
    return since - need if since < need else since - max(need, memory[PREVIOUS])


@inlined
def use_of(table: Table, row: int, model: int) -> float:
    return table.figures[table.shape[row, FIGURES] + model]


@inlined
def take_usage(table: Table, row: int, memory: Floats, position: int, model: int, count: int) -> float:
    """The row's numbers are its stretch, what has been used in it, and the excess that has been counted.

    More than one unit at once must not reach the stretch's first or last position from before it.
    """
    own = HEAD + NUMBERS * row
    if memory[own] == table.shape[row, STRETCHES]:
        return 0.0
    begin, stop, limit = stretch_of(table, row, int(memory[own]))
    if position < begin:
        return 0.0
    memory[own + 1] += count * use_of(table, row, model)
    excess = beyond(memory[own + 1], limit) if limit >= 0 or position == stop - 1 else 0.0
    amount, memory[own + 2] = excess - memory[own + 2], excess
    if position == stop - 1:
        memory[own], memory[own + 2] = memory[own] + 1, 0.0
        memory[own + 1] *= not table.shape[row, SPAN]
    return amount


@inlined
def take_total(steps: Steps, row: int, memory: Floats, position: int, model: int) -> float:
    """Of a level or of places. A level's numbers are the sums of used², of rate × used and of rate², over its parts."""
    table, own, total = steps.table, HEAD + NUMBERS * row, steps.total[row, model]
    use, figures = use_of(table, row, model), table.shape[row, FIGURES] + table.code.shape[1]
    used = memory[total] if total else 0.0
    if total:
        memory[total] += use
    if row >= table.rows[PLACES]:
        return place_amount(table.figures[figures:], table.code[row, model] + int(used), position)
    memory[own] += use * (2 * used + use)
    memory[own + 1] += use * table.figures[figures + table.code[row, model]]
    return memory[own] - (position + 1) * (2 * memory[own + 1] - (position + 1) * memory[own + 2])


@inlined
def _take(steps: Steps, row: int, memory: Floats, position: int, model: int, is_gap: bool) -> float:
    """What the model adds to a row's amount. The row's own numbers move past it."""
    table, own, code = steps.table, HEAD + NUMBERS * row, steps.table.code[row, model]
    if row < table.rows[RANGES]:  # The number is of the marks that the next window holds already.
        held, oldest = memory[own] + code, len(table.history) + position - table.shape[row, SPAN] + 1
        memory[own] = held - (code_at(table.code[row], steps.line, oldest, False) == 1)
        return max(0.0, held - table.shape[row, LIMIT]) * _is_counted(table, row, position)
    if row < table.rows[PRECEDENCE]:  # The same for its range.
        if not _is_counted(table, row, position):
            return 0.0
        held, limit = memory[own] + code, table.shape[row, LIMIT]
        is_last = (position + 1 - table.shape[row, FIRST]) % table.shape[row, SPAN] == 0
        memory[own] = 0.0 if is_last else held
        return code * (held > limit) + is_last * max(0, -limit)  # A range may be too short for its `at_least`.
    if row < table.rows[NEIGHBOURS]:  # They are of the units still to go ahead, and of those behind since the last.
        overtakers = memory[own + 1] * (code == AHEAD)
        memory[own] -= position >= 0 and code == AHEAD and memory[own] > 0
        memory[own + 1] += (position >= 0 and code == BEHIND) - overtakers
        return overtakers
    if row < table.rows[LEVEL]:
        if is_gap or (position < 0 and table.shape[row, NEW_ONLY]):
            return 0.0
        if row < table.rows[RUNS]:
            return change_to(table, row, memory, model)
        amount, memory[own] = _in_a_run(table, row, memory, model)
        return amount
    if position < 0 or row >= table.rows[NEEDS]:
        return is_gap and row >= table.rows[GAPS] and table.shape[row, LIMIT] < 0
    if row < table.rows[USAGE]:
        return take_total(steps, row, memory, position, model)
    return take_usage(table, row, memory, position, model, 1)


@helper
def weighed_step(steps: Steps, memory: Floats, model: int, weight: float, hard_weight: float) -> tuple[float, float]:
    """As `step`, with weights on its cost and on its breaches.

    Dates and precedences keep their full weight, since what they count only grows while a unit is put off.
    """
    table, position, cost, breaches = steps.table, int(memory[POSITION]), 0.0, 0.0
    steps.line[len(table.history) + position], is_gap = model, table.is_gap[model]
    for row in range(len(table.price)):
        amount = _take(steps, row, memory, position, model, is_gap)
        grows = table.rows[PLACES] <= row < table.rows[USAGE] or table.rows[PRECEDENCE] <= row < table.rows[NEIGHBOURS]
        cost += table.price[row] * amount * (1.0 if grows else weight)
        breaches += table.shape[row, HARD] * amount * (1.0 if grows else hard_weight)
    if is_gap:
        memory[SINCE] += 1
        memory[PREVIOUS] += position < 0
    else:
        spare, most = spare_since(table, memory, model) * (position >= 0), steps.most_spare
        breaches += hard_weight * max(0.0, -spare, min(spare, memory[SPARE] + spare - most))
        memory[SPARE] += max(0.0, spare) * (most < NO_LIMIT)
        memory[LAST], memory[SINCE], memory[PREVIOUS] = model, 0.0, 0.0
    memory[POSITION] += 1
    return cost, breaches + max(
        0, table.positions[EARLIEST, model] - position, position - table.positions[LATEST, model]
    )


@inlined
def step(steps: Steps, memory: Floats, model: int) -> tuple[float, float]:
    """Puts a unit or a gap at the next position, for which the line must have room. Returns its cost and breaches."""
    return weighed_step(steps, memory, model + 0, 1.0, 1.0)  # Adding widens it, so that one version is compiled.


@kernel
def step_through(steps: Steps, memory: Floats, models: Ints, out: Floats) -> None:
    """Adds to `out` the cost and the breaches of those that are not the history's."""
    for model in models:
        is_new = memory[POSITION] >= 0
        cost, breaches = step(by_reference(steps), memory, model)
        out[0], out[1] = out[0] + is_new * cost, out[1] + is_new * breaches


@inlined
def _is_barred(table: Table, row: int, memory: Floats, model: int) -> bool:
    """Whether a unit of this model would add to a row's amount at the next position."""
    position, own, code = int(memory[POSITION]), HEAD + NUMBERS * row, table.code[row, model]
    if row < table.rows[PRECEDENCE]:
        is_inside = row < table.rows[RANGES] or _is_counted(table, row, position)
        return is_inside and code == 1 and memory[own] >= table.shape[row, LIMIT]
    if row < table.rows[NEIGHBOURS]:
        return (code == BEHIND and memory[own] > 0) or (code == AHEAD and memory[own + 1] > 0)
    if row < table.rows[RUNS]:
        return change_to(table, row, memory, model) > 0
    if row < table.rows[LEVEL]:
        return _in_a_run(table, row, memory, model)[0] > 0
    if row < table.rows[USAGE] or row >= table.rows[NEEDS] or memory[own] == table.shape[row, STRETCHES]:
        return False
    (begin, stop, limit), use = (
        stretch_of(table, row, int(memory[own])),
        table.figures[table.shape[row, FIGURES] + model],
    )
    return (
        (use > 0 or (limit < 0 and position == stop - 1))
        and position >= begin
        and beyond(memory[own + 1] + use, limit) > 0
    )


@helper
def may_go(table: Table, memory: Floats, model: int) -> bool:
    """Whether a unit of this model would meet the hard terms and its `earliest` at the next position."""
    for row in range(table.rows[NEEDS]):
        if table.shape[row, HARD] and _is_barred(table, row, memory, model):
            return False
    return table.positions[EARLIEST, model] <= memory[POSITION]


@kernel
def next_amounts(steps: Steps, memory: Floats, model: int, out: Floats) -> None:
    """By row: what a unit or a gap adds next, or makes certain under a precedence. Spoils the memory."""
    shared, position = by_reference(steps), int(memory[POSITION])
    shared.line[len(shared.table.history) + position] = model
    for row in range(shared.table.rows[NEEDS]):
        is_certain = shared.table.rows[PRECEDENCE] <= row < shared.table.rows[NEIGHBOURS]
        is_certain = is_certain and _is_barred(shared.table, row, memory, model)
        out[row] = max(is_certain, _take(shared, row, memory, position, model, shared.table.is_gap[model]))


@inlined
def _parts_come(table: Table, row: int, memory: Floats, use: float, last: int) -> bool:
    """Whether a supply has so much more by the position `last`."""
    own, number = HEAD + NUMBERS * row, table.shape[row, STRETCHES] - 1
    if last < stretch_of(table, row, number)[1]:
        number = int(memory[own])
        while stretch_of(table, row, number)[1] <= last:
            number += 1
    return not beyond(memory[own + 1] + use, stretch_of(table, row, number)[2])


@inlined
def _ends_with_time(steps: Steps, row: int, memory: Floats, model: int, last: int) -> bool:
    """Whether gaps up to the position `last` would lift a row's bar on the model."""
    table, span, stop = steps.table, steps.table.shape[row, SPAN], steps.table.shape[row, STOP]
    if row < table.rows[RANGES]:
        return not table.code[row, steps.gap] and table.shape[row, LIMIT] > 0
    if row < table.rows[PRECEDENCE]:
        if table.shape[row, LIMIT] > 0:
            stop = int(memory[POSITION]) + span - (int(memory[POSITION]) - table.shape[row, FIRST]) % span
        has_end = table.shape[row, LIMIT] > 0 or len(table.history) + stop < len(steps.line)
        return not table.code[row, steps.gap] and has_end and stop <= last
    if not table.rows[USAGE] <= row < table.rows[NEEDS]:
        return False
    use = table.figures[table.shape[row, FIGURES] + model]
    if not span:
        return _parts_come(table, row, memory, use, last)
    _, stop, limit = stretch_of(table, row, table.shape[row, STRETCHES] - 1)
    has_end = len(table.history) + stop < len(steps.line) or (table.shape[row, STRETCHES] > 1 and use <= limit)
    return use > 0 and has_end and stretch_of(table, row, int(memory[HEAD + NUMBERS * row]))[1] <= last


@helper
def must_wait(steps: Steps, memory: Floats, model: int, most_spare: int) -> bool:
    """Whether a gap should come before this unit: one that it needs, or a spare one for its date or a hard rule.

    It does not wait for a quota or for parts if the spare gaps that are left would not be enough.
    """
    table = steps.table
    spare = spare_since(table, memory, model)
    if spare < 0 or memory[SPARE] + spare >= most_spare:
        return spare < 0
    last = int(memory[POSITION] + most_spare - memory[SPARE] - spare)
    for row in range(table.rows[NEEDS]):
        is_barred = table.shape[row, HARD] and _is_barred(table, row, memory, model)
        if is_barred and _ends_with_time(steps, row, memory, model, last):
            return True
    return memory[POSITION] < table.positions[EARLIEST, model]


@inlined
def has_room(steps: Steps, memory: Floats) -> bool:
    return len(steps.table.history) + memory[POSITION] < len(steps.line)


@inlined
def _first_allowed(steps: Steps, memory: Floats, units: Ints, first: int, stop: int, asked: Ints) -> int:
    """The index of the first of these units that may go, and is not past its `latest` unless all are. Or else −1.

    `asked` has the last position at which each model was asked.
    """
    position, late = int(memory[POSITION]), -1
    for index in range(first, stop):
        model = units[index]
        if asked[model] != position:
            asked[model], is_late = position, steps.table.positions[LATEST, model] < position
            if not (is_late and late >= 0) and may_go(steps.table, memory, model):
                if not is_late:
                    return index
                late = index
    return late


@kernel
def _launch(steps: Steps, memory: Floats, units: Ints, looks: int, patience: int, asked: Ints) -> int:
    shared, index, waited = by_reference(steps), 0, 0
    while index < len(units) and has_room(shared, memory):
        found = _first_allowed(shared, memory, units, index, min(len(units), index + looks), asked)
        if found < 0 and waited == patience:
            break
        if found < 0 and (patience > 0 or must_wait(shared, memory, units[index], steps.most_spare)):
            step(shared, memory, steps.gap)
            waited += 1
            continue
        for behind in range(found, index, -1):
            units[behind], units[behind - 1] = units[behind - 1], units[behind]
        while has_room(shared, memory) and must_wait(shared, memory, units[index], steps.most_spare):
            step(shared, memory, steps.gap)
        if has_room(shared, memory):
            step(shared, memory, units[index])
            index, waited = index + 1, 0
    return index


def launch_first_allowed(steps: Steps, memory: Floats, units: Ints, looks: int, patience: int | None = None) -> int:
    """Steps through the units, and reorders them so that each position takes the first one that may go there.

    Where none of the next `looks` may, the first of all waits if it can, and else goes. With `patience`, so many gaps
    go instead, and then it ends. Returns how many units have gone before that, or before the line was full.
    """
    asked = np.full(steps.table.code.shape[1], -1, np.int32)
    return _launch(steps, memory, units, looks, -1 if patience is None else patience, asked)
