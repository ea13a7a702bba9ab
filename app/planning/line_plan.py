"""From a saved line as it stands to the request of an ordinary job."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any

from app.bodies.line_requests import PlanRequest
from app.bodies.parsing import BODY, new_job, validate
from app.bodies.requests import JobRequest
from app.errors import ConflictError, InvalidInputError
from app.planning.draft import Draft
from app.planning.firm import check_keep, firm_units
from app.planning.line_calendar import NEVER
from app.planning.prices import late_weight_of, stability_cost_of
from app.planning.staying import old_and_new, stay_near, with_room_for
from app.planning.view import LineView
from app.store.records import NewJob
from solver.plant.line import Plant
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.limits import Limits
from solver.schema.moments import LAST_YEAR

LATER_STARTS = 8


def plan_job(line: LineView, asked: PlanRequest, limits: Limits) -> NewJob:
    """Raises ConflictError if no unit can be planned, or if the line's rules contradict each other."""
    check_keep(asked.keep, line.calendar, (*BODY, "keep"))
    warnings: list[str] = []
    start = _start(line, asked, warnings)
    draft = _draft(line, asked, start, warnings)
    fields, solver = draft.fields() | {"late_weight": late_weight_of(line)}, _solver(line, asked)
    sequence, plan = _as_released(line, draft)
    cost = stability_cost_of(line) if asked.stability_cost is None else asked.stability_cost
    if plan:
        solver.setdefault("initial_sequence", sequence)
    if stays_near := bool(plan and cost):
        fields["rules"].append(stay_near(plan, cost, fields["orders"], "Stay near the release"))
    notes: dict[str, Any] = {
        "waiting": list(map(dict, draft.waiting)),
        "warnings": list(dict.fromkeys(warnings + draft.warnings)),
    }
    times = {"due": start, "resumes": start if asked.start_time else _resumes(line, start)}
    notes |= {name: line.calendar.moment(ticks) for name, ticks in times.items()}
    request = {
        "name": line.row.name if asked.name is None else asked.name,
        "solver": solver,
        "priority": asked.priority,
        "from_line": {"id": line.row.id, "version": line.row.version, "launched": line.row.launched, **notes},
    }
    job = _validated(request | {"instance": fields}, limits)
    instance = job.instance.model_dump(mode="json", exclude_unset=True)
    return new_job(job, request | {"instance": instance}, added_rule=len(fields["rules"]) - 1 if stays_near else None)


def _start(line: LineView, asked: PlanRequest, warnings: list[str]) -> int:
    calendar = line.calendar
    start = calendar.checked_ticks(asked.start_time, (*BODY, "start_time")) if asked.start_time else line.next_launch
    for last in line.past.launches[-1:]:
        if start and start <= last.at:
            start = calendar.takt_after(last.at)
            warnings.append(f"A unit was launched at {calendar.shown(last.at)}, so the plan starts after it.")
    if not (start and calendar.clock(start).positions):
        raise ConflictError("The line has no shift left to plan in. Save it with more shifts.", "no_shift")
    return start


def _resumes(line: LineView, start: int) -> int:
    """What a start that nobody asked for follows from. A stop that delays it may yet be removed."""
    if start == line.takt_after_last:
        return line.past.launches[-1].at
    return line.release.resumes if line.release and start > line.now else start


def _draft(line: LineView, asked: PlanRequest, first_start: int, warnings: list[str]) -> Draft:
    """Where no unit can go at the start, and none was asked for, the line stands still until one can."""
    if all((wait := line.wait_of(order)) and wait.ends == NEVER for order in line.orders.values()):
        cause = "Every open order is held." if line.orders else "The line has no open orders."
        raise ConflictError(f"There is nothing to plan. {cause}", "nothing_to_plan")
    keep, refusal = line.setup.settings.keep if asked.keep is None else asked.keep, ""
    for start in [first_start] if asked.start_time else _starts(line, first_start):
        if not line.calendar.clock(start).positions:
            break
        kept, dropped = firm_units(line, keep, start)
        if (draft := Draft(line, start, kept)).units:
            if names := list(dict.fromkeys(order.id for order in dropped)):
                warnings.append(f"These drop out of the units to keep, since they may not go so soon: {listed(names)}.")
            return draft
        first = next(one for one in draft.waiting if not line.forbids(line.orders[one.order], None))
        refusal = (
            refusal or f"No unit can be launched at {line.calendar.shown(start)}. {quoted(first.order)}: {first.reason}"
        )
    raise ConflictError(refusal, "nothing_to_plan")


def _starts(line: LineView, start: int) -> Iterator[int]:
    """That start, and the first later times at which more units are ready or a quota starts afresh."""
    yield start
    clock, never = line.calendar.clock(start), line.calendar.opens(date(LAST_YEAR - 1, 1, 1))
    times = {wait.ends for wait in map(line.wait_of, line.orders.values()) if wait}
    times |= {clock.period_end(rule.per) for rule in line.setup.plant.rules if rule.type == "quota" and rule.per}
    yield from sorted(time for time in times if start < time < never)[:LATER_STARTS]


def _as_released(line: LineView, draft: Draft) -> tuple[list[str], list[str]]:
    """The plan's units as near to the release's order as they may go, and the places that they should stay near.

    Those places leave room for a new unit that must go among them. Otherwise all units behind it would count as moved,
    and any shuffle of them would cost no more.
    """
    kept = [order.id for order in draft.kept]
    taken, others = Counter(kept), []
    for unit in (unit for unit in line.units if unit.state == "open"):
        taken[unit.order] -= 1
        if taken[unit.order] < 0:
            others.append(unit.order)
    units, first = draft.free_units()
    old, new = old_and_new(others, units, first)
    merged = with_room_for(new, old, first, draft.last_in_time() if old and new else {})
    # A model's name that no unit answers to only takes up a place.
    places = [line.orders[name].model if is_new else name for name, is_new in merged]
    last_old = max((at for at, (_, is_new) in enumerate(merged, 1) if not is_new), default=0)
    return kept + [name for name, _ in merged], kept + places[:last_old]


def _solver(line: LineView, asked: PlanRequest) -> dict[str, Any]:
    saved, given = (
        one.model_dump(mode="json", exclude_unset=True) for one in (line.setup.settings.solver, asked.solver)
    )
    solver = saved | given
    if _has_spread(line.setup.plant) and solver.get("name", "auto") in ("auto", "none"):
        solver.setdefault("objective", "expected")
    return solver


def _has_spread(plant: Plant) -> bool:
    spreads = [model.std_dev or model.variance or () for model in plant.models]
    return bool(plant.variance_ratio) or any(map(any, spreads + [extra.std_dev or () for extra in plant.extra_times]))


def _validated(request: dict[str, Any], limits: Limits) -> JobRequest:
    with_room_for_stability = limits.model_copy(update={"max_rules": limits.max_rules + 1})
    try:
        return validate(JobRequest, request, with_room_for_stability, ())
    except InvalidInputError as error:
        if any(problem["loc"][:1] == ["instance"] for problem in error.problems):
            raise ConflictError(f"The line cannot be planned. {error.problems[0]['msg']}", "cannot_plan") from None
        raise InvalidInputError([one | {"loc": ["body", *one["loc"]]} for one in error.problems]) from None
