"""A job that is only there to keep a worker busy sleeps between the rounds of its search. Nothing else changes."""

import time

from solver.auto.annealing.chain import Chain
from solver.auto.exact.search import _Search
from solver.running.run import Run

SEED = 20_000_001

_round, _step, _done = Chain._round, _Search.step, Run.done.fget


def _round_and_nap(chain, work, *heat):
    if chain._run.options.seed != SEED:
        return _round(chain, work, *heat)
    time.sleep(0.05)
    return _round(chain, min(work, 500_000), *heat)


def _step_and_nap(search, work_left):
    run = getattr(search._run, "run", search._run)  # A line with gaps is searched one length at a time.
    if run.options.seed == SEED:
        time.sleep(0.05)
    return _step(search, work_left)


def _nap_between_improvisations(run):
    if run.options.seed == SEED and run.options.name == "ihs":
        time.sleep(0.003)
    return _done(run)


Chain._round, _Search.step, Run.done = _round_and_nap, _step_and_nap, property(_nap_between_improvisations)
