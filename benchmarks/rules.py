"""Plant rules, against published results."""

import operator
from statistics import mean, median

from benchmarks.common import KNOWN, SEEDS, Library, shown_cost, table
from benchmarks.drawn import Line, hard_rule_days
from solver import Instance, Monitor, Options, Progress, Result, solve


def csplib(library: Library) -> str:
    small = library.names("csplib-rules/*")
    sets = {
        "100 and 200 cars, satisfiable": [name for name in small if name not in KNOWN],
        "100 cars, the others": [name for name in small if name in KNOWN],
        **{f"Large, {cars} cars": library.names(f"csplib-large/pb_{cars}_*") for cars in (200, 300, 400)},
    }
    found = {name: library.solve(name, 10).cost for names in sets.values() for name in names}
    rows = []
    for title, names in (sets | {"All the large ones": library.names("csplib-large/*")}).items():
        published, ours = ([costs.get(name, 0) for name in names] for costs in (KNOWN, found))
        fewer, more = (sum(map(relation, ours, published)) for relation in (operator.lt, operator.gt))
        rows.append((title, len(names), f"{sum(published):.0f}", f"{sum(ours):.0f}", fewer, more))
    return table(("Instances", "Number", "Published", "`auto`, 10 s", "`auto` has fewer on", "More on"), rows)


def car_plant(library: Library) -> str:
    runs = {name: library.solve(name, 60) for name in library.names("car-plant/*")}
    rows = [(f"`{name}`", KNOWN[name], shown_cost(run), f"{run.cost / KNOWN[name]:.2f}") for name, run in runs.items()]
    theirs, ours = sum(KNOWN[name] for name in runs), sum(run.cost for run in runs.values())
    rows.append(("All", theirs, f"{ours:.0f}", f"{ours / theirs:.2f}"))
    return table(("Day", "Gurobi, 3 hours", "`auto`, 60 s", "`auto` ÷ Gurobi"), rows)


def lot_sizing(library: Library) -> str:
    rows = []
    for title, pattern in (("The small ones", "lot-sizing/pigment*"), ("The large ones", "lot-sizing/PSP*")):
        runs = {name: [library.solve(name, 10, seed=seed) for seed in SEEDS] for name in library.names(pattern)}
        ratios = {name: mean(run.cost for run in own) / KNOWN[name] for name, own in runs.items()}
        for name, own in runs.items():
            costs = ", ".join(shown_cost(run) + "*" * run.optimal for run in own)
            rows.append((f"`{name.partition('/')[2]}`", f"{KNOWN[name]:,}", costs, f"{ratios[name]:.3f}"))
        rows.append((title, "", "", f"{mean(ratios.values()):.3f}"))
    return table(("Instance", "Published", "`auto`, 10 s, three seeds", "Mean ÷ published"), rows)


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
