"""The amount of each term, counted afresh. Every reported figure comes from here.

These kernels read a *line*: the table's history, followed by the sequence. Each counts what ends at the positions from
`first` up to `stop`. It adds to `out[row, position]`, or to `out[row, 0]` if that is the only column.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling.jit import helper, inlined, kernel
from solver.compiling.reference import by_reference
from solver.compiling.simd import entry
from solver.terms.definitions import AHEAD, BEHIND, ROUNDING, UNLIMITED
from solver.terms.table import (
    EARLIEST,
    FIGURES,
    FIRST,
    GAPS,
    IN_TURN,
    LATEST,
    LEVEL,
    LIMIT,
    NEEDS,
    NEIGHBOURS,
    NEW_ONLY,
    PLACES,
    PRECEDENCE,
    RANGES,
    RUNS,
    SIZE,
    SPAN,
    STOP,
    STRETCHES,
    USAGE,
    WINDOWS,
    Table,
)

NO_UNIT = -1
USED, SINCE = range(2)


def amounts(table: Table, sequence: Ints, *, by_position: bool = False) -> Floats:
    """[row], or [row, position]. A level has no positions, and its whole amount is at the first."""
    stop = len(sequence) + table.reach
    out = np.zeros((len(table.price), stop if by_position else 1))
    count(table, np.concatenate((table.history, sequence)), 0, stop, out, new_totals(table))
    return out if by_position else out[:, 0]


def new_totals(table: Table) -> Floats:
    """Scratch for the running totals of a level or of places: [USED | SINCE, part or slot]."""
    return np.zeros((2, table.shape[table.rows[LEVEL] :, SIZE].max(initial=0)))


@inlined
def rows_of(table: Table, sort: int) -> range:
    return range(table.rows[sort], table.rows[sort + 1])


@helper
def code_at(code: Ints, line: Ints, index: int, cyclic: bool) -> int:
    if 0 <= index < len(line):
        return code[line[index]]
    return code[line[index % len(line)]] if cyclic else NO_UNIT


@inlined
def pair_amount(figures: Floats, offset: int, last: int, before: int, after: int) -> float:
    if before == NO_UNIT or after == NO_UNIT or last <= before == after:
        return 0.0
    return figures[offset + min(before, last) * (last + 1) + min(after, last)]


@inlined
def is_gap(table: Table, line: Ints, index: int) -> bool:
    return table.has_gaps and 0 <= index < len(line) and table.is_gap[line[index]]


@helper
def unit_before(table: Table, line: Ints, index: int, count: int) -> int:
    """The index of the unit that stands so many units before an index, with gaps passed over. It may be below 0."""
    if not table.has_gaps:
        return index - count
    while count:
        index -= 1
        count -= not is_gap(table, line, index)
    return index


@helper
def need_between(table: Table, before: int, after: int) -> int:
    """The gaps that a unit of the model `after` needs behind one of `before`, which may be NO_UNIT."""
    need = 0.0
    for row in range(table.rows[NEEDS], table.rows[NEEDS + 1] if before != NO_UNIT else 0):
        values = table.code[row, before], table.code[row, after]
        need = max(need, pair_amount(table.figures, table.shape[row, FIGURES], table.shape[row, SIZE], *values))
    return int(need)


@inlined
def need_at(table: Table, line: Ints, last: int, model: int) -> int:
    """The new gaps that a model needs behind the unit at the index `last`. Those that end the history count."""
    need = need_between(table, line[last] if last >= 0 else NO_UNIT, model)
    return max(0, need - max(0, len(table.history) - 1 - last))


@inlined
def stretch_of(table: Table, row: int, number: int) -> tuple[int, int, float]:
    """Where one of a usage's stretches begins and stops, and its limit."""
    at, span = table.shape[row, FIGURES] + table.code.shape[1] + 2 * number, table.shape[row, SPAN]
    stop = int(table.figures[at])
    return stop - span if span else 0, stop, table.figures[at + 1]


@inlined
def beyond(used: float, limit: float) -> float:
    return max(0.0, np.ceil(used - limit - ROUNDING * max(1.0, abs(limit))))


