"""Exact search: a dynamic programme over the remaining demand, pruned by the best known sequence."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from solver.arrays import Floats, Ints, padded
from solver.auto.bounds.contexts import ORIGIN
from solver.auto.bounds.neighbours import Guide
from solver.auto.exact import labels
from solver.auto.exact.labels import (
    COST,
    COST_WITH_STARTS,
    FINISHED,
    FULL,
    LABELS,
    STATES,
    WORK,
    GapMemory,
    Layer,
    Space,
    expand,
)
from solver.auto.gauges import Gauges
from solver.compiling.simd import DOUBLES
from solver.line.evaluator import Score
from solver.line.problem import Problem
from solver.terms.counting import count, new_totals
from solver.terms.definitions import Gaps, Level, Needs, Neighbours, Places, Precedence, Ranges, Runs, Term, Usage
from solver.terms.needing import gaps_before, largest_need
from solver.terms.table import GAPS, HARD

SLICE = 2_000_000
RACE = 20_000_000
# A label remembers recent units as the digits of one double. A term that sees further is left out.
MOST_REMEMBERED = 2**53


class Goal(Protocol):
    """What the search needs of a run, or of the part of one that is at one length."""

    @property
    def problem(self) -> Problem: ...
    @property
    def score(self) -> Score: ...
    @property
    def tolerance(self) -> float: ...
    @property
    def done(self) -> bool: ...
    def offer(self, sequence: Ints) -> None: ...
    def raise_bound(self, bound: float) -> None: ...
    def prove(self) -> None: ...


@dataclass(frozen=True)
class Kinds:
    """The free units, grouped so that models which nothing can tell apart are one kind."""

    model: Ints  # [kind]: one of its models
    demand: Ints
    units: Ints  # the free units' models, sorted by kind

    @classmethod
    def of(cls, problem: Problem, gauges: Gauges) -> "Kinds":
        models = np.flatnonzero(problem.free_demand).astype(np.int32)
        kind = np.unique(problem.kinds(gauges.step, gauges.last_extra)[models], return_inverse=True)[1]
        by_kind = models[np.argsort(kind, kind="stable")]
        return cls(
            model=models[np.unique(kind, return_index=True)[1]],
            demand=np.bincount(kind, problem.free_demand[models]).astype(np.int32),
            units=np.repeat(by_kind, problem.free_demand[by_kind]),
        )

    @property
    def states(self) -> int:
        return math.prod(int(units) + 1 for units in self.demand)

    def sequence(self, kinds: Ints) -> Ints:
        sequence = np.empty_like(self.units)
        sequence[np.argsort(kinds, kind="stable")] = self.units
        return sequence


def search_exactly(
    run: Goal, gauges: Gauges, kinds: Kinds, work: float, memory: int, guide: Guide | None = None
) -> float:
    """Prove the best sequence optimal or find the optimal one, if `work` and `memory` bytes allow. Returns work done.

    A plain cyclic line costs the same run backwards. Its dearest part may be either end, and the search prunes best
    when that comes first, so the two directions race until one is clearly ahead. A guide is for forwards only.
    """
    problem = run.problem
    if kinds.states >= 2**62:
        return 0.0
    carried = [term for term in problem.terms if _is_remembered(term, problem, kinds)]
    relaxed = problem if len(carried) == len(problem.terms) else replace(problem, terms=carried)
    symmetric = problem.cyclic and not (problem.has_rules or len(problem.frozen) or guide)
    directions = (True, False) if symmetric else (False,)
    share, guide = memory // len(directions), guide or _no_guide(gauges, kinds)
    racing = [_Search(run, relaxed, gauges, kinds, guide, share, backwards) for backwards in directions]
    done = 0.0
    while racing and done < work and not run.done:
        search = min(racing, key=lambda one: one.work)
        before = search.work
        alive = search.step(work - done)
        done += search.work - before
        outrun = any(other.depth >= search.depth + 2 for other in racing) and search.work > RACE
        if outrun or not alive:
            racing.remove(search)
    return done


def _no_guide(gauges: Gauges, kinds: Kinds) -> Guide:
    """A guide that prunes nothing."""
    goto, value = np.zeros((2, len(kinds.demand)), np.int32), np.full((len(kinds.units), 2), -np.inf)
    return Guide(goto, value, np.zeros(len(kinds.demand)), np.zeros(len(gauges.room)))


def _memory(term: Term, problem: Problem) -> int:
    """How many earlier positions a label must carry for the term."""
    if isinstance(term, Ranges | Usage):
        return max(0, term.span - 1)
    return 0 if _memory_past_gaps(term, problem) else term.reach


def _memory_past_gaps(term: Term, problem: Problem) -> int:
    """How many earlier units it must carry, however many gaps have followed them."""
    return term.reach if problem.table.has_gaps and isinstance(term, Neighbours | Runs | Needs) else 0


def _is_remembered(term: Term, problem: Problem, kinds: Kinds) -> bool:
    positions, units = (min(one(term, problem), len(kinds.units)) for one in (_memory, _memory_past_gaps))
    gap_states = (problem.units + 2) ** 2 if units else 1
    return max(len(kinds.demand) ** positions, (len(kinds.demand) + 1) ** units * gap_states) < MOST_REMEMBERED


def _gap_memory(problem: Problem, kinds: Kinds) -> GapMemory:
    limit = next((term.spare for term in problem.terms if isinstance(term, Gaps) and term.price is None), None)
    gaps = int(problem.demand @ problem.frame.is_gap)
    need = min(gaps + 1, largest_need(problem.needs))
    units = min(len(kinds.units), max((_memory_past_gaps(term, problem) for term in problem.terms), default=0))
    if limit is None or limit >= gaps:
        return GapMemory(units, need + 1, 1, False, problem.for_rules.gap)
    return GapMemory(units, need + limit + 2, limit + 1, True, problem.for_rules.gap)


def _behind_frozen_gaps(problem: Problem, memory: GapMemory) -> int:
    """The first label's `GapMemory`."""
    gaps, needed = gaps_before(problem.needs, problem.frame, problem.frozen)
    since = min(memory.since - 1, len(problem.frozen) - len(gaps) - int(gaps.sum()))
    return since * memory.spare + min(memory.spare - 1, int((gaps - needed).sum()))


