"""What would save utility work, for a sequence as it stands."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.evaluator import Trace, walk
from solver.line.problem import Problem, last_limit_of
from solver.schema.advice import Advice, IntervalAdvice, StationAdvice, UtilityWorkers

LONGER, FASTER = 1.1, 0.95
INTERVALS = (0.95, 0.98, 1.0, 1.02, 1.05)
DRAWS, DRAWS_AT_ONCE = 6_000_000, 200_000
FEWEST_DAYS, MOST_DAYS = 8, 4_000
STREAM = 2**31 + 1
# Shorter utility work than this share of the interval is rounding, and needs no helper.
DUST = 1e-9


class Days(NamedTuple):
    """Stations do not affect each other, so several days are one line with each station once for each day."""

    problem: Problem
    times: Floats  # by [unit, day × station], the previous units first

    @property
    def limit(self) -> Floats:
        return np.tile(self.problem.limit, self.times.shape[1] // self.problem.stations)

    def run(self, *, length: float = 1, interval: float = 1, by_unit: bool = False) -> Trace:
        problem, limit = self.problem, length * self.limit
        takt, previous = interval * problem.launch_interval, len(problem.previous)
        units, start = np.arange(len(self.times), dtype=np.int32), np.zeros_like(limit)
        if previous:
            start = walk(self.times, units[:previous], start, (limit, limit), takt, False, 1).start[previous % 2]
        limits = limit, last_limit_of(problem.instance.horizon, limit, takt)
        return walk(self.times, units[previous:], start, limits, takt, problem.cyclic, problem.units if by_unit else 1)

    def by_station(self, figures: Floats) -> Floats:
        """Summed over the units, the days and the operators."""
        return figures.reshape(-1, self.problem.stations).sum(axis=0) * self.problem.operators


def advise(problem: Problem, sequence: Ints, seed: int) -> Advice:
    if not problem.stations:
        return Advice(days=0, stations=[], launch_intervals=[], utility_workers=UtilityWorkers(median=0, p95=0))
    units, random = np.concatenate((problem.previous, sequence)), np.random.default_rng([seed, STREAM])
    cells = len(units) * problem.stations
    count = int(np.clip(DRAWS // cells, FEWEST_DAYS, MOST_DAYS)) if problem.has_spread else 1
    by_station, by_interval, helpers = np.zeros((4, problem.stations)), np.zeros((len(INTERVALS), 2)), list[int]()
    for done in range(0, count, at_once := max(1, DRAWS_AT_ONCE // cells)):
        scores = random.standard_normal((min(at_once, count - done), len(units), problem.stations))
        days = Days(problem, np.hstack(tuple(problem.times_at(units, scores))))
        start, utility, _ = days.run(by_unit=True)
        changed = days.run(length=LONGER), days._replace(times=FASTER * days.times).run()
        figures = utility, _unavoidable(days, start[0]), *(trace.utility for trace in changed)
        by_station += [days.by_station(one) for one in figures]
        by_interval += [[days.by_station(one).sum() for one in days.run(interval=share)[1:]] for share in INTERVALS]
        helpers += [_most_helpers(problem, day) for day in np.hsplit(utility, len(scores))]
    median, p95 = np.quantile(helpers, (0.5, 0.95), method="inverted_cdf").tolist()
    return Advice(
        days=count * problem.has_spread,
        stations=_stations(problem, by_station / count),
        launch_intervals=[
            IntervalAdvice(
                launch_interval=float(f"{share * problem.launch_interval:.14g}"), utility_time=over, idle_time=idle
            )
            for share, (over, idle) in zip(INTERVALS, by_interval / count, strict=True)
        ],
        utility_workers=UtilityWorkers(median=median, p95=p95),
    )


def _stations(problem: Problem, figures: Floats) -> list[StationAdvice]:
    stations = [
        StationAdvice(
            name=station.name,
            utility_time=utility,
            cost=price * utility,
            unavoidable_utility_time=min(unavoidable, utility),
            saved_if_longer=utility - if_longer,
            saved_if_faster=utility - if_faster,
        )
        for station, price, (utility, unavoidable, if_longer, if_faster) in zip(
            problem.instance.stations, problem.utility_cost / problem.operators, figures.T, strict=True
        )
    ]
    return sorted(stations, key=lambda station: (-station.cost, -station.utility_time))


def _unavoidable(days: Days, start: Floats) -> Floats:
    """The work that fits from no start, or else all that the time cannot hold, less waits that no order fills."""
    problem, limit, takt = days.problem, days.limit, days.problem.launch_interval
    times, last_limit = days.times[len(problem.previous) :], last_limit_of(problem.instance.horizon, limit, takt)
    too_long = np.maximum(0.0, times - limit)
    waits = np.maximum(0.0, takt - np.minimum(limit, times + np.maximum(0.0, limit - takt)))
    # The last unit has no wait after it, and under `paper` may have more time than the others.
    never_fits = too_long.sum(axis=0) - too_long.max(axis=0) * (last_limit > limit)
    if problem.is_elastic:  # Another sequence may have more gaps, and so more time.
        return never_fits
    taken = start + times.sum(axis=0) + waits.sum(axis=0) - waits.max(axis=0)
    return np.maximum(never_fits, taken - (problem.units - 1) * takt - last_limit)


def _most_helpers(problem: Problem, utility: Floats) -> int:
    """A unit enters a station as it leaves the one before, and its utility work ends as it leaves.

    It takes as many helpers as the station has operators.
    """
    dust = DUST * problem.launch_interval
    places = np.array(np.nonzero(utility > 2 * dust))
    position, station = np.repeat(places, problem.operators[places[1]].astype(np.intp), axis=1)
    ends = position * problem.launch_interval + np.cumsum(problem.limit)[station]
    begins = np.sort(ends - utility[position, station] + dust)
    at_work = np.arange(1, len(begins) + 1) - np.searchsorted(np.sort(ends), begins, side="right")
    return int(at_work.max(initial=0))
