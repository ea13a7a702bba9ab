"""A result's schedule as JSON, CSV or a workbook, written unit by unit."""

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from pydantic_core import to_json

from app.bodies.parsing import compact
from app.formats.writing.sheets import Row, Sheet, write_csv, write_workbook
from solver.line.problem import Problem
from solver.line.timetable import launch_time, timetable
from solver.schema.instance import Instance
from solver.schema.result import Result, Summary

UNIT = ("position", "model", "order", "launch_time")
AT_STATION = ("start_position", "end_position", "utility_time", "idle_time")
LATER = ("baseline", "baseline_feasible", "late_units")  # in the summary, so that its other rows keep their places
# A workbook of more rows than this is slow to write and to open. The CSV always has them all.
MOST_DETAIL_ROWS = 150_000


def write_stored_schedule(request: str, result: str, form: str, path: Path) -> None:
    instance = Instance.model_validate(json.loads(request)["instance"])
    with path.open("wb") as file:
        write_schedule(instance, Result.model_validate_json(result), form, file)


def write_schedule(instance: Instance, result: Result, form: str, file: BinaryIO) -> None:
    problem = Problem.from_instance(instance)
    if form == "csv":
        write_csv(_detail(problem, result), file)
    elif form == "xlsx":
        write_workbook(_sheets(problem, result), file)
    else:
        stations = [{"name": station.name, "length": station.length} for station in instance.stations]
        file.write(f'{{"stations":{compact(stations)},"units":['.encode())
        for unit in _units(problem, result):
            file.write(b"," * (unit["position"] > 1) + to_json(unit))
        file.write(b"]}")


def _units(problem: Problem, result: Result) -> Iterator[dict[str, Any]]:
    for index, unit in enumerate(timetable(problem, result)):
        order, time = (column[index] if column else None for column in (result.orders, result.launch_at))
        names = {"position": index + 1, "model": result.sequence[index], "order": order}
        yield {**names, **unit._asdict(), "launch_at": time}


def _detail(problem: Problem, result: Result) -> Iterator[Row]:
    """New columns go last, because scripts count the others."""
    clock = ["launch_at"] * bool(result.launch_at)
    yield *UNIT, "station", *AT_STATION, *clock
    stations = [station.name for station in problem.instance.stations]
    for unit in _units(problem, result):
        head, tail = [unit[field] for field in UNIT], [unit[field] for field in clock]
        for figures in zip(stations, *(unit[field] for field in AT_STATION), strict=True):
            yield *head, *figures, *tail
        if not stations:
            yield *head, *[None] * (1 + len(AT_STATION)), *tail


def _sheets(problem: Problem, result: Result) -> Iterator[Sheet]:
    instance = problem.instance
    fits = len(result.sequence) * len(instance.stations) <= MOST_DETAIL_ROWS
    notes = [] if fits else ["This line has too many units and stations for a detail sheet. The CSV has every one."]
    yield Sheet("Launch list", _launch_list(problem, result), widths=(10, 24, 20, 19))
    if instance.stations:
        yield Sheet("Stations", _stations(instance, result), widths=(24, 20))
    yield Sheet("Summary", _summary(result, notes), widths=(28, 20))
    if result.violations:
        columns = ("position", "rule", "type", "feature", "count", "hard", "cost", "message", "order", "launch_at")
        rows = ([getattr(violation, column) for column in columns] for violation in result.violations)
        yield Sheet("Violations", chain([columns], rows), widths=(*[12] * 7, 100, 19))
    if fits and instance.stations:
        yield Sheet("Detail", _detail(problem, result), widths=(10, 24, 20, 19))
    if result.rules:
        figures = ((index, rule.cost, rule.violations, rule.message) for index, rule in enumerate(result.rules))
        yield Sheet("Rules", chain([("rule", "cost", "violations", "message")], figures), widths=(12, 14, 12, 100))


def _launch_list(problem: Problem, result: Result) -> Iterator[Row]:
    """One pass, or every pass if order ids tell them apart."""
    instance, ids = problem.instance, result.orders or [None] * len(result.sequence)
    models, orders = {model.name: model for model in instance.models}, {order.id: order for order in instance.orders}
    given = {feature for group in (instance.models, instance.orders) for owner in group for feature in owner.features}
    features = [feature for feature in problem.for_rules.columns if feature in given]
    times, dated = problem.for_rules.clock.launches(len(ids)), any(one.due is not None for one in instance.orders)
    yield *UNIT, "utility_time", "idle_time", *features, *["launch_at"] * bool(times), *["due"] * dated
    totals = [(sum(unit.utility_time), sum(unit.idle_time)) for unit in timetable(problem, result)]
    for index, order_id in enumerate(ids):
        name, order = result.sequence[index % len(totals)], orders.get(order_id or "")
        values = models[name].features | (order.features if order else {})
        yield (
            *(index + 1, name, order_id, launch_time(instance, index), *totals[index % len(totals)]),
            *map(values.get, features),
            *([times[index]] if times else []),
            *[order and order.due] * dated,
        )


def _stations(instance: Instance, result: Result) -> Iterator[Row]:
    simulated = ("expected_utility_time", "expected_idle_time", "overload_probability") if result.simulation else ()
    yield "station", "length", "utility_time", "idle_time", "cost", *simulated
    for index, (station, figures) in enumerate(zip(instance.stations, result.stations, strict=True)):
        more = [getattr(result.simulation.stations[index], field) for field in simulated] if result.simulation else []
        yield station.name, station.length, figures.utility_time, figures.idle_time, figures.cost, *more


def _summary(result: Result, notes: list[str]) -> Iterator[Row]:
    yield "figure", "value"
    yield "units", len(result.sequence)
    yield "saving", result.baseline_cost - result.cost
    yield from result.model_dump(include=set(Summary.model_fields) - set(LATER) | {"proved_infeasible"}).items()
    if result.simulation:
        yield from result.simulation.model_dump(exclude={"stations"}).items()
    yield from result.model_dump(include=set(LATER)).items()
    yield from (("warning", warning) for warning in result.warnings + notes)
