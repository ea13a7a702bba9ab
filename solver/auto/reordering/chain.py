"""Annealing the order of the units alone. Each gets the gaps that it needs or must wait for, wherever it goes."""

import math
import time
from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, padded
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import LONGEST_ROUND, ROUNDS, SHORTEST_ROUND, WAIT_FOR_CORE
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import find_tiers
from solver.auto.annealing.stopping import Cooling, Pace
from solver.auto.annealing.temperature import Schedule
from solver.auto.gaps.pool import with_pool
from solver.auto.lanes import planned_lanes
from solver.auto.reordering.walking import BEST_BREACHES, BEST_LENGTH, MEMORY, TRIED, WORK, Course, Heat, Order, reorder
from solver.compiling.simd import DOUBLES
from solver.line.laying_out import LEEWAY, families, free_units
from solver.line.problem import Problem
from solver.running.run import Run
from solver.terms.stepping import start

SHORTEST_STRIDE = 4


class Reordering:
    """One thread's search."""

    def __init__(self, run: Run, problem: Problem, budget: Budget, number: int, parameters: Parameters) -> None:
        self._run, self._problem, self._budget, self._number, self._parameters = (
            run,
            problem,
            budget,
            number,
            parameters,
        )
        self._random = np.random.default_rng([run.options.seed, number, 1])

    def cool(self, sequence: Ints, cooling: Cooling) -> Iterator[Ints]:
        """From this sequence. Yields the best one of each round."""
        budget, parameters, pace, progress = self._budget, self._parameters, Pace(cooling.rules), 0.0
        problem = with_pool(
            self._problem, max(len(sequence), min(self._problem.for_rules.room, 2 * len(sequence) + LEEWAY))
        )
        course, order = self._load(problem, sequence)
        schedule, work = (
            _schedule(problem, parameters),
            int(np.clip(cooling.work / ROUNDS, SHORTEST_ROUND, LONGEST_ROUND)),
        )
        least, most = np.multiply(parameters.hard_price, schedule.at(0))
        price, splitting = least, parameters.splitting_price * math.log(len(order.units))
        while progress < 1 and not budget.is_spent:
            if self._run.free_threads <= self._number:
                time.sleep(WAIT_FOR_CORE)
            else:
                temperature, moves = schedule.at(progress), math.ceil(budget.moves.limit - budget.moves.used)
                reorder(course, order, Heat(temperature, price, splitting * temperature, work, moves))
                budget.work.used += order.tally[WORK]
                budget.moves.used += max(1, order.tally[TRIED])
                if order.tally[BEST_LENGTH]:
                    yield order.best[len(problem.table.history) : int(order.tally[BEST_LENGTH])]
                price = np.clip(
                    price * (parameters.price_rise if order.tally[BEST_BREACHES] else parameters.price_fall),
                    least,
                    most,
                )
            progress = pace.progress()

    def _load(self, problem: Problem, sequence: Ints) -> tuple[Course, Order]:
        """Spare gaps stay with their units only where a place has a price. Others come again if a unit must wait."""
        units, spare = free_units(problem, sequence)
        waits = spare * (problem.has_plan or problem.for_rules.early_cost.any())
        steps, memory = start(problem.table, problem.demand, problem.frozen, problem.units)
        lanes = planned_lanes(problem)
        first = padded(np.concatenate((_whole(lanes.after(problem.frozen)[0]), np.zeros(MEMORY), memory)), DOUBLES)
        stride = max(SHORTEST_STRIDE, len(memory) // 16)
        marks = np.tile(first, (-(-len(units) // stride) + 1, 1))
        grain = np.stack((np.arange(len(problem.demand), dtype=np.int32), families(problem)))
        lane = _whole(np.stack((lanes.room, lanes.last_room, lanes.drift)))
        step_work = 15 + 5 * len(problem.terms) + lane.shape[1] // 3
        course = Course(steps, _whole(lanes.step), lane, lanes.last_extra, grain, stride, step_work)
        lines = steps.line.copy(), marks, marks.copy(), steps.line.copy(), np.empty_like(units)
        return course, Order(units, waits.astype(np.int32), *lines, self._random.integers(2**62, size=1), np.zeros(5))


def _whole(values: Floats) -> Floats:
    """With whole vectors of lanes, or none."""
    return padded(values, DOUBLES) if values.shape[-1] else np.ascontiguousarray(values)


def _schedule(problem: Problem, parameters: Parameters) -> Schedule:
    """From what a changeover or a whole order's move costs, down to the cheapest step."""
    tiers = [tier for tier in find_tiers(problem, parameters.tier_gap) if not tier.is_hard]
    steps = [step for tier in tiers for step in (*tier.rule_steps, tier.station_step) if step] or [1.0]
    free = problem.free_demand[~problem.frame.is_gap]
    need = max(
        (float(np.median(term.table[term.table > 0])) for term in problem.needs if term.table.any()), default=1.0
    )
    size = 1.0 if problem.has_plan else max(need, float(free @ free) / free.sum())
    first = parameters.rule_temperature * max(steps) * size / math.log(free.sum() + 1)
    return Schedule((0, 1), (first, parameters.final_rule_temperature * min(steps)))
