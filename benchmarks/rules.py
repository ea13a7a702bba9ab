"""Plant rules, against published results and a plain annealer."""

from statistics import median

from benchmarks.common import SEEDS, Library, gap, shown_cost, table
from benchmarks.drawn import Line, hard_rule_days
from benchmarks.tight import plain_annealer, tight_line
from solver import Instance, Monitor, Options, Progress, Result, solve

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
        shown = map(shown_cost, (exact, ours))
        rows.append((f"`{name}`", f"{listed:,.0f}", *shown, f"{ours.cost / listed:.2f}"))
    return table(("Day", "Listed order", "`cpsat`, 60 s", "`auto`, 20 s", "`auto` ÷ listed"), rows)


def car_plant(library: Library) -> str:
    rows, sums = [], [0.0, 0.0, 0.0]
    for name in library.names("car-plant/*"):
        runs = [library.solve(name, 60, seed=seed) for seed in SEEDS]
        figures = (
            library.best(name, "gurobi_3_hours"),
            library.best(name, "reference"),
            median(run.cost for run in runs),
        )
        rows.append(
            (
                f"`{name}`",
                *(f"{one:.0f}" for one in figures),
                ", ".join(map(shown_cost, runs)),
                f"{figures[2] / figures[0]:.2f}",
            )
        )
        sums = [total + one for total, one in zip(sums, figures, strict=True)]
    if rows:
        rows.append(("All", *(f"{one:.0f}" for one in sums), "", f"{sums[2] / sums[0]:.2f}"))
    return table(("Day", "Gurobi, 3 hours", "Reference annealer", "`auto`, 60 s", "By seed", "`auto` ÷ Gurobi"), rows)


def ranked_goals(library: Library) -> str:
    rows, matched = [], 0
    for name in library.names("roadef/*"):
        best, result = library.best(name, "reference"), library.solve(name, 30)
        rows.append((f"`{name.partition('/')[2]}`", f"{best:,.0f}", shown_cost(result), gap(result.cost, best)))
        matched += result.feasible and result.cost <= best
    header = ("Day", "Reference annealer", "`auto`, 30 s", "Gap")
    return f"{table(header, rows)}\n\nAt or below the reference on {matched} of {len(rows)} days."


def levelling(library: Library) -> str:
    best, found = (
        library.best("level-500", "cost"),
        median(library.solve("level-500", 10, seed=seed).cost for seed in SEEDS),
    )
    return table(
        ("Instance", "Optimum", "`auto`, 10 s", "Gap"),
        [("`level-500`", f"{best:.3f}", f"{found:.3f}", gap(found, best))],
    )


def tight_spacing(_: Library) -> str:
    """Lines 0 to 3 of each size were used to choose constants, so these are the next two."""
    rows = []
    for cars in (200, 300, 400):
        plain = short = long = 0.0
        for line in (tight_line(cars, number) for number in (4, 5)):
            instance = Instance.model_validate(line)
            plain += median(plain_annealer(line, 3, seed) for seed in SEEDS)
            short += median(solve(instance, Options(time_limit=3, threads=1, seed=seed)).cost for seed in SEEDS)
            long += median(solve(instance, Options(time_limit=10, seed=seed)).cost for seed in SEEDS)
        rows.append((cars, *(f"{one:.0f}" for one in (plain, short, long)), f"{long / plain:.2f}" if plain else ""))
    return table(
        ("Cars", "Plain annealer, 3 s, one core", "`auto`, the same", "`auto`, 10 s", "`auto` at 10 s ÷ plain"), rows
    )


def until_met(line: Line, seed: int) -> Result:
    """A job of 10 s that is stopped as soon as it meets the hard rules."""

    def stop_if_met(progress: Progress) -> None:
        if progress.feasible:
            monitor.stop()

    monitor = Monitor(stop_if_met)
    return solve(Instance.model_validate(line), Options(time_limit=10, seed=seed, simulation_runs=0), monitor)


def hard_rules(_: Library) -> str:
    rows = []
    for units in (200, 400):
        runs = [until_met(line, seed) for line in hard_rule_days(units) for seed in SEEDS]
        seconds = [run.runtime for run in runs if run.feasible]
        rows.append((units, f"{len(seconds)} of {len(runs)}", f"{median(seconds):.2f} s", f"{max(seconds):.2f} s"))
    return table(("Orders", "Runs that meet every rule in 10 s", "Median time to that", "Slowest"), rows)
