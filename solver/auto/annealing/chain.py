"""One annealed sequence, worked on by one thread or by several at once."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import TypeVar

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.loop import DRAWS, TALLIES, TRIED, WORK, Plan, Walk, anneal
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.prices import Prices
from solver.auto.annealing.selection import MoveSelection, move_types
from solver.auto.annealing.stages import Stage
from solver.auto.annealing.stopping import Cooling, Pace
from solver.auto.annealing.temperature import schedule_for
from solver.auto.annealing.terms.state import NOW, TermState, new_state
from solver.auto.annealing.terms.upkeep import rebuild_state
from solver.auto.annealing.track import Grid, Track, new_track, rebuild
from solver.auto.annealing.workload import SCRATCH
from solver.running.run import Run
from solver.terms.counting import amounts
from solver.terms.table import tabulate

# A cooling is cut into *rounds*, each at one temperature. These are their usual number, and the limits of their work.
ROUNDS = 200
SHORTEST_ROUND, LONGEST_ROUND = 200_000, 10_000_000
# Threads leave a gap between their stretches, so that most rules cannot see from one into the next.
WIDEST_GAP = 30
WAIT_FOR_CORE = 0.02  # seconds

T = TypeVar("T")


class Chain:
    def __init__(self, run: Run, budget: Budget, number: int, threads: int, pool: Executor | None) -> None:
        """Up to `threads` work on it, each on a stretch of its own. All but the calling one come from `pool`."""
        self._run, self._budget, self._number, self._threads, self._pool = run, budget, number, threads, pool
        self._sharing = threads  # in this round
        self.random = np.random.default_rng([run.options.seed, number])

    def load(self, stage: Stage, grid: Grid, rows: Ints, parameters: Parameters) -> None:
        """Work on this sequence of grid rows from now on, by the stage's costs."""
        problem, has_gauges = stage.problem, grid.step.size > 0
        self._problem, self._tier, self._grid, self._line = problem, stage.tiers[-1], grid, rows.copy()
        self._parameters, self._prices = parameters, Prices(stage, parameters)
        self._selection = MoveSelection(move_types(problem, parameters, has_gauges=has_gauges), self._tier, parameters)
        self._kind = grid.model if has_gauges else problem.kinds()[grid.model]
        self._table = tabulate(problem.terms, problem.frame, grid.model[len(problem.demand) :])
        self._position_windows = np.ascontiguousarray(stage.position_windows[:, grid.model])
        self._walks = [self._new_walk() for _ in range(self._threads)]
        self._states = [new_state(self._table, len(rows)) if problem.has_rules else None for _ in self._walks]
        self._amounts = amounts(self._table, self._line)
        self._strain = self._typical_strain()  # Taken anew, it would fall and make each cooling colder.
        self._run.restart_stall_clock()

    def cool(self, cooling: Cooling) -> Iterator[tuple[float, Ints]]:
        """Go on from where the last cooling ended. After each round, yields the progress and its best sequence."""
        pace, progress, work = Pace(cooling.rules), 0.0, self._round_work(cooling)
        schedule = schedule_for(
            self._tier, self._problem.units, self._strain, cooling.work * self._threads, self._parameters
        )
        while progress < 1 and not self._budget.is_spent:
            if (free := self._run.free_threads - self.thread_numbers.start) < 1:
                time.sleep(WAIT_FOR_CORE)
                progress = pace.progress()
                continue
            self._sharing = min(self._threads, free)
            best = self._round(work, schedule.at(progress), self._prices.at(progress))
            progress = pace.progress()
            yield progress, best

    @property
    def thread_numbers(self) -> range:
        """Of its threads, among all those of the run."""
        return range(self._number * self._threads, (self._number + 1) * self._threads)

    def at_once(self, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """Runs each task on a thread of its own, and the first on the calling one."""
        others = [self._pool.submit(task) for task in tasks[1:]] if self._pool else []
        return [tasks[0](), *(other.result() for other in others)]

    def _typical_strain(self) -> float:
        """What the operators' late starts cost at the typical place in the sequence."""
        track = self._walks[0].track
        self._catch_up(track)
        return float(np.mean(track.join[len(self._problem.frozen) : len(self._line) + 1])) / self._grid.scale

    def _catch_up(self, track: Track) -> None:
        """Bring a thread's track to the chain's sequence."""
        track.line[:] = self._line
        if self._grid.step.size:
            rebuild(self._grid, track)

    def _round_work(self, cooling: Cooling) -> int:
        """Short enough to steer by, and long enough to be worth deriving each thread's state anew."""
        upkeep = 5 * len(self._line) * (self._grid.step.shape[1] // 4 + self._problem.stations + 4 * len(self._amounts))
        steerable = min(LONGEST_ROUND, cooling.work / ROUNDS)
        return int(max(SHORTEST_ROUND, steerable, min(upkeep, 5 * LONGEST_ROUND)))

    def _new_walk(self) -> Walk:
        """A thread's own copy of the sequence, with a seed from the chain's."""
        return Walk(
            track=new_track(self._grid, self._line),
            best=self._line.copy(),
            scratch=np.empty(len(self._line) + SCRATCH, np.int32),
            random=self.random.integers(2**62, size=1),
            tally=np.zeros((len(self._selection.table), TALLIES)),
        )

    def _stretches(self) -> list[tuple[int, int]]:
        """One for each thread. The cuts move every round."""
        first, stop = len(self._problem.frozen), len(self._line)
        if self._sharing == 1:
            return [(first, stop)]
        cuts = np.arange(1, self._sharing) + self.random.uniform(-0.35, 0.35)
        inner = [first + int(cut * (stop - first) / self._sharing) for cut in cuts]
        gap = min(self._table.reach, WIDEST_GAP)
        begins, ends = [first, *inner], [*(cut - gap for cut in inner), stop]
        if self._table.cyclic and gap:
            # The two ends are neighbours, so they take turns.
            if self.random.random() < 0.5:
                begins[0] += gap
            else:
                ends[-1] -= gap
        return list(zip(begins, ends, strict=True))

    def _round(self, work: int, temperature: float, prices: Floats) -> Ints:
        """Each thread does this much work at one temperature. Returns the best sequence of models that was seen."""
        stretches, scale, moves = self._stretches(), self._grid.scale, self._budget.moves
        if self._problem.terms:
            self._table.price[:] = prices * scale
        plan = Plan(
            move_types=self._selection.table,
            lottery=self._selection.lottery(),
            thresholds=self.random.exponential(size=DRAWS),
            kind=self._kind,
            position_windows=self._position_windows,
            first=0,
            stop=0,
            temperature=temperature * scale,
            work=work,
            moves=math.ceil((moves.limit - moves.used) / self._sharing),
        )
        plans = [plan._replace(first=first, stop=stop) for first, stop in stretches]
        self.at_once([partial(self._anneal, *job) for job in zip(self._states, self._walks, plans, strict=False)])
        best = self._merge(stretches, plan.temperature)
        tally = np.sum([walk.tally for walk in self._walks[: self._sharing]], axis=0)
        self._selection.record(tally)
        self._prices.steer(self._amounts)
        self._budget.work.used += tally[:, WORK].sum() / self._sharing
        moves.used += tally[:, TRIED].sum()
        return self._grid.model[best]

    def _anneal(self, state: TermState | None, walk: Walk, plan: Plan) -> None:
        """One thread's part of a round."""
        self._catch_up(walk.track)
        walk.tally[:] = 0
        if state:
            rebuild_state(state, walk.track.line)
        anneal(self._grid, state, walk, plan)

    def _merge(self, stretches: list[tuple[int, int]], temperature: float) -> Ints:
        """Put the threads' stretches together. Returns the same for their best."""
        best = self._line.copy()
        for walk, (first, stop) in zip(self._walks, stretches, strict=False):
            self._line[first:stop], best[first:stop] = walk.track.line[first:stop], walk.best[first:stop]
        if not self._problem.terms:
            return best
        found = [state.amount[NOW].copy() for state in self._states[: self._sharing] if state]
        expected = self._amounts + sum(one - self._amounts for one in found)
        self._amounts = amounts(self._table, self._line)
        if (self._amounts - expected) @ self._table.price > temperature:
            # A far-seeing rule had room for what either thread did, but not for both. One keeps its work.
            kept = self.random.integers(self._sharing)
            self._line[:], self._amounts, best = self._walks[kept].track.line, found[kept], self._walks[kept].best
        return best
