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

SAMPLE = ("table7-4", "cell-60", "shift-300", "day-1000", "orders-500")
PLOTTED = ("cell-60", "day-1000")
SECONDS = 60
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
    rows, curves = [], {}
    for name in SAMPLE:
        instance = library.load(name)
        problem = Problem.from_instance(instance)
        with fresh_processes(2) as pool:  # Each of these two uses one core.
            harmony = pool.submit(_harmony_for_the_same_time, instance)
            fits = problem.units * problem.times.size <= MOST_MIP_TERMS
            mip = pool.submit(solve_mip, instance, SECONDS) if fits else None
        runs = {"ihs": harmony.result(), **{one: _traced(instance, one, SECONDS) for one in ("cpsat", "auto")}}
        library.record_result(name, instance, runs["auto"][0])
        even = float(station_totals(problem, even_spread(problem))[0].sum())
        peers = [even, library.solve(name, SECONDS, name="ihs").utility_time, runs["ihs"][0].utility_time]
        peers += [runs["cpsat"][0].utility_time, *([mip.result()] if mip else [])]
        quick = library.solve(name, 1).utility_time
        ours = (quick, runs["auto"][0].utility_time)
        shown = [f"{one:,.1f}" for one in peers] + ["not run"] * (not mip) + [f"{one:,.2f}" for one in ours]
        rows.append((f"`{name}`", *shown, f"{quick / min(peers):.2f}"))
        curves[name] = ({solver: history for solver, (_, history) in runs.items()}, runs["auto"][0].baseline_cost)
    _plot({name: curves[name] for name in PLOTTED})
    header = ("Instance", "Even spread", "`ihs`, paper's settings", "`ihs`, 60 s", "`cpsat`, 60 s", "SCIP, 60 s")
    return table((*header, "`auto`, 1 s", "`auto`, 60 s", "`auto` at 1 s ÷ best peer"), rows)


def beam_search(library: Library) -> str:
    from benchmarks.rivals.didp import solve_didp

    rows = []
    for name in SAMPLE:
        theirs = solve_didp(library.load(name), SECONDS)
        ours = median(library.solve(name, 1, seed=seed).utility_time for seed in SEEDS)
        rows.append((f"`{name}`", f"{theirs:,.2f}", f"{ours:,.2f}", f"{ours / theirs:.2f}"))
    return table(("Instance", "DIDP, 60 s", "`auto`, 1 s", "`auto` ÷ DIDP"), rows)


def timefold(library: Library) -> str:
    rows = []
    for name in library.names("renault-rules/*"):
        theirs = solve_timefold(library.load(name), SECONDS)
        ours = sorted((library.solve(name, 1, seed=seed) for seed in SEEDS), key=lambda run: run.cost)[len(SEEDS) // 2]
        rows.append((f"`{name}`", shown_cost(theirs), shown_cost(ours), f"{ours.cost / theirs.cost:.2f}"))
    return table(("Day", "Timefold, 60 s", "`auto`, 1 s", "`auto` ÷ Timefold"), rows)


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