@inlined
def _add(out: Floats, row: int, position: int, amount: float) -> None:
    out[row, min(position, out.shape[1] - 1)] += amount


@inlined
def _windows(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats) -> None:
    marked, span, origin = table.code[row], table.shape[row, SPAN], len(table.history)
    over = -table.shape[row, LIMIT]
    for position in range(first - span + 1, stop):
        over += code_at(marked, line, origin + position, table.cyclic) == 1
        if position >= first:
            _add(out, row, position, max(0, over))
            over -= code_at(marked, line, origin + position - span + 1, table.cyclic) == 1


@inlined
def _ranges(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats) -> None:
    span, origin = table.shape[row, SPAN], len(table.history)
    for begin in range(first - (first - table.shape[row, FIRST]) % span, stop - span + 1, span):
        over = -table.shape[row, LIMIT]
        for index in range(origin + begin, origin + begin + span):
            over += table.code[row, line[index]]
        _add(out, row, begin + span - 1, max(0, over))


@inlined
def _neighbours(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats) -> None:
    value, origin = table.code[row], len(table.history)
    before = code_at(value, line, unit_before(table, line, origin + first, 1), table.cyclic)
    for position in range(first, stop):
        if is_gap(table, line, origin + position):
            continue
        after = code_at(value, line, origin + position, table.cyclic)
        amount = pair_amount(table.figures, table.shape[row, FIGURES], table.shape[row, SIZE], before, after)
        _add(out, row, position, amount)
        before = after


@inlined
def _runs(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats) -> None:
    longest, shortest = table.shape[row, LIMIT], table.shape[row, SIZE]
    run, before, origin = 0, NO_UNIT, len(table.history)
    begin = unit_before(table, line, origin + first, table.shape[row, SPAN] - 1) - origin
    for position in range(max(0, begin) if table.shape[row, NEW_ONLY] else begin, stop):
        if is_gap(table, line, origin + position):
            continue
        value = code_at(table.code[row], line, origin + position, table.cyclic)
        lacking = max(0, shortest - run) if before != value and before != NO_UNIT and before != UNLIMITED else 0
        run, before = (run + 1 if value == before else 1), value
        if position >= first:
            _add(out, row, position, lacking + (run > longest and value != UNLIMITED))


@inlined
def _precedence(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats) -> None:
    role, origin, last = table.code[row], len(table.history), len(line) - 1
    while last >= origin and role[line[last]] != AHEAD:
        last -= 1
    for position in range(first, min(stop, last - origin)):
        _add(out, row, position, role[line[origin + position]] == BEHIND)


@inlined
def _unevenness(used: float, rate: float, first: float, stop: float) -> float:
    """Of a part that no unit from `first` up to `stop` adds to. Summed about its middle, so that nothing cancels."""
    positions = max(0.0, stop - first)
    return positions * ((used - rate * (first + stop + 1) / 2) ** 2 + rate * rate * (positions * positions - 1) / 12)


@inlined
def _level(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats, totals: Floats) -> None:
    uses, parts, amount = table.shape[row, FIGURES], table.shape[row, SIZE], 0.0
    rates = uses + table.code.shape[1]
    for part in range(parts):
        totals[USED, part], totals[SINCE, part] = 0.0, first
    for position in range(stop):
        model = line[len(table.history) + position]
        part = table.code[row, model]
        amount += _unevenness(totals[USED, part], table.figures[rates + part], totals[SINCE, part], position)
        totals[USED, part] += table.figures[uses + model]
        totals[SINCE, part] = max(first, position)
    for part in range(parts):
        amount += _unevenness(totals[USED, part], table.figures[rates + part], totals[SINCE, part], stop)
    out[row, 0] += amount


@inlined
def place_amount(slots: Floats, slot: int, position: int) -> float:
    first, last, weight = entry(slots, 3 * slot), entry(slots, 3 * slot + 1), entry(slots, 3 * slot + 2)
    return weight * max(0.0, max(first - position, position - last))