class _Search:
    """The search in one direction. Each finished position raises the bound, so giving up loses nothing.

    `problem` may lack some of the run's terms. Its optimum is then only a bound.
    """

    def __init__(
        self, run: Goal, problem: Problem, gauges: Gauges, kinds: Kinds, guide: Guide, memory: int, backwards: bool
    ) -> None:
        self._problem = problem
        if backwards:
            gauges = replace(gauges, start=gauges.room, last_room=gauges.room)
        self._run, self._kinds, self._backwards, self._constant = run, kinds, backwards, gauges.constant
        self._space = space = _build_space(problem, gauges, kinds, guide)
        start, cost = gauges.after(problem.frozen)
        table, frozen = problem.table, np.zeros_like(space.amount)
        count(table, space.line, 0, len(problem.frozen), frozen, space.totals)
        breaches = frozen[:, 0] @ table.shape[:, HARD]
        frozen[table.rows[GAPS] :] = problem.demand @ table.is_gap  # At one length, all gaps are paid for at once.
        cost = math.inf if breaches else cost + float(frozen[:, 0] @ table.price)
        self._layers = _Layers(space, memory, padded(start, DOUBLES), cost, _behind_frozen_gaps(problem, space.gaps))
        self._before, self._layer = self._layers.advance()
        self.depth, self.work = 0, 0.0

    def step(self, work_left: float) -> bool:
        """Work for a moment. Returns whether it is worth going on."""
        run, layer, left = self._run, self._layer, len(self._kinds.units) - self.depth
        ceiling = math.inf if run.score.breaches else run.score.cost - run.tolerance - self._constant
        began = int(layer.tally[WORK])
        status = expand(self._space, self._problem.table, self._before, layer, self.depth, ceiling, began + SLICE)
        self.work += int(layer.tally[WORK]) - began + 20_000
        if status != FINISHED:
            return status != FULL
        if left == 1 or not layer.tally[LABELS]:
            self._conclude()
            return False
        run.raise_bound(min(float(layer.least[0]), ceiling) + self._constant)
        # Layers mostly grow up to the middle and shrink no faster, so this much work at least is still to come.
        growing = layer.tally[LABELS] > self._before.tally[LABELS]
        hopeless = growing and int(layer.tally[WORK]) * (left - self.depth) > work_left
        self._before, self._layer = self._layers.advance()
        self.depth += 1
        return not hopeless

    def _conclude(self) -> None:
        """After the last position: offer the optimum, and prove or bound by it."""
        run = self._run
        if self._layer.tally[LABELS]:
            found = self._kinds.sequence(self._layers.best_path())
            run.offer(np.concatenate((run.problem.frozen, found[::-1] if self._backwards else found)))
        if self._problem is run.problem or not self._layer.tally[LABELS]:
            run.prove()
        else:
            run.raise_bound(float(self._layer.least[0]) + self._constant)


