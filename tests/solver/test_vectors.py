"""Compiled code that depends on the processor or the compiler."""

import os
import subprocess
import sys

import numpy as np
import pytest

from solver.auto.annealing.proposals import draw
from solver.compiling.jit import kernel

SCRIPT = """
import numba, numpy
from solver.compiling.simd import load, total, widen
print(numba.njit(lambda table: total(widen(load(table, 0, 0))))(numpy.array([[32767] * 15 + [-9]], numpy.int16)))
"""


@pytest.mark.slow
@pytest.mark.parametrize("processor", [{}, {"NUMBA_CPU_NAME": "generic"}])
def test_shorts_add_up_without_overflow_on_any_processor(processor):
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], env=os.environ | processor)
    assert int(printed) == 15 * 32767 - 9


@kernel
def _toss(random, sides, out):
    for index in range(len(out)):
        out[index] = sides[draw(random, 2)][0]


def test_a_compiled_draw_of_two_reads_the_new_state_and_not_the_last():
    states = [1]
    for _ in range(64):
        states.append((states[-1] * 6364136223846793005 + 1442695040888963407) % 2**64)
    found = np.zeros(64, np.int64)
    _toss(np.array([1]), np.array([[0], [1]], np.int32), found)
    assert found.tolist() == [state >> 63 for state in states[1:]]
