"""The cost of a sequence when every processing time is drawn at random."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints
from solver.evaluator import rule_score, work_on
from solver.jit import allocating_kernel
from solver.problem import Problem
from solver.schema.result import SimulatedStation, Simulation

MOST_RUNS, FEWEST_RUNS = 2_000, 8
DEFAULT_DRAWS = 25_000_000
DRAWS_BETWEEN_CHECKS = 5_000_000
# The searches seed their generators with smaller numbers in this place, so they never see these draws.
STREAM = 2**31
UTILITY, IDLE, OVERLOADS = range(3)


def default_runs(problem: Problem) -> int:
    return int(np.clip(DEFAULT_DRAWS // _draws(problem), FEWEST_RUNS, MOST_RUNS))


def _draws(problem: Problem) -> int:
    return (len(problem.previous) + problem.units) * problem.stations


def simulate(
    problem: Problem, sequence: Ints, baseline: Ints, runs: int, seed: int, stopped: Callable[[], bool]
) -> Simulation:
    """Both sequences meet the same standard draw at each position and station. A stop ends it after fewer runs."""
    random = np.random.default_rng([seed, STREAM])
    lines = np.stack([np.concatenate((problem.previous, one)) for one in (sequence, baseline)])
    station = np.stack((problem.limit, problem.last_limit, problem.utility_cost, problem.idle_cost))
    costs, totals = np.zeros((runs, 2)), np.zeros((3, problem.stations))
    chunk, done = max(2, DRAWS_BETWEEN_CHECKS // _draws(problem)), 0
    while done < runs and not (done and stopped()):
        shape = (len(problem.previous), problem.launch_interval, problem.cyclic)
        _simulate(random, problem.mean, problem.std_dev, station, lines, *shape, costs[done : done + chunk], totals)
        done = min(runs, done + chunk)
    costs = costs[:done] + problem.fixed_cost.sum() + [rule_score(problem, one).cost for one in (sequence, baseline)]
    cost, saving = costs[:, 0], costs[:, 1] - costs[:, 0]
    utility, idle, overloads = totals / done
    return Simulation(
        runs=done,
        expected_cost=cost.mean(),
        standard_error=cost.std(ddof=1) / np.sqrt(done),
        cost_p50=np.quantile(cost, 0.5),
        cost_p95=np.quantile(cost, 0.95),
        expected_utility_time=utility.sum(),
        expected_idle_time=idle.sum(),
        baseline_expected_cost=costs[:, 1].mean(),
        expected_saving=saving.mean(),
        saving_standard_error=saving.std(ddof=1) / np.sqrt(done),
        stations=[
            SimulatedStation(
                name=one.name,
                expected_utility_time=utility[index],
                expected_idle_time=idle[index],
                overload_probability=overloads[index] / problem.units,
            )
            for index, one in enumerate(problem.instance.stations)
        ],
    )


@allocating_kernel
def _simulate(
    random: np.random.Generator,
    mean: Floats,
    std_dev: Floats,
    station: Floats,
    lines: Ints,
    previous: int,
    interval: float,
    cyclic: bool,
    costs: Floats,
    totals: Floats,
) -> None:
    """One run for each row of `costs`. The first line's station figures are added to `totals`."""
    stations, length = mean.shape[1], lines.shape[1]
    noise, start = np.empty(stations), np.empty((2, stations))
    utility, idle, overloads = np.empty((2, stations)), np.empty((2, stations)), np.empty((2, stations))
    for run in range(len(costs)):
        start[:], utility[:], idle[:], overloads[:] = 0.0, 0.0, 0.0, 0.0
        for position in range(length):
            for at in range(stations):
                noise[at] = random.standard_normal()
            last = position == length - 1
            border = 1 if last else 0
            counts = 1.0 if position >= previous else 0.0
            idle_counts = counts if cyclic or not last else 0.0
            for line in range(2):
                model = lines[line, position]
                for at in range(stations):
                    time = max(0.0, mean[model, at] + std_dev[model, at] * noise[at])
                    over, wait, start[line, at] = work_on(start[line, at], time, station[border, at], interval)
                    utility[line, at] += counts * over
                    idle[line, at] += idle_counts * wait
                    # Fixed times that exactly fill a station can leave a rounding error, which is no overload.
                    overloads[line, at] += counts * (over > 1e-12 * interval)
        for at in range(stations):
            totals[UTILITY, at] += utility[0, at]
            totals[IDLE, at] += idle[0, at]
            totals[OVERLOADS, at] += overloads[0, at]
            for line in range(2):
                costs[run, line] += station[2, at] * utility[line, at] + station[3, at] * idle[line, at]
