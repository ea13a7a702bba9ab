"""A result's schedule as JSON, CSV or a workbook, written unit by unit."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from pydantic_core import to_json

from app.bodies.parsing import compact
from app.formats.writing.schedule_workbook import (
    AT_STATION,
    CLOCK,
    UNIT,
    clock_columns,
    detail_header,
    write_schedule_workbook,
)
from app.formats.writing.sheets import Row, write_csv
from app.wording.tally import GAP_MARK
from solver.line.problem import Problem
from solver.line.timetable import slots_of, timetable
from solver.request.instance import Instance
from solver.schema.result import Result


def write_stored_schedule(request: str, result: str, form: str, path: Path) -> None:
    with path.open("wb") as file:
        write_schedule(json.loads(request), Result.model_validate_json(result), form, file)


def write_schedule(request: dict[str, Any], result: Result, form: str, file: BinaryIO) -> None:
    problem = Problem.of_result(instance := Instance.model_validate(request["instance"]), result)
    if form == "csv":
        write_csv(_detail(problem, result), file)
    elif form == "xlsx":
        write_schedule_workbook(request, problem, result, file)
    else:
        stations = [{"name": station.name, "length": station.length} for station in instance.stations]
        file.write(f'{{"stations":{compact(stations)},"units":['.encode())
        for unit in _units(problem, result):
            file.write(b"," * (unit["position"] > 1) + to_json(unit))
        file.write(b"]}")


def _units(problem: Problem, result: Result) -> Iterator[dict[str, Any]]:
    slots = slots_of(problem, len(result.sequence))
    for index, unit in enumerate(timetable(problem, result)):
        order = result.orders[index] if result.orders else None
        names = {"position": index + 1, "model": result.sequence[index], "order": order}
        yield {**names, **unit._asdict(), **dict(zip(CLOCK, slots[index] or [None] * 3, strict=True))}


def _detail(problem: Problem, result: Result) -> Iterator[Row]:
    clock = clock_columns(problem.instance)
    yield detail_header(problem.instance)
    stations = [station.name for station in problem.instance.stations]
    for unit in _units(problem, result):
        unit["model"] = unit["model"] or GAP_MARK
        head, tail = [unit[field] for field in UNIT], [unit[field] for field in clock]
        for figures in zip(stations, *(unit[field] for field in AT_STATION), strict=True):
            yield *head, *figures, *tail
        if not stations:
            yield *head, *[None] * (1 + len(AT_STATION)), *tail
