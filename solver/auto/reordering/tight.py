"""An order for units that hard rules leave hardly any room, from the annealer of one length.

Leaving units out one step at a time does not find the few sequences that hold nearly all of them.
"""

import time
from dataclasses import replace

import numpy as np

import solver
from solver.arrays import Ints
from solver.auto.annealing.choice import choose_parameters
from solver.auto.chance import minimise_planned_cost
from solver.line.construction import arrange
from solver.line.problem import Problem
from solver.request.options import Options
from solver.rules.placement import can_be_placed
from solver.running.monitor import Monitor
from solver.running.run import Run
from solver.terms.table import in_order

# The search takes a second for this many units, and grows with their cube, within these limits.
UNITS_IN_A_SECOND, LEAST_SECONDS, MOST_SECONDS = 180, 0.05, 10.0


def with_fewest_breaches(problem: Problem, units: Ints, effort: float) -> Ints:
    """These free units of a line that makes no gaps, reordered. They must fit their `earliest` in some order.

    It ends as soon as they meet every hard rule. Their due dates are held to, if all can be. `effort` is a share of the
    usual time.
    """
    own = problem.for_rules
    own = replace(own, demand=np.bincount(np.append(problem.frozen, units), minlength=len(own.demand)).astype(np.int32))
    can_be_on_time = (own.due >= len(problem.frozen)) & (own.origin == np.arange(len(own.due)))
    on_time = replace(own, latest=np.where(can_be_on_time, np.minimum(own.latest, own.due), own.latest))
    own = on_time if can_be_placed(on_time) else own
    if not can_be_placed(own):
        return units
    terms = in_order(term for rule in problem.instance.rules for term in rule.terms(own) if term.price is None)
    problem = replace(problem, demand=own.demand, for_rules=own, terms=terms)
    seconds = effort * min(max(LEAST_SECONDS, (len(units) / UNITS_IN_A_SECOND) ** 3), MOST_SECONDS)
    first, options = (
        arrange(problem, units, np.arange(len(units), dtype=np.float64)),
        Options(time_limit=seconds, threads=1),
    )
    solver.warm_up()
    run = Run(problem, options, Monitor(), time.perf_counter(), first)
    minimise_planned_cost(run, choose_parameters(problem, "chance"))
    return run.sequence[len(problem.frozen) :]
