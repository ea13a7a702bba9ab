"""From a sequence to its `Result`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.line.construction import even_spread
from solver.line.evaluator import rule_score, score, station_totals
from solver.line.laying_out import spread_with_gaps
from solver.line.problem import Problem
from solver.line.simulation import default_runs, simulate
from solver.line.violations import Launches, excused_breaches, judge_rules
from solver.line.warnings import real_day_warnings, warnings_for
from solver.request.options import Objective, Options
from solver.schema.result import Result, StationFigures

MOST_LISTED, MOST_LISTED_MEANWHILE = 10_000, 500


class Outcome(NamedTuple):
    sequence: Ints
    lower_bound: float | None = None
    optimal: bool = False
    proved_infeasible: bool = False
    runtime: float = 0.0
    expected_bound: float | None = None
    lots: Ints | None = None  # each unit's, if the ids are not simply handed out as listed
    is_interim: bool = False
    objective: Objective | None = None  # None where no search chose it


def build_result(
    problem: Problem, outcome: Outcome, runs: int | None, seed: int, stopped: Callable[[], bool] = lambda: False
) -> Result:
    instance, sequence, bound = problem.instance, outcome.sequence, outcome.lower_bound
    baseline, is_whole = _baseline(problem)
    baseline_score = score(problem, baseline)
    problem = problem.with_length(len(sequence))
    is_gap = problem.frame.is_gap[sequence]
    names = [*(model.name for model in instance.models), None]
    lots = problem.orders.hand_out(sequence, sequence[:0]) if outcome.lots is None else outcome.lots
    launches = Launches(
        [names[model] for model in np.where(is_gap, -1, problem.for_rules.model[sequence]).tolist()],
        problem.orders.lots.order_ids(lots),
        problem.for_rules.clock.launches(len(sequence)),
    )
    utility, idle, station_cost = station_totals(problem, sequence)
    breaches, rule_cost = rule_score(problem, sequence)
    cost = float(station_cost.sum()) + rule_cost
    warnings = warnings_for(problem, real_day=outcome.objective == "expected" and problem.has_spread)
    if not is_whole:
        warnings.append(
            "Even spreading would need more gaps than a sequence has room for. "
            "So the baseline spreads only the units that need no gap between them."
        )
    if baseline_score.breaches:
        what = "Even spreading" if instance.current_sequence is None else "The current sequence"
        warnings.append(f"{what} breaks a hard rule here, so the baseline is not a sequence that could be run.")
    warnings += excused_breaches(problem, sequence, launches)
    rules, violations = judge_rules(
        problem, sequence, launches, MOST_LISTED_MEANWHILE if outcome.is_interim else MOST_LISTED
    )
    runs = default_runs(problem) if runs is None else runs
    real = simulate(problem, sequence, baseline, runs, seed, stopped) if runs and problem.has_spread else None
    if real and outcome.objective == "chance" and not baseline_score.breaches and len(problem.frozen) < len(sequence):
        warnings += real_day_warnings(real, instance.current_sequence is not None)
    return Result(
        sequence=launches.models,
        orders=launches.orders,
        launch_at=launches.times,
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
        baseline="even_spread" if instance.current_sequence is None else "current_sequence",
        baseline_feasible=not baseline_score.breaches,
        late_units=int((np.arange(len(sequence)) > problem.for_rules.due[sequence]).sum()),
        gaps=int(is_gap.sum()),
        runtime=outcome.runtime,
        stations=[
            StationFigures(name=station.name, utility_time=utility[at], idle_time=idle[at], cost=station_cost[at])
            for at, station in enumerate(instance.stations)
        ],
        rules=rules,
        violations=violations,
        warnings=warnings,
        simulation=real,
        expected_lower_bound=outcome.expected_bound,
        objective=outcome.objective or "chance",
        expected_cost=real.expected_cost if real else None,
    )


def _baseline(problem: Problem) -> tuple[Ints, bool]:
    """The sequence to compare with. Also says whether it is the very one that `Result.baseline` names."""
    current, orders = problem.instance.current_sequence, problem.orders
    if current is not None:
        return orders.of_sequence(orders.whole_pass(("current_sequence",), current)), True
    return spread_with_gaps(problem) if problem.is_elastic else (even_spread(problem), True)


def baseline_lots(problem: Problem) -> Ints:
    current, orders = problem.instance.current_sequence, problem.orders
    if current is None:
        return orders.hand_out(_baseline(problem)[0], problem.frozen[:0])
    return orders.whole_pass(("current_sequence",), current)


def solved_result(
    problem: Problem, options: Options, outcome: Outcome, runs: int | None, stopped: Callable[[], bool] = lambda: False
) -> Result:
    """Orders that the search could not tell apart keep the order that they have in `initial_sequence`."""
    lots = problem.orders.hand_out(outcome.sequence, problem.orders.lots_of(options.initial_sequence or []))
    objective = None if options.name == "none" else options.objective
    return build_result(problem, outcome._replace(lots=lots, objective=objective), runs, options.seed, stopped)


def interim_result(problem: Problem, options: Options, outcome: Callable[[], Outcome]) -> Result:
    """Cheap enough to build every second beside the search."""
    runs = 0 if options.simulation_runs == 0 else max(2, default_runs(problem) // 10)
    return solved_result(problem, options, outcome()._replace(is_interim=True), runs)
