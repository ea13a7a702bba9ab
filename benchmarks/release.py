"""Lines without rules, against the first release: rules must cost them nothing."""

import subprocess
import sys
import tempfile
from statistics import median

from benchmarks.common import HERE, Library, table

RELEASE = "63b4168"
RUNS = 5
# Only public names, so that it runs on both.
_SCRIPT = """
import sys
from solver import Instance, Options, solve
for seed, path in enumerate(sys.stdin):
    options = Options(seed=seed, threads=1, time_limit=1, simulation_runs=0)
    result = solve(Instance.model_validate_json(open(path.strip()).read()), options)
    print(result.utility_time, flush=True)
"""


def plain_lines(_: Library) -> str:
    archive = subprocess.run(["git", "archive", RELEASE, "solver"], cwd=HERE.parent, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as released:
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=released, check=True)
        with _solver_in(released) as old, _solver_in(str(HERE.parent)) as new:
            rows = []
            for name in ("cell-60", "shift-300", "orders-500", "day-1000"):
                runs = [(_solve(old, name), _solve(new, name)) for _ in range(RUNS)]
                then, now = map(median, zip(*runs, strict=True))
                rows.append((f"`{name}`", f"{then:,.1f}", f"{now:,.1f}", f"{now / then:.3f}"))
    return table(("Instance", "Release 1.0.0", "Now", "Ratio"), rows)


def _solver_in(folder: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", _SCRIPT], cwd=folder, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )


def _solve(solver: subprocess.Popen[str], name: str) -> float:
    assert solver.stdin and solver.stdout
    print(HERE / "instances" / f"{name}.json", file=solver.stdin, flush=True)
    return float(solver.stdout.readline())
