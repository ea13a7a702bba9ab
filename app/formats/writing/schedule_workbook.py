"""A result as a workbook. Scripts and formulas read it, so its sheets, columns and figures keep their places."""

import io
from collections.abc import Iterator
from datetime import date
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from app.bodies.reports import Verdict
from app.formats.reading.cells.sheet import column_letters
from app.formats.writing.bulk import cell_xml, figures_xml, with_rows
from app.formats.writing.sheets import DateStyles, Row, Sheet, write_workbook
from app.wording.tally import GAP_MARK
from app.wording.verdict import figures_in_words, judge, was_chosen
from solver.arrays import Floats
from solver.line.problem import Problem
from solver.line.timetable import DECIMALS, launch_time, slots_of, station_figures
from solver.request.instance import Instance
from solver.schema.result import Result, Summary

UNIT = ("position", "model", "order", "launch_time")
AT_STATION = ("start_position", "end_position", "utility_time", "idle_time")
CLOCK = ("launch_at", "shift", "day")  # as in a `Slot`
LATER = ("baseline", "baseline_feasible", "late_units", "objective", "expected_lower_bound", "gaps")  # in the summary
# A workbook of more rows than this is slow to write and to open. The CSV always has them all.
MOST_DETAIL_ROWS = 150_000


def clock_columns(instance: Instance) -> tuple[str, ...]:
    if instance.shifts:
        return CLOCK
    return CLOCK[:1] if instance.start_time else ()


def detail_header(instance: Instance) -> Row:
    return *UNIT, "station", *AT_STATION, *clock_columns(instance)


def write_schedule_workbook(request: dict[str, Any], problem: Problem, result: Result, file: BinaryIO) -> None:
    figures = station_figures(problem, result)
    sheets = list(_sheets(request, problem, result, figures))
    if "Detail" not in (names := [sheet.name for sheet in sheets]):
        write_workbook(sheets, file)
        return
    rows = _detail_xml(problem, result, figures, write_workbook(sheets, book := io.BytesIO()))
    last_cell = f"{column_letters(len(detail_header(problem.instance)) - 1)}{len(figures) * problem.stations + 1}"
    with_rows(book, names.index("Detail") + 1, last_cell, rows, file)


def _clock_cells(problem: Problem, count: int) -> list[Row]:
    width = len(clock_columns(problem.instance))
    return [slot[:width] if slot else [None] * width for slot in slots_of(problem, count)]


def _detail_xml(problem: Problem, result: Result, figures: Floats, styles: DateStyles) -> Iterator[str]:
    instance, clock = problem.instance, _clock_cells(problem, len(figures))
    parts = np.empty((len(instance.stations), 3 + len(AT_STATION)), object)
    parts[:, 1] = [cell_xml(station.name) for station in instance.stations]
    for at, cells in enumerate(figures_xml(figures)):
        model, order = result.sequence[at] or GAP_MARK, result.orders[at] if result.orders else None
        unit = at + 1, model, order, launch_time(instance, at)
        parts[:, 0], parts[:, 2:-1] = "<row>" + "".join(map(cell_xml, unit)), cells.T
        parts[:, -1] = "".join(cell_xml(cell, styles) for cell in clock[at]) + "</row>"
        yield "".join(parts.ravel().tolist())


def _sheets(request: dict[str, Any], problem: Problem, result: Result, figures: Floats) -> Iterator[Sheet]:
    instance = problem.instance
    fits = len(result.sequence) * len(instance.stations) <= MOST_DETAIL_ROWS
    notes = [] if fits else ["This line has too many units and stations for a detail sheet. The CSV has every one."]
    title = "BREAKS HARD RULES. " * (not result.feasible) + (request.get("name") or "")
    yield Sheet("Launch list", _launch_list(problem, result, figures), widths=(10, 24, 20, 19), print_header=title)
    if instance.stations:
        yield Sheet("Stations", _stations(instance, result), widths=(24, 20))
    verdict = judge(request, result)
    yield Sheet("Summary", _summary(request, result, verdict, notes), widths=(28, 20), beside=_in_words(verdict))
    if result.violations:
        columns = ("position", "rule", "type", "feature", "count", "hard", "cost", "message", "order", "launch_at")
        rows = ([getattr(violation, column) for column in columns] for violation in result.violations)
        yield Sheet("Violations", chain([columns], rows), widths=(*[12] * 7, 100, 19))
    if fits and instance.stations:
        yield Sheet("Detail", [detail_header(instance)], widths=(10, 24, 20, 19))
    if result.rules:
        totals = ((index, rule.cost, rule.violations, rule.message) for index, rule in enumerate(result.rules))
        yield Sheet("Rules", chain([("rule", "cost", "violations", "message")], totals), widths=(12, 14, 12, 100))


