"""Many steps at once, for a run of like units or of gaps. They give what the single steps of stepping.py add up to."""

import numpy as np

from solver.arrays import Floats
from solver.compiling.jit import helper, inlined
from solver.compiling.simd import entry
from solver.terms.counting import stretch_of
from solver.terms.definitions import AHEAD, BEHIND, UNLIMITED
from solver.terms.stepping import (
    HEAD,
    NUMBERS,
    POSITION,
    SINCE,
    SPARE,
    Steps,
    change_to,
    may_go,
    spare_since,
    take_total,
    take_usage,
    use_of,
)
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
    NO_LIMIT,
    PLACES,
    PRECEDENCE,
    RANGES,
    RUNS,
    SPAN,
    STOP,
    STRETCHES,
    USAGE,
    Table,
)


@inlined
def outside(first: float, last: float, position: int, count: int) -> float:
    """How far so many units from a position on stand before `first` or after `last`, in all."""
    early, late = max(0.0, first - position), max(0.0, position + count - 1 - last)
    less_early, less_late = max(0.0, early - count), max(0.0, late - count)
    return (early * (early + 1) - less_early * (less_early + 1) + late * (late + 1) - less_late * (less_late + 1)) / 2


@inlined
def _steady_in_row(table: Table, row: int, memory: Floats, model: int, most: int) -> int:
    """Up to `most`: how many come before a window, range or stretch of the row fills or ends."""
    position, own, code = int(memory[POSITION]), HEAD + NUMBERS * row, table.code[row, model]
    first, span, limit = table.shape[row, FIRST], table.shape[row, SPAN], table.shape[row, LIMIT]
    if row < table.rows[RANGES]:
        return most if memory[own] == code * (span - 1) and position >= first else 0
    if row < table.rows[PRECEDENCE]:
        if not first <= position < table.shape[row, STOP]:
            return most if position >= first else first - position
        left = span - 1 - (position - first) % span
        return min(left, limit - int(memory[own])) if code and memory[own] < limit else left
    if memory[own] == table.shape[row, STRETCHES]:
        return most
    (begin, stop, allowed), use = stretch_of(table, row, int(memory[own])), use_of(table, row, model)
    if position < begin:
        return begin - position
    left = stop - 1 - position
    return int(min(left, (allowed - memory[own + 1]) / use)) if use > 0 and not memory[own + 2] else left


@helper
def steady_for(steps: Steps, memory: Floats, model: int, most: int) -> int:
    """How many more of the model that was stepped last `repeat` can take, up to `most`. It may be none."""
    table = steps.table
    if 0 < steps.most_spare < NO_LIMIT and not table.is_gap[model] and not may_go(table, memory, model):
        return 0  # The spare gaps would not last for this one's wait, but they may for the next one's.
    most = min(most, len(steps.line) - len(table.history) - int(memory[POSITION]))
    for row in range(table.rows[NEEDS]):
        if row < table.rows[PRECEDENCE] or row >= table.rows[USAGE]:
            most = min(most, _steady_in_row(table, row, memory, model, most))
    return max(0, most)


@inlined
def gaps_to_come(steps: Steps, memory: Floats, unit: int, waits: int) -> int:
    """For a unit that must wait, or has so many `waits`: the gaps that it is sure to get while all stays steady."""
    spare = spare_since(steps.table, memory, unit)
    until_ready = steps.table.positions[EARLIEST, unit] - memory[POSITION]
    if spare < 0 or waits:
        return int(-spare) if spare < 0 else waits
    left = steps.most_spare - memory[SPARE] - spare
    return int(min(left, until_ready) if until_ready > 0 else left)


@inlined
def _repeat_total(steps: Steps, row: int, memory: Floats, model: int, count: int) -> float:
    """Of a level or of places. Only dates have a closed form."""
    table, position, amount = steps.table, int(memory[POSITION]), 0.0
    if row >= table.rows[PLACES] and not table.shape[row, IN_TURN]:
        slot = table.shape[row, FIGURES] + table.code.shape[1] + 3 * table.code[row, model]
        first, last, weight = entry(table.figures, slot), entry(table.figures, slot + 1), entry(table.figures, slot + 2)
        return weight * outside(first, last, position, count)
    for offset in range(count):
        amount += take_total(steps, row, memory, position + offset, model)
    return amount


@inlined
def _repeat_row(steps: Steps, row: int, memory: Floats, model: int, count: int, is_gap: bool) -> float:
    """What so many add to a row's amount. The row's own numbers move past them."""
    table, own, code = steps.table, HEAD + NUMBERS * row, steps.table.code[row, model]
    held, limit = memory[own], table.shape[row, LIMIT]
    if row < table.rows[RANGES]:
        return count * max(0.0, held + code - limit)
    if row < table.rows[PRECEDENCE]:
        memory[own] += count * code * (table.shape[row, FIRST] <= memory[POSITION] < table.shape[row, STOP])
        return (memory[own] - held) * (held >= limit)
    if row < table.rows[NEIGHBOURS]:
        memory[own] -= min(held, count) * (code == AHEAD)
        memory[own + 1] += count * (code == BEHIND)
        return 0.0
    if row < table.rows[RUNS]:
        return 0.0 if is_gap else count * change_to(table, row, memory, model)
    if row < table.rows[LEVEL]:
        memory[own] = held if is_gap else min(held + count, table.shape[row, SPAN])
        return 0.0 if is_gap or code == UNLIMITED else max(0.0, count - max(0.0, limit - held))
    if row < table.rows[USAGE]:
        return _repeat_total(steps, row, memory, model, count)
    if row < table.rows[NEEDS]:
        return take_usage(table, row, memory, int(memory[POSITION]), model, count)
    return count * (is_gap and row >= table.rows[GAPS] and limit < 0)


@helper
def repeat(steps: Steps, memory: Floats, model: int, count: int) -> tuple[float, float]:
    """So many more of the model that was stepped last, as `steady_for` allows. Returns their cost and breaches.

    The model must need no gaps behind itself.
    """
    table, position, is_gap = steps.table, int(memory[POSITION]), steps.table.is_gap[model]
    line, cost = steps.line[len(table.history) + position :], 0.0
    breaches = outside(table.positions[EARLIEST, model], table.positions[LATEST, model], position, count)
    for offset in range(count):
        line[np.uintp(offset)] = model
    for row in range(len(table.price)):
        amount = _repeat_row(steps, row, memory, model, count, is_gap)
        cost, breaches = cost + table.price[row] * amount, breaches + table.shape[row, HARD] * amount
    memory[POSITION] += count
    memory[SINCE] += count * is_gap
    return cost, breaches
