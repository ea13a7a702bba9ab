"""`auto` for the expected cost: a quick plan for slightly padded times, then annealing over few days, then many."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain, Cooling
from solver.auto.annealing.feasibility import meet_hard_rules
from solver.auto.annealing.grid import build_grid
from solver.auto.annealing.scenarios import Scenarios
from solver.auto.annealing.threads import count_threads, work_together
from solver.auto.lanes import planned_lanes
from solver.line.evaluator import Score, score
from solver.running.run import Run


class Stage(NamedTuple):
    thinning: int  # It has this many times fewer days than the last stage.
    until: float  # share of the time limit
    hot: float
    cold: float


STAGES = (Stage(8, 0.4, 0.02, 1e-3), Stage(1, 1.0, 3e-3, 1e-4))
# In deviations above the mean.
PADDING = 0.5
# A day must be worth its price: this much search for each of its times, and the work of drawing it.
WORK_PER_TIME, WORK_PER_DAY = 6_000, 5_000_000
FEWEST_DAYS, MOST_DAYS = 8, 1024
# The first keeps a row's payments within 32 bits, the second the memory of all threads under 400 MB.
MOST_LANES, MOST_BYTES = 16_000, 400_000_000
REPORTS_PER_COOLING = 25
STREAM = 2**30


def minimise_expected_cost(run: Run) -> None:
    problem = run.problem
    if np.count_nonzero(problem.free_demand) < 2:
        run.prove(exactly=False)
        return
    padded = replace(problem, times=problem.mean + PADDING * problem.std_dev)
    grid, days = build_grid(padded, planned_lanes(padded)), _affordable_days(run)
    random = np.random.default_rng([run.options.seed, STREAM])
    drawn = [
        Scenarios.draw(problem, max(4, days // stage.thinning), random, lambda: run.done) for stage in STAGES if days
    ]
    stages = [(stage, scenarios) for stage, scenarios in zip(STAGES, drawn, strict=False) if scenarios]
    if run.done:
        return
    judge: Callable[[Ints], Score] = stages[-1][1].estimate if stages else partial(score, padded)
    run.offer(run.sequence, judge(run.sequence), regardless=True)

    def offer(sequence: Ints) -> None:
        run.offer(sequence, judge(sequence))

    def follow(chain: Chain, cooling: Cooling) -> None:
        """Judging is dear, so only some rounds are offered, and always the last."""
        reported, unreported = 0.0, None
        for progress, unreported in chain.cool(cooling):
            if progress > reported + 1 / REPORTS_PER_COOLING:
                offer(unreported)
                reported, unreported = progress, None
        if unreported is not None:
            offer(unreported)

    def search(chain: Chain, budget: Budget, number: int) -> None:
        chain.load(padded, grid, run.sequence)
        follow(chain, budget.opening())
        if run.score.breaches:
            meet_hard_rules(run, chain, budget, offer)
            chain.load(padded, grid, run.sequence)
        if not stages:
            for cooling in budget.rest(chain):
                follow(chain, cooling)
        for stage, scenarios in stages:
            if not run.done:
                chain.load(problem, scenarios.grid, scenarios.deal(run.sequence, chain.random))
            for cooling in budget.rest(chain, stage.until):
                follow(chain, replace(cooling, hot=stage.hot, cold=stage.cold))

    work_together(run, search)


def _affordable_days(run: Run) -> int:
    """0 where the line is so large for its time limit that the padded plan is the better use of it."""
    problem, threads = run.problem, count_threads(run)
    times = (problem.units + len(problem.demand)) * problem.stations
    by_time = run.options.time_limit * 1e9 / (times * WORK_PER_TIME / threads + WORK_PER_DAY)
    by_memory = MOST_BYTES / (times * (6 + 8 * threads))
    days = int(min(by_time, by_memory, MOST_LANES / problem.stations, MOST_DAYS))
    return days if days >= FEWEST_DAYS else 0
