"""Costs that lie far apart are settled one tier after another.

At one temperature, a tier that is a thousand times cheaper is still random when the dear one freezes, and cannot move
once it has. So the first stage anneals the dearest tier alone. Each later one adds the next tier, at that tier's own
temperature, and so moves along the plateaus of the dearer ones. Hard rules are the first tier.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.annealing.grid import build_grid
from solver.auto.annealing.position_windows import position_windows_of
from solver.auto.annealing.track import Grid
from solver.auto.lanes import planned_lanes
from solver.line.problem import Problem
from solver.terms.definitions import Level, Neighbours, Places, Term, Windows
from solver.terms.table import in_order

# A step that is this many times the next smaller one starts a tier of its own.
TIER_GAP = 8
# In changeovers: see `_evens_out_runs` in terms/change.py.
DRAINING = 0.5
NARROW = 10  # positions of a window for each unit that it allows
CONFINED = 0.75  # share of the line


@dataclass(frozen=True)
class Tier:
    terms: list[Term]
    cheapest: float  # the cost of its smallest step
    dearest: float
    station_step: float = 0.0  # 0 if it has no stations

    @property
    def is_hard(self) -> bool:
        return bool(self.terms) and self.terms[0].price is None

    @property
    def is_stepped(self) -> bool:
        """Whether its cost moves in whole steps, and so has plateaus on which a cheaper tier can gain."""
        return not (self.station_step or any(isinstance(term, Level) for term in self.terms))

    @property
    def stiffest(self) -> float:
        """Where a rule keeps its units far apart, moving one of them breaks many windows at once."""
        windows = (term for term in self.terms if isinstance(term, Windows))
        return max([self.dearest, *((term.price or 0) * term.span / max(1, term.at_most) / NARROW for term in windows)])

    @property
    def typical_step(self) -> float:
        """A price for each position says nothing of how hot to start, so stations beside it speak alone."""
        if self.station_step and all(isinstance(term, Places) for term in self.terms):
            return self.station_step
        return math.sqrt(self.cheapest * self.dearest)


@dataclass(frozen=True)
class Stage:
    problem: Problem  # with the costs of its tiers only
    tiers: list[Tier]  # the dearest first

    @cached_property
    def grid(self) -> Grid:
        return build_grid(planned_lanes(self.problem))

    @cached_property
    def position_windows(self) -> Ints:
        """The dearest step is the most that any one move is likely to gain."""
        return position_windows_of(self.problem, max(tier.dearest for tier in self.tiers))

    @property
    def is_confined(self) -> bool:
        """Whether windows, due dates or a plan keep the typical unit out of much of the line."""
        widths = np.diff(self.position_windows, axis=0)[0] + 1
        return bool(np.average(widths, weights=self.problem.demand) < CONFINED * self.problem.units)

    @property
    def draining(self) -> Floats:
        """For each term, how keenly its short runs are drained. Only a changeover that is being settled gains by it."""
        settled = self.tiers[-1].terms if self.tiers[-1].is_stepped else []
        return np.array(
            [
                DRAINING * _step(term, self.problem)
                if isinstance(term, Neighbours) and term.price and term in settled
                else 0.0
                for term in self.problem.terms
            ]
        )


def plan_stages(problem: Problem) -> list[Stage]:
    """The last has the whole problem."""
    tiers, free = find_tiers(problem), np.zeros(problem.stations)
    stages = []
    for count in range(1, len(tiers)):
        terms = in_order(term for tier in tiers[:count] for term in tier.terms)
        stages.append(
            Stage(replace(problem, terms=terms, utility_cost=free, idle_cost=free, fixed_cost=free), tiers[:count])
        )
    return [*stages, Stage(problem, tiers)]


def find_tiers(problem: Problem) -> list[Tier]:
    """Only the last may be other than stepped: below a cost without plateaus there is nothing to gain by staging."""
    hard = [term for term in problem.terms if term.price is None]
    steps = {term: _step(term, problem) for term in problem.terms if term.price is not None}
    parts = [Tier([term], step, step) for term, step in steps.items()]
    if step := _station_step(problem):
        parts.append(Tier([], step, step, step))
    parts.sort(key=lambda part: -part.dearest)
    tiers = parts[:1]
    for dearer, part in pairwise(parts):
        last = tiers[-1]
        if last.is_stepped and dearer.dearest >= TIER_GAP * part.dearest:
            tiers.append(part)
        else:
            tiers[-1] = Tier(
                last.terms + part.terms, part.cheapest, last.dearest, last.station_step or part.station_step
            )
    return [Tier(hard, 1.0, 1.0)] * bool(hard) + tiers or [Tier([], 1.0, 1.0)]


def _step(term: Term, problem: Problem) -> float:
    """About what one small move changes a soft term's cost by."""
    step = 1.0
    if isinstance(term, Neighbours):
        step = float(np.median(term.table[term.table > 0]))
    elif isinstance(term, Places):
        step = float(np.median(term.weight[term.weight > 0]))
    elif isinstance(term, Level):
        share = problem.demand / problem.units
        step = float(share @ term.use**2 - (np.bincount(term.part, share * term.use) ** 2).sum())
    return max(step * (term.price or 0.0), 1e-100)


def _station_step(problem: Problem) -> float:
    """The same for the stations: how far apart the models are at the typical lane. 0 if their order costs nothing."""
    if not problem.stations:
        return 0.0
    lanes, used = planned_lanes(problem), problem.demand > 0
    # Random times cost something even where the planning times do not.
    spread = problem.std_dev[used].mean(axis=0) * (problem.utility_cost + problem.idle_cost)
    for steps in (lanes.step[used].std(axis=0), spread, np.ptp(lanes.last_extra[used], keepdims=True)):
        if steps.any():
            distinct = np.unique(steps[steps > 0])  # A dear station has copies.
            return float(np.minimum(distinct, 3 * np.median(distinct)).mean())
    return 0.0
