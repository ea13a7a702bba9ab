"""`cpsat` as a solver.

CP-SAT can ignore both its time limit and a stop request for many seconds on a large model. It therefore runs in a
process of its own, which reports as it goes and is killed when the time is up. One that finishes is kept for reuse.
"""

import atexit
import contextlib
import os
import socket
import subprocess
import time
from multiprocessing.connection import Connection

from solver.cpsat.messages import Task
from solver.interpreter import module_command, module_environment
from solver.running.run import Run

# A proof on rounded times counts if it leaves this share of the cost open at most. If not, it is repeated finer.
ROUNDING_SHARE = 1e-4
# The first is coarse because CP-SAT searches small domains better.
RESOLUTIONS = (1e4, 1e7, 1e10)
POLL_SECONDS = 0.02
MOST_ENGINES = 3


class _Engine:
    def __init__(self) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                module_command("solver.cpsat.engine", str(theirs.fileno())),
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                env=module_environment(),
                process_group=0,  # Ctrl-C is for the caller, who decides what it means.
            )
        self.connection = Connection(ours.detach())
        self.ready = self.busy = False

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self.connection.close()


_idle: list[_Engine] = []
os.register_at_fork(after_in_child=_idle.clear)


@atexit.register
def _dismiss() -> None:
    while _idle:
        _idle.pop().kill()


def _borrow() -> _Engine:
    try:
        while not (engine := _idle.pop()).alive:
            engine.kill()
    except IndexError:
        return _Engine()
    return engine


def solve_exact_model(run: Run) -> None:
    run.raise_bound(0.0)
    for _ in range(MOST_ENGINES):
        with contextlib.suppress(EOFError, ConnectionError):  # Another engine goes on from the best sequence.
            return _refine(run)
    raise RuntimeError(f"CP-SAT's process was lost {MOST_ENGINES} times. It may have run out of memory.")


def _refine(run: Run) -> None:
    engine = _borrow()
    try:
        # The model needs a hint that meets the hard rules. Looking for one also finds the closest sequence.
        if run.score.breaches and _converse(run, engine, RESOLUTIONS[0]) and run.score.breaches:
            run.prove()
        for resolution in RESOLUTIONS:
            if run.score.breaches or not _converse(run, engine, resolution):
                break
            if _rounding_is_small(run):
                run.prove(exactly=False)
    except BaseException:
        engine.kill()
        raise
    if engine.busy:
        engine.kill()
    else:
        _idle.append(engine)


def _rounding_is_small(run: Run) -> bool:
    return run.score.cost - (run.bound or 0.0) <= ROUNDING_SHARE * run.score.cost + run.tolerance


def _converse(run: Run, engine: _Engine, resolution: float) -> bool:
    """Send one task and take its replies. Returns whether it was solved to the end."""
    options = run.options
    while not run.done:
        if engine.ready and not engine.busy:
            seconds = run.deadline - time.perf_counter() - 2 * POLL_SECONDS
            engine.busy = True
            run.restart_stall_clock()
            engine.connection.send(
                Task(
                    run.problem,
                    run.sequence,
                    resolution,
                    run.score.breaches > 0,
                    seconds,
                    options.seed,
                    options.threads or run.free_threads,
                    options.max_iterations,
                )
            )
        if not engine.connection.poll(POLL_SECONDS):
            continue
        match engine.connection.recv():
            case "ready", _:
                engine.ready = True
            case "sequence", sequence:
                run.offer(sequence)
            case "bound", bound:
                run.raise_bound(bound)
            case ending, _:
                engine.busy = False
                return ending == "optimal"
    # A bound that meets the cost ends the run a moment before the engine says so itself.
    while engine.busy and run.outcome().optimal and engine.connection.poll(POLL_SECONDS):
        engine.busy = engine.connection.recv()[0] in ("sequence", "bound")
    return False
