"""When and where each unit is worked on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.clock import Slot
from solver.line.evaluator import trace
from solver.line.problem import Problem
from solver.request.instance import Instance
from solver.schema.result import Result

# Enough for any unit of time, and few enough to drop floating-point dust.
DECIMALS = 9


class UnitSchedule(NamedTuple):
    """Each list has an entry for each station. Positions are lengths from the station's border."""

    launch_time: float | None
    start_position: list[float]
    end_position: list[float]
    utility_time: list[float]
    idle_time: list[float]


def launch_time(instance: Instance, position: int) -> float | None:
    """Of a position from 0. A line without stations need not have an interval."""
    return instance.launch_interval and round(position * instance.launch_interval, DECIMALS)


def slots_of(problem: Problem, count: int) -> list[Slot | None]:
    """None on a line without a clock, and where needed gaps take a sequence past the last shift."""
    clock = problem.for_rules.clock
    slots = clock.slots(count) if clock.runs else []
    return [*slots, *[None] * (count - len(slots))]


def station_figures(problem: Problem, result: Result) -> Floats:
    """The four figures of a `UnitSchedule`, by [unit, figure, station]."""
    rows, speed = problem.rows_of_result(result), problem.instance.conveyor_speed
    start, utility, idle = trace(problem, rows)
    end = start + problem.times[rows] - utility / problem.operators
    figures = np.stack((start * speed, end * speed, utility, idle), axis=1)
    return figures.round(DECIMALS, out=figures)


def timetable(problem: Problem, result: Result) -> Iterator[UnitSchedule]:
    for position, figures in enumerate(station_figures(problem, result)):
        yield UnitSchedule(launch_time(problem.instance, position), *figures.tolist())
