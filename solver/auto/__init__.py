"""Taktline's own solver: compiled annealing, exact search and bounds."""

from solver.auto.annealing.choice import choose_parameters
from solver.auto.annealing.parameters import Parameters
from solver.auto.chance import minimise_planned_cost
from solver.auto.expected import minimise_expected_cost
from solver.auto.gaps.search import search_with_gaps
from solver.running.run import Run


def search(run: Run) -> None:
    """Minimise the run's objective until it is done."""
    parameters = _parameters(run)
    if run.problem.is_elastic:
        search_with_gaps(run, parameters, lambda rest: _at_one_length(rest, _parameters(rest)))
    else:
        _at_one_length(run, parameters)


def _parameters(run: Run) -> Parameters:
    return choose_parameters(run.problem, "expected" if run.is_uncertain else "chance")


def _at_one_length(run: Run, parameters: Parameters) -> None:
    (minimise_expected_cost if run.is_uncertain else minimise_planned_cost)(run, parameters)
