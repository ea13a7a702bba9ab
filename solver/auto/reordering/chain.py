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
from solver.auto.annealing.stopping import Cooling, Pace
from solver.auto.gaps.pool import with_pool
from solver.auto.reordering.orders import PortionOrder, UnitOrder
from solver.auto.reordering.portions import has_large_orders
from solver.auto.reordering.walking import BEST_BREACHES, BEST_COST, BEST_LENGTH, TRIED, WORK, Heat
from solver.line.laying_out import LEEWAY
from solver.line.problem import Problem
from solver.running.run import Run

# Cutting portions anew takes a while, so their rounds have this much work, unless that leaves a cooling too few.
ROUND_OF_PORTIONS, FEWEST_ROUNDS = 2_000_000, 20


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
        """From this sequence. Yields each round's best, if it is the best of the cooling so far."""
        budget, parameters, pace, progress = self.budget, self.parameters, Pace(cooling.rules), 0.0
        problem = self.problem
        if problem.is_elastic:
            problem = with_pool(problem, max(len(sequence), min(problem.for_rules.room, 2 * len(sequence) + LEEWAY)))
        is_large = has_large_orders(problem, parameters.large_order)
        order = (PortionOrder if is_large else UnitOrder)(problem, sequence, parameters, self.random)
        schedule = order.schedule()
        work = int(np.clip(cooling.work / ROUNDS, SHORTEST_ROUND, LONGEST_ROUND))
        work = max(work, int(min(ROUND_OF_PORTIONS, cooling.work / FEWEST_ROUNDS))) if is_large else work
        least, most = (factor * schedule.at(0) for factor in parameters.hard_price)
        price, best = least, (math.inf, math.inf)
        while progress < 1 and not budget.is_spent:
            if self.run.free_threads <= self.number:
                time.sleep(WAIT_FOR_CORE)
            else:
                temperature, moves = schedule.at(progress), math.ceil(budget.moves.limit - budget.moves.used)
                done = order.anneal(Heat(temperature, price, work, moves))
                budget.work.used += done.tally[WORK]
                budget.moves.used += max(1, done.tally[TRIED])
                if done.tally[BEST_LENGTH] and (found := (done.tally[BEST_BREACHES], done.tally[BEST_COST])) < best:
                    best = found
                    yield done.best[len(problem.table.history) : int(done.tally[BEST_LENGTH])]
                factor = parameters.price_rise if done.tally[BEST_BREACHES] else parameters.price_fall
                price = min(max(least, factor * price), most)
            progress = pace.progress()
