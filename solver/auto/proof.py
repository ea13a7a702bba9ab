"""The share of `auto` that goes to bounds and exact search."""

import math
from dataclasses import replace

import numpy as np

from solver.auto.bounds.capacity import capacity_bound
from solver.auto.bounds.neighbours import LONGEST_PATH, NeighbourBound
from solver.auto.bounds.terms import terms_bound
from solver.auto.exact.search import Kinds, search_exactly
from solver.auto.gauges import Gauges
from solver.line.evaluator import rule_score
from solver.running.run import Run

TINY_STATES, TINY_WORK, TINY_MEMORY = 2_000, 2e6, 2**22
# Up to the first, the exact search needs no guide. Beyond the second it has rarely finished without one.
FEW_STATES, LIKELY_STATES = 20_000, 20_000_000
FIRST_ROUND, GROWTH = 2e7, 2.5
# Rounds end once they are this long and close less than this share of the gap.
PATIENCE, LEAST_CLOSED = 5e8, 0.1


class Prover:
    def __init__(self, run: Run, gauges: Gauges) -> None:
        self._run, self._gauges, problem = run, gauges, run.problem
        self._kinds = kinds = Kinds.of(problem, gauges)
        self._rule_bound = terms_bound(problem)
        start, paid = gauges.after(problem.frozen)
        self._known = gauges.constant + paid + self._rule_bound
        self._neighbours = NeighbourBound(replace(gauges.for_models(kinds.model), start=start), kinds.demand)
        figures = (gauges.step, gauges.room, gauges.start, gauges.last_room, gauges.drift, gauges.last_extra)
        self._pays_whole = all((values == np.rint(values)).all() for values in figures)
        run.raise_bound(capacity_bound(gauges, problem.demand) + self._rule_bound)

    def settle_if_tiny(self) -> None:
        """Needs no good sequence to start from."""
        run = self._run
        if len(self._kinds.demand) < 2:
            run.prove()
        elif self._kinds.states <= TINY_STATES and not run.score.breaches:
            search_exactly(run, self._gauges, self._kinds, TINY_WORK, min(TINY_MEMORY, run.exact_memory))

    def prove(self, work: float) -> float:
        """Returns the work done."""
        states, is_guided = self._kinds.states, not self._neighbours.is_spent and len(self._kinds.units) < LONGEST_PATH
        if is_guided and states > FEW_STATES and not self._run.problem.terms:
            return self._prove_in_rounds(work)
        done = self.bound(min(FIRST_ROUND, work / 20)) if is_guided and states > FEW_STATES else 0.0
        return done + self._search_exactly(work if states <= LIKELY_STATES else work / 8)

    def bound(self, work: float) -> float:
        """Goes on with the neighbours' bound. Returns the work done."""
        run = self._run
        if run.done or run.score.breaches or self._neighbours.is_spent:
            return 0.0
        target = run.score.cost - rule_score(run.problem, run.sequence).cost + self._rule_bound - self._known
        for bound in self._neighbours.tighten(target, work, lambda: run.done):
            # Whole payments let the bound be rounded up. The margin keeps a rounding error from being rounded with it.
            margin = 1e-9 * abs(target) + run.tolerance
            run.raise_bound(self._known + (math.ceil(bound - margin) if self._pays_whole else bound))
        return work

    def _prove_in_rounds(self, work: float) -> float:
        """The better the bound, the more the exact search prunes. They take ever longer turns."""
        run, done, turn = self._run, 0.0, FIRST_ROUND
        while done < work and not run.done:
            gap = run.score.cost - (run.bound or 0.0)
            done += self.bound(min(turn, (work - done) / 2))
            done += self._search_exactly(turn if work - done > 3 * turn else work - done)
            if turn > PATIENCE and run.score.cost - (run.bound or 0.0) > (1 - LEAST_CLOSED) * gap:
                break
            if work - done < turn:
                break
            turn *= GROWTH
        return done

    def _search_exactly(self, work: float) -> float:
        """Guided by the bound so far. Returns the work done."""
        if self._run.done:
            return 0.0
        return search_exactly(
            self._run, self._gauges, self._kinds, work, self._run.exact_memory, self._neighbours.guide()
        )