def _build_space(problem: Problem, gauges: Gauges, kinds: Kinds, guide: Guide) -> Space:
    """All that the kernels read of the problem."""
    gauges = gauges.for_models(kinds.model)
    gauge = np.zeros((labels.CANDIDATE + 1, len(gauges.room)))
    gauge[: labels.REMAINING] = gauges.room, gauges.last_room, gauges.drift, 1 - gauges.drift, guide.mirrored
    demand, table = kinds.demand.astype(np.int64), problem.table
    line = np.concatenate((table.history, problem.frozen, kinds.units))
    return Space(
        step=padded(gauges.step, DOUBLES),
        gauge=padded(gauge, DOUBLES),
        last_extra=gauges.last_extra,
        least_ending=gauges.ending(0.0).sum(axis=1) + gauges.last_extra,
        demand=demand,
        stride=np.cumprod(demand + 1) // (demand + 1),
        model=kinds.model,
        line=line,
        first=len(table.history) + len(problem.frozen),
        memory=min(max((_memory(term, problem) for term in problem.terms), default=0), len(kinds.units)),
        gaps=_gap_memory(problem, kinds),
        has_rules=problem.has_rules or table.has_gaps,
        has_totals=any(isinstance(term, Level | Places | Precedence | Usage) for term in problem.terms),
        sorted_line=line.copy(),
        amount=np.zeros((len(problem.terms), 1)),
        totals=new_totals(table),
        goto=guide.goto,
        rest=guide.value,
        price=guide.price,
    )


class _Layers:
    """Two layers of labels that take turns, and every layer's parents. Untouched pages cost no memory."""

    def __init__(self, space: Space, memory: int, start: Floats, cost: float, gaps: int) -> None:
        width = space.step.shape[1] + 4
        capacity = max(2, int(0.35 * memory) // (8 * width + 20))
        self._kinds = len(space.demand)
        self._stores = [
            (
                np.empty(capacity, np.int64),
                np.empty(capacity + 1, np.int64),
                np.empty((capacity, width)),
                np.empty(capacity, np.int32),
            )
            for _ in range(2)
        ]
        self._trail = np.empty((2, max(2, int(0.3 * memory) // 8)), np.int32)
        self._offsets = [0]
        self._layer = root = self._blank()
        root.key[0], root.offset[1], root.context[0] = space.demand @ space.stride, 1, ORIGIN
        root.label[0] = 0.0
        root.label[0, : len(start)] = start
        root.label[0, COST], root.label[0, COST_WITH_STARTS] = cost, cost + start.sum()
        root.label[0, labels.OPENING] = gaps
        root.tally[STATES] = root.tally[LABELS] = 1

    def advance(self) -> tuple[Layer, Layer]:
        """Begin the next position. Returns the last layer and the new, empty one."""
        before = self._layer
        self._offsets.append(self._offsets[-1] + int(before.tally[LABELS]))
        self._layer = self._blank()
        return before, self._layer

    def best_path(self) -> Ints:
        """The kinds that lead to the last layer's cheapest label, in order."""
        label = int(np.argmin(self._layer.label[: self._layer.tally[LABELS], COST]))
        path = []
        for offset in self._offsets[:0:-1]:
            label, kind = self._trail[:, offset + label]
            path.append(kind)
        return np.array(path[::-1], np.int32)

    def _blank(self) -> Layer:
        """An empty layer, in the store that the last one does not use."""
        key, offset, label, context = self._stores[len(self._offsets) % 2]
        offset[0] = 0
        parent, kind = self._trail[:, self._offsets[-1] : self._offsets[-1] + len(key)]
        counts, cursor = np.zeros(3, np.int64), np.zeros(self._kinds, np.int64)
        return Layer(key, offset, label, parent, kind, context, counts, cursor, np.full(1, np.inf))
