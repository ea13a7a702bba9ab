"""The paper's model as a mixed-integer programme, on the SCIP that OR-Tools ships."""

import numpy as np
from ortools.linear_solver import pywraplp

from solver import Instance, evaluate
from solver.line.construction import even_spread
from solver.line.evaluator import trace
from solver.line.problem import Problem


def solve_mip(instance: Instance, seconds: float) -> float:
    """The utility time of its best sequence, for a cyclic line without rules. Building the model is not charged."""
    problem = Problem.from_instance(instance)
    models, hint = range(len(problem.demand)), even_spread(problem)
    hinted = trace(problem, hint)
    mip = pywraplp.Solver.CreateSolver("SCIP")
    launched = [[mip.BoolVar("") for _ in models] for _ in hint]
    hints = [
        (launched[position][model], float(model == first)) for position, first in enumerate(hint) for model in models
    ]
    for row in launched:
        mip.Add(mip.Sum(row) == 1)
    for model in models:
        mip.Add(mip.Sum(row[model] for row in launched) == int(problem.demand[model]))
    for station in range(problem.stations):
        room, times = problem.limit[station] - problem.launch_interval, problem.times[:, station].tolist()
        starts = [mip.NumVar(0, max(0.0, room) if position else 0, "") for position in range(problem.units)]
        for position, row in enumerate(launched):
            utility, idle = mip.NumVar(0, mip.infinity(), ""), mip.NumVar(max(0.0, -room), mip.infinity(), "")
            balance = mip.Constraint(problem.launch_interval, problem.launch_interval)
            following = starts[(position + 1) % problem.units]
            for variable, factor in (
                (starts[position], 1),
                (utility, -1),
                (idle, 1),
                (following, -1),
                *zip(row, times, strict=True),
            ):
                balance.SetCoefficient(variable, factor)
            mip.Objective().SetCoefficient(utility, problem.utility_cost[station])
            mip.Objective().SetCoefficient(idle, problem.idle_cost[station])
            hints += zip(
                (starts[position], utility, idle), (figure[position, station] for figure in hinted), strict=True
            )
    mip.SetHint(*map(list, zip(*hints, strict=True)))
    mip.SetTimeLimit(int(1000 * seconds))
    if mip.Solve() in (mip.OPTIMAL, mip.FEASIBLE):
        hint = np.array([np.argmax([chosen.solution_value() for chosen in row]) for row in launched])
    return evaluate(instance, [instance.models[model].name for model in hint], simulation_runs=0).utility_time
