"""Timefold on a day of priced spacing rules and one changeover.

Its Python interface is far slower than its Java one, so the model is in Java, run on the jars of the Python package.
"""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import distribution
from pathlib import Path

from solver import Instance, Result, evaluate
from solver.line.construction import even_spread
from solver.line.problem import Problem
from tests.support.processes import need

# Its default of 400 needs more than a minute to settle.
LATE_ACCEPTANCE_SIZES = (30, 100)


def solve_timefold(instance: Instance, seconds: int) -> Result:
    """The better of two runs, side by side, since its free edition searches on one thread."""
    need(shutil.which("javac"), "A JDK 17")
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(partial(_solve, instance, _written(instance, seconds)), LATE_ACCEPTANCE_SIZES)
        return min(runs, key=lambda run: (not run.feasible, run.cost))


def _written(instance: Instance, seconds: int) -> str:
    *spacings, paint = (rule.model_dump() for rule in instance.rules)
    problem = Problem.from_instance(instance)
    colours = [model.features[paint["feature"]] for model in instance.models]
    cars = [
        (
            number,
            colours.index(colours[number]),
            sum(1 << at for at, rule in enumerate(spacings) if model.features.get(rule["feature"])),
        )
        for number, model in enumerate(instance.models)
    ]
    rows = [(seconds, paint["cost"], 1 + len(spacings)), (paint["max_run"] - 1, paint["max_run"], 0)]
    rows += [(rule["at_most"], rule["in_any"], rule["penalty"]) for rule in spacings]
    launched = [cars[model] for model in (*problem.previous, *even_spread(problem))]
    return " ".join(str(int(number)) for row in (*rows, [len(problem.previous)], *launched) for number in row)


def _solve(instance: Instance, written: str, late_acceptance: int) -> Result:
    jars = distribution("timefold").locate_file("timefold/solver/jars")
    # Without a logger, which would write a line for each step.
    path = ":".join(
        str(jar)
        for jar in Path(str(jars)).glob("*.jar")
        if not jar.name.startswith(("logback", "timefold-solver-python"))
    )
    command = [
        "java",
        "-XX:+UseSerialGC",
        "-cp",
        path,
        str(Path(__file__).with_name("Sequencing.java")),
        str(late_acceptance),
    ]
    reply = subprocess.run(command, input=written, capture_output=True, text=True, check=True)
    cost, *models = map(int, reply.stdout.splitlines()[-1].split())
    found = evaluate(instance, [instance.models[model].name for model in models], simulation_runs=0)
    assert found.cost == cost, "Timefold's model counts otherwise than ours."
    return found
