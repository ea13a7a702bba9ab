"""Plant rules: their results, and what they cost a line that has none."""

import time
from statistics import median
from unittest.mock import patch

from benchmarks.common import SEEDS, Library, table
from solver import Instance, Options, solve, warm_up
from solver.auto.annealing import chain
from solver.auto.annealing.loop import Plan, Walk, anneal
from solver.auto.annealing.track import Grid
from solver.line.problem import Problem
from solver.rules.table import RuleTable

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


def overhead(library: Library) -> str:
    """A line without rules runs an annealer compiled without them. The peer is the general one, on the same moves."""
    options = Options(threads=1, max_iterations=10_000_000, time_limit=60, exact_memory_mb=1, simulation_runs=0)

    def seconds_annealing(instance: Instance, rules: RuleTable | None) -> float:
        spent = []

        def timed(grid: Grid, given: RuleTable | None, walk: Walk, plan: Plan) -> None:
            assert given is None
            began = time.perf_counter()
            anneal(grid, rules, walk, plan)
            spent.append(time.perf_counter() - began)

        with patch.object(chain, "anneal", timed):
            solve(instance, options)
        return sum(spent)

    warm_up()
    rows = []
    for name in ("cell-60", "shift-300", "day-1000"):
        instance = library.load(name)
        empty = Problem.from_instance(instance).rules
        pairs = [(seconds_annealing(instance, None), seconds_annealing(instance, empty)) for _ in range(11)]
        rates = (f"{10 / median(side):.1f} million" for side in zip(*pairs, strict=True))
        rows.append((f"`{name}`", *rates, f"{median(plain / general for plain, general in pairs):.2f}"))
    return table(("Instance", "Moves a second", "The same in the annealer for rules", "Time ratio"), rows)
