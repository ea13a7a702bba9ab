"""One solve: its clock, its best sequence and its bound."""

import math
import threading
import time
from functools import partial

from solver.arrays import Ints
from solver.line.evaluator import Score, score
from solver.line.problem import Problem
from solver.line.report import Outcome, interim_result
from solver.request.options import Options
from solver.running.cores import usable_cores
from solver.running.monitor import Monitor, Progress


class Run:
    """Solvers offer it sequences and bounds, and ask it whether they are done. Safe to share between threads."""

    def __init__(self, problem: Problem, options: Options, monitor: Monitor, began: float, first: Ints) -> None:
        self.problem, self.options, self._monitor, self.began = problem, options, monitor, began
        self.deadline = began + options.time_limit
        self.threads = options.threads or usable_cores()
        self.exact_memory = int(options.exact_memory_mb * 2**20)
        self.sequence, self.score = first, score(problem, first)
        self.bound: float | None = None
        self.expected_bound: float | None = None
        self._rank, self._gained_at = self.score, math.inf
        self._optimal = self._infeasible = self._abandoned = False
        self._lock = threading.RLock()
        workload = problem.units * problem.launch_interval + problem.demand @ problem.times
        self._rounding = 1e-13 * float((problem.utility_cost + problem.idle_cost) @ workload)
        self._report()

    @property
    def tolerance(self) -> float:
        """Costs closer than this differ only by floating-point rounding."""
        return self._rounding + 1e-12 * self.score.cost

    @property
    def is_uncertain(self) -> bool:
        """Without a spread the two objectives are one, and only the search at planning times can prove anything."""
        return self.options.objective == "expected" and self.problem.has_spread

    @property
    def done(self) -> bool:
        ended = self._optimal or self._infeasible or self._abandoned or self._monitor.stopped
        stalled = self._gained_at + (self.options.stall_limit or math.inf)
        # Once it is seen, a late gain from another thread does not take it back.
        if time.perf_counter() >= stalled:
            self._abandoned = True
        return ended or self._abandoned or time.perf_counter() >= self.deadline

    @property
    def gone(self) -> float:
        """The share of the time limit that has gone."""
        return (time.perf_counter() - self.began) / self.options.time_limit

    @property
    def free_threads(self) -> int:
        """How many may work at this moment."""
        return min(self.threads, self._monitor._most_threads or self.threads)

    def shorten(self, seconds: float) -> None:
        self.options = self.options.model_copy(update={"time_limit": min(seconds, self.options.time_limit)})
        self.deadline = self.began + self.options.time_limit

    def restart_stall_clock(self) -> None:
        """It stands still until the first call or gain, since a solver that is getting ready has not stalled."""
        self._gained_at = time.perf_counter()

    def has_gained_since(self, moment: float) -> bool:
        return self._gained_at > moment

    def offer(self, sequence: Ints, rank: Score | None = None, *, regardless: bool = False) -> None:
        """Keep the sequence if it is the best so far. `rank` replaces its score in that comparison."""
        found = score(self.problem, sequence)
        rank = rank or found
        with self._lock:
            if regardless or rank < (self._rank.breaches, self._rank.cost - self.tolerance):
                self.sequence, self.score, self._rank = sequence.copy(), found, rank
                if not regardless:
                    self.restart_stall_clock()
                self._report()

    def follow(self, sequence: Ints) -> None:
        """Keep a sequence that another search has ranked, unless it breaks more hard rules."""
        with self._lock:
            if score(self.problem, sequence).breaches <= self.score.breaches:
                self.offer(sequence, regardless=True)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound = max(0.0, bound)
                self._report()

    def prove(self, *, exactly: bool = True) -> None:
        """No sequence that meets the hard rules is cheaper than the best. If the best breaks one, then none exists.

        A proof on rounded times is not exact, and leaves the bound where it is.
        """
        with self._lock:
            self._infeasible = self.score.breaches > 0
            self._optimal = not self._infeasible
            if exactly:
                self.bound = self.score.cost
            self._report()

    def abandon(self) -> None:
        """End the other threads after one has failed."""
        self._abandoned = True

    def outcome(self) -> Outcome:
        with self._lock:
            bound = None if self.bound is None or self._infeasible else self.bound
            if bound is not None and not self.score.breaches and bound >= self.score.cost - self.tolerance:
                bound, self._optimal = self.score.cost, True
            runtime = time.perf_counter() - self.began
            return Outcome(self.sequence, bound, self._optimal, self._infeasible, runtime, self.expected_bound)

    def _report(self) -> None:
        now = self.outcome()
        progress = Progress(now.runtime, self.score.cost, now.lower_bound, not self.score.breaches)
        self._monitor._report(progress, partial(interim_result, self.problem, self.options, self.outcome))