@inlined
def _places(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats, totals: Floats) -> None:
    uses, in_turn = table.figures[table.shape[row, FIGURES] :], table.shape[row, IN_TURN]
    for slot in range(table.shape[row, SIZE] * in_turn):
        totals[USED, slot] = 0.0
    for position in range(0 if in_turn else first, stop):
        model = line[len(table.history) + position]
        slot = table.code[row, model]
        turn = int(totals[USED, slot]) * in_turn
        totals[USED, slot] = turn + uses[model]
        if position >= first:
            _add(out, row, position, place_amount(uses[table.code.shape[1] :], slot + turn, position))


@helper
def _usage(table: Table, row: int, line: Ints, first: int, stop: int, out: Floats) -> None:
    uses, used, reached = table.shape[row, FIGURES], 0.0, 0
    for number in range(table.shape[row, STRETCHES]):
        begin, end, limit = stretch_of(table, row, number)
        if first < end <= stop:
            if table.shape[row, SPAN]:
                used, reached = 0.0, begin
            for position in range(reached, end):
                used += table.figures[uses + line[len(table.history) + position]]
            reached = end
            _add(out, row, end - 1, beyond(used, limit))


@inlined
def _narrowed(table: Table, row: int, first: int, stop: int) -> tuple[int, int]:
    return max(first, table.shape[row, FIRST]), min(stop, table.shape[row, STOP])


@helper
def count_nearby(table: Table, line: Ints, first: int, stop: int, out: Floats) -> None:
    """The terms that look at a few adjoining units."""
    for row in range(table.rows[LEVEL]):
        begin, end = _narrowed(table, row, first, stop)
        if begin >= end:
            continue
        if row < table.rows[WINDOWS + 1]:
            _windows(table, row, line, begin, end, out)
        elif row < table.rows[RANGES + 1]:
            _ranges(table, row, line, begin, end, out)
        elif row >= table.rows[RUNS]:
            _runs(table, row, line, begin, end, out)
        elif row >= table.rows[NEIGHBOURS]:
            _neighbours(table, row, line, begin, end, out)
    for row in rows_of(table, USAGE):
        if table.shape[row, SPAN]:
            _usage(table, row, line, first, stop, out)


@helper
def count_totals(table: Table, line: Ints, first: int, stop: int, out: Floats, totals: Floats) -> None:
    """The terms that depend on which units come before a position, in whatever order."""
    for row in rows_of(table, PRECEDENCE):
        _precedence(table, row, line, first, stop, out)
    for row in rows_of(table, LEVEL):
        _level(table, row, line, first, min(stop, table.shape[row, STOP]), out, totals)
    for row in rows_of(table, PLACES):
        _places(table, row, line, first, min(stop, table.shape[row, STOP]), out, totals)
    for row in rows_of(table, USAGE):
        if not table.shape[row, SPAN]:
            _usage(table, row, line, first, stop, out)


@helper
def count_gaps(table: Table, line: Ints, first: int, stop: int, out: Floats) -> int:
    """The gaps that stand ahead of a unit, and those that it lacks. Returns how many are spare before `stop`."""
    origin, spare = len(table.history), 0
    last = unit_before(table, line, origin, 1)
    for index in range(origin, min(len(line), origin + stop) if table.has_gaps else 0):
        if table.is_gap[line[index]]:
            continue
        need, since = need_at(table, line, last, line[index]), max(last + 1, origin)
        if index - origin >= first and need > index - since:
            _add(out, table.rows[NEEDS], index - origin, need - (index - since))
        for gap in range(since, index):
            is_spare = gap - since >= need
            spare += is_spare
            for row in range(table.rows[GAPS], table.rows[GAPS + 1] if gap - origin >= first else 0):
                most = table.shape[row, LIMIT]
                _add(out, row, gap - origin, most < 0 or (is_spare and spare > most))
        last = index
    return spare


@kernel
def count(table: Table, line: Ints, first: int, stop: int, out: Floats, totals: Floats) -> None:
    count_nearby(by_reference(table), line, first, stop, out)
    count_totals(by_reference(table), line, first, stop, out, totals)
    count_gaps(by_reference(table), line, first, stop, out)


@inlined
def is_misplaced(table: Table, model: int, position: int) -> bool:
    return not table.positions[EARLIEST, model] <= position <= table.positions[LATEST, model]
