"""How a chain's coolings share the time limit."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

from solver.auto.annealing.chain import Chain, Moves
from solver.auto.annealing.cooling import MOVE_WORK, Cooling
from solver.auto.annealing.reheating import Reheating
from solver.running.run import Run

# Work is about nanoseconds. A lone thread plans with this share of its time, so that it ends before the clock steps in.
LONE_PACE = 0.7
LONE_HURRY = 0.8
# Past this much work for each pair of units, several coolings beat one.
LONGEST_PER_PAIR = 150_000
MOVES_PER_UNIT_AT_FIRST = 20_000
# Each reheating ends this many times later than the one before, and the first no sooner than this many seconds.
LATER, FIRST_END = 1.6, 0.6


class Budget:
    def __init__(self, run: Run, moves: Moves, chains: int) -> None:
        self._run, self._moves, self.chains = run, moves, chains
        self._units = int(run.problem.free_demand.sum())
        self._longest = LONGEST_PER_PAIR * max(self._units, 20) ** 2
        self.repeatable = run.threads == 1
        self.work = run.options.time_limit * 1e9 * (LONE_PACE if self.repeatable else 1.0)
        # Within a stall limit, more than one cooling must have its chance.
        self._patience = (run.options.stall_limit or math.inf) * 1e9 / 3

    @property
    def spent(self) -> bool:
        return self._run.done or self._moves.left <= 0

    def aside(self, share: float) -> float:
        """Work for a bound or a proof that the annealing waits for."""
        return min(share * self.work, self._patience)

    def note_gain(self) -> None:
        """A gain in the dearer tiers is no stall, though the whole cost may show it only in a later stage."""
        self._run.restart_stall_clock()

    def opening(self, parts: int = 1) -> Cooling:
        """A short cooling that begins now, or one of its equal parts. A slow machine may take twice as long over it."""
        moves = self._moves.limit and max(1, self._moves.limit // (10 * self.chains * parts))
        work = min(0.02 * self.work, MOVE_WORK * MOVES_PER_UNIT_AT_FIRST * self._units, FIRST_END * 1e9)
        cooling, now = self._cooling(work / parts, 1.0, moves), time.perf_counter()
        return cooling if self.repeatable else replace(cooling, hurry_from=now, until=now + 2e-9 * cooling.work)

    def after(self, chain: Chain, share: float) -> float:
        """The share of the time limit that will have gone when this share of what is left has."""
        run = self._run
        gone = chain.work / self.work if self.repeatable else (time.perf_counter() - run.began) / run.options.time_limit
        return min(1.0, gone + share * (1 - gone))

    def rest(self, chain: Chain, share: float = 1.0, *, growing: bool = False) -> Iterator[Cooling]:
        """Equal coolings until `share` of the time limit has gone, or they stall and something else is to follow."""
        until = self._run.began + share * self._run.options.time_limit
        most = min(self._longest, self._patience)
        longest = min(most, 4 * self.opening().work) if growing else most
        while not self.spent and (now := time.perf_counter()) < until:
            left = share * self.work - chain.work if self.repeatable else (until - now) * 1e9
            if self.repeatable and left < 0.02 * share * self.work:
                if share < 1:
                    return
                left = 0.25 * self.work  # The plan is done and time remains.
            moves = self._moves.limit and max(1, int(share * self._moves.left / self.chains))
            count = max(1, math.floor(min(left, MOVE_WORK * (moves or math.inf)) / longest))
            cooling = self._cooling(left / count, share, moves and max(1, moves // count))
            if not self.repeatable:
                cooling = replace(cooling, by_work=False, hurry_from=now, until=now + (until - now) / count)
            yield cooling
            if self._run.options.stall_limit and share < 1 and longest == most and not self._run.has_gained_since(now):
                return
            longest = min(most, 3 * longest)

    def reheatings(self, chain: Chain) -> Iterator[Cooling]:
        """The rest of the time in ever longer coolings, so that a good sequence is at hand whenever the job is stopped.

        Each builds on the last. Once there is time to cool a random sequence well, they restart as in `rest`.
        """
        seconds = self._run.options.time_limit
        count = 0 if self._moves.limit else int(math.log(max(1.0, seconds / FIRST_END), LATER))
        reheating = Reheating(chain)
        for earlier in range(count, -1, -1):
            share = LATER**-earlier
            if share * (1 - 1 / LATER) * seconds * 1e9 > self._longest or self._moves.limit:
                yield from self.rest(chain)
                return
            # Coolings that each start afresh are fewer and longer.
            for cooling in self.rest(chain, share) if reheating.temperature or earlier % 2 == 0 else ():
                before = chain.free_kinds
                yield reheating.heated(cooling)
                reheating.learn(before)

    def _cooling(self, work: float, share: float, moves: int | None) -> Cooling:
        began, seconds = self._run.began, share * self._run.options.time_limit
        return Cooling(work, began + LONE_HURRY * seconds, began + seconds, moves)
