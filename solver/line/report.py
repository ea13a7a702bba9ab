"""From a sequence to its `Result`."""

from collections.abc import Callable
from typing import NamedTuple

from solver.arrays import Ints
from solver.line.construction import even_spread
from solver.line.evaluator import rule_score, score, station_totals
from solver.line.problem import Problem
from solver.line.simulation import default_runs, simulate
from solver.line.violations import judge_rules
from solver.line.warnings import warnings_for
from solver.schema.options import Options
from solver.schema.result import Result, StationFigures


class Outcome(NamedTuple):
    sequence: Ints
    lower_bound: float | None = None
    optimal: bool = False
    proved_infeasible: bool = False
    runtime: float = 0.0


def build_result(
    problem: Problem, outcome: Outcome, runs: int | None, seed: int, stopped: Callable[[], bool] = lambda: False
) -> Result:
    instance, sequence, bound = problem.instance, outcome.sequence, outcome.lower_bound
    utility, idle, station_cost = station_totals(problem, sequence)
    breaches, rule_cost = rule_score(problem, sequence)
    cost = float(station_cost.sum()) + rule_cost
    baseline = even_spread(problem)
    baseline_score = score(problem, baseline)
    warnings = warnings_for(problem)
    if baseline_score.breaches:
        warnings.append("Even spreading breaks a hard rule here, so the baseline is not a sequence that could be run.")
    rules, violations = judge_rules(problem, sequence)
    runs = default_runs(problem) if runs is None else runs
    return Result(
        sequence=[instance.models[model].name for model in sequence.tolist()],
        orders=order_ids(problem, sequence),
        repeats=instance.repeats,
        cost=cost,
        utility_time=utility.sum(),
        idle_time=idle.sum(),
        rule_cost=rule_cost,
        feasible=not breaches,
        lower_bound=bound,
        gap=None if bound is None or breaches else (cost - bound) / cost if cost else 0.0,
        optimal=outcome.optimal,
        proved_infeasible=outcome.proved_infeasible,
        baseline_cost=baseline_score.cost,
        runtime=outcome.runtime,
        stations=[
            StationFigures(name=station.name, utility_time=utility[at], idle_time=idle[at], cost=station_cost[at])
            for at, station in enumerate(instance.stations)
        ],
        rules=rules,
        violations=violations,
        warnings=warnings,
        simulation=simulate(problem, sequence, baseline, runs, seed, stopped) if runs and problem.has_spread else None,
    )


def interim_result(problem: Problem, options: Options, outcome: Callable[[], Outcome]) -> Result:
    """Cheap enough to build every second beside the search."""
    runs = 0 if options.simulation_runs == 0 else max(2, default_runs(problem) // 10)
    return build_result(problem, outcome(), runs, options.seed)


def order_ids(problem: Problem, sequence: Ints) -> list[str | None] | None:
    """Each model's ids are used in the order given."""
    models = problem.instance.models
    if not any(model.orders for model in models):
        return None
    ids = [iter(model.orders or ()) for model in models]
    return [next(ids[model], None) for model in sequence.tolist() * problem.instance.repeats]
