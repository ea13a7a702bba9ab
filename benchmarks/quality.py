"""`auto` against proved optima, and against itself with more time."""

from statistics import median

from benchmarks import drawn
from benchmarks.common import KNOWN, SEEDS, Library, as_utility_time, gap, table
from benchmarks.suite import WEEK
from solver import Instance, Options, solve


def proofs(library: Library) -> str:
    rows, patterns = [], ("table7-*", "exact-40", "cell-60", "brammer-small/*", "csplib-times/*")
    found = {pattern: library.names(pattern) for pattern in patterns}  # A missing --outside then fails at once.
    for pattern, names in found.items():
        runs = {name: [library.solve(name, 10, seed=seed) for seed in SEEDS] for name in names}
        best = {name: 0 if "csplib" in name else KNOWN[name] for name in names}
        proved = sum(all(run.optimal and run.utility_time < best[name] + 1e-3 for run in runs[name]) for name in names)
        seconds = [median(run.runtime for run in runs[name]) for name in names]
        slowest = max(run.runtime for name in names for run in runs[name])
        rows.append(
            (
                f"`{pattern}`",
                f"{proved} of {len(names)}",
                *(f"{one:.3f} s" for one in (median(seconds), max(seconds), slowest)),
            )
        )
    return table(("Instances", "Proved with every seed", "Median time", "Slowest instance", "Slowest single run"), rows)


def more_time(_: Library) -> str:
    lines = {
        "`orders-500`": drawn.own("orders-500"),
        "The same, with a window for each unit": drawn.with_windows(0),
        "The same, with a due date for each unit": drawn.with_due_dates(0),
        "`day-1000`": drawn.own("day-1000"),
        "300 units, all different": drawn.random_line(300, 300),
    }
    rows, overrun = [], 0.0
    for name, line in lines.items():
        instance = Instance.model_validate(line)
        runs = {seconds: solve(instance, Options(time_limit=seconds, simulation_runs=0)) for seconds in (1, 10, 60)}
        found = {seconds: as_utility_time(instance, run) for seconds, run in runs.items()}
        bound = as_utility_time(instance, runs[60], runs[60].lower_bound or 0)
        rows.append((name, *(f"{one:,.0f}" for one in found.values()), gap(found[10], found[60]), f"{bound:,.0f}"))
        overrun = max(overrun, *(run.runtime - seconds for seconds, run in runs.items()))
    header = ("Line", "1 s", "10 s", "60 s", "10 s against 60 s", "Lower bound")
    return f"{table(header, rows)}\n\nNo run passed its time limit by more than {overrun:.3f} s."


def week(_: Library) -> str:
    rows, alone = [], 0.0
    for days in (1, WEEK):
        line = Instance.model_validate(drawn.days_of_orders(days))
        result = solve(line, Options(time_limit=12 * days, simulation_runs=0))
        assert result.feasible
        daily = as_utility_time(line, result) / days
        alone = alone or daily
        rows.append((days, f"{line.units:,}", f"{12 * days} s", f"{daily:,.0f}", gap(daily, alone), result.late_units))
    return table(("Days", "Orders", "Time limit", "Utility time and rules, a day", "Against one day", "Late"), rows)
