"""Time and memory as the line grows."""

import time
from typing import Any

from benchmarks.common import Library, table, with_peak_memory
from solver import Instance, Monitor, Options, Progress, evaluate, solve


def _measure(line: dict[str, Any], objective: str) -> tuple[float, float, float, float, float]:
    history: list[Progress] = []
    instance = Instance.model_validate(line)
    options = Options.model_validate({"objective": objective})
    result = solve(instance, options, Monitor(history.append))
    improved = next(point.runtime for point in history if point.cost != history[0].cost)
    began = time.perf_counter()
    evaluate(instance, result.sequence)
    return (
        history[0].runtime,
        improved,
        result.runtime,
        time.perf_counter() - began,
        result.utility_time / instance.units,
    )


def growth(library: Library) -> str:
    rows = []
    for factor, objective in ((1, "chance"), (5, "chance"), (10, "chance"), (1, "expected")):
        line = library.load("day-1000").model_dump()
        for model in line["models"]:
            model["demand"] *= factor
        (*times, per_unit), megabytes = with_peak_memory(_measure, line, objective)
        rows.append(
            (
                f"{1000 * factor:,}",
                objective,
                *(f"{one:.3f} s" for one in times),
                f"{per_unit:.1f}",
                f"{megabytes:.0f} MB",
            )
        )
    header = ("Units", "Objective", "First sequence", "First improvement", "Runtime", "Evaluation with simulation")
    return table((*header, "Utility time a unit", "Peak memory"), rows)
