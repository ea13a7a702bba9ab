"""Taktline's own solver: compiled annealing, exact search and bounds."""

from solver.auto.annealing.choice import choose_parameters
from solver.auto.annealing.parameters import Parameters
from solver.auto.chance import minimise_planned_cost
from solver.auto.expected import minimise_expected_cost
from solver.auto.gaps.search import search_with_gaps
from solver.auto.reordering.portions import has_large_orders
from solver.auto.reordering.tidying import tidied
from solver.running.run import Run


def search(run: Run) -> None:
    """Minimise the run's objective until it is done."""
    if run.problem.is_elastic:
        search_with_gaps(run, choose_parameters(run.problem, "chance"), _at_one_length)
    else:
        _at_one_length(run)
    if has_large_orders(run.problem, Parameters.large_order) and not run.is_uncertain:
        run.offer(tidied(run.problem, run.sequence), regardless=True)


def _at_one_length(run: Run) -> None:
    if run.is_uncertain:
        minimise_expected_cost(run, choose_parameters(run.problem, "expected"))
    else:
        minimise_planned_cost(run, choose_parameters(run.problem, "chance"))
