"""When and where each unit is worked on."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.line.evaluator import trace
from solver.line.problem import Problem
from solver.schema.instance import Instance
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


def timetable(problem: Problem, result: Result) -> Iterator[UnitSchedule]:
    instance, orders = problem.instance, problem.orders
    rows = orders.of_lot[orders.lots.of_result(result.sequence, result.orders)]
    for position, (start, utility, idle) in enumerate(zip(*trace(problem, rows), strict=True)):
        end = start + problem.times[rows[position]] - utility
        figures = np.stack((start * instance.conveyor_speed, end * instance.conveyor_speed, utility, idle))
        yield UnitSchedule(launch_time(instance, position), *figures.round(DECIMALS).tolist())
