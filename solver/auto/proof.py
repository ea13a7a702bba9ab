"""The share of `auto` that goes to bounds and exact search."""

import math

import numpy as np

from solver.auto.bounds.capacity import beyond_capacity, capacity_bound
from solver.auto.bounds.neighbours import neighbour_bounds
from solver.auto.bounds.terms import terms_bound
from solver.auto.exact.search import Kinds, search_exactly
from solver.auto.lanes import Lanes
from solver.line.evaluator import rule_score
from solver.running.run import Run

TINY_STATES, TINY_WORK, TINY_MEMORY = 2_000, 2e6, 2**22
# Beyond this many states the exact search has rarely finished, so the bounds go first and it gets less.
LIKELY_STATES = 20_000_000


class Prover:
    def __init__(self, run: Run, lanes: Lanes) -> None:
        self._run, self._lanes = run, lanes
        self._kinds = Kinds.of(run.problem, lanes)
        self._rule_bound = terms_bound(run.problem)
        run.raise_bound(capacity_bound(lanes, run.problem.demand) + self._rule_bound)

    def settle_if_tiny(self) -> None:
        """Needs no good sequence to start from."""
        run = self._run
        if len(self._kinds.demand) < 2:
            run.prove()
        elif self._kinds.states <= TINY_STATES and not run.score.breaches:
            search_exactly(run, self._lanes, self._kinds, TINY_WORK, min(TINY_MEMORY, run.exact_memory))

    def prove(self, exact_work: float, bound_work: float) -> float:
        """Returns the work done."""
        if self._kinds.states > LIKELY_STATES:
            return self._bound(bound_work) + self._search_exactly(exact_work / 8)
        return self._search_exactly(exact_work) + self._bound(bound_work)

    def _search_exactly(self, work: float) -> float:
        if self._run.done:
            return 0.0
        return search_exactly(self._run, self._lanes, self._kinds, work, self._run.exact_memory)

    def _bound(self, work: float) -> float:
        """Neighbours say little about a lane that is overloaded on the whole, so it keeps its capacity bound."""
        run, problem, lanes = self._run, self._run.problem, self._lanes
        if run.done or run.score.breaches or not len(lanes.room):
            return 0.0
        overloaded = lanes.start + problem.demand @ lanes.step > lanes.last_room
        known = lanes.constant + self._rule_bound + float(beyond_capacity(lanes, problem.demand)[overloaded].sum())
        models = np.flatnonzero(problem.demand).astype(np.int32)
        rest = lanes.only(np.flatnonzero(~overloaded), lanes.last_extra).for_models(models)
        target = run.score.cost - rule_score(problem, run.sequence).cost + self._rule_bound - known
        figures = (lanes.step, lanes.room, lanes.start, lanes.last_room, lanes.drift, lanes.last_extra)
        whole = all((values == np.rint(values)).all() for values in figures)
        for bound in neighbour_bounds(rest, problem.demand[models], target, work, lambda: run.done):
            # Whole payments let the bound be rounded up. The margin keeps a rounding error from being rounded with it.
            margin = 1e-9 * abs(target) + run.tolerance
            run.raise_bound(known + (math.ceil(bound - margin) if whole else bound))
        return work
