"""The process in which CP-SAT runs. It answers one task after another until its client goes away."""

import os
import queue
import sys
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

from ortools.sat.python import cp_model

from solver.cpsat.messages import Reply, Task
from solver.cpsat.model import LineModel
from solver.cpsat.scaling import Scaled
from solver.cpsat.terms import add_terms


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, line: LineModel, send: Callable[[Reply], None]) -> None:
        super().__init__()
        self._line, self._send = line, send

    def on_solution_callback(self) -> None:
        self._send(("sequence", self._line.sequence(self.value)))


def _solve(task: Task, send: Callable[[Reply], None]) -> Reply:
    began = time.perf_counter()
    scaled = Scaled.of(task.problem, task.resolution)
    line = LineModel(task.problem, scaled, task.hint)
    add_terms(line, breaches_only=task.breaches_only)
    if not task.breaches_only:
        line.add_stations()
    line.minimise()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, task.seconds - (time.perf_counter() - began))
    solver.parameters.num_workers = task.workers
    solver.parameters.random_seed = task.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    # Presolve can crash on a hinted model (google/or-tools#5288). With utility and idle time as free slacks, it can
    # also turn a line of six units that is otherwise proved at once into one on which the search stalls.
    solver.parameters.cp_model_presolve = False
    if task.conflicts:
        solver.parameters.max_number_of_conflicts = task.conflicts

    def report_bound(objective: float) -> None:
        if not task.breaches_only:
            send(("bound", scaled.bound(objective)))

    solver.best_bound_callback = report_bound
    status = solver.solve(line.model, _Reporter(line, send))
    # The hint is always a solution, so an infeasible model is a fault of ours.
    if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise ValueError(f"CP-SAT refused the model: {solver.status_name(status)} {line.model.validate()[:200]}")
    if status != cp_model.UNKNOWN:
        send(("sequence", line.sequence(solver.value)))
        report_bound(solver.best_objective_bound)
    return "optimal" if status == cp_model.OPTIMAL else "unfinished", None


def _listen(client: Connection, tasks: queue.SimpleQueue[Task]) -> None:
    try:
        while True:
            tasks.put(client.recv())
    finally:
        os._exit(0)


def main(client: Connection) -> None:
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    lock = threading.Lock()

    def send(reply: Reply) -> None:
        try:
            with lock:
                client.send(reply)
        except ConnectionError:
            os._exit(0)  # The client has gone, and a traceback would garble the log that this process shares.

    threading.Thread(target=_listen, args=(client, tasks), daemon=True).start()
    send(("ready", None))
    while True:
        send(_solve(tasks.get(), send))


if __name__ == "__main__":
    main(Connection(int(sys.argv[1])))
