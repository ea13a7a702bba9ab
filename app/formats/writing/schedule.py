"""A result's schedule as JSON, CSV or a workbook, written unit by unit."""

import json
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from app.bodies.parsing import compact
from app.formats.writing.sheets import Row, Sheet, write_csv, write_workbook
from solver.line.timetable import launch_time, timetable
from solver.schema.instance import Instance
from solver.schema.result import Result

UNIT = ("position", "model", "order", "launch_time")
AT_STATION = ("start_position", "end_position", "utility_time", "idle_time")
# A workbook of more rows than this is slow to write and to open. The CSV always has them all.
MOST_DETAIL_ROWS = 150_000


def write_stored_schedule(request: str, result: str, form: str, path: Path) -> None:
    instance = Instance.model_validate(json.loads(request)["instance"])
    with path.open("wb") as file:
        write_schedule(instance, Result.model_validate_json(result), form, file)


def write_schedule(instance: Instance, result: Result, form: str, file: BinaryIO) -> None:
    if form == "csv":
        write_csv(_detail(instance, result), file)
    elif form == "xlsx":
        write_workbook(_sheets(instance, result), file)
    else:
        stations = [{"name": station.name, "length": station.length} for station in instance.stations]
        file.write(f'{{"stations":{compact(stations)},"units":['.encode())
        for unit in _units(instance, result):
            file.write((("," if unit["position"] > 1 else "") + compact(unit)).encode())
        file.write(b"]}")


def _units(instance: Instance, result: Result) -> Iterator[dict[str, Any]]:
    for index, unit in enumerate(timetable(instance, result.sequence)):
        order = result.orders[index] if result.orders else None
        yield {"position": index + 1, "model": result.sequence[index], "order": order, **unit._asdict()}


def _detail(instance: Instance, result: Result) -> Iterator[Row]:
    yield *UNIT, "station", *AT_STATION
    stations = [station.name for station in instance.stations]
    for unit in _units(instance, result):
        head = [unit[field] for field in UNIT]
        for figures in zip(stations, *(unit[field] for field in AT_STATION), strict=True):
            yield *head, *figures
        if not stations:
            yield *head, *[None] * (1 + len(AT_STATION))


def _sheets(instance: Instance, result: Result) -> Iterator[Sheet]:
    fits = len(result.sequence) * len(instance.stations) <= MOST_DETAIL_ROWS
    notes = [] if fits else ["This line has too many units and stations for a detail sheet. The CSV has every one."]
    yield Sheet("Launch list", _launch_list(instance, result), widths=(10, 24, 20, 14))
    if instance.stations:
        yield Sheet("Stations", _stations(instance, result), widths=(24, 20))
    yield Sheet("Summary", _summary(result, notes), widths=(28, 20))
    if result.violations:
        columns = ("position", "rule", "type", "feature", "count", "hard", "cost", "message")
        rows = ([getattr(violation, column) for column in columns] for violation in result.violations)
        yield Sheet("Violations", chain([columns], rows), widths=(12,))
    if fits and instance.stations:
        yield Sheet("Detail", _detail(instance, result), widths=(10, 24, 20, 14))
    if result.rules:
        figures = ((index, rule.cost, rule.violations, rule.message) for index, rule in enumerate(result.rules))
        yield Sheet("Rules", chain([("rule", "cost", "violations", "message")], figures), widths=(12, 14, 12, 100))


def _launch_list(instance: Instance, result: Result) -> Iterator[Row]:
    """One pass, or every pass if order ids tell them apart."""
    named = dict.fromkeys(pick.feature for rule in instance.rules for pick in (rule, getattr(rule, "before", rule)))
    features = [feature for feature in named if any(feature in model.features for model in instance.models)]
    models = {model.name: model for model in instance.models}
    yield *UNIT, "utility_time", "idle_time", *features
    totals = [(sum(unit.utility_time), sum(unit.idle_time)) for unit in timetable(instance, result.sequence)]
    for index, order in enumerate(result.orders or [None] * len(totals)):
        name = result.sequence[index % len(totals)]
        values = (models[name].features.get(feature) for feature in features)
        yield index + 1, name, order, launch_time(instance, index), *totals[index % len(totals)], *values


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
    yield from result.model_dump(
        exclude={"sequence", "orders", "stations", "rules", "violations", "warnings", "simulation"}
    ).items()
    if result.simulation:
        yield from result.simulation.model_dump(exclude={"stations"}).items()
    yield from (("warning", warning) for warning in result.warnings + notes)
