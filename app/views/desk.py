"""What the page does with the line on its desk. Requests are JSON, as their authors wrote it."""

import json

from app.bodies.parsing import BODY, compact, decode_json, new_job, validate
from app.bodies.requests import EvaluationRequest, JobRequest
from app.errors import InvalidInputError
from app.planning.changing import Changes
from app.planning.prices import default_stability_cost
from app.planning.replanning import changed_json
from app.planning.staying import stay_near
from app.store.records import NewJob
from solver.line.moving import Moving
from solver.line.problem import Problem
from solver.orders.lots import GAP
from solver.request.instance import Instance
from solver.schema.fields import Count, Strict
from solver.schema.limits import Limits


class Edit(Strict):
    """A change to the line on the page."""

    instance: Instance
    changes: Changes


def edit_reply(body: bytes, limits: Limits) -> str:
    data = decode_json(body, limits)
    edit = validate(Edit, data, limits)
    return compact(changed_json(edit.instance, data["instance"], edit.changes, data["changes"], limits))


class HandMove(EvaluationRequest):
    """A move by hand. Positions count from 0."""

    position: Count
    to: Count


def move_reply(body: bytes, limits: Limits) -> str:
    """The sequence after the move, with the gaps that it then needs, and the position at which the unit stands."""
    move = validate(HandMove, decode_json(body, limits), limits)
    problem = Problem.from_instance(move.instance.taking(move.sequence))
    lots = problem.orders.whole_pass((), move.sequence)
    if max(move.position, move.to) >= len(lots) or lots[move.position] == GAP:
        raise InvalidInputError.at(BODY, "Only a unit can be moved, and only to a position of the sequence.")
    moving = Moving(problem, lots)
    if moving.length(move.position, move.to) > (room := problem.for_rules.room):
        raise InvalidInputError.at(BODY, f"With its gaps, that sequence would take over {room:,} positions.")
    lots, position = moving.lots(move.position, move.to)
    return compact({"sequence": problem.orders.lots.names_of(lots), "position": position})


def own_line(request: str, added_rule: int | None) -> str:
    """A job's instance without the rule that kept it near the plan before."""
    instance = json.loads(request)["instance"]
    if added_rule is not None:
        del instance["rules"][added_rule]
    return compact(instance)


def job_again(body: bytes, parent: str, stays_near: bool, limits: Limits) -> NewJob:
    """From a job request. It stays near its own `initial_sequence`, at the cost that a saved line would choose."""
    data = decode_json(body, limits)
    request = validate(JobRequest, data, limits)
    line, plan = request.instance, request.solver.initial_sequence
    if not (stays_near and plan and line.repeats == 1):
        return new_job(request, data, parent)
    late_costs = (order.late_cost * line.late_weight for order in line.orders if order.due is not None)
    rule = stay_near(plan, default_stability_cost(line, late_costs), line.orders, "Stay near the plan before")
    data["instance"]["rules"] = [*data["instance"].get("rules", ()), rule.model_dump(exclude_unset=True)]
    return new_job(validate(JobRequest, data, limits), data, parent, len(line.rules))
