"""What the compiled loop needs of a problem."""

import numpy as np

from solver.arrays import Floats, Ints, padded
from solver.auto.gauges import planned_gauges
from solver.auto.reordering.outline import Outline
from solver.auto.reordering.walking import BEST_BREACHES, MEMORY, Course, Order
from solver.compiling.simd import DOUBLES
from solver.line.laying_out import families
from solver.line.problem import Problem
from solver.terms.definitions import Gaps, Neighbours
from solver.terms.needing import need_behind, need_between, pair_amounts
from solver.terms.stepping import Steps

SHORTEST_STRIDE = 4
_NONE = np.zeros((0, 0))
NO_OUTLINE = Outline(_NONE, _NONE.astype(np.int32), _NONE, _NONE, 0.0, 0.0, _NONE)


def course_of(problem: Problem, steps: Steps, memory: Floats, longest_wait: int = 0) -> tuple[Course, Floats]:
    """Takes the start behind the frozen units. Also returns the first mark."""
    gauges = planned_gauges(problem)
    first = padded(np.concatenate((_whole(gauges.after(problem.frozen)[0]), np.zeros(MEMORY), memory)), DOUBLES)
    course = Course(
        steps=steps,
        step=_whole(gauges.step),
        gauge=_whole(np.stack((gauges.room, gauges.last_room, gauges.drift))),
        last_extra=gauges.last_extra,
        grain=np.stack((np.arange(len(problem.demand), dtype=np.int32), families(problem))),
        stride=max(SHORTEST_STRIDE, len(memory) // 16),
        step_work=15 + 5 * len(problem.terms) + len(gauges.room) // 3,
        total_work=5 * int(steps.total.any(axis=1).sum()),
        longest_wait=longest_wait,
        weights=np.zeros((0, 2)),
        is_strict=False,
    )
    return course, first


def order_of(course: Course, first: Floats, units: Ints, waits: Ints, worth: Ints, seed: int) -> Order:
    """`first` is the first mark. The three arrays are changed as the units are reordered."""
    marks, line = np.tile(first, (-(-len(units) // course.stride) + 1, 1)), course.steps.line
    return Order(
        units=units,
        counts=units[:0],
        waits=waits,
        worth=worth,
        line=line.copy(),
        marks=marks,
        trial=marks.copy(),
        best=line.copy(),
        scratch=np.empty_like(units),
        rehearsal=np.empty_like(first),
        random=np.array([seed], np.int64),
        tally=np.zeros(BEST_BREACHES + 1),
    )


def outline_of(problem: Problem) -> Outline:
    """Without its sums. Takes a problem with few kinds, and the price of gaps among its terms."""
    units, kinds, fixed = problem.for_rules, np.arange(len(problem.demand), dtype=np.int32), problem.for_rules.fixed
    last = np.flatnonzero(~problem.frame.is_gap[fixed]).max(initial=-1)
    before = np.append(kinds, fixed[last] if last >= 0 else 0).astype(np.int32)[:, None]
    price = np.zeros((len(before), len(kinds)))
    for term in problem.terms:
        if isinstance(term, Neighbours) and term.price:
            price += term.price * pair_amounts(term, before, kinds)
    price[-1] *= last >= 0
    need = need_between(problem.needs, before, kinds).astype(np.int32)
    need[-1] = need_behind(problem.needs, problem.frame, fixed, kinds)
    ready = units.earliest * (problem.is_elastic and problem.instance.most_spare != 0)
    gauges, heads = planned_gauges(problem), np.full_like(kinds, fixed[0]) if len(fixed) else kinds
    return NO_OUTLINE._replace(
        price=price,
        need=need,
        closing=np.ascontiguousarray(price[:-1, heads]) if problem.cyclic else _NONE,
        dates=np.column_stack((ready, units.timely, units.early_cost, units.due, units.late_cost)).astype(np.float64),
        gap_price=sum((term.price or 0.0 for term in problem.terms if isinstance(term, Gaps)), 0.0),
        leeway=float(np.average((gauges.step > 0) @ gauges.room, weights=units.gapless.demand)),
    )


def _whole(values: Floats) -> Floats:
    """With whole vectors of gauges, or none."""
    return padded(values, DOUBLES) if values.shape[-1] else np.ascontiguousarray(values)
