"""Compiled rule costs over any range of windows.

A window is named by the index of its first unit in the line. A run longer than `max_run` is counted as windows too:
one breach for each `max_run + 1` consecutive units of one value. A changeover is a window of two.
"""

from solver.arrays import Ints
from solver.compiling.jit import inlined, kernel
from solver.rules.table import RuleTable


@inlined
def unit_at(line: Ints, index: int) -> int:
    if not 0 <= index < len(line):
        index %= len(line)
    return line[index]


@inlined
def _counted(rules: RuleTable, line: Ints, span: int, first: int, stop: int) -> tuple[int, int]:
    """Narrow a range of windows to those that are full and hold a new unit."""
    if rules.cyclic:
        return first, stop
    return max(first, len(rules.history) - span + 1, 0), min(stop, len(line) - span + 1)


@inlined
def crowding(rules: RuleTable, rule: int, line: Ints, first: int, stop: int) -> int:
    """Units too many, summed over the windows from `first` up to `stop`."""
    span, marked = rules.in_any[rule], rules.marked[rule]
    first, stop = _counted(rules, line, span, first, stop)
    if first >= stop:
        return 0
    excess, over = 0, -rules.at_most[rule] + 0
    for index in range(first, first + span - 1):
        over += marked[unit_at(line, index)]
    for index in range(first, stop):
        over += marked[unit_at(line, index + span - 1)]
        excess += max(0, over)
        over -= marked[unit_at(line, index)]
    return excess


@inlined
def overruns(rules: RuleTable, rule: int, line: Ints, first: int, stop: int) -> int:
    longest, value = rules.max_run[rule], rules.value[rule]
    first, stop = _counted(rules, line, longest + 1, first, stop)
    if longest == 0 or first >= stop:
        return 0
    breaches, run, before = 0, 0, -1
    for index in range(first, stop + longest):
        current = value[unit_at(line, index)]
        run = run * (current == before) + 1
        breaches += run > longest
        before = current
    return breaches


@inlined
def changes(rules: RuleTable, rule: int, line: Ints, first: int, stop: int) -> int:
    value = rules.value[rule]
    first, stop = _counted(rules, line, 2, first, stop)
    count = 0
    for index in range(first, stop):
        count += value[unit_at(line, index)] != value[unit_at(line, index + 1)]
    return count


@kernel
def cost_of_windows(rules: RuleTable, line: Ints, first_end: int, stop_end: int) -> tuple[int, float]:
    """Hard breaches and cost of the windows whose last unit is in [first_end, stop_end).

    A window that wraps round ends beyond the line, by `reach` at most.
    """
    breaches, cost = 0, 0.0
    for rule in range(len(rules.in_any)):
        back = rules.in_any[rule] - 1
        excess = crowding(rules, rule, line, max(0, first_end - back), min(stop_end - back, len(line)))
        if rules.penalty[rule] < 0:
            breaches += excess
        else:
            cost += excess * rules.penalty[rule]
    for rule in range(len(rules.max_run)):
        back = rules.max_run[rule]
        breaches += overruns(rules, rule, line, max(0, first_end - back), min(stop_end - back, len(line)))
        cost += rules.change_cost[rule] * changes(
            rules, rule, line, max(0, first_end - 1), min(stop_end - 1, len(line))
        )
    return breaches, cost


@kernel
def misplaced(rules: RuleTable, line: Ints, first: int, stop: int) -> int:
    """How many of `line[first:stop]` are outside their `earliest` and `latest`."""
    count = 0
    if rules.has_windows:
        for index in range(first, stop):
            count += not rules.earliest[line[index]] <= index - len(rules.history) <= rules.latest[line[index]]
    return count
