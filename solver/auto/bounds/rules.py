"""Rule costs that no order avoids, found by counting."""

import numpy as np

from solver.line.problem import Problem


def rule_bound(problem: Problem) -> float:
    rules, units, bound = problem.rules, problem.units, 0.0
    for marked, at_most, in_any, penalty in zip(rules.marked, rules.at_most, rules.in_any, rules.penalty, strict=True):
        if penalty > 0:
            count = int(problem.demand @ marked)
            bound += penalty * _least_crowding(count, units, int(at_most), int(in_any), problem.cyclic)
    for value, cost, max_run in zip(rules.value, rules.change_cost, rules.max_run, strict=True):
        counts = np.bincount(value, problem.demand)
        runs = int(np.ceil(counts / (max_run or units)).sum())
        # Every run opens with a change, but for one that opens the line or continues the previous units.
        continues = not len(rules.history) or counts[value[rules.history[-1]]] > 0
        bound += cost * (runs - (runs == 1 if problem.cyclic else bool(continues)))
    return float(bound)


def _least_crowding(count: int, units: int, at_most: int, in_any: int, cyclic: bool) -> int:
    if cyclic:
        return max(0, count * in_any - units * at_most)
    # The windows at one offset do not overlap. Those at each offset hold all marked units but the few outside them.
    windows = (units - np.arange(min(in_any, units))) // in_any
    return int(np.maximum(0, count - (units - windows * in_any) - windows * at_most).sum())
