"""The jobs that the page makes from a job: solved again, kept as it was moved, with a remedy, or on a changed line."""

import json
import math
import re
from typing import Literal, NamedTuple

from app.bodies.parsing import BODY, new_job, validate
from app.bodies.requests import JobRequest
from app.errors import InvalidInputError
from app.planning.prices import stability_cost_of_a_job
from app.planning.staying import stay_near
from app.store.records import NewJob, Plan, Priority
from app.views.desk import own_instance
from app.views.replies import Written
from solver.orders.lots import Lots
from solver.request.instance import Instance
from solver.schema.fields import Flag, Name, NamesAndGaps, Positive, Strict, Text, quoted
from solver.schema.limits import Limits
from solver.schema.result import Result

LONGER, FASTER = 1.1, 0.95


class Parent(NamedTuple):
    id: str
    plan: Plan


class Again(Strict):
    name: Text | None = None
    instance: Written
    solver: Written
    priority: Priority = "normal"
    sequence: NamesAndGaps | None = None  # the plan on the screen, which may name what the line no longer has
    stays_near: Flag = False


def solved_again(parent: str, asked: Again, limits: Limits) -> NewJob:
    """It stays near that plan at the cost that a saved line would choose."""
    line = validate(Instance, asked.instance, limits, (*BODY, "instance"))
    known = {None, *Lots(line).names}
    plan = [name for name in asked.sequence or () if name in known]
    data = asked.model_dump(include={"name", "instance", "solver", "priority"})
    data["solver"] |= {"initial_sequence": plan} if any(plan) else {}
    if not (asked.stays_near and any(plan) and line.repeats == 1):
        return new_job(validate(JobRequest, data, limits), data, parent)
    rule = stay_near(plan, stability_cost_of_a_job(line), line.orders, "Stay near the plan before")
    data["instance"]["rules"] = [*data["instance"].get("rules", ()), rule.model_dump(exclude_unset=True)]
    return new_job(validate(JobRequest, data, limits), data, parent, len(line.rules))


class Kept(Strict):
    sequence: NamesAndGaps


def kept_by_hand(parent: Parent, asked: Kept, limits: Limits) -> NewJob:
    request = json.loads(parent.plan.request)
    return _kept(
        parent, "by hand", request | {"instance": own_instance(request, parent.plan.added_rule)}, asked.sequence, limits
    )


def with_remedy(parent: Parent, remedy: Plan, limits: Limits) -> NewJob:
    """A job of its own, since those of trade-offs go when they are worked out again.

    A saved line keeps its rules, so there the remedy's sequence becomes a plan that breaks one.
    """
    request, theirs = json.loads(parent.plan.request), json.loads(remedy.request)["instance"]
    sequence, own = _sequence_of(theirs, remedy), own_instance(request, parent.plan.added_rule)
    if not (origin := request.get("from_line")):
        return _kept(parent, "with a remedy", request | {"instance": theirs}, sequence, limits)
    before, now = ({one["id"]: one.get("quantity", 1) for one in line["orders"]} for line in (own, theirs))
    if before != now:  # Orders that waited are planned.
        waiting = (
            one | {"units": one["units"] + before.get(one["order"], 0) - now.get(one["order"], 0)}
            for one in origin["waiting"]
        )
        own, origin = theirs, origin | {"waiting": [one for one in waiting if one["units"] > 0], "surplus": []}
    return _kept(parent, "with a remedy", request | {"instance": own, "from_line": origin}, sequence, limits)


def _sequence_of(instance: Written, job: Plan) -> list[str | None]:
    lots, result = Lots(Instance.model_validate(instance)), Result.model_validate_json(job.result)
    return lots.names_of(lots.of_result(result.sequence, result.orders))


def _kept(parent: Parent, remark: str, request: Written, sequence: list[str | None], limits: Limits) -> NewJob:
    name = re.sub(", (by hand|with a remedy)$", "", request.get("name") or "Line")[:180]
    solver = request.get("solver", {}) | {"name": "none", "initial_sequence": sequence}
    data = request | {"name": f"{name}, {remark}", "solver": solver, "priority": "high"}
    return new_job(validate(JobRequest, data, limits), data, parent.id)


class WhatIf(Strict):
    """One of the advice's suggestions."""

    change: Literal["longer", "faster", "takt"]
    station: Name | None = None
    launch_interval: Positive | None = None
    what: Text  # for the job's name


def what_if(parent: Parent, asked: WhatIf, limits: Limits) -> NewJob:
    """With the job's own rules and settings, so that the two differ only in the change. It is no saved line's plan."""
    request = json.loads(parent.plan.request)
    instance, solver = request["instance"], request.get("solver", {})
    solver |= {"initial_sequence": _sequence_of(instance, parent.plan)} | (
        {"name": "auto"} if solver.get("name") == "none" else {}
    )
    names = [station["name"] for station in instance.get("stations", ())]
    if asked.change == "takt":
        instance["launch_interval"] = asked.launch_interval
    elif asked.station not in names:
        raise InvalidInputError.at((*BODY, "station"), f"The line has no station {quoted(asked.station or '')}.")
    elif asked.change == "longer":
        instance["stations"][names.index(asked.station)]["length"] *= LONGER
    else:
        _speed_up(instance, names.index(asked.station))
    data = {"name": f"{request.get('name') or 'Line'}: {asked.what}"[:200], "instance": instance, "solver": solver}
    return new_job(validate(JobRequest, data, limits), data, parent.id, parent.plan.added_rule)


def _speed_up(instance: Written, station: int) -> None:
    for owner in (*instance["models"], *instance.get("extra_times", ())):
        if (ratio := instance.get("variance_ratio")) and not (owner.get("variance") or owner.get("std_dev")):
            owner["std_dev"] = [math.sqrt(ratio * mean) for mean in owner["mean"]]
        for field, factor in (("mean", FASTER), ("std_dev", FASTER), ("variance", FASTER**2)):
            if owner.get(field):
                owner[field][station] *= factor
