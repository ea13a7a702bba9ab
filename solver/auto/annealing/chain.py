"""One annealed sequence, worked on by one thread or by several at once."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.auto.annealing.loop import DRAWS, TRIED, UPHILL, WORK, Plan, Walk, anneal
from solver.auto.annealing.moves import SCRATCH
from solver.auto.annealing.tactics import Tactics
from solver.auto.annealing.track import Grid, new_track, rebuild
from solver.line.evaluator import rule_score
from solver.line.problem import Problem
from solver.rules.table import select_models
from solver.running.run import Run

# The share of tried moves that should go uphill, at the start and at the end of a cooling. The temperature is
# whatever gives that share, so it fits any line's times and costs.
HOT, COLD = 0.012, 5e-5
AMPLE_WORK_PER_UNIT = 3e8
QUENCH = 0.98
FIRST_TEMPERATURE = 30
ROUNDS = 200
SHORTEST_ROUND, LONGEST_ROUND = 200_000, 10_000_000
NEVER = 1e12
MOVE_WORK = 30


class Moves:
    """What is left of `max_iterations`, shared by all chains."""

    def __init__(self, limit: int | None) -> None:
        self.limit = limit
        self.used = 0

    @property
    def left(self) -> int:
        return 2**62 if self.limit is None else self.limit - self.used


@dataclass(frozen=True)
class Cooling:
    """A cooling ends after `work`, or when the clock passes `until`, whichever comes first.

    The clock has no say before `hurry_from`, so up to then the same request takes the same path.
    """

    work: float
    hurry_from: float
    until: float
    moves: int | None = None
    by_work: bool = True  # If not, `work` is only what the time is expected to allow.
    hot: float | None = None
    cold: float = COLD


def _affordable_heat(work: float, units: int) -> float:
    """Melting a sequence pays only if there is time to freeze it again."""
    return min(HOT, max(0.3 / units, HOT * (work / units / AMPLE_WORK_PER_UNIT) ** 0.6))


class Chain:
    def __init__(self, run: Run, moves: Moves, seed: int, sharing: int, pool: Executor | None) -> None:
        self._run, self._moves, self._sharing, self._pool = run, moves, sharing, pool
        self.random = np.random.default_rng([run.options.seed, seed])
        self._tactics = Tactics(run.problem)
        self._temperature = 0.0  # the temperature, in units of cost
        self.work = 0.0

    def load(self, problem: Problem, grid: Grid, rows: Ints, breach_cost: float = NEVER) -> None:
        """Work on this sequence of grid rows from now on."""
        self._problem, self._grid, self._breach_cost = problem, grid, breach_cost
        self._rules = select_models(problem.rules, grid.model)
        self._origin = len(problem.rules.history)
        # A grid's first rows are the models themselves, so the history needs no translation.
        self._line = problem.line(rows)
        self._walks = [self._new_walk() for _ in range(self._sharing)]
        self._temperature = self._temperature or FIRST_TEMPERATURE / grid.scale

    def cool(self, cooling: Cooling) -> Iterator[tuple[float, Ints]]:
        """After each round, yields how far the cooling has come and the round's best sequence of models."""
        work_before, moves_before, progress = self.work, self._moves.used, 0.0
        upkeep = (
            5 * len(self._line) * (self._grid.step.shape[1] // 4 + self._problem.stations + len(self._rules.in_any))
        )
        work = min(cooling.work, MOVE_WORK * (cooling.moves or math.inf))
        round_work = max(SHORTEST_ROUND, min(LONGEST_ROUND, work / ROUNDS), min(upkeep, 5 * LONGEST_ROUND))
        hot = cooling.hot or _affordable_heat(work * self._sharing, self._problem.units)
        round_moves = max(2_000, (cooling.moves or 2**62) // ROUNDS)
        clock, settling = time.perf_counter(), True
        while progress < 1 and self._moves.left > 0 and not self._run.done:
            best, uphill, tried = self._round(int(round_work), min(round_moves, self._moves.left), progress > QUENCH)
            if progress <= QUENCH:
                wanted = tried * hot * (cooling.cold / hot) ** progress
                # The added counts keep a few chance events from jolting the temperature.
                error = math.log((wanted + 3) / (uphill + 3))
                settling = settling and abs(error) > 0.3
                self._temperature *= math.exp((0.4 if settling else 0.08) * max(-2.0, min(2.0, error)))
                self._temperature = min(max(self._temperature, 0.05 / self._grid.scale), 1e9 / self._grid.scale)
            by_moves = (self._moves.used - moves_before) / cooling.moves if cooling.moves else 0.0
            before, clock = max(clock, cooling.hurry_from), time.perf_counter()
            hurried = (1 - progress) * max(0.0, clock - before) / max(1e-9, cooling.until - before)
            progress = max(progress + hurried, (self.work - work_before) / cooling.work * cooling.by_work, by_moves)
            yield progress, best

    def _new_walk(self) -> Walk:
        return Walk(
            track=new_track(self._grid, self._line),
            best=self._line.copy(),
            scratch=np.empty(len(self._line) + SCRATCH, np.int32),
            random=self.random.integers(2**62, size=1),
            tally=np.zeros((len(self._tactics.table), 5)),
        )

    def _stretches(self) -> list[tuple[int, int]]:
        """One for each thread. The cuts move every round, and no hard rule can see across the gaps between them."""
        first, stop = self._origin + len(self._problem.frozen), len(self._line)
        if self._sharing == 1:
            return [(first, stop)]
        cuts = np.arange(1, self._sharing) + self.random.uniform(-0.35, 0.35)
        inner = [first + int(cut * (stop - first) / self._sharing) for cut in cuts]
        reach = self._rules.hard_reach
        ends = [*(cut - reach for cut in inner), stop]
        begins = [first, *inner]
        if self._rules.cyclic and reach:
            # The two ends are neighbours, so they take turns.
            if self.random.random() < 0.5:
                begins[0] += reach
            else:
                ends[-1] -= reach
        return list(zip(begins, ends, strict=True))

    def _round(self, work: int, moves: int, quench: bool) -> tuple[Ints, float, float]:
        stretches = self._stretches()
        plan = Plan(
            tactics=self._tactics.table,
            lottery=self._tactics.lottery(),
            thresholds=self.random.exponential(size=DRAWS),
            first=0,
            stop=0,
            temperature=self._temperature * self._grid.scale * (0.05 if quench else 1.0),
            breach_cost=self._breach_cost,
            breaches=rule_score(self._problem, self._grid.model[self._line[self._origin :]]).breaches,
            work=work,
            moves=-(-moves // self._sharing),
        )
        jobs = [(walk, plan._replace(first=a, stop=b)) for walk, (a, b) in zip(self._walks, stretches, strict=True)]
        others = [self._pool.submit(self._anneal, *job) for job in jobs[1:]] if self._pool else []
        self._anneal(*jobs[0])
        for other in others:
            other.result()
        best = self._line.copy()
        for walk, (first, stop) in zip(self._walks, stretches, strict=True):
            self._line[first:stop] = walk.track.line[first:stop]
            best[first:stop] = walk.best[first:stop]
        tally = np.sum([walk.tally for walk in self._walks], axis=0)
        self._tactics.record(tally)
        totals = tally.sum(axis=0)
        self.work += totals[WORK] / self._sharing
        self._moves.used += int(totals[TRIED])
        return self._grid.model[best[self._origin :]], totals[UPHILL], totals[TRIED]

    def _anneal(self, walk: Walk, plan: Plan) -> None:
        walk.track.line[:] = self._line
        walk.tally[:] = 0
        rebuild(self._grid, walk.track, self._origin)
        anneal(self._grid, self._rules if self._problem.has_rules else None, walk, plan)
