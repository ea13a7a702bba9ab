"""Warnings: what a planner should know about a line, whatever the sequence."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.problem import Problem
from solver.plant.line import Line
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.result import Simulation

MOST_OF_A_KIND = 10
LEAST_LOAD, MOST_LOAD = 0.1, 3


def warnings_for(problem: Problem) -> list[str]:
    found = unit_warnings(problem.instance, problem.demand, problem.mean)
    for kind in (_overloaded, _too_short, _never_fits, _poor_fit):
        found += _first_few(kind(problem))
    found += [*problem.orders.lots.warnings(), *islice(problem.for_rules.clock.warnings(), MOST_OF_A_KIND)]
    found += _overdue(problem)
    for extra in problem.instance.extra_times:
        found += [f"The extra time for {extra.what}: {warning}" for warning in extra.warnings(problem.for_rules)]
    for index, rule in enumerate(problem.instance.rules):
        found += [f"Rule {index} ({rule.describe()}): {warning}" for warning in rule.warnings(problem.for_rules)]
    return found


def unit_warnings(line: Line, demand: Sequence[int] | Ints, mean: Floats) -> list[str]:
    """No plant builds a station that is nearly idle, or that has the work of three."""
    load = np.dot(demand, mean) / (line.units * (line.launch_interval or 1))
    odd = np.flatnonzero((load > 0) & ((load < LEAST_LOAD) | (load > MOST_LOAD)))
    if not len(odd):
        return []
    first = odd[0]
    return [
        f"Station {quoted(line.stations[first].name)} is loaded to {100 * load[first]:,.1f} % of the launch interval. "
        + f"{len(odd) - 1} more are outside 10 % to 300 % too. " * (len(odd) > 1)
        + "Check that the times and the launch interval are in the same unit."
    ]


def real_day_warnings(real: Simulation, has_current: bool) -> list[str]:
    """For a sequence that was planned at planning times."""
    if real.expected_saving >= -2 * real.saving_standard_error - 1e-9 * real.expected_cost:
        return []
    return [
        f"On a real day this sequence costs {-real.expected_saving:,.6g} more than "
        f"{'the current sequence' if has_current else 'even spreading'}, because it was planned for a day on which "
        "every unit is slow. Set objective to 'expected' to plan for the real day."
    ]


def _first_few(warnings: Iterable[str]) -> list[str]:
    rest = iter(warnings)
    shown = list(islice(rest, MOST_OF_A_KIND))
    if more := sum(1 for _ in rest):
        shown[-1] += f" The same holds for {more} more stations."
    return shown


def _station(problem: Problem, index: np.intp) -> str:
    return f"Station {quoted(problem.instance.stations[index].name)}"


def _overloaded(problem: Problem) -> Iterator[str]:
    work = problem.demand @ problem.times + problem.start
    capacity = (problem.units - 1) * problem.launch_interval + problem.last_limit
    for index in np.flatnonzero(work > capacity * (1 + 1e-9)):
        yield (
            f"{_station(problem, index)} is overloaded whatever the order: it has {work[index]:.6g} of work at "
            f"planning times, and {capacity[index]:.6g} of time to do it in."
        )


def _too_short(problem: Problem) -> Iterator[str]:
    for index in np.flatnonzero(problem.limit < problem.launch_interval * (1 - 1e-9)):
        yield (
            f"{_station(problem, index)} is shorter than the launch interval ({problem.limit[index]:.6g} against "
            f"{problem.launch_interval:.6g}), so its operator waits after every unit. Check its length and the speed."
        )


def _never_fits(problem: Problem) -> Iterator[str]:
    excess = np.where(problem.demand[:, None] > 0, problem.times - problem.limit * (1 + 1e-9), 0.0)
    for index in np.flatnonzero(excess.max(axis=0) > 0):
        model = int(excess[:, index].argmax())
        yield (
            f"{_station(problem, index)} needs utility work on every {quoted(problem.for_rules.names[model])}: "
            f"its planning time is {problem.times[model, index]:.6g}, and a unit is in the station for "
            f"{problem.limit[index]:.6g}."
        )


def _poor_fit(problem: Problem) -> Iterator[str]:
    excess = np.where(problem.demand[:, None] > 0, problem.std_dev - problem.mean / 3, 0.0)
    for index in np.flatnonzero(excess.max(axis=0) > 0) if problem.instance.distribution == "normal" else ():
        model = int(excess[:, index].argmax())
        yield (
            f"{_station(problem, index)} has a deviation of {problem.std_dev[model, index]:.6g} for "
            f"{quoted(problem.for_rules.names[model])}, above a third of its mean of "
            f"{problem.mean[model, index]:.6g}. A normal time is a poor fit, so treat these figures with care, "
            "or set distribution to lognormal."
        )


def _overdue(problem: Problem) -> Iterator[str]:
    orders = problem.orders
    lots = np.flatnonzero((problem.for_rules.due[orders.of_lot] < 0) & (orders.lots.quantity > 0))
    if len(lots):
        names = listed(orders.lots.names[lot] for lot in lots.tolist())
        yield f"Already due before the first launch: {names}. Every position from the start counts as late."
