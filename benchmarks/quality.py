"""`auto` against the best known results."""

from statistics import median

from benchmarks.common import SEEDS, Library, as_utility_time, gap, table


def proofs(library: Library) -> str:
    rows = []
    for pattern in ("table7-*", "exact-40", "cell-60", "brammer-small/*", "csplib-times/*"):
        if not (names := library.names(pattern)):
            continue
        runs = {name: [library.solve(name, 10, seed=seed) for seed in SEEDS] for name in names}
        best = {name: 0 if "csplib" in name else library.best(name) for name in names}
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


def ten_seconds(library: Library) -> str:
    rows, overrun = [], 0.0
    for pattern in ("cell-60", "shift-300", "day-1000", "orders-500", "brammer-large/*", "renault-times/*"):
        if not (names := library.names(pattern)):
            continue
        runs = {name: [library.solve(name, 10, seed=seed) for seed in SEEDS] for name in names}
        found = sum(median(run.utility_time for run in runs[name]) for name in names)
        bound = 0.0
        for name in names:
            line = library.load(name)
            bound += median(as_utility_time(line, run, run.lower_bound or 0) for run in runs[name])
            overrun = max(overrun, *(run.runtime - 10 for run in runs[name]))
        best = sum(library.best(name) for name in names)
        rows.append((f"`{pattern}`", f"{found:,.2f}", f"{best:,.2f}", gap(found, best), f"{bound:,.1f}"))
    header = ("Instances", "Utility time", "Best known", "Gap", "Lower bound")
    return f"{table(header, rows)}\n\nNo run passed its time limit by more than {overrun:.3f} s."


def real_days(library: Library) -> str:
    rows = []
    for name in library.names("renault-times/*"):
        listed, best = library.best(name, "listed_order_cost"), library.best(name, "reference")
        rows.append((f"`{name}`", f"{listed:,.0f}", f"{best:,.0f}", f"{library.solve(name, 60).utility_time:,.0f}"))
    return table(("Day", "Listed order", "Reference annealer", "`auto`, 60 s"), rows)
