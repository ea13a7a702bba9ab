"""What the compiled loop needs of a problem."""

import numpy as np

from solver.arrays import Floats, Ints, padded
from solver.auto.gauges import planned_gauges
from solver.auto.reordering.walking import BEST_BREACHES, MEMORY, Course, Order
from solver.compiling.simd import DOUBLES
from solver.line.laying_out import families
from solver.line.problem import Problem
from solver.terms.stepping import Steps

SHORTEST_STRIDE = 4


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


def _whole(values: Floats) -> Floats:
    """With whole vectors of gauges, or none."""
    return padded(values, DOUBLES) if values.shape[-1] else np.ascontiguousarray(values)
