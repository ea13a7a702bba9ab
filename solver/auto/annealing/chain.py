"""One annealed sequence, worked on by one thread or by several at once."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from solver.arrays import Floats, Ints
from solver.auto.annealing.cooling import Cooling, Pace
from solver.auto.annealing.loop import DRAWS, TRIED, UPHILL, WORK, Plan, Walk, anneal
from solver.auto.annealing.prices import Prices
from solver.auto.annealing.selection import MoveSelection
from solver.auto.annealing.stages import Stage
from solver.auto.annealing.terms.state import NOW, TermState, new_state
from solver.auto.annealing.terms.upkeep import rebuild_state
from solver.auto.annealing.thermostats import REHEATING, Course, thermostat_for
from solver.auto.annealing.track import Grid, Track, new_track, rebuild
from solver.auto.annealing.workload import SCRATCH
from solver.running.run import Run
from solver.terms.counting import amounts
from solver.terms.table import tabulate

# The last part of a cooling is spent going downhill only.
QUENCH, QUENCH_TEMPERATURE = 0.98, 0.05
ROUNDS = 200
SHORTEST_ROUND, LONGEST_ROUND = 200_000, 10_000_000
# Threads leave a gap between their stretches, so that most rules cannot see from one into the next.
WIDEST_GAP = 30
WAIT_FOR_CORE = 0.02


class Moves:
    """What is left of `max_iterations`, shared by all chains."""

    def __init__(self, limit: int | None) -> None:
        self.limit = limit
        self.used = 0

    @property
    def left(self) -> int:
        return 2**62 if self.limit is None else self.limit - self.used


class Chain:
    def __init__(self, run: Run, moves: Moves, number: int, threads: int, pool: Executor | None) -> None:
        """Up to `threads` work on it, each on a stretch of its own."""
        self._run, self._moves, self._number, self._threads, self._pool = run, moves, number, threads, pool
        self._sharing = threads  # in this round
        self.random = np.random.default_rng([run.options.seed, number])
        self._stage: Stage | None = None
        self.work = 0.0
        self.tally = np.zeros(5)  # of the latest cooling

    def load(self, stage: Stage, grid: Grid, rows: Ints) -> None:
        """Work on this sequence of grid rows from now on. What was learnt is kept while the stage stays the same."""
        problem = stage.problem
        if stage is not self._stage:
            self._stage, self._selection, self._prices = (
                stage,
                MoveSelection(problem, has_lanes=grid.step.size > 0),
                Prices(stage),
            )
            self._thermostat = thermostat_for(stage)
        self._problem, self._grid, self._line = problem, grid, rows.copy()
        self._kind = grid.model if grid.step.size else problem.kinds()[grid.model]
        self._table = tabulate(problem.terms, problem.frame, grid.model[len(problem.demand) :])
        self._position_windows = np.ascontiguousarray(stage.position_windows[:, grid.model])
        self._walks = [self._new_walk() for _ in range(self._threads)]
        draining = stage.draining * grid.scale
        self._states = [new_state(self._table, len(rows), draining) if problem.has_rules else None for _ in self._walks]
        self._amounts = amounts(self._table, self._line)
        self._run.restart_stall_clock()

    @property
    def stage(self) -> Stage:
        assert self._stage is not None
        return self._stage

    @property
    def free_kinds(self) -> Ints:
        """The sequence as it stands, after its frozen units."""
        return self._kind[self._line[len(self._problem.frozen) :]]

    def work_per_unit(self, cooling: Cooling) -> float:
        return cooling.likely_work * self._sharing / self._problem.units

    def cool(self, cooling: Cooling) -> Iterator[tuple[float, Ints]]:
        """After each round, yields how far the cooling has come and the round's best sequence of models."""
        pace, work, moves = Pace(cooling), self._round_work(cooling), max(2_000, (cooling.moves or 2**62) // ROUNDS)
        self.tally = np.zeros(5)
        thermostat = Course(*REHEATING, cooling.reheat) if cooling.reheat else self._thermostat
        thermostat.begin(cooling, self.work_per_unit(cooling), self._strain())
        while (progress := pace.progress) < 1 and self._moves.left > 0 and not self._run.done:
            if (free := self._run.free_threads - self._number * self._threads) < 1:
                time.sleep(WAIT_FOR_CORE)
                pace.advance(0, 0)
                continue
            self._sharing = min(self._threads, free)
            quench = progress > QUENCH
            best, tally = self._round(work, min(moves, self._moves.left), thermostat.temperature, quench=quench)
            self.tally += tally
            pace.advance(tally[WORK] / self._sharing, int(tally[TRIED]))
            if not quench:
                thermostat.adjust(progress, tally[UPHILL], tally[TRIED])
                if self._problem.terms:
                    self._prices.steer(self._amounts)
            yield pace.progress, best

    def _strain(self) -> float:
        """What the operators' late starts cost at the typical place in the sequence."""
        track = self._walks[0].track
        self._catch_up(track)
        return float(np.mean(track.join[len(self._problem.frozen) : len(self._line) + 1])) / self._grid.scale

    def _catch_up(self, track: Track) -> None:
        track.line[:] = self._line
        if self._grid.step.size:
            rebuild(self._grid, track)

    def _round_work(self, cooling: Cooling) -> int:
        """Short enough to steer by, and long enough to be worth deriving each thread's state anew."""
        upkeep = 5 * len(self._line) * (self._grid.step.shape[1] // 4 + self._problem.stations + 4 * len(self._amounts))
        steerable = min(LONGEST_ROUND, cooling.likely_work / ROUNDS)
        return int(max(SHORTEST_ROUND, steerable, min(upkeep, 5 * LONGEST_ROUND)))

    def _new_walk(self) -> Walk:
        return Walk(
            track=new_track(self._grid, self._line),
            best=self._line.copy(),
            scratch=np.empty(len(self._line) + SCRATCH, np.int32),
            random=self.random.integers(2**62, size=1),
            tally=np.zeros((len(self._selection.table), 5)),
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

    def _round(self, work: int, moves: int, temperature: float, *, quench: bool) -> tuple[Ints, Floats]:
        """Returns the best sequence seen, and the totals of the tally."""
        stretches, scale = self._stretches(), self._grid.scale
        if self._problem.terms:
            self._table.price[:] = self._prices.of_terms(strict=quench) * scale
        plan = Plan(
            move_types=self._selection.table,
            lottery=self._selection.lottery(),
            thresholds=self.random.exponential(size=DRAWS),
            kind=self._kind,
            position_windows=self._position_windows,
            first=0,
            stop=0,
            temperature=temperature * scale * (QUENCH_TEMPERATURE if quench else 1.0),
            work=work,
            moves=-(-moves // self._sharing),
            thread=0,
            owing=np.ones(len(stretches), np.int64),
        )
        plans = [plan._replace(first=first, stop=stop, thread=at) for at, (first, stop) in enumerate(stretches)]
        jobs = list(zip(self._states, self._walks, plans, strict=False))
        others = [self._pool.submit(self._anneal, *job) for job in jobs[1:]] if self._pool else []
        self._anneal(*jobs[0])
        for other in others:
            other.result()
        best = self._merge(stretches, plan.temperature)
        tally = np.sum([walk.tally for walk in self._walks[: self._sharing]], axis=0)
        self._selection.record(tally)
        totals = tally.sum(axis=0)
        self.work += totals[WORK] / self._sharing
        self._moves.used += int(totals[TRIED])
        return self._grid.model[best], totals

    def _anneal(self, state: TermState | None, walk: Walk, plan: Plan) -> None:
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
