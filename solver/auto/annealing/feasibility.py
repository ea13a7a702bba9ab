"""The search for any sequence that meets the hard rules."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.grid import build_grid
from solver.auto.lanes import planned_lanes
from solver.rules.table import HARD
from solver.running.run import Run

SHARE = 0.9


def meet_hard_rules(run: Run, chain: Chain, budget: Budget, offer: Callable[[Ints], None]) -> None:
    """Anneal the number of breaches alone.

    The main search never adds a breach, so it can be stuck one short. Without the costs, breaches are free to move.
    """
    problem, rules = run.problem, run.problem.rules
    free = np.zeros(problem.stations)
    rules = rules._replace(penalty=1.0 * (rules.penalty == HARD), change_cost=0 * rules.change_cost)
    bare = replace(problem, utility_cost=free, idle_cost=free, rules=rules)
    grid = build_grid(bare, planned_lanes(bare))
    chain.load(bare, grid, run.sequence, breach_cost=grid.scale)
    # Each cooling is longer than the last, because most lines need only a short one.
    for cooling in budget.rest(chain, SHARE, growing=True):
        for _, sequence in chain.cool(cooling):
            offer(sequence)
            if not run.score.breaches:
                return
