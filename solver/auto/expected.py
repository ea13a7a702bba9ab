"""`auto` for the expected cost: a quick plan for slightly padded times, then annealing over random days."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.budget import SECOND, Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.dear import with_moderate_prices
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.scenarios import Scenarios
from solver.auto.annealing.search import Search
from solver.auto.annealing.stages import plan_stages
from solver.auto.annealing.threads import count_threads, work_together
from solver.auto.bounds.means import bound_at_the_means
from solver.line.evaluator import Score, score
from solver.line.problem import Problem
from solver.running.run import Run

WORK_PER_DAY = 5_000_000  # to draw it
FEWEST_DAYS, MOST_DAYS = 8, 1024
# The first keeps a row's payments within 32 bits, the second the memory of all threads under 400 MB.
MOST_GAUGES, MOST_BYTES = 16_000, 400_000_000
REPORTS_PER_COOLING = 25
STREAM = 2**30
# There is no proof to end the search, so a small line ends when more time has ceased to help. It keeps many days.
SHORTEST_RUN, SECONDS_PER_TRIPLE, FEW_DAYS = 1.0, 2.5e-4, 256


def minimise_expected_cost(run: Run, parameters: Parameters) -> None:
    """Offers the run sequences, ranked by their mean cost over random days, until it is done."""
    problem = with_moderate_prices(run.problem, parameters.dear_station)
    if np.count_nonzero(problem.free_demand) < 2:
        run.prove(exactly=False)
        return
    padded = replace(problem, times=problem.mean + parameters.padding * problem.std_dev)
    stages, days = plan_stages(padded, parameters), _affordable_days(run, problem, parameters)
    enough = max(SHORTEST_RUN, SECONDS_PER_TRIPLE * int(problem.free_demand.sum()) ** 3 * max(1, problem.stations / 10))
    days = min(days, max(FEW_DAYS, int(days * enough / run.options.time_limit)))
    run.shorten(enough)
    random = np.random.default_rng([run.options.seed, STREAM])
    scenarios = Scenarios.draw(problem, days, random, lambda: run.done) if days else None
    if run.done:
        return
    judge: Callable[[Ints], Score] = scenarios.estimate if scenarios else partial(score, padded)
    run.offer(run.sequence, judge(run.sequence), regardless=True)

    def offer(sequence: Ints) -> None:
        run.offer(sequence, judge(sequence))

    def work(chain: Chain, budget: Budget, number: int) -> None:
        """One chain's whole search."""
        search = Search(run, stages, parameters, chain, budget, offer, 1 / REPORTS_PER_COOLING)
        search.open(run.sequence)
        if number == 0:
            run.expected_bound = bound_at_the_means(run, budget.aside(parameters.bound_share))
            budget.work.used += budget.aside(parameters.bound_share)
        sequence = search.settle_dearer_tiers(run.sequence)
        if not scenarios:
            search.finish(sequence, budget.equal_coolings())
        elif not run.done:
            cooler = replace(parameters, station_temperature=parameters.expected_temperature)
            chain.load(stages[-1], scenarios.grid, scenarios.deal(run.sequence, chain.random), cooler)
            search.follow(budget.equal_coolings())

    work_together(run, parameters, work)


def _affordable_days(run: Run, problem: Problem, parameters: Parameters) -> int:
    """0 where the line is so large for its time limit that the padded plan is the better use of it."""
    threads = count_threads(run)
    times = (problem.units + len(problem.demand)) * problem.stations
    by_time = run.options.time_limit * SECOND / (times * parameters.work_per_time / threads + WORK_PER_DAY)
    by_memory = MOST_BYTES / (times * (6 + 8 * threads))
    days = int(min(by_time, by_memory, MOST_GAUGES / problem.stations, MOST_DAYS))
    return days if days >= FEWEST_DAYS else 0
