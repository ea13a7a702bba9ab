"""Every solver side by side, and the plot of cost against time."""

import time
from statistics import median

from benchmarks.common import DOCS, SEEDS, Library, fresh_processes, shown_cost, table
from benchmarks.rivals.mip import solve_mip
from benchmarks.rivals.timefold import solve_timefold
from solver import Instance, Monitor, Options, Progress, Result, solve
from solver.line.construction import even_spread
from solver.line.evaluator import station_totals
from solver.line.problem import Problem

SAMPLE = ("cell-60", "shift-300", "orders-500", "day-1000")
PLOTTED = ("cell-60", "day-1000")
SECONDS = 30
# SCIP already fails to improve its hint on a fifth of this.
MOST_MIP_TERMS = 1_000_000
STYLES = {"auto": ("#0072b2", "-"), "cpsat": ("#d55e00", "--"), "ihs": ("#009e73", "-.")}

Traced = tuple[Result, list[Progress]]


def _traced(instance: Instance, name: str, seconds: float, iterations: int | None = None) -> Traced:
    history: list[Progress] = []
    options = Options.model_validate(
        {"name": name, "time_limit": seconds, "max_iterations": iterations, "simulation_runs": 0}
    )
    return solve(instance, options, Monitor(history.append)), history


def _harmony_for_the_same_time(instance: Instance) -> Traced:
    """With as many improvisations as fit, so that its pitch rate and bandwidth run their whole course."""
    began = time.perf_counter()
    _traced(instance, "ihs", SECONDS, 3_000)
    return _traced(instance, "ihs", SECONDS, int(3_000 * SECONDS / (time.perf_counter() - began)))


def side_by_side(library: Library) -> str:
    from benchmarks.rivals.didp import solve_didp

    rows, curves = [], {}
    for name in SAMPLE:
        instance = library.load(name)
        problem = Problem.from_instance(instance)
        with fresh_processes(2) as pool:  # Each of these two uses one core.
            harmony = pool.submit(_harmony_for_the_same_time, instance)
            fits = problem.units * problem.times.size <= MOST_MIP_TERMS
            mip = pool.submit(solve_mip, instance, SECONDS) if fits else None
        runs = {"ihs": harmony.result(), "cpsat": _traced(instance, "cpsat", SECONDS)}
        even = float(station_totals(problem, even_spread(problem))[0].sum())
        beam = solve_didp(instance, SECONDS)
        peers = [even, *(result.utility_time for result, _ in runs.values()), mip.result() if mip else None, beam]
        ours = median(library.solve(name, 1, seed=seed).utility_time for seed in SEEDS)
        shown = ("not run" if one is None else f"{one:,.1f}" for one in (*peers, ours))
        rows.append((f"`{name}`", *shown, f"{ours / beam:.2f}"))
        if name in PLOTTED:
            runs["auto"] = _traced(instance, "auto", SECONDS)
            curves[name] = ({solver: history for solver, (_, history) in runs.items()}, runs["auto"][0].baseline_cost)
    _plot(curves)
    return table(("Instance", "Even spread", "`ihs`", "`cpsat`", "SCIP", "DIDP", "`auto`, 1 s", "`auto` ÷ DIDP"), rows)


def timefold(library: Library) -> str:
    rows = []
    for name in library.names("renault-rules/*"):
        theirs = solve_timefold(library.load(name), SECONDS)
        quick, ours = (library.solve(name, seconds) for seconds in (1, 10))
        rows.append((f"`{name}`", *map(shown_cost, (theirs, quick, ours)), f"{ours.cost / theirs.cost:.2f}"))
    return table(("Day", f"Timefold, {SECONDS} s", "`auto`, 1 s", "`auto`, 10 s", "`auto` at 10 s ÷ Timefold"), rows)


def _plot(curves: dict[str, tuple[dict[str, list[Progress]], float]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((10, 3.8), layout="constrained")
    for axes, (name, (histories, baseline)) in zip(figure.subplots(1, len(curves)), curves.items(), strict=True):
        for solver, (colour, style) in STYLES.items():
            times, costs = ([getattr(point, field) for point in histories[solver]] for field in ("runtime", "cost"))
            axes.step([*times, SECONDS], [*costs, costs[-1]], style, where="post", color=colour, label=solver)
        axes.axhline(baseline, color="#5b6670", linestyle=":", label="even spread")
        axes.set(title=name, xscale="log", xlim=(0.01, SECONDS), xlabel="Seconds", ylabel="Best cost so far")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(DOCS / "images" / "cost-against-time.png", dpi=110)
