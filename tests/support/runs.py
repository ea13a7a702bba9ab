"""A run for tests that drive a part of a solver themselves."""

import time

from solver import Monitor, Options
from solver.line.construction import even_spread
from solver.running.run import Run


def new_run(problem, time_limit=600, **options):
    return Run(problem, Options(time_limit=time_limit, **options), Monitor(), time.perf_counter(), even_spread(problem))
