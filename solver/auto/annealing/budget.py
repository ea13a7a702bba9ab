"""What a chain may spend, and how that is cut into coolings.

A moment of the search is named by the *share* of the budget that has gone by then: of the time limit or of
`max_iterations`, whichever is more. A lone thread counts work in place of time, so that its runs can be repeated.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stopping import Cooling, StoppingRule
from solver.running.run import Run

SECOND, MOVE = 1e9, 30  # in work
# A lone thread plans work for the first share of its time. If that is not done by the second, the clock steps in.
LONE_PLAN, LONE_HURRY = 0.7, 0.8
# If its plan is done and time remains, the plan grows by this share.
LONE_EXTRA = 0.25
COOLINGS_PER_STALL = 3


@dataclass
class Allowance:
    limit: float
    used: float = 0.0

    @property
    def share(self) -> float:
        return self.used / self.limit

    def until(self, share: float) -> StoppingRule:
        """The rule that stops when this share of it is used."""
        return StoppingRule(lambda: self.used, share * self.limit)


def move_allowance(run: Run) -> Allowance:
    """The run's `max_iterations`, or as good as no limit."""
    return Allowance(run.options.max_iterations or 2**62)


class Budget:
    def __init__(self, run: Run, parameters: Parameters, moves: Allowance, chains: int = 1) -> None:
        """Of one chain. All the run's `chains` draw on the same `moves`."""
        self._run, self._parameters, self.moves, self.chains = run, parameters, moves, chains
        self._is_repeatable = run.threads == 1
        self._units = int(run.problem.free_demand.sum())
        self._patience = (run.options.stall_limit or math.inf) * SECOND / COOLINGS_PER_STALL
        self.work = Allowance(run.options.time_limit * SECOND * (LONE_PLAN if self._is_repeatable else 1.0))

    @property
    def is_spent(self) -> bool:
        return self._run.done or self.moves.share >= 1

    @property
    def gone(self) -> float:
        """The share that has gone by now."""
        return max(self.moves.share, self.work.share if self._is_repeatable else self._clock())

    def after(self, part: float) -> float:
        """The share that will have gone when this part of what is left has."""
        return min(1.0, self.gone + part * (1 - self.gone))

    def aside(self, share: float) -> float:
        """Work for a bound or a proof that the annealing waits for. It is too little to count as a stall."""
        return min(share * self.work.limit, self._patience)

    def note_gain(self) -> None:
        """A gain in the dearer tiers is no stall, though the whole cost may show it only in a later stage."""
        self._run.restart_stall_clock()

    @property
    def opening_work(self) -> float:
        """For the first short cooling of all stages together."""
        parameters = self._parameters
        by_size = MOVE * parameters.opening_moves * self._units
        return min(parameters.opening_share * self._whole_work, by_size, SECOND)

    def one_cooling(self, work: float) -> Iterator[Cooling]:
        """A cooling of about this much work. It is made when it is asked for, since its time counts from then."""
        yield self._cooling(self.gone + work / self._whole_work, 1.0)

    def equal_coolings(self, until: float = 1.0) -> Iterator[Cooling]:
        """As few as the stall limit allows, until that share has gone. Before the end, a stall ends them too."""
        while not self.is_spent and self._clock() < until:
            if until == 1 and self._is_repeatable and self.work.share >= 1:
                self.work.limit = self.work.used * (1 + LONE_EXTRA)
            if (gone := self.gone) >= until:
                return
            began, count = time.perf_counter(), int((until - gone) * self._whole_work / self._patience)
            yield self._cooling(gone + (until - gone) / count if count > 1 else until, until)
            if self._run.options.stall_limit and until < 1 and not self._run.has_gained_since(began):
                return

    def growing_coolings(self, first_work: float, until: float = 1.0) -> Iterator[Cooling]:
        """Ever longer ones until that share has gone, so that a job holds a good sequence whenever it is stopped.

        Before the end, they make way for what follows while the stall limit has time left for that.
        """
        growth = self._parameters.cooling_growth
        earlier = int(math.log(max(1.0, until * self._whole_work / first_work), growth))
        for power in range(earlier, -1, -1):
            yield from self.equal_coolings(until / growth**power)
            if until < 1 and not self._run.has_gained_since(time.perf_counter() - self._patience / SECOND):
                return

    @property
    def _whole_work(self) -> float:
        """What one thread of the chain can expect to do, from the first moment to the last."""
        return min(self.work.limit, MOVE * self.moves.limit / self.chains)

    def _clock(self) -> float:
        """The share of the time limit that has gone."""
        return self._run.gone

    def _cooling(self, end: float, deadline: float) -> Cooling:
        """It ends at the share `end`. A lone thread on a slow machine is hurried to meet the share `deadline`."""
        rules = [self.moves.until(end)]
        if self._is_repeatable:
            rules += [self.work.until(end), StoppingRule(self._clock, deadline, LONE_HURRY * deadline)]
        else:
            rules += [StoppingRule(self._clock, end)]
        return Cooling(tuple(rules), (end - self.gone) * self._whole_work)
