"""Reorder the units with their gaps, try for a proof, and then anneal the best sequence as one of a fixed length.

The first search sees what a changeover or a wait does to all that follows. The second is many times quicker.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from solver.arrays import Ints
from solver.auto.annealing.budget import SECOND, Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.threads import work_together
from solver.auto.gaps.lengths import least_cost, prove_by_length
from solver.auto.gaps.pool import PooledRun
from solver.auto.reordering.chain import Reordering
from solver.line.evaluator import score
from solver.rules.room import fewest_positions
from solver.running.run import Run


def search_with_gaps(run: Run, parameters: Parameters, at_one_length: Callable[[Run], None]) -> None:
    """Offers the run sequences of any length until it is done."""
    problem, options = run.problem, run.options
    if run.is_uncertain:
        shortest = fewest_positions(problem.instance.rules, problem.for_rules).positions
        run.expected_bound = least_cost(problem, shortest, problem.mean + problem.std_dev)
        problem = replace(problem, times=problem.mean + parameters.padding * problem.std_dev)
        run.offer(run.sequence, score(problem, run.sequence), regardless=True)
    if not problem.free_demand.any():
        run.prove(exactly=not run.is_uncertain)
        return
    share = parameters.reordering_share if problem.needs or run.score.breaches else 0.0

    def offer(sequence: Ints) -> None:
        run.offer(sequence, score(problem, sequence) if run.is_uncertain else None)

    def work(chain: Chain, budget: Budget, number: int) -> None:
        reordering = Reordering(run, problem, budget, number, parameters, chain.random)
        for cooling in budget.one_cooling(budget.opening_work):
            for sequence in reordering.cool(run.sequence, cooling):
                offer(sequence)
        if number == 0 and not run.is_uncertain:
            budget.work.used += prove_by_length(run, budget.aside(parameters.lengths_share))
        for cooling in budget.growing_coolings(parameters.first_reordering * SECOND, share):
            for sequence in reordering.cool(run.sequence, cooling):
                offer(sequence)

    work_together(run, replace(parameters, shortest_stretch=problem.for_rules.room + 1), work)
    if not run.done:
        left = 1 - max(share, run.gone)
        moves = options.max_iterations and math.ceil(options.max_iterations * (1 - share))
        rest = options.model_copy(update={"time_limit": options.time_limit * left, "max_iterations": moves})
        at_one_length(PooledRun(run, rest, parameters))
