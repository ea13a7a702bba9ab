"""Costs that lie far apart are settled one tier after another.

At one temperature, a tier that is a thousand times cheaper is still random when the dear one freezes, and cannot move
once it has. So the first stage anneals the dearest tier alone. Each later one adds the next tier, at that tier's own
temperature, and so moves along the plateaus of the dearer ones. Hard rules are the first tier.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.grid import build_grid
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.position_windows import position_windows_of
from solver.auto.annealing.track import Grid
from solver.auto.gauges import planned_gauges
from solver.line.problem import Problem
from solver.terms.definitions import Level, Neighbours, Places, Term
from solver.terms.table import in_order


@dataclass(frozen=True)
class Tier:
    """Costs of about one size. A *step* is about what one small move changes a cost by."""

    terms: list[Term]
    rule_steps: list[float]  # of its terms. Hard rules count in breaches.
    station_step: float = 0.0  # 0 if it has no stations

    @property
    def dearest(self) -> float:
        return max([*self.rule_steps, self.station_step])

    @property
    def is_hard(self) -> bool:
        return bool(self.terms) and self.terms[0].price is None

    @property
    def is_stepped(self) -> bool:
        """Whether its cost moves in whole steps, and so has plateaus on which a cheaper tier can gain."""
        return not (self.station_step or any(isinstance(term, Level) for term in self.terms))


@dataclass(frozen=True)
class Stage:
    problem: Problem  # with the costs of its tiers only
    tiers: list[Tier]  # the dearest first

    @cached_property
    def grid(self) -> Grid:
        """The stations at planning times. It has no gauges in a stage of rules alone."""
        return build_grid(planned_gauges(self.problem))

    @cached_property
    def position_windows(self) -> Ints:
        """Where each model is worth trying. The dearest step is the most that any one move is likely to gain."""
        return position_windows_of(self.problem, max(tier.dearest for tier in self.tiers))


def plan_stages(problem: Problem, parameters: Parameters) -> list[Stage]:
    """One stage for each tier, with that tier and all dearer ones. The last has the whole problem.

    Beside a plan, due dates get no stage of their own. It would melt the plan, and they lead downhill without one.
    """
    tiers, free = find_tiers(problem, parameters.tier_gap), np.zeros(problem.stations)
    stages = []
    for count in range(1, len(tiers)):
        if problem.has_plan and all(isinstance(term, Places) for term in tiers[count - 1].terms):
            continue
        terms = in_order(term for tier in tiers[:count] for term in tier.terms)
        stages.append(
            Stage(replace(problem, terms=terms, utility_cost=free, idle_cost=free, fixed_cost=free), tiers[:count])
        )
    return [*stages, Stage(problem, tiers)]


def find_tiers(problem: Problem, gap: float) -> list[Tier]:
    """The hard rules, then the other costs from the dearest down, cut where steps lie `gap` times apart.

    There is at least one. Only the last may be other than stepped, since staging gains nothing without plateaus.
    """
    parts = [Tier([term], [_step(term, problem)]) for term in problem.terms if term.price is not None]
    if step := _station_step(problem):
        parts.append(Tier([], [], step))
    parts.sort(key=lambda part: -part.dearest)
    tiers = parts[:1]
    for dearer, part in pairwise(parts):
        last = tiers[-1]
        if last.is_stepped and dearer.dearest >= gap * part.dearest and not _is_pull_after_rules(part, last):
            tiers.append(part)
        else:
            station_step = last.station_step + part.station_step
            tiers[-1] = Tier(last.terms + part.terms, last.rule_steps + part.rule_steps, station_step)
    hard = [term for term in problem.terms if term.price is None]
    if hard or not tiers:
        tiers.insert(0, Tier(hard, [1.0]))
    return tiers


def _is_pull_after_rules(part: Tier, last: Tier) -> bool:
    """A plan, or a cost for being early, is cooled together with the rules that are next dearer.

    It pulls at every unit. A stage of those rules alone would leave the units far from their places.
    """
    pulls = any(isinstance(term, Places) and not term.is_lateness for term in part.terms)
    return pulls and not all(isinstance(term, Places) for term in last.terms)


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
    """The same for the stations: how far apart the models are at the typical gauge. 0 if their order costs nothing."""
    if not problem.stations:
        return 0.0
    gauges, used = planned_gauges(problem), problem.for_rules.gapless.demand > 0
    # Random times cost something even where the planning times do not.
    spread = problem.std_dev[used].mean(axis=0) * (problem.utility_cost + problem.idle_cost)
    for steps in (gauges.step[used].std(axis=0), spread, np.ptp(gauges.last_extra[used], keepdims=True)):
        if steps.any():
            distinct = np.unique(steps[steps > 0])  # A dear station has copies.
            return float(np.minimum(distinct, 3 * np.median(distinct)).mean())
    return 0.0
