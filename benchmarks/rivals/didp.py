"""A cyclic line without rules as a dynamic programme, for the large-neighbourhood beam search of DIDP."""

import didppy
import numpy as np

from solver import Instance, evaluate
from solver.auto.gauges import planned_gauges
from solver.line.problem import Problem

SCALE = 1_000  # Whole numbers, so that equal states are seen to be equal.


def solve_didp(instance: Instance, seconds: float) -> float:
    """The utility time of its best sequence. It gets the same reduction to gauges that `auto` works on."""
    problem = Problem.from_instance(instance)
    gauges = planned_gauges(problem)
    steps, rooms = (np.rint(SCALE * figures).astype(int) for figures in (gauges.step, gauges.room))
    programme = didppy.Model()
    models = programme.add_object_type(len(steps))
    wanted = programme.add_set_var(models, np.flatnonzero(problem.demand).tolist())
    left = {model: programme.add_int_var(int(demand)) for model, demand in enumerate(problem.demand) if demand > 1}
    starts = [programme.add_int_resource_var(0, less_is_better=True) for _ in rooms]
    to_come = [programme.add_int_var(int(work)) for work in problem.demand @ steps]
    for model in np.flatnonzero(problem.demand).tolist():
        paid, effects = didppy.IntExpr.state_cost(), []
        for start, rest, step, room in zip(starts, to_come, steps[model].tolist(), rooms.tolist(), strict=True):
            if step > 0:
                paid = didppy.max(start + (step - room), 0) + paid
            effects += [
                (start, didppy.min(start + step, room) if step > 0 else didppy.max(start + step, 0)),
                (rest, rest - step),
            ]
        if model in left:
            effects += [
                (left[model], left[model] - 1),
                (wanted, (left[model] > 1).if_then_else(wanted, wanted.remove(model))),
            ]
        else:
            effects.append((wanted, wanted.remove(model)))
        programme.add_transition(didppy.Transition(str(model), paid, [wanted.contains(model)], effects))
    programme.add_base_case([wanted.is_empty()], sum(starts))
    # The work that the rest of the pass has no time for.
    programme.add_dual_bound(sum(didppy.max(start + rest, 0) for start, rest in zip(starts, to_come, strict=True)))
    solution = didppy.LNBS(programme, time_limit=seconds, threads=2, quiet=True).search()
    sequence = [instance.models[int(transition.name)].name for transition in solution.transitions]
    return evaluate(instance, sequence, simulation_runs=0).utility_time
