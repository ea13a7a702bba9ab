"""Plant rules: their results, and what they cost a line that has none."""

import time
from collections.abc import Callable
from statistics import median
from types import FunctionType
from typing import Any
from unittest.mock import patch

import numba

from benchmarks.common import SEEDS, Library, table
from solver import Options, solve
from solver.auto import annealing, chain
from solver.jit import helper, inlined

UNSATISFIABLE = ("6-76", "10-93", "19-71", "21-90", "36-92")


def car_sequencing(library: Library) -> str:
    hard = [f"csplib-rules/{name}" for name in UNSATISFIABLE]
    if not (names := [name for name in library.names("csplib-rules/*") if name not in hard]):
        return ""
    runs = [[library.solve(name, 10, seed=seed) for seed in SEEDS] for name in names]
    met = sum(all(run.cost == 0 for run in one) for one in runs)
    slowest = max(run.runtime for one in runs for run in one)
    rows = [(f"The {len(names)} satisfiable ones", "0", f"0 on {met} with every seed; slowest run {slowest:.2f} s")]
    for name in hard:
        costs = (library.solve(name, 10, seed=seed).cost for seed in SEEDS)
        rows.append((f"`{name}`", f"{library.best(name, 'cost'):.0f}", ", ".join(f"{cost:.0f}" for cost in costs)))
    return table(("Instances", "Published violations", "`auto`, three seeds"), rows)


def production_days(library: Library) -> str:
    rows = []
    for name in library.names("renault-rules/*"):
        listed = library.best(name, "listed_order_cost")
        exact, ours = library.solve(name, 60, name="cpsat"), library.solve(name, 20)
        shown = (f"{one.cost:,.0f}" + ("" if one.feasible else ", breaks a hard rule") for one in (exact, ours))
        rows.append((f"`{name}`", f"{listed:,.0f}", *shown, f"{ours.cost / listed:.2f}"))
    return table(("Day", "Listed order", "`cpsat`, 60 s", "`auto`, 20 s", "`auto` ÷ listed"), rows)


def _recompiled(function: Any, **replacements: Any) -> Callable[..., Any]:
    return FunctionType(function.py_func.__code__, function.py_func.__globals__ | replacements)


def overhead(library: Library) -> str:
    """The annealer as shipped, against the same source compiled with every call into the rules cut out."""
    cuts: dict[str, Callable[..., Any]] = {
        "misplaced": lambda rules, line, first, stop: 0,
        "changeover_change": lambda rules, line, move: 0.0,
        "overruns_at_cuts": lambda rules, line, move: 0,
        "costs_at_cuts": lambda rules, line, move: (0, 0.0, 0),
    }
    stubs = {name: inlined(stub) for name, stub in cuts.items()}
    attempt = helper(_recompiled(annealing.attempt, **stubs))
    bare = numba.njit(nogil=True, _nrt=False, error_model="numpy")(
        _recompiled(annealing.anneal, attempt=attempt, **stubs)
    )
    options = Options(threads=1, max_iterations=10_000_000, time_limit=60, exact_memory_mb=1, simulation_runs=0)

    def seconds_in(kernel: Callable[..., None], name: str) -> float:
        spent = []

        def timed(*args: Any) -> None:
            began = time.perf_counter()
            kernel(*args)
            spent.append(time.perf_counter() - began)

        with patch.object(chain, "anneal", timed):
            solve(library.load(name), options)
        return sum(spent)

    seconds_in(bare, "cell-60")
    rows = []
    for name in ("cell-60", "shift-300", "day-1000"):
        pairs = [(seconds_in(annealing.anneal, name), seconds_in(bare, name)) for _ in range(15)]
        rates = (f"{10 / median(side):.1f} million" for side in zip(*pairs, strict=True))
        rows.append((f"`{name}`", *rates, f"{median(shipped / cut for shipped, cut in pairs):.2f}"))
    return table(("Instance", "Moves a second, as shipped", "With the rules cut out", "Time ratio"), rows)
