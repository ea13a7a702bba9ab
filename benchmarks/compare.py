"""Sets the search of the working tree beside that of a commit, in one run, and shows the noise."""

import argparse
import math
import sys
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean, variance
from typing import Any, NamedTuple

from benchmarks.commits import Refused, Solve, is_commit, solver_at
from benchmarks.common import NeedsOutside, outside_folder, seed_count, table
from benchmarks.drawn import Line
from benchmarks.suite import Case, cases

SIMULATED_DAYS = 200
KIND_LIMIT, TOTAL_LIMIT = 1.02, 1.005


class Outcome(NamedTuple):
    cost: float
    broken: int  # lines that end with a broken hard rule


class Ratio(NamedTuple):
    """Of this code's cost to the commit's, as a logarithm, so that means are geometric."""

    mean: float
    error_squared: float

    @classmethod
    def of_runs(cls, ours: Sequence[float], theirs: Sequence[float]) -> "Ratio":
        """Two searches with one seed share nothing once they differ, so the runs are not paired."""
        sides = [[math.log(max(cost, 1e-9)) for cost in side] for side in (ours, theirs)]
        return cls(fmean(sides[0]) - fmean(sides[1]), sum(variance(side) / len(side) for side in sides))

    @classmethod
    def of_parts(cls, parts: Sequence["Ratio"]) -> "Ratio":
        return cls(fmean(part.mean for part in parts), sum(part.error_squared for part in parts) / len(parts) ** 2)

    def is_over(self, limit: float) -> bool:
        """As it is shown."""
        return round(math.exp(self.mean), 3) > limit

    def __str__(self) -> str:
        ratio = math.exp(self.mean)
        return f"{ratio:.3f} ± {2 * ratio * math.sqrt(self.error_squared):.3f}"


def decided_cost(line: Line, result: dict[str, Any]) -> float:
    """What a sequence decides: its rules, its utility work, and the idle time that each second of that brings."""
    utility = result["simulation"]["expected_utility_time"] if result["simulation"] else result["utility_time"]
    return float(result["rule_cost"] + utility * (line.get("utility_cost", 1) + line.get("idle_cost", 1)))


def _run(solve: Solve, case: Case, lines: list[Line], seed: int) -> Outcome:
    days = SIMULATED_DAYS if case.objective == "expected" else 0
    options = {"time_limit": case.seconds, "objective": case.objective, "seed": seed, "simulation_runs": days}
    results = [solve(line, **options) for line in lines]
    return Outcome(sum(map(decided_cost, lines, results)), sum(not result["feasible"] for result in results))


def _measure(solvers: Sequence[Solve], case: Case, seeds: int) -> tuple[Ratio, list[str]]:
    """With its row. The two sides take turns, so that a slow minute of the machine hits both."""
    lines = case.lines()
    runs = [[_run(solve, case, lines, seed) for solve in solvers] for seed in range(seeds)]
    ours, theirs = ([both[side].cost for both in runs] for side in (0, 1))
    ratio, broken = Ratio.of_runs(ours, theirs), [sum(both[side].broken for both in runs) for side in (0, 1)]
    name = f"{case.name} (held out)" if case.is_held_out else case.name
    row = [case.kind, name, f"{fmean(ours):,.1f}", f"{fmean(theirs):,.1f}", str(ratio), f"{broken[0]}, {broken[1]}"]
    print(*row, sep=" | ", file=sys.stderr)
    return ratio, row


def verdict(kinds: dict[str, Ratio], total: Ratio | None) -> str:
    """Whether the limits are met. There is no `total` if only some kinds were run."""
    over = [kind for kind, ratio in kinds.items() if ratio.is_over(KIND_LIMIT)]
    of_kinds = f"Over the limit of {KIND_LIMIT}: {'; '.join(over)}." if over else f"No kind is over {KIND_LIMIT}."
    if total is None:
        return f"{of_kinds} The total is judged only in a run without --kind."
    return f"{of_kinds} The total is {'over' if total.is_over(TOTAL_LIMIT) else 'within'} its limit of {TOTAL_LIMIT}."


def compare(commit: str, chosen: list[Case], seeds: int, *, has_all_kinds: bool) -> str:
    measured, left_out = [], []
    with solver_at(None) as ours, solver_at(commit) as theirs:
        for case in chosen:
            try:
                measured.append((case, *_measure((ours, theirs), case, seeds)))
            except Refused as refusal:
                left_out.append(f"Left out: {case.kind}, {case.name}, since {refusal}")
    by_kind = groupby(measured, lambda one: one[0].kind)
    kinds = {kind: Ratio.of_parts([ratio for _, ratio, _ in own]) for kind, own in by_kind}
    totals = {}
    if has_all_kinds and kinds:
        totals["All kinds"] = Ratio.of_parts(list(kinds.values()))
    if held_out := [ratio for case, ratio, _ in measured if case.is_held_out]:
        totals["The held-out lines alone"] = Ratio.of_parts(held_out)
    header = "Kind", "Line", "This code", commit, "Ratio", "Runs that break a hard rule"
    tables = table(header, (row for _, _, row in measured)), table(("Kind", "Ratio"), (kinds | totals).items())
    return "\n\n".join((*tables, *left_out, verdict(kinds, totals.get("All kinds"))))


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.compare", description=__doc__)
    parser.add_argument("commit", help="the commit to compare with")
    parser.add_argument("--outside", type=outside_folder, help="the folder of third-party instances")
    parser.add_argument("--kind", action="append", help="only this kind of line; may be repeated")
    parser.add_argument("--seeds", type=seed_count, default=3, help="runs of each line on each side (default: 3)")
    parser.add_argument("--final", action="store_true", help="also run the lines that are held out of all tuning")
    arguments = parser.parse_args()
    try:
        chosen = [case for case in cases(arguments.outside) if arguments.final or not case.is_held_out]
    except NeedsOutside as missing:
        parser.error(str(missing))
    kinds = {case.kind for case in chosen}
    if unknown := set(arguments.kind or ()) - kinds:
        more = "" if arguments.outside else ". Others need --outside"
        parser.error(f"there is no kind {', '.join(sorted(unknown))}. There are: {'; '.join(sorted(kinds))}{more}")
    if not is_commit(arguments.commit):
        parser.error(f"there is no commit {arguments.commit}")
    wanted = [case for case in chosen if case.kind in (arguments.kind or kinds)]
    print(compare(arguments.commit, wanted, arguments.seeds, has_all_kinds=not arguments.kind))


if __name__ == "__main__":
    main()
