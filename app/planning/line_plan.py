"""From a saved line as it stands to the request of an ordinary job."""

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
from app.planning.staying import stay_near
from app.planning.view import LineView
from app.store.records import NewJob
from solver.plant.line import Plant
from solver.request.options import Objective, Options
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
    draft = _draft(line, asked, start, warnings, limits)
    fields, solver = draft.fields() | {"late_weight": late_weight_of(line)}, _solver(line, asked)
    plan = _places(line, draft)
    cost = stability_cost_of(line) if asked.stability_cost is None else asked.stability_cost
    if plan or draft.is_fitted:
        solver.setdefault("initial_sequence", draft.sequence)
    if stays_near := bool(plan and cost):
        fields["rules"].append(stay_near(plan, cost, fields["orders"], "Stay near the release"))
    notes: dict[str, Any] = {
        "waiting": list(map(dict, draft.waiting())),
        "warnings": list(dict.fromkeys([*warnings, *draft.warnings()])),
    }
    if surplus := draft.surplus():
        notes["surplus"] = [order.model_dump(mode="json", exclude_unset=True) for order in surplus]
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
    if start and (last := line.past.last) and start <= last.at:
        start = calendar.takt_after(last.at)
        what = "A gap went" if line.past.gaps else "A unit was launched"
        warnings.append(f"{what} at {calendar.shown(last.at)}, so the plan starts after it.")
    if not (start and calendar.clock(start).positions):
        raise ConflictError("The line has no shift left to plan in. Save it with more shifts.", "no_shift")
    return start


def _resumes(line: LineView, start: int) -> int:
    """What a start that nobody asked for follows from. A stop that delays it may yet be removed."""
    if line.past.last and start == line.takt_after_last:
        return line.past.last.at
    return line.release.resumes if line.release and start > line.now else start


def _draft(line: LineView, asked: PlanRequest, first_start: int, warnings: list[str], limits: Limits) -> Draft:
    """Where no unit can go at the start, and none was asked for, the line stands still until one can."""
    if all((wait := line.wait_of(order)) and wait.ends == NEVER for order in line.orders.values()):
        cause = "Every open order is held." if line.orders else "The line has no open orders."
        raise ConflictError(f"There is nothing to plan. {cause}", "nothing_to_plan")
    keep, refusal = line.setup.settings.keep if asked.keep is None else asked.keep, ""
    for start in [first_start] if asked.start_time else _starts(line, first_start):
        if not line.calendar.clock(start).positions:
            break
        kept, dropped = firm_units(line, keep, start)
        if (draft := Draft(line, start, kept, limits.max_units)).units:
            if names := list(dict.fromkeys(order.id for order in dropped)):
                warnings.append(f"These drop out of the units to keep, since they may not go so soon: {listed(names)}.")
            return draft
        first = next(one for one in draft.waiting() if not line.forbids(line.orders[one.order], None))
        refusal = (
            refusal or f"No unit can be launched at {line.calendar.shown(start)}. {quoted(first.order)}: {first.reason}"
        )
    raise ConflictError(refusal, "nothing_to_plan")


def _starts(line: LineView, start: int) -> Iterator[int]:
    """That start, and the first later times at which more units are ready, parts come or a quota starts afresh."""
    yield start
    clock, never = line.calendar.clock(start), line.calendar.opens(date(LAST_YEAR - 1, 1, 1))
    times = {wait.ends for wait in map(line.wait_of, line.orders.values()) if wait}
    times |= {clock.period_end(rule.per) for rule in line.setup.plant.rules if rule.type == "quota" and rule.per}
    deliveries = (one.at for rule in line.setup.plant.rules if rule.type == "supply" for one in rule.deliveries)
    times |= {line.calendar.opens(at) for at in deliveries if isinstance(at, date)}
    yield from sorted(time for time in times if start < time < never)[:LATER_STARTS]


def _places(line: LineView, draft: Draft) -> list[str | None]:
    """Those that the plan should stay near. Where it pays to wait, only the release knows for how long it does."""
    pays_to_wait = line.setup.plant.early_cost or any(order.dates.early_cost for order in line.orders.values())
    if not (pays_to_wait and line.setup.plant.most_spare != 0):
        return draft.places()
    return [name for unit in line.coming for name in (*[None] * unit.gaps, unit.order.id)]


def _solver(line: LineView, asked: PlanRequest) -> dict[str, Any]:
    saved, given = (
        one.model_dump(mode="json", exclude_unset=True) for one in (line.setup.settings.solver, asked.solver)
    )
    solver = saved | given
    if has_spread(line.setup.plant) and solver.get("name", "auto") in ("auto", "none"):
        solver.setdefault("objective", "expected")
    return solver


def objective_of(plant: Plant, solver: Options) -> Objective:
    """Where times have a spread, a line plans for the expected cost unless its settings say otherwise."""
    return "expected" if has_spread(plant) and "objective" not in solver.model_fields_set else solver.objective


def has_spread(plant: Plant) -> bool:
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
