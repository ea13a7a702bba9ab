"""A sequence with a *pool* of gaps behind it, so that the annealer of one length can make it longer or shorter."""

import time
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.parameters import Parameters
from solver.line.evaluator import Score
from solver.line.laying_out import with_needed_gaps
from solver.line.problem import Problem
from solver.request.options import Options
from solver.running.monitor import Monitor
from solver.running.run import Run
from solver.terms.definitions import Gaps, Ranges, Term, Usage, Windows
from solver.terms.table import in_order

SMALLEST_POOL = 8


def with_pool(problem: Problem, positions: int) -> Problem:
    """For so many positions, of which the last may be gaps. Only a gap ahead of a unit pays, for its idle time too."""
    longer = problem.with_length(positions)
    price = problem.instance.gap_cost + problem.launch_interval * float(problem.idle_cost.sum())
    return replace(longer, terms=in_order([*_but_the_price_of_gaps(longer), *[Gaps(price)] * (price > 0)]))


def _but_the_price_of_gaps(problem: Problem) -> list[Term]:
    return [term for term in problem.terms if not (isinstance(term, Gaps) and term.price)]


def _pool_size(problem: Problem, parameters: Parameters) -> int:
    """For a problem of the sequence's length. None where a lower limit would blame the pool for what it lacks."""
    units, gap = problem.for_rules, problem.for_rules.gap
    for term in problem.terms:
        if (isinstance(term, Windows | Ranges) and term.marked[gap]) or (
            isinstance(term, Usage) and term.use.min() < 0
        ):
            return 0
    to_be_timely = int(units.timely[units.demand > 0].max()) + 1 - problem.units
    wanted = max(SMALLEST_POOL, int(parameters.pool_share * problem.units), to_be_timely)
    last = int(units.latest[units.gapless.demand > 0].max())
    return max(0, min(wanted, last + 1 - problem.units, problem.instance.most_spare or wanted))


class PooledRun(Run):
    """The rest of a run, at one length. It passes its sequences on without their pool, and proves nothing."""

    def __init__(self, whole: Run, options: Options, parameters: Parameters) -> None:
        self._whole, sequence = whole, whole.sequence
        problem = whole.problem.with_length(len(sequence))
        if problem.instance.most_spare == 0:
            problem = replace(problem, terms=_but_the_price_of_gaps(problem))
        else:
            sequence = np.pad(sequence, (0, _pool_size(problem, parameters)), constant_values=problem.for_rules.gap)
            problem = with_pool(problem, len(sequence))
        super().__init__(problem, options, Monitor(), time.perf_counter(), sequence)

    @property
    def done(self) -> bool:
        return self._whole.done or super().done

    @property
    def free_threads(self) -> int:
        return self._whole.free_threads

    def restart_stall_clock(self) -> None:
        super().restart_stall_clock()
        self._whole.restart_stall_clock()

    def offer(self, sequence: Ints, rank: Score | None = None, *, regardless: bool = False) -> None:
        """A rank holds at this length only. So the whole run takes what this one ranks best, if it breaks no more."""
        with self._lock:
            before = self.sequence
            super().offer(sequence, rank, regardless=regardless)
            if rank is None:
                self._whole.offer(with_needed_gaps(self._whole.problem, sequence))
            elif self.sequence is not before:
                self._whole.follow(with_needed_gaps(self._whole.problem, sequence))

    def raise_bound(self, bound: float) -> None:
        """A bound at one length is none on the others."""

    def prove(self, *, exactly: bool = True) -> None:
        """Nor is a proof."""
