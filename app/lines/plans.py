"""Gathering what a plan is made from."""

import json
from datetime import date

from app.bodies.line_requests import PlanRequest
from app.bodies.parsing import BODY
from app.errors import ConflictError
from app.lines.expected import expected_slots, next_launch
from app.lines.saving import plant_of
from app.planning.line_plan import Situation
from app.planning.past import Past, counts_since, in_open_block, reach_of
from app.planning.timing import timing_of
from app.store.line_queries import LineReader
from app.store.line_records import UnitRow
from solver.schema.moments import shown_moment, ticks_of


def situation_of(line: LineReader, asked: PlanRequest) -> Situation:
    warnings: list[str] = []
    start, units = _start(line, asked, warnings), line.released_units()
    released = [unit.order for unit in units if unit.state == "open"]
    keep = PlanRequest(keep=json.loads(line.saved.settings).get("keep", 0)).keep if asked.keep is None else asked.keep
    kept = _to_keep(line, units, keep or 0)
    return Situation(
        line.row, line.saved, line.open_orders(), line.holds(), _past(line, start), start, released, kept, warnings
    )


def _start(line: LineReader, asked: PlanRequest, warnings: list[str]) -> int:
    timing = timing_of(line.saved.instance)
    start = timing.checked_ticks(asked.start_time, (*BODY, "start_time")) if asked.start_time else next_launch(line)
    for last in line.last_launches(1):
        if start and start <= last.at:
            start = next((ticks_of(slot.at) for slot in timing.clock(last.at).slots(1, 1)), None)
            warnings.append(
                f"A unit was launched at {shown_moment(timing.moment(last.at))}, so the plan starts after it."
            )
    if not (start and timing.clock(start).positions):
        raise ConflictError("The line has no shift left to plan in. Save it with more shifts.", "no_shift")
    return start


def _to_keep(line: LineReader, units: list[UnitRow], keep: int | date) -> list[str | None]:
    """Their orders, with None for a unit that has been cancelled since the line last moved."""
    timing = timing_of(line.saved.instance)
    timing.check(keep, (*BODY, "keep"))
    first = next((at for at, unit in enumerate(units) if unit.state == "open"), len(units))
    while first and units[first - 1].state == "cancelled":
        first -= 1
    coming = [unit.order if unit.state == "open" else None for unit in units[first:] if unit.state != "launched"]
    count = keep if isinstance(keep, int) else timing.count_until(expected_slots(line, len(coming)), keep)
    return coming[:count]


def _past(line: LineReader, start: int) -> Past:
    plant, timing = plant_of(line.saved.instance), timing_of(line.saved.instance)
    clock, before, reach = timing.clock(start), {}, reach_of(plant)
    for index, (rule, saved_at) in enumerate(zip(plant.rules, json.loads(line.saved.rules_since), strict=True)):
        if rule.type == "quota":
            since = counts_since(rule, timing, clock)
            before[index] = max(0, line.row.launched - saved_at) if since is None else line.count_launches_since(since)
            reach = max(reach, in_open_block(rule, before[index], clock))
    launches = line.last_launches(reach)
    return Past(launches, line.orders({launch.order for launch in launches}), before)
