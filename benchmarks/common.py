"""Instances, known results and tables."""

import argparse
import json
import multiprocessing
import resource
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from solver import Instance, Options, Result, solve, warm_up

T = TypeVar("T")

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
# Proved optima of utility time, and published costs of lines of rules alone.
KNOWN: dict[str, float] = json.loads((HERE / "known.json").read_text())
SEEDS = (0, 1, 2)


def outside_folder(text: str) -> Path:
    """The value of `--outside`."""
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return Path(text)


def seed_count(text: str) -> int:
    """The value of `--seeds`."""
    if not text.isdecimal() or int(text) < 2:
        raise argparse.ArgumentTypeError(f"the noise needs a whole number of at least 2, not {text}")
    return int(text)


class NeedsOutside(Exception):
    """A table has third-party instances, and `--outside` is not given or lacks them."""


class Library:
    """The generated instances are here. Third-party ones are in subfolders that only `outside` has."""

    def __init__(self, outside: Path | None) -> None:
        self.outside = outside

    def names(self, pattern: str) -> list[str]:
        subfolder, slash, _ = pattern.rpartition("/")
        return [f"{subfolder}{slash}{path.stem}" for path in self._paths(pattern)]

    def read(self, name: str) -> dict[str, Any]:
        return dict(json.loads(self._paths(name)[0].read_bytes()))

    def load(self, name: str) -> Instance:
        return Instance.model_validate_json(self._paths(name)[0].read_bytes())

    def solve(self, name: str, seconds: float, /, **options: Any) -> Result:
        result = solve(self.load(name), Options(time_limit=seconds, simulation_runs=0, **options))
        print(f"{name} {options}: cost {result.cost:.2f} in {result.runtime:.2f} s", file=sys.stderr)
        return result

    def _paths(self, pattern: str) -> list[Path]:
        own = HERE / "instances"
        is_own = (own / pattern).parent.is_dir()
        folder = own if is_own else self.outside
        if folder and (paths := sorted(folder.glob(f"{pattern}.json"))):
            return paths
        if is_own:
            raise FileNotFoundError(f"{folder} has no {pattern}.json")
        raise NeedsOutside(f"it needs --outside, with {pattern}.json in that folder")


def as_utility_time(line: Instance, result: Result, cost: float | None = None) -> float:
    """With the cost of rules and lateness as the utility time that costs the same. For another `cost`, if given."""
    more = result.rule_cost + (0.0 if cost is None else cost - result.cost)
    return result.utility_time + more / (line.utility_cost + line.idle_cost)


def shown_cost(result: Result) -> str:
    return f"{result.cost:,.0f}" + ("" if result.feasible else " (breaks a hard rule)")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def gap(found: float, best: float) -> str:
    return f"{round(100 * (found - best) / best, 2) + 0.0:+.2f} %".replace("-", "−")


def fresh_processes(count: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), warm_up, max_tasks_per_child=1)


def with_peak_memory(function: Callable[..., T], *args: Any) -> tuple[T, float]:
    """Run it in a new process. Returns its value, and that whole process's peak in megabytes."""
    with fresh_processes(1) as pool:
        return pool.submit(_measured, function, *args).result()


def _measured(function: Callable[..., T], *args: Any) -> tuple[T, float]:
    value = function(*args)
    if (status := Path("/proc/self/status")).exists():  # On Linux, `ru_maxrss` starts from the parent's peak.
        return value, int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
