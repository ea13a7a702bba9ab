"""Lines without rules, against the first release: rules must cost them nothing."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import median
from typing import Any

from benchmarks.common import HERE, Library, table

RELEASE = "63b4168"
RUNS = 5
# Only public names, so that it runs on both.
_SCRIPT = """
import json, sys
from solver import Instance, Options, solve
for path, options in map(json.loads, sys.stdin):
    result = solve(Instance.model_validate_json(open(path).read()), Options(simulation_runs=0, **options))
    print(result.utility_time, flush=True)
"""


@contextmanager
def _solver_in(folder: str) -> Iterator[Callable[..., float]]:
    """From an instance's name and options to the utility time."""

    def solve(name: str, **options: Any) -> float:
        assert solver.stdin and solver.stdout
        print(json.dumps([str(HERE / "instances" / f"{name}.json"), options]), file=solver.stdin, flush=True)
        return float(solver.stdout.readline())

    command = [sys.executable, "-c", _SCRIPT]
    with subprocess.Popen(command, cwd=folder, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as solver:
        yield solve


@contextmanager
def released_solver() -> Iterator[Callable[..., float]]:
    archive = subprocess.run(["git", "archive", RELEASE, "solver"], cwd=HERE.parent, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        with _solver_in(folder) as solve:
            yield solve


def plain_lines(_: Library) -> str:
    rows = []
    with released_solver() as old, _solver_in(str(HERE.parent)) as new:
        for name in ("cell-60", "shift-300", "orders-500", "day-1000"):
            runs = [[one(name, seed=seed, threads=1, time_limit=1) for one in (old, new)] for seed in range(RUNS)]
            then, now = map(median, zip(*runs, strict=True))
            rows.append((f"`{name}`", f"{then:,.1f}", f"{now:,.1f}", f"{now / then:.3f}"))
    return table(("Instance", "Release 1.0.0", "Now", "Ratio"), rows)
