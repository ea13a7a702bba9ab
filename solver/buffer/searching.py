"""The best order for all units of a buffer, where later turns weigh less."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.annealing.stages import find_tiers
from solver.auto.reordering.loading import course_of, order_of
from solver.auto.reordering.walking import BEST_BREACHES, BEST_LENGTH, DRIFT, LAST_ROOM, ROOM, Heat
from solver.buffer.loop import KIND, ROWS, SLOT, UNIT, WAITS, Contents, LineUps, anneal
from solver.line.problem import Problem
from solver.terms.stepping import Steps

ROUNDS, LAST_ROUNDS = 14, 2  # The last ones take only gains, from the best order so far.
WORK_PER_SECOND = 8e8  # It plans by work, so that the same question gets the same answer. A slow machine is hurried.
WORK_PER_CUBE, LEAST_WORK = 2e4, 6e6  # By the number of units, which is enough to settle a small buffer.
WIDEST = 30  # the most that work to spare widens a cooling by
STRIDE = 2  # units from one mark to the next. Most moves are short.
BREACH_GRAIN = 2**-10  # Breaches are weighed in whole multiples of this, so that their sums are exact.


@dataclass(frozen=True)
class Outlook:
    """The values to tune. A *step* is about what one small move changes a cost by."""

    fading: float = 0.95
    """A turn's stations and rules weigh this share of those of the turn before, since other units will have come."""
    first_breach: float = 2**20
    """What a breach in the first turn weighs, which is the only one that is certain."""
    first_temperature: float = 0.1
    """In the dearest step."""
    last_temperature: float = 2
    """In the cheapest step, and at most a fifth of the first."""
    breach_price: float = 10
    """At first, in the dearest step. It doubles after each round while the best order has a breach."""


class Start(NamedTuple):
    """Behind the units that have gone, which are the problem's frozen ones."""

    problem: Problem
    steps: Steps
    memory: Floats


def cost_steps(problem: Problem, stability_cost: float) -> list[float]:
    tiers = [tier for tier in find_tiers(problem, math.inf) if not tier.is_hard]
    steps = [stability_cost, *(step for tier in tiers for step in (*tier.rule_steps, tier.station_step))]
    return [float(step) for step in steps if step > 1e-50] or [1.0]


def best_order(
    start: Start, contents: Contents, units: Ints, slots: Ints, steps: list[float], seconds: float, outlook: Outlook
) -> tuple[Ints, Ints]:
    """Takes an order in which these units can go, and their slots. Returns the best, and its kinds with their gaps."""
    deadline, count = time.perf_counter() + seconds, len(units)
    now = np.zeros((ROWS, count), np.int32)
    now[UNIT], now[SLOT], now[KIND] = units, slots, contents.kind[units]
    lines = LineUps(now, now.copy(), now.copy(), np.zeros(len(contents.kind) + int(contents.lane.max()) + 1, np.int32))
    course, first = course_of(start.problem, start.steps, start.memory)
    course = course._replace(stride=STRIDE, weights=_weights(count, outlook), is_strict=True)
    # The line runs on, so the last unit pays as any other.
    course.gauge[LAST_ROOM], course.gauge[DRIFT], course.last_extra[:] = course.gauge[ROOM], 0.0, 0.0
    order = order_of(course, first, now[KIND], now[WAITS], units[:0], 1)
    order.tally[BEST_BREACHES], price = np.inf, outlook.breach_price * max(steps)
    given, enough = seconds * WORK_PER_SECOND, WORK_PER_CUBE * count**3
    work = int(min(given, max(LEAST_WORK, enough)) / ROUNDS)
    for number, temperature in enumerate(_cooling(steps, given / enough, outlook), 1):
        if number < ROUNDS and time.perf_counter() > deadline - seconds * (ROUNDS - number) / (2 * ROUNDS):
            continue
        if not temperature:
            now[:] = lines.best
        anneal(course, order, contents, lines, Heat(temperature, price, work, 0))
        price *= 2 if order.tally[BEST_BREACHES] else 1
    origin = len(start.steps.table.history) + len(start.problem.frozen)
    return lines.best[UNIT], order.best[origin : int(order.tally[BEST_LENGTH])]


def _cooling(steps: list[float], work_to_spare: float, outlook: Outlook) -> list[float]:
    """Each round's temperature. With work to spare, it reaches further at both ends."""
    hot, wider = outlook.first_temperature * max(steps), 1 + min(WIDEST, work_to_spare)
    cold = min(hot / 5, outlook.last_temperature * min(steps))
    return [*np.geomspace(hot * wider, cold / wider, ROUNDS - LAST_ROUNDS).tolist(), *[0.0] * LAST_ROUNDS]


def _weights(count: int, outlook: Outlook) -> Floats:
    fading = outlook.fading ** np.arange(count)
    hard = np.ceil(fading / BREACH_GRAIN) * BREACH_GRAIN
    hard[0] = outlook.first_breach
    return np.column_stack((fading, hard))
