"""A bound on the expected cost. A cost is convex in the times, so its mean is at least the cost at their means."""

import math
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.auto.bounds.capacity import capacity_bound
from solver.auto.bounds.neighbours import NeighbourBound
from solver.auto.bounds.terms import terms_bound
from solver.auto.gauges import build_gauges
from solver.line.evaluator import station_totals
from solver.line.problem import Problem
from solver.running.run import Run


def bound_at_the_means(run: Run, work: float) -> float:
    """No sequence that meets the hard rules has a lower expected cost. More `work` tightens it."""
    problem = run.problem
    at_means = replace(problem, times=_means(problem), previous=problem.previous[:0])
    gauges = build_gauges(at_means, at_means.times, at_means.start, problem.demand)
    bound = capacity_bound(gauges, problem.demand)
    used = np.flatnonzero(problem.demand).astype(np.int32)
    target = float(station_totals(at_means, run.sequence)[2].sum()) - gauges.constant
    for paid in NeighbourBound(gauges.for_models(used), problem.demand[used]).tighten(target, work, lambda: run.done):
        bound = max(bound, gauges.constant + paid)
    # Where previous units leave an operator is not convex. A later start saves at most that much idle time.
    late = np.maximum(0.0, problem.limit - problem.launch_interval) * bool(len(problem.previous))
    return max(0.0, bound - float(problem.idle_cost @ late)) + terms_bound(problem)


def _means(problem: Problem) -> Floats:
    """A normal time is cut off at 0, which raises its mean if it is near that."""
    means, mean, std_dev = problem.mean.copy(), problem.mean, problem.std_dev
    if problem.instance.distribution == "normal":
        near = mean < 8 * std_dev
        score = mean[near] / std_dev[near]
        below = np.array([math.erfc(one / math.sqrt(2)) / 2 for one in score.tolist()])
        means[near] += std_dev[near] * (np.exp(-(score**2) / 2) / math.sqrt(2 * math.pi) - score * below)
    return means
