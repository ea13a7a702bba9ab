"""The paper's improved harmony search, with nothing added.

A harmony is one key in [0, 1] for each unit that is not frozen; sorting the keys gives the order.
"""

import math

import numpy as np

from solver.arrays import Floats, Ints
from solver.line.evaluator import score
from solver.running.run import Run


def harmony_search(run: Run) -> None:
    problem, settings = run.problem, run.options.ihs
    random = np.random.default_rng([run.options.seed, 0])
    units = np.repeat(np.arange(len(problem.demand), dtype=np.int32), problem.free_demand)
    size = len(units)

    def decode(keys: Floats) -> Ints:
        return np.concatenate((problem.frozen, units[np.argsort(keys, kind="stable")]))

    memory = random.random((settings.memory_size, size))
    if run.options.initial_sequence is not None:
        memory[0] = (np.argsort(run.sequence[len(problem.frozen) :], kind="stable") + 0.5) / max(1, size)
    scores = []
    run.restart_stall_clock()
    for keys in memory:
        scores.append(score(problem, decode(keys)))
        # The first harmony replaces the even spread that a run starts with, which is no part of this method.
        run.offer(decode(keys), regardless=len(scores) == 1)
        if run.done:
            return

    improvisations = run.options.max_iterations or settings.improvisations
    for number in range(1, improvisations + 1):
        if run.done:
            return
        progress = number / improvisations
        pitch_rate = settings.pitch_rate_min + (settings.pitch_rate_max - settings.pitch_rate_min) * progress
        bandwidth = settings.bandwidth_max * math.exp(
            math.log(settings.bandwidth_min / settings.bandwidth_max) * progress
        )
        remembered = memory[random.integers(len(memory), size=size), np.arange(size)]
        consider, adjust, shift, fresh = random.random((4, size))
        remembered += (adjust < pitch_rate) * (2 * shift - 1) * bandwidth
        keys = np.where(consider < settings.consideration_rate, np.clip(remembered, 0.0, 1.0), fresh)
        sequence = decode(keys)
        found, worst = score(problem, sequence), max(range(len(scores)), key=scores.__getitem__)
        if found < scores[worst]:
            memory[worst], scores[worst] = keys, found
            run.offer(sequence)
