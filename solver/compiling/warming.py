"""A small line that takes every kernel through each of its signatures."""

import time
from typing import Any

from solver.auto.annealing.budget import Allowance, Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import plan_stages
from solver.auto.bounds.neighbours import NeighbourBound
from solver.auto.exact.search import Kinds, search_exactly
from solver.auto.gauges import planned_gauges
from solver.auto.reordering.chain import Reordering
from solver.line.construction import even_spread, timely_and_allowed
from solver.line.problem import Problem
from solver.line.report import build_result
from solver.request.instance import Instance
from solver.request.options import Options
from solver.running.monitor import Monitor
from solver.running.run import Run

_MODELS: list[dict[str, Any]] = [
    {"name": "A", "demand": 3, "mean": [13], "latest": 4},
    {"name": "B", "demand": 2, "mean": [6]},
]
_LINE = {
    "launch_interval": 10,
    "variance_ratio": 0.1,
    "stations": [{"name": "S", "length": 14}],
    "models": _MODELS,
}


def exercise_kernels() -> None:
    problem = Problem.from_instance(Instance.model_validate(_LINE))
    run = Run(problem, Options(time_limit=1e6), Monitor(), time.perf_counter(), even_spread(problem))
    next(timely_and_allowed(problem, run.sequence))
    gauges = planned_gauges(problem)
    plain = [model | {"latest": None} for model in _MODELS]
    for variant in (problem, Problem.from_instance(Instance.model_validate(_LINE | {"models": plain}))):
        budget = Budget(run, Parameters(), Allowance(10))
        chain = Chain(run, budget, 0, 1, None)
        (stage,) = plan_stages(variant, Parameters())
        chain.load(stage, stage.grid, run.sequence, Parameters())
        next(chain.cool(next(budget.equal_coolings())))
    with_gaps = Problem.from_instance(Instance.model_validate(_LINE | {"horizon": "open", "gaps": {}}))
    budget = Budget(run, Parameters(), Allowance(10))
    next(
        Reordering(run, with_gaps, budget, 0, Parameters(), chain.random).cool(
            run.sequence, next(budget.equal_coolings())
        )
    )
    list(NeighbourBound(gauges, problem.demand).tighten(1e9, 3e6, lambda: False))
    search_exactly(run, gauges, Kinds.of(problem, gauges), 1e9, 2**16)
    build_result(problem, run.outcome(), 2, 0)
