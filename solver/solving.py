"""The library's entry points."""

import threading
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from pydantic import TypeAdapter

from solver import auto, ihs
from solver.arrays import Ints
from solver.buffer.choosing import compile_kernels
from solver.buffer.day import Day
from solver.compiling.warming import exercise_kernels
from solver.cpsat.client import solve_exact_model
from solver.line.construction import even_spread, repair, timely_and_allowed
from solver.line.evaluator import score
from solver.line.laying_out import first_sequences
from solver.line.problem import Problem
from solver.line.report import Outcome, build_result, solved_result
from solver.request.buffer import USUAL_SECONDS, Buffer, Seconds
from solver.request.instance import Instance
from solver.request.options import Options, SolverName, refuse_runs, refuse_solver
from solver.running.monitor import Monitor
from solver.running.run import Run
from solver.schema.choice import Choice
from solver.schema.result import Result

SOLVERS: dict[SolverName, Callable[[Run], None]] = {
    "auto": auto.search,
    "ihs": ihs.harmony_search,
    "cpsat": solve_exact_model,
    "none": lambda run: None,
}

LEAST_SEARCH = 0.05  # seconds

_SECONDS: TypeAdapter[float] = TypeAdapter(Seconds)
_warming = threading.Lock()
_warm = threading.Event()


def warm_up() -> None:
    """Compile the kernels, or load them from the cache. `solve` does so before its clock starts. Starts no thread."""
    with _warming:
        if not _warm.is_set():
            exercise_kernels()
            compile_kernels()
            _warm.set()


def solve(instance: Instance, options: Options | None = None, monitor: Monitor | None = None) -> Result:
    """The best sequence found. It breaks a hard rule, and says so in `feasible`, only if no other was found."""
    options, watcher = options or Options(), monitor or Monitor()
    refuse_runs(("simulation_runs",), options.simulation_runs, instance, None)
    refuse_solver(("name",), options.name, instance)
    warm_up()
    began = time.perf_counter()
    problem = Problem.from_instance(
        instance.taking(options.initial_sequence or ()) if options.name == "none" else instance
    )
    run = Run(problem, options, watcher, began, first := _first_sequence(problem, options))
    worked = time.process_time()
    SOLVERS[options.name](run)
    outcome, worked = run.outcome(), time.process_time() - worked
    result = solved_result(problem, options, outcome, options.simulation_runs, lambda: watcher.stopped)
    if options.name == "auto" and _had_no_time(outcome, first, worked, options.time_limit):
        result.warnings.append(
            f"The search had almost none of its {options.time_limit:g} s, so this is only the sequence that it starts "
            "from. The machine may have been busy. Solve it again, or give it more time."
        )
    return result


def _had_no_time(outcome: Outcome, first: Ints, worked: float, seconds: float) -> bool:
    """`worked` is the processor time that the search got of its `seconds`."""
    is_cut_short = outcome.runtime >= seconds and not (outcome.optimal or outcome.proved_infeasible)
    return is_cut_short and worked < max(seconds / 2, LEAST_SEARCH) and np.array_equal(outcome.sequence, first)


def _first_sequence(problem: Problem, options: Options) -> Ints:
    """A search may get little time, so `auto` brings a rush order forward and mends what it can before any."""
    given = options.initial_sequence
    if given is not None and options.name == "none":
        return problem.orders.of_sequence(problem.orders.whole_pass(("initial_sequence",), given))
    if problem.is_elastic:
        return min(
            first_sequences(problem, None if given is None else problem.rows(given)), key=partial(score, problem)
        )
    first = even_spread(problem) if given is None else repair(problem, problem.rows(given))
    if options.name == "auto" and (given or problem.for_rules.late_cost.any()):
        return min([first, *timely_and_allowed(problem, first)], key=partial(score, problem))
    return first


def evaluate(
    instance: Instance, sequence: Sequence[str | None], *, simulation_runs: int | None = None, seed: int = 0
) -> Result:
    """The figures of a given sequence of model names or order ids, which must hold the demand of one pass.

    None is a gap. The gaps that it needs and lacks are put in.
    """
    problem = Problem.from_instance(instance.taking(sequence))
    lots = problem.orders.whole_pass(("sequence",), sequence)
    refuse_runs(("simulation_runs",), simulation_runs, instance, None)
    return build_result(problem, Outcome(problem.orders.of_sequence(lots), lots=lots), simulation_runs, seed)


def choose_next(instance: Instance, buffer: Buffer, *, time_limit: float = USUAL_SECONDS) -> Choice:
    """The unit to pull from a buffer, behind the instance's `previous` and `frozen` units.

    The instance's `stability` rule, if it has one, is the release to stay near.
    """
    seconds = _SECONDS.validate_python(time_limit)
    warm_up()
    day = Day(instance)
    return day.choose(day.problem.orders.frozen_lots, buffer, seconds)
