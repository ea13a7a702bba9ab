"""The one floating-point evaluator behind every reported figure."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.compiling.jit import inlined, kernel
from solver.line.problem import Problem
from solver.terms.counting import amounts
from solver.terms.table import HARD


class Score(NamedTuple):
    """Ordered so that fewer broken hard rules always wins."""

    breaches: int
    cost: float


class Trace(NamedTuple):
    """Start, utility and idle time by [unit, station]."""

    start: Floats
    utility: Floats
    idle: Floats


@inlined
def work_on(start: float, time: float, limit: float, interval: float) -> tuple[float, float, float]:
    """One unit at one station: utility time, idle time and the next start."""
    finish = start + time
    done = min(finish, limit)
    return finish - done, max(0.0, interval - done), max(0.0, done - interval)


@kernel
def _walk(
    times: Floats, sequence: Ints, limit: Floats, last_limit: Floats, interval: float, cyclic: bool, out: Trace
) -> None:
    """Add each unit's figures to its row of `out`, or to the only row. `out.start[0]` holds the first starts."""
    stride = 1 if len(out.utility) > 1 else 0
    for position, model in enumerate(sequence):
        last = position == len(sequence) - 1
        border = last_limit if last else limit
        idle_counts = 1.0 if cyclic or not last else 0.0
        row = position * stride
        start, following = out.start[position % len(out.start)], out.start[(position + 1) % len(out.start)]
        time, utility, idle = times[model], out.utility[row], out.idle[row]
        for station in range(len(limit)):
            over, wait, following[station] = work_on(start[station], time[station], border[station], interval)
            utility[station] += over
            idle[station] += wait * idle_counts


def walk(
    times: Floats,
    sequence: Ints,
    start: Floats,
    limits: tuple[Floats, Floats],
    interval: float,
    cyclic: bool,
    rows: int,
) -> Trace:
    """With 1 row for the totals, or a row for each unit. `limits` are those of all but the last unit, and of that."""
    out = Trace(*(np.zeros((count, len(start))) for count in (rows + 1, rows, rows)))
    out.start[0] = start
    _walk(times, sequence, *limits, interval, cyclic, out)
    return out


def _evaluate(problem: Problem, sequence: Ints, rows: int) -> Trace:
    limits = problem.limit, problem.last_limit
    return walk(problem.times, sequence, problem.start, limits, problem.launch_interval, problem.cyclic, rows)


def trace(problem: Problem, sequence: Ints) -> Trace:
    start, utility, idle = _evaluate(problem, sequence, len(sequence))
    utility *= problem.operators
    idle *= problem.operators
    return Trace(start[:-1], utility, idle)


def station_totals(problem: Problem, sequence: Ints) -> tuple[Floats, Floats, Floats]:
    """Utility time, idle time and cost of each station."""
    _, (utility,), (idle,) = _evaluate(problem, sequence, 1)
    cost = problem.utility_cost * utility + problem.idle_cost * idle + problem.fixed_cost
    return utility * problem.operators, idle * problem.operators, cost


def rule_score(problem: Problem, sequence: Ints) -> Score:
    if not (problem.has_rules or len(problem.frozen)):
        return Score(0, 0.0)
    table = problem.with_length(len(sequence)).table
    amount = amounts(table, sequence)
    misplaced = sum(int(wrong.sum()) for wrong in problem.misplaced(sequence).values())
    return Score(int(amount @ table.shape[:, HARD]) + misplaced, float(amount @ table.price))


def score(problem: Problem, sequence: Ints) -> Score:
    breaches, rule_cost = rule_score(problem, sequence)
    return Score(breaches, float(station_totals(problem, sequence)[2].sum()) + rule_cost)
