"""Vector instructions that depend on the processor."""

import os
import subprocess
import sys

import pytest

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
