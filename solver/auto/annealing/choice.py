"""The one place where the kind of line decides how it is searched."""

from dataclasses import replace

import numpy as np

from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import plan_stages
from solver.line.problem import Problem
from solver.request.options import Objective
from solver.terms.definitions import Neighbours, Places, Term


def choose_parameters(problem: Problem, objective: Objective) -> Parameters:
    """The defaults, with the changes that pay on lines of this kind."""
    chosen = Parameters()
    if plan_stages(problem, chosen)[-1].tiers[0].is_hard:
        # The last breaches are mended by a few far partners, which a short stretch may not hold.
        chosen = replace(chosen, shortest_stretch=300)
    if any(map(_is_slow_to_rebuild, problem.terms)):
        # A short cooling, or dear lateness, would melt the plan or the runs, and not make up for it.
        chosen = replace(chosen, ample_work=1e7, lateness_price=1)
    is_free = not (problem.terms or problem.table.has_positions)
    if objective == "chance" and is_free and 2 * np.count_nonzero(problem.demand) > problem.units:
        # Far moves gain most here, and a short stretch has too few partners for them.
        chosen = replace(chosen, shortest_stretch=1_000)
    if problem.has_spare_gaps:
        # Only the last stretch would reach the pool of gaps.
        chosen = replace(chosen, shortest_stretch=1_000)
    if problem.is_elastic:
        # This is one length among many, which can prove nothing, and it comes with a start that has its gaps.
        chosen = replace(chosen, starts=(), proof_share=0.0, proof_share_beside=0.0, bound_share=0.0)
    return chosen


def among_long_runs(chosen: Parameters) -> Parameters:
    """For the annealing that follows the reordering of large orders. It mixes units within runs, and shifts their ends.

    A move there that breaks a hard rule may gain what whole orders pay for lateness, and could not be undone.
    """
    return replace(chosen, hard_price=(chosen.hard_price[1],) * 2, lateness_price=1)


def _is_slow_to_rebuild(term: Term) -> bool:
    """Whether it prices runs or a plan."""
    if isinstance(term, Places):
        return term.is_plan
    return isinstance(term, Neighbours) and term.price is not None
