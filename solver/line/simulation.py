"""The cost of a sequence when every processing time is drawn at random."""

import math
from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, Ints, padded
from solver.compiling.jit import allocating_kernel, inlined
from solver.compiling.simd import DOUBLES, load, maximum, minimum, spread, store
from solver.line.evaluator import rule_score
from solver.line.problem import Problem
from solver.line.times import log_deviation
from solver.schema.result import SimulatedStation, Simulation

MOST_RUNS, FEWEST_RUNS = 2_000, 8
DEFAULT_DRAWS = 20_000_000
DRAWS_BETWEEN_CHECKS = 5_000_000
# The searches seed their generators with smaller numbers in this place, so they never see these draws.
STREAM = 2**31
UTILITY, IDLE, OVERLOADS, START = range(4)
ENDED = -1  # in a line of units: what follows its last


def default_runs(problem: Problem) -> int:
    return int(np.clip(DEFAULT_DRAWS // max(1, _draws(problem)), FEWEST_RUNS, MOST_RUNS))


def _draws(problem: Problem) -> int:
    return (len(problem.previous) + problem.units) * problem.stations


def simulate(
    problem: Problem, sequence: Ints, baseline: Ints, runs: int, seed: int, stopped: Callable[[], bool]
) -> Simulation:
    """Both sequences meet the same standard draw at each position and station. A stop ends it after fewer runs."""
    random = np.random.Generator(np.random.SFC64([seed, STREAM]))
    lines = np.full((2, len(problem.previous) + max(len(sequence), len(baseline)) + 1), ENDED, np.int32)
    for line, one in zip(lines, (sequence, baseline), strict=True):
        line[: len(problem.previous) + len(one)] = np.concatenate((problem.previous, one))
    station = np.stack((problem.limit, problem.last_limit, problem.utility_cost, problem.idle_cost))
    mean, std_dev, station = (padded(table, DOUBLES) for table in (problem.mean, problem.std_dev, station))
    times = (mean, std_dev, np.zeros((0, 0)))
    if problem.instance.distribution == "lognormal":
        times = (np.zeros_like(mean), mean, log_deviation(mean, std_dev))
    costs, totals = np.zeros((runs, 2)), np.zeros((START, mean.shape[1]))
    chunk, done = max(2, DRAWS_BETWEEN_CHECKS // _draws(problem)), 0
    while done < runs and not (done and stopped()):
        shape = (len(problem.previous), problem.launch_interval, problem.cyclic)
        _simulate(random, *times, station, lines, *shape, costs[done : done + chunk], totals)
        done = min(runs, done + chunk)
    costs = costs[:done] + problem.fixed_cost.sum() + [rule_score(problem, one).cost for one in (sequence, baseline)]
    cost, saving = costs[:, 0], costs[:, 1] - costs[:, 0]
    utility, idle, overloads = totals[:, : problem.stations] / done
    utility, idle = utility * problem.operators, idle * problem.operators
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
                overload_probability=overloads[index] / problem.for_rules.gapless.count,
            )
            for index, one in enumerate(problem.instance.stations)
        ],
    )


@allocating_kernel
def _simulate(
    random: np.random.Generator,
    mean: Floats,
    std_dev: Floats,
    skew: Floats,
    station: Floats,
    lines: Ints,
    previous: int,
    interval: float,
    cyclic: bool,
    costs: Floats,
    totals: Floats,
) -> None:
    """One run for each row of `costs`. The first line's station figures are added to `totals`.

    A time is `mean` + `std_dev` × noise. The noise is standard normal or, if `skew` has rows, lognormal with mean 1.
    """
    stations, length = mean.shape[1], lines.shape[1] - 1
    scores, noise, sums = np.empty(stations), np.empty((1, stations)), np.empty((2, 4, stations))
    for run in range(len(costs)):
        sums[:] = 0.0
        for position in range(length):
            for at in range(stations):
                noise[0, at] = scores[at] = random.standard_normal()
            counts = 1.0 if position >= previous else 0.0
            for line in range(2):
                model, last = lines[line, position], lines[line, position + 1] == ENDED
                if model == ENDED:
                    continue
                weights = (counts, counts if cyclic or not last else 0.0)
                for at in range(stations if len(skew) else 0):
                    noise[0, at] = math.exp(skew[model, at] * (scores[at] - skew[model, at] / 2))
                _work(mean, std_dev, model, noise, station, int(last), interval, weights, sums[line])
        for at in range(stations):
            for figure in range(START):
                totals[figure, at] += sums[0, figure, at]
            for line in range(2):
                costs[run, line] += station[2, at] * sums[line, UTILITY, at] + station[3, at] * sums[line, IDLE, at]


@inlined
def _work(
    mean: Floats,
    std_dev: Floats,
    model: int,
    noise: Floats,
    station: Floats,
    border: int,
    interval: float,
    weights: tuple[float, float],
    sums: Floats,
) -> None:
    """`evaluator.work_on` for a vector of stations at a time."""
    zero, takt, counts, idle_counts = spread(0.0), spread(interval), spread(weights[0]), spread(weights[1])
    # Fixed times that exactly fill a station can leave a rounding error, which is no overload.
    dust, steep = spread(1e-12 * interval), spread(1e200)
    for at in range(0, mean.shape[1], DOUBLES):
        time = maximum(load(mean, model, at) + load(std_dev, model, at) * load(noise, 0, at), zero)
        finish = load(sums, START, at) + time
        done = minimum(finish, load(station, border, at))
        overloaded = minimum(maximum(finish - done - dust, zero) * steep, counts)
        store(sums, UTILITY, at, load(sums, UTILITY, at) + counts * (finish - done))
        store(sums, IDLE, at, load(sums, IDLE, at) + idle_counts * maximum(takt - done, zero))
        store(sums, OVERLOADS, at, load(sums, OVERLOADS, at) + overloaded)
        store(sums, START, at, maximum(done - takt, zero))
