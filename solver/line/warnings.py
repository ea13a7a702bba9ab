"""Warnings: what a planner should know about a line, whatever the sequence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.problem import Problem
from solver.plant.line import Line
from solver.rules.features import listed
from solver.rules.room import fewest_positions
from solver.schema.fields import quoted, rounded
from solver.schema.result import Simulation

MOST_OF_A_KIND, MOST_RULES = 10, 3
LEAST_LOAD, MOST_LOAD = 0.1, 3


def warnings_for(problem: Problem, *, real_day: bool = False) -> list[str]:
    """For a real day the stations are judged by their mean times, and otherwise by their planning times."""
    found = unit_warnings(problem.instance, problem.demand, problem.mean)
    judged, times = (replace(problem, times=problem.mean), "mean") if real_day else (problem, "planning")
    for stations in (_overloaded(judged, times), _too_short(problem), _never_fits(judged, times), _poor_fit(problem)):
        found += _summed(problem, stations)
    found += [*problem.orders.lots.warnings(), *islice(problem.for_rules.clock.warnings(), MOST_OF_A_KIND)]
    found += [*_overdue(problem), *_padded_with_changes(problem)]
    for extra in problem.instance.extra_times:
        found += [f"The extra time for {extra.what}: {warning}" for warning in extra.warnings(problem.for_rules)]
    return [*found, *_of_rules(problem)]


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
        f"On a real day this sequence costs {rounded(-real.expected_saving)} more than "
        f"{'the current sequence' if has_current else 'even spreading'}, because it was planned for a day on which "
        "every unit is slow. Ask for the expected cost as the objective, to plan for the real day."
    ]


def _padded_with_changes(problem: Problem) -> Iterator[str]:
    """Without spare gaps, only needed ones can keep units apart that a hard rule has no room for."""
    rules, units = problem.instance.rules, problem.for_rules
    if problem.instance.most_spare != 0 or not problem.needs:
        return
    gapless = units.with_length(units.count - int(problem.free_demand[units.gap]))
    positions, _, cause = fewest_positions(rules, gapless)
    if positions > fewest_positions([rule for rule in rules if rule.needs_gaps], gapless).positions:
        yield (
            f"{cause} needs {positions:,} positions, and the line has no spare gaps. So changes are made only for "
            "their gaps. Allow spare gaps with `gaps`, to wait instead."
        )


def _summed(problem: Problem, found: Iterable[tuple[np.intp, str]]) -> list[str]:
    """One warning for all the stations that it is about."""
    if not (stations := list(found)):
        return []
    (first, text), *others = stations
    names = [problem.instance.stations[index].name for index, _ in others]
    more = f" Other such stations: {listed(names)}." if others else ""
    return [f"Station {quoted(problem.instance.stations[first].name)} {text}{more}"]


def _of_rules(problem: Problem) -> Iterator[str]:
    titles = defaultdict(list)
    for index, rule in enumerate(problem.instance.rules):
        for warning in rule.warnings(problem.for_rules):
            titles[warning].append(rule.title(index))
    for warning, own in titles.items():
        named = ", ".join(own[:MOST_RULES]) + (f" and {len(own) - MOST_RULES} more" if len(own) > MOST_RULES else "")
        yield f"R{named[1:]}: {warning}"


def _kind(problem: Problem, kind: int) -> str:
    name = quoted(problem.for_rules.names[kind])
    return name if kind < len(problem.instance.models) else f"unit like {name}"


def _time(problem: Problem, time: float) -> str:
    return " ".join(filter(None, (rounded(time), problem.instance.time_unit)))


def _overloaded(problem: Problem, times: str) -> Iterator[tuple[np.intp, str]]:
    work = problem.demand @ problem.times + problem.start
    capacity = (problem.units - 1) * problem.launch_interval + problem.last_limit
    for index in np.flatnonzero(work > capacity * (1 + 1e-9)) if not problem.is_elastic else ():
        yield (
            index,
            (
                f"is overloaded whatever the sequence: it has {_time(problem, work[index])} of work at "
                f"{times} times, and {_time(problem, capacity[index])} of time to do it in."
            ),
        )


def _too_short(problem: Problem) -> Iterator[tuple[np.intp, str]]:
    for index in np.flatnonzero(problem.limit < problem.launch_interval * (1 - 1e-9)):
        yield (
            index,
            (
                f"is shorter than the launch interval ({_time(problem, problem.limit[index])} against "
                f"{_time(problem, problem.launch_interval)}), so its operator waits after every unit. "
                "Check its length and the speed."
            ),
        )


def _never_fits(problem: Problem, times: str) -> Iterator[tuple[np.intp, str]]:
    excess = np.where(problem.demand[:, None] > 0, problem.times - problem.limit * (1 + 1e-9), 0.0)
    for index in np.flatnonzero(excess.max(axis=0) > 0):
        model = int(excess[:, index].argmax())
        yield (
            index,
            (
                f"needs utility work on every {_kind(problem, model)}: "
                f"its {times} time is {_time(problem, problem.times[model, index])}, and a unit is in the station for "
                f"{_time(problem, problem.limit[index])}."
            ),
        )


def _poor_fit(problem: Problem) -> Iterator[tuple[np.intp, str]]:
    excess = np.where(problem.demand[:, None] > 0, problem.std_dev - problem.mean / 3, 0.0)
    for index in np.flatnonzero(excess.max(axis=0) > 0) if problem.instance.distribution == "normal" else ():
        model = int(excess[:, index].argmax())
        yield (
            index,
            (
                f"has a deviation of {_time(problem, problem.std_dev[model, index])} for "
                f"{quoted(problem.for_rules.names[model])}, above a third of its mean of "
                f"{_time(problem, problem.mean[model, index])}. A normal time is a poor fit, so treat these figures "
                "with care, or use lognormal times."
            ),
        )


def _overdue(problem: Problem) -> Iterator[str]:
    orders = problem.orders
    lots = np.flatnonzero((problem.for_rules.due[orders.of_lot] < 0) & (orders.lots.quantity > 0))
    if len(lots):
        names = listed(orders.lots.names[lot] for lot in lots.tolist())
        yield f"Already due before the first launch: {names}. Every position from the start counts as late."
