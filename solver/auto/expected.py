"""`auto` for the expected cost: a quick plan for slightly padded times, then annealing over few days, then many."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.dear import tamed
from solver.auto.annealing.scenarios import Scenarios
from solver.auto.annealing.search import Search
from solver.auto.annealing.stages import plan_stages
from solver.auto.annealing.threads import count_threads, work_together
from solver.auto.bounds.means import bound_at_the_means
from solver.line.evaluator import Score, score
from solver.line.problem import Problem
from solver.running.run import Run


class Phase(NamedTuple):
    thinning: int  # It has this many times fewer days than the last phase.
    until: float  # share of the time that the dearer tiers leave
    hot: float
    cold: float


PHASES = (Phase(8, 0.4, 0.02, 1e-3), Phase(1, 1.0, 3e-3, 1e-4))
# In deviations above the mean.
PADDING = 0.5
# A day must be worth its price: this much search for each of its times, and the work of drawing it.
WORK_PER_TIME, WORK_PER_DAY = 6_000, 5_000_000
FEWEST_DAYS, MOST_DAYS = 8, 1024
# The first keeps a row's payments within 32 bits, the second the memory of all threads under 400 MB.
MOST_LANES, MOST_BYTES = 16_000, 400_000_000
REPORTS_PER_COOLING = 25
STREAM = 2**30
BOUNDS = 0.03  # share of the time
# There is no proof to end the search, so a small line ends when more time has ceased to help. It keeps many days.
SHORTEST_RUN, SECONDS_PER_TRIPLE, FEW_DAYS = 1.0, 2.5e-4, 256


def minimise_expected_cost(run: Run) -> None:
    problem = tamed(run.problem)
    if np.count_nonzero(problem.free_demand) < 2:
        run.prove(exactly=False)
        return
    padded = replace(problem, times=problem.mean + PADDING * problem.std_dev)
    stages, days = plan_stages(padded), _affordable_days(run, problem)
    enough = max(SHORTEST_RUN, SECONDS_PER_TRIPLE * int(problem.free_demand.sum()) ** 3 * max(1, problem.stations / 10))
    days = min(days, max(FEW_DAYS, int(days * enough / run.options.time_limit)))
    run.shorten(enough)
    random = np.random.default_rng([run.options.seed, STREAM])
    drawn = [
        Scenarios.draw(problem, max(4, days // phase.thinning), random, lambda: run.done) for phase in PHASES if days
    ]
    phases = [(phase, scenarios) for phase, scenarios in zip(PHASES, drawn, strict=False) if scenarios]
    if run.done:
        return
    judge: Callable[[Ints], Score] = phases[-1][1].estimate if phases else partial(score, padded)
    run.offer(run.sequence, judge(run.sequence), regardless=True)

    def offer(sequence: Ints) -> None:
        run.offer(sequence, judge(sequence))

    def work(chain: Chain, budget: Budget, number: int) -> None:
        search = Search(stages, chain, budget, offer, 1 / REPORTS_PER_COOLING)
        search.open(run.sequence)
        if number == 0:
            run.expected_bound = bound_at_the_means(run, budget.aside(BOUNDS))
            chain.work += budget.aside(BOUNDS)
        sequence = search.settle_dearer_tiers(run.sequence)
        if not phases:
            search.finish(sequence, budget.rest(chain))
        ends = [budget.after(chain, phase.until) for phase, _ in phases]
        for (phase, scenarios), until in zip(phases, ends, strict=True):
            if not run.done:
                chain.load(stages[-1], scenarios.grid, scenarios.deal(run.sequence, chain.random))
            search.follow(replace(cooling, hot=phase.hot, cold=phase.cold) for cooling in budget.rest(chain, until))

    work_together(run, work)


def _affordable_days(run: Run, problem: Problem) -> int:
    """0 where the line is so large for its time limit that the padded plan is the better use of it."""
    threads = count_threads(run)
    times = (problem.units + len(problem.demand)) * problem.stations
    by_time = run.options.time_limit * 1e9 / (times * WORK_PER_TIME / threads + WORK_PER_DAY)
    by_memory = MOST_BYTES / (times * (6 + 8 * threads))
    days = int(min(by_time, by_memory, MOST_LANES / problem.stations, MOST_DAYS))
    return days if days >= FEWEST_DAYS else 0
