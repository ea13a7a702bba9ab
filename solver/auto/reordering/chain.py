"""Annealing the order of the units alone. Each gets the gaps that it needs or must wait for, wherever it goes."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import LONGEST_ROUND, ROUNDS, SHORTEST_ROUND, WAIT_FOR_CORE
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import find_tiers
from solver.auto.annealing.stopping import Cooling, Pace
from solver.auto.annealing.temperature import Schedule
from solver.auto.gaps.pool import with_pool
from solver.auto.reordering.loading import course_of, order_of
from solver.auto.reordering.loop import reorder
from solver.auto.reordering.walking import BEST_BREACHES, BEST_LENGTH, TRIED, WORK, Course, Heat, Order
from solver.line.laying_out import LEEWAY, free_units
from solver.line.problem import Problem
from solver.running.run import Run
from solver.terms.stepping import start


@dataclass(frozen=True)
class Reordering:
    """The search of one thread, which has this `number`."""

    run: Run
    problem: Problem
    budget: Budget
    number: int
    parameters: Parameters
    random: np.random.Generator

    def cool(self, sequence: Ints, cooling: Cooling) -> Iterator[Ints]:
        """From this sequence. Yields the best one of each round."""
        budget, parameters, pace, progress = self.budget, self.parameters, Pace(cooling.rules), 0.0
        positions = min(self.problem.for_rules.room, 2 * len(sequence) + LEEWAY)
        problem = with_pool(self.problem, max(len(sequence), positions))
        course, order = self._load(problem, sequence)
        schedule, splitting = _schedule(problem, parameters), parameters.splitting_price * math.log(len(order.units))
        work = int(np.clip(cooling.work / ROUNDS, SHORTEST_ROUND, LONGEST_ROUND))
        least, most = (factor * schedule.at(0) for factor in parameters.hard_price)
        price = least
        while progress < 1 and not budget.is_spent:
            if self.run.free_threads <= self.number:
                time.sleep(WAIT_FOR_CORE)
            else:
                temperature, moves = schedule.at(progress), math.ceil(budget.moves.limit - budget.moves.used)
                reorder(course, order, Heat(temperature, price, splitting * temperature, work, moves))
                budget.work.used += order.tally[WORK]
                budget.moves.used += max(1, order.tally[TRIED])
                if order.tally[BEST_LENGTH]:
                    yield order.best[len(problem.table.history) : int(order.tally[BEST_LENGTH])]
                factor = parameters.price_rise if order.tally[BEST_BREACHES] else parameters.price_fall
                price = min(max(least, factor * price), most)
            progress = pace.progress()

    def _load(self, problem: Problem, sequence: Ints) -> tuple[Course, Order]:
        """Spare gaps stay with their units only where a place has a price. Others come again if a unit must wait."""
        units, spare = free_units(problem, sequence)
        waits = (spare * (problem.has_plan or problem.for_rules.early_cost.any())).astype(np.int32)
        course, first = course_of(problem, *start(problem.table, problem.demand, problem.frozen, problem.units))
        return course, order_of(course, first, units, waits, waits[:0], int(self.random.integers(2**62)))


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
