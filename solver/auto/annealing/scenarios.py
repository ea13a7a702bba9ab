"""Random days as extra gauges, so that the same annealer minimises their mean cost."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.annealing.grid import assemble_grid, choose_scale, edges, to_grid
from solver.auto.annealing.track import Grid, new_track, rebuild
from solver.auto.gauges import build_gauges
from solver.line.evaluator import Score, rule_score
from solver.line.problem import Problem

SHUFFLES = 1024
# Older units than these have next to no say in where an operator starts.
PREVIOUS_UNITS = 50
ESTIMATE_CELLS, MOST_DEALS = 20_000_000, 16


@dataclass(frozen=True)
class Scenarios:
    """A row of the grid is one unit's time at every station on each of several days. It moves with the unit."""

    problem: Problem
    grid: Grid

    @classmethod
    def draw(
        cls, problem: Problem, days: int, random: np.random.Generator, done: Callable[[], bool]
    ) -> "Scenarios | None":
        """Stratified: over the days, each unit meets every slice of the normal distribution once. None if `done`."""
        models = np.arange(len(problem.demand), dtype=np.int32)
        model = np.concatenate((models, np.repeat(models, np.maximum(0, problem.demand - 1))))
        shuffled = random.permuted(np.tile(_strata(days), (SHUFFLES, 1)), axis=1).T.copy()
        previous = problem.previous[-PREVIOUS_UNITS:]
        pick, pick_previous = (
            random.integers(SHUFFLES, size=(len(rows), problem.stations)) for rows in (model, previous)
        )
        once = np.minimum(1, problem.demand[model])

        weight = problem.utility_cost + problem.idle_cost
        farthest = problem.demand @ problem.times_at(models, 4.0) + problem.start
        scale = choose_scale(weight * np.minimum(problem.limit - problem.launch_interval, farthest))
        steps, ends, drifts, last_extra = [], [], [], np.zeros(len(model))
        for day in shuffled:
            if done():
                return None
            start = problem.start_after(problem.times_at(previous, day[pick_previous]))
            gauges = build_gauges(problem, problem.times_at(model, day[pick]), start, once)
            steps.append(to_grid(gauges.step, scale))
            ends.append(to_grid(edges(gauges), scale))
            drifts.append(gauges.drift)
            last_extra += gauges.last_extra / days
        joined = np.hstack(steps), np.hstack(ends), np.concatenate(drifts)
        return cls(problem, assemble_grid(*joined, last_extra, model, scale * days))

    def deal(self, sequence: Ints, random: np.random.Generator) -> Ints:
        """Give each unit one of its model's rows."""
        model = self.grid.model
        rows = np.argsort(model + random.random(len(model)))
        dealt = np.empty_like(sequence)
        dealt[np.argsort(sequence, kind="stable")] = rows[self.problem.demand[model[rows]] > 0]
        return dealt

    def estimate(self, sequence: Ints) -> Score:
        """The expected cost, up to a constant. Dealing anew undoes most of what a search learnt about its own deal."""
        problem, random = self.problem, np.random.default_rng(0)
        track, paid = new_track(self.grid, sequence), 0
        deals = max(1, min(MOST_DEALS, ESTIMATE_CELLS // max(1, self.grid.step.size)))
        for _ in range(deals):
            track.line[:] = self.deal(sequence, random)
            paid += rebuild(self.grid, track)
        breaches, rule_cost = rule_score(problem, sequence)
        return Score(breaches, paid / deals / self.grid.scale + rule_cost)


def _strata(count: int) -> Floats:
    """The mean of each equally likely slice of the standard normal distribution, stretched back to variance 1."""
    normal = NormalDist()
    density = [0.0, *(normal.pdf(normal.inv_cdf(edge / count)) for edge in range(1, count)), 0.0]
    means = -np.diff(density) * count
    return means / means.std()
