"""Small, ordinary changes to a line or a job, each beside the same without the change."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.commits import FIRST_RELEASE, solver_at
from benchmarks.common import SEEDS, Library, as_utility_time, gap, table
from solver import Instance, Monitor, Options, Progress, Result, solve
from tests.support.service import Embedded

PLAIN = "orders-500"
SHORT_JOBS, LONG_JOB = (2, 5, 12, 30), 30

Case = tuple[str, float, str, float]  # What was found, and what it is held against.


def _solved(line: Instance, objective: str) -> list[Result]:
    return [solve(line, Options.model_validate({"objective": objective, "seed": seed})) for seed in SEEDS]


def _utility(results: list[Result], objective: str) -> float:
    if objective == "chance":
        return median(one.utility_time for one in results)
    return median(one.simulation.expected_utility_time for one in results if one.simulation)


def _dear_station(library: Library) -> Iterator[Case]:
    line, plain_line = library.load("dear-station-500"), library.load(PLAIN)
    for objective in ("chance", "expected"):
        results = _solved(plain_line, objective)
        for result in results:
            library.record_result(PLAIN, plain_line, result)
        plain = _utility(results, objective)
        for cost in (1e4, 1e9):
            stations = [*line.stations[:-1], line.stations[-1].model_copy(update={"utility_cost": cost})]
            found = _utility(_solved(line.model_copy(update={"stations": stations}), objective), objective)
            yield f"A station at a cost of {cost:,.0f}, `{objective}`", found, "The line without it", plain


def _windows(library: Library) -> Iterator[Case]:
    found = median(library.solve("windows-500", 10, seed=seed).utility_time for seed in SEEDS)
    yield "A window for each unit", found, "The plan that they were drawn around", library.best("windows-500")


def _held(library: Library, seed: int, moments: np.ndarray) -> np.ndarray:
    """The utility time of what a long job holds at each moment."""
    history: list[Progress] = []
    line = library.load(PLAIN)
    result = solve(line, Options(time_limit=LONG_JOB, seed=seed, simulation_runs=0), Monitor(history.append))
    library.record_result(PLAIN, line, result)
    costs = (min(point.cost for point in history if point.runtime <= moment) for moment in moments)
    return np.array([as_utility_time(line, result, cost) for cost in costs])


def _stopped(library: Library) -> Iterator[Case]:
    """Jobs of a few lengths stand for all, by interpolation on a logarithmic scale."""
    moments = np.geomspace(SHORT_JOBS[0], LONG_JOB, 60)
    held = np.median([_held(library, seed, moments) for seed in SEEDS], axis=0)
    ended = [median(library.solve(PLAIN, one, seed=seed).utility_time for seed in SEEDS) for one in SHORT_JOBS[:-1]]
    fresh = np.interp(np.log(moments), np.log(SHORT_JOBS), [*ended, held[-1]])
    worst = (held / fresh).argmax()
    name = f"A {LONG_JOB} s job, stopped at its worst moment ({moments[worst]:.1f} s)"
    yield name, held[worst], "A job given just that long", fresh[worst]
    line = library.load(PLAIN).model_dump(mode="json", exclude_unset=True)
    with solver_at(FIRST_RELEASE) as solve_then:
        runs = (solve_then(line, time_limit=LONG_JOB, seed=seed, simulation_runs=0) for seed in SEEDS)
        then = median(result["utility_time"] for result in runs)
    yield "The same job, left to finish", held[-1], "Release 1.0.0, which cools once", then


def _sharing(library: Library) -> Iterator[Case]:
    line = library.load(PLAIN).model_dump(mode="json", exclude_unset=True)

    def together(service: Any, *solvers: dict[str, int]) -> list[float]:
        ids = [service.submit({"instance": line, "solver": {"simulation_runs": 0, **solver}}) for solver in solvers]
        return [service.ended(job_id)["result"]["utility_time"] for job_id in ids]

    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Embedded(Path(folder))) as service:
        service.start()
        lone = median(together(service, {"seed": seed, "threads": 1})[0] for seed in SEEDS)
        pairs = [together(service, {"seed": seed}, {"seed": seed + len(SEEDS)}) for seed in SEEDS]
    worse = max(map(median, zip(*pairs, strict=True)))
    yield "The worse of two jobs at once on one worker", worse, "A lone job on one thread", lone


def cases(library: Library) -> str:
    found = (case for kind in (_dear_station, _windows, _stopped, _sharing) for case in kind(library))
    rows = ((name, f"{ours:,.1f}", other, f"{theirs:,.1f}", gap(ours, theirs)) for name, ours, other, theirs in found)
    return table(("Case", "Utility time", "Held against", "Its utility time", "Gap"), rows)