def _launch_list(problem: Problem, result: Result, figures: Floats) -> Iterator[Row]:
    """One pass, or every pass if order ids tell them apart."""
    instance, ids = problem.instance, result.orders or [None] * len(result.sequence)
    models, orders = {model.name: model for model in instance.models}, {order.id: order for order in instance.orders}
    given = {feature for group in (instance.models, instance.orders) for owner in group for feature in owner.features}
    features = [feature for feature in problem.for_rules.columns if feature in given]
    clock = problem.for_rules.clock
    times, dated = _clock_cells(problem, len(ids)), any(one.due is not None for one in instance.orders)
    yield *UNIT, "utility_time", "idle_time", *features, *clock_columns(instance), *["due"] * dated
    totals = figures[:, 2:].sum(axis=2).round(DECIMALS).tolist()
    for index, order_id in enumerate(ids):
        name, order = result.sequence[index % len(totals)], orders.get(order_id or "")
        due = order.due if order else None
        values = (models[name].features if name else {}) | (order.features if order else {})
        yield (
            *(index + 1, name or GAP_MARK, order_id, launch_time(instance, index), *totals[index % len(totals)]),
            *map(values.get, features),
            *times[index],
            *[clock.local(due) if isinstance(due, date) else due] * dated,
        )


def _stations(instance: Instance, result: Result) -> Iterator[Row]:
    simulated = ("expected_utility_time", "expected_idle_time", "overload_probability") if result.simulation else ()
    yield "station", "length", "utility_time", "idle_time", "cost", *simulated
    for index, (station, figures) in enumerate(zip(instance.stations, result.stations, strict=True)):
        more = [getattr(result.simulation.stations[index], field) for field in simulated] if result.simulation else []
        yield station.name, station.length, figures.utility_time, figures.idle_time, figures.cost, *more


def _summary(request: dict[str, Any], result: Result, verdict: Verdict, notes: list[str]) -> Iterator[Row]:
    yield "figure", "value"
    yield from _figures(request, result)
    yield from [("time_unit", unit)] if (unit := request["instance"].get("time_unit")) else []
    yield "verdict", f"{verdict.headline}. {verdict.standing}. {verdict.explanation}"
    yield from (("problem", problem) for problem in verdict.problems)
    yield from (("warning", warning) for warning in result.warnings + notes)
    yield "In brackets", verdict.baseline
    yield from ((one.label, f"{one.text} ({one.baseline})") for one in verdict.figures if one.baseline)


def _in_words(verdict: Verdict) -> str:
    figures = "\n".join(figures_in_words(verdict))
    parts = f"{verdict.headline}.", f"{verdict.standing}. {verdict.explanation}", "\n".join(verdict.problems[:8])
    return "\n\n".join(filter(None, (*parts, figures, "\n".join(verdict.terms))))


def _figures(request: dict[str, Any], result: Result) -> Iterator[Row]:
    totals = result.model_dump(include=set(Summary.model_fields) - {*LATER, "expected_cost"} | {"proved_infeasible"})
    figures = {"units": len(result.sequence) - result.gaps, "saving": result.baseline_cost - result.cost, **totals}
    figures |= result.simulation.model_dump(exclude={"stations"}) if result.simulation else {}
    figures["optimal"] = result.optimal and was_chosen(request, result)
    if not (result.feasible and result.baseline_feasible):
        figures |= {name: None for name in figures if "saving" in name}
    yield from (figures | result.model_dump(include=set(LATER))).items()
