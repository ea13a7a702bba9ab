"""One step forward: whether a unit may go next under the hard terms, and what is to be remembered once it has.

These kernels read a *line* as counting.py does. `memory` has a number for each term: the marked units in the window or
range that the next unit joins, the length of the last run, or the units that must still go ahead. They never look past
the unit, so they see nothing that wraps round or hangs over the end.
"""

import numpy as np

from solver.arrays import Ints
from solver.compiling.jit import helper, inlined, kernel
from solver.terms.counting import NO_UNIT, code_at, pair_amount
from solver.terms.definitions import AHEAD, BEHIND, UNLIMITED
from solver.terms.table import (
    EARLIEST,
    FIGURES,
    FIRST,
    HARD,
    LEVEL,
    LIMIT,
    NEIGHBOURS,
    NEW_ONLY,
    PRECEDENCE,
    RANGES,
    RUNS,
    SIZE,
    SPAN,
    STOP,
    Table,
)


def first_memory(table: Table, units: Ints) -> Ints:
    """Before the history, on a line that is to take these units."""
    memory, rows = np.zeros(len(table.price), np.int32), slice(table.rows[PRECEDENCE], table.rows[PRECEDENCE + 1])
    memory[rows] = (table.code[rows][:, units] == AHEAD).sum(axis=1)
    return memory


@inlined
def _value_before(table: Table, row: int, line: Ints, position: int) -> int:
    if position == 0 and table.shape[row, NEW_ONLY]:
        return NO_UNIT
    return code_at(table.code[row], line, len(table.history) + position - 1, False)


@inlined
def _is_barred(table: Table, row: int, memory: int, line: Ints, position: int, code: int) -> bool:
    if row < table.rows[RANGES]:
        return code == 1 and memory >= table.shape[row, LIMIT]
    if row < table.rows[PRECEDENCE]:
        is_inside = table.shape[row, FIRST] <= position < table.shape[row, STOP]
        return is_inside and code == 1 and memory >= table.shape[row, LIMIT]
    if row < table.rows[NEIGHBOURS]:
        return code == BEHIND and memory > 0
    before = _value_before(table, row, line, position)
    if row < table.rows[RUNS]:
        return pair_amount(table.figures, table.shape[row, FIGURES], table.shape[row, SIZE], before, code) > 0
    if before == NO_UNIT or before == UNLIMITED:  # noqa: SIM109
        return False
    return memory >= table.shape[row, LIMIT] if code == before else memory < table.shape[row, SIZE]


@helper
def barring_row(table: Table, memory: Ints, line: Ints, position: int, kind: int) -> int:
    """The first hard term that a unit of this kind would break at the position, or −1."""
    for row in range(table.rows[LEVEL]):
        if table.shape[row, HARD] and _is_barred(table, row, memory[row], line, position, table.code[row, kind]):
            return row
    return -1


@helper
def remember(table: Table, memory: Ints, line: Ints, position: int) -> None:
    """Moves past the unit that the line has at the position. The history's positions are below 0."""
    index = len(table.history) + position
    for row in range(table.rows[LEVEL]):
        code, span = table.code[row, line[index]], table.shape[row, SPAN]
        if row < table.rows[RANGES]:
            memory[row] += code - (code_at(table.code[row], line, index - span + 1, False) == 1)
        elif row < table.rows[PRECEDENCE]:
            inside = position + 1 - table.shape[row, FIRST]
            memory[row] = memory[row] + code if inside > 0 and inside % span else 0
        elif row < table.rows[NEIGHBOURS]:
            memory[row] -= position >= 0 and code == AHEAD
        elif row >= table.rows[RUNS]:
            memory[row] = memory[row] + 1 if code == _value_before(table, row, line, position) else 1


@kernel
def launch_first_allowed(table: Table, memory: Ints, line: Ints, fixed: int, looks: int) -> None:
    """Reorders the line behind its `fixed` first new units: each position takes the first unit that may go there.

    Where none of the next `looks` may, it takes the first of all.
    """
    origin = len(table.history)
    for index in range(len(line)):
        position = index - origin
        for found in range(index, min(len(line), index + looks) if position >= fixed else index):
            kind = line[found]
            if table.positions[EARLIEST, kind] <= position and barring_row(table, memory, line, position, kind) < 0:
                for behind in range(found, index, -1):
                    line[behind] = line[behind - 1]
                line[index] = kind
                break
        remember(table, memory, line, position)
