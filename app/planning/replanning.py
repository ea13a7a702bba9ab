"""From a stored request and what has changed since, to a new request. Both are JSON, as their authors wrote it."""

import json
from typing import Any

import numpy as np
from pydantic import BaseModel, ValidationError

from app.bodies.parsing import BODY, decode_json, fingerprint, new_job, validate
from app.bodies.requests import JobRequest, ReplanRequest
from app.errors import InvalidInputError
from app.planning.changing import Changes, changed
from app.planning.staying import stay_near
from app.store.records import Plan, Submission
from solver.arrays import Ints, without
from solver.clock import Clock
from solver.orders.kinds import Kinds
from solver.orders.lots import GAP, Entry
from solver.plant.line import Line
from solver.rules import Rule
from solver.schema.limits import Limits


def replan_fingerprint(body: bytes, parent: str, limits: Limits) -> str:
    """Of what was asked and not of the new request, since a running job's plan changes between two tries."""
    data = decode_json(body.strip() or b"{}", limits)
    validate(ReplanRequest, data, limits)
    return fingerprint({"replan": parent, "changes": data})


def parse_replan(body: bytes, parent: str, plan: Plan, limits: Limits) -> Submission:
    data = decode_json(body.strip() or b"{}", limits)
    asked, old, result = validate(ReplanRequest, data, limits), json.loads(plan.request), json.loads(plan.result)
    line = Line.model_validate(old["instance"])
    kinds = Kinds(line)
    units = kinds.lots.of_result(result["sequence"], result["orders"])
    names = kinds.lots.names_of(units)
    changes = _changes(asked, kinds, units, _rules(line, plan.added_rule, asked, names))
    new = {name: value for name, value in old.items() if name != "priority"}
    new["instance"] = changed_json(line, old["instance"], changes, data, limits)
    new["solver"] = _solver(old.get("solver", {}), names, asked) | data.get("solver", {})
    new |= asked.model_dump(include={"name", "priority"}, exclude_unset=True)
    job = validate(JobRequest, new, limits)
    added_rule = None if asked.stability_cost is None else len(job.instance.rules) - 1
    return Submission([new_job(job, new, parent, added_rule)], replan_fingerprint(body, parent, limits))


def _changes(asked: ReplanRequest, kinds: Kinds, plan: Ints, rules: list[Rule]) -> Changes:
    line, changes = kinds.lots.line, {"add": asked.add, "remove": asked.remove, "demand": asked.demand}
    more: dict[str, Any] = {} if rules == line.rules else {"rules": rules}
    if line.reduce_demand and (asked.keep or asked.add or asked.remove or asked.stability_cost):
        if line.repeats > 1:
            raise InvalidInputError.at(
                BODY,
                f"The old plan is one pass that is repeated {line.repeats:,} times, so its units have no single "
                "position. Only `demand` can be changed. Submit the line without reduce_demand to re-plan its orders.",
            )
        more["reduce_demand"] = False
    if (count := _kept_count(asked, line, len(plan))) > len(kinds.frozen_lots):
        others = without(plan - GAP, kinds.frozen_lots - GAP) + GAP
        kept = np.concatenate((kinds.frozen_lots, others))[:count]
        more["frozen"] = kinds.lots.names_of(kept)
    return Changes(**changes | more)


def _kept_count(asked: ReplanRequest, line: Line, positions: int) -> int:
    """Of the old plan's positions, gaps included."""
    try:
        count = Clock(line, positions).last_until(asked.keep, ("keep",))
    except ValidationError as error:
        raise InvalidInputError.from_validation(error, BODY) from None
    if count > positions:
        cause = f"keep is {count:,}, but the old plan has {positions:,} units{' and gaps' * (positions > line.units)}."
        raise InvalidInputError.at((*BODY, "keep"), cause)
    return count


def _rules(line: Line, added_rule: int | None, asked: ReplanRequest, plan: list[Entry]) -> list[Rule]:
    """The user's own, and one to stay near the plan. That of the re-plan before has served its purpose."""
    rules = [rule for index, rule in enumerate(line.rules) if index != added_rule]
    if asked.stability_cost is not None:
        rules.append(stay_near(plan, asked.stability_cost, asked.add))
    return rules


def _solver(old: dict[str, Any], plan: list[Entry], asked: ReplanRequest) -> dict[str, Any]:
    solver = {name: value for name, value in old.items() if name != "initial_sequence" and value != "none"}
    return solver if set(plan) <= {None, *asked.remove} else solver | {"initial_sequence": plan}


def changed_json(
    line: Line, line_json: dict[str, Any], changes: Changes, changes_json: dict[str, Any], limits: Limits
) -> dict[str, Any]:
    """What the changes leave alone, and what they bring, keeps its spelling."""
    try:
        new = changed(line, changes, limits)
    except InvalidInputError as error:
        raise InvalidInputError([problem | {"loc": [*BODY, *problem["loc"]]} for problem in error.problems]) from None
    spelling = {
        id(entry): written
        for owner, fields in ((line, line_json), (changes, changes_json))
        for name in fields.keys() & {"models", "orders", "rules", "add"}
        for entry, written in zip(getattr(owner, name) or (), fields[name] or (), strict=True)
    }

    def spelled(entry: Any) -> Any:
        if not isinstance(entry, BaseModel):
            return entry
        return spelling.get(id(entry)) or entry.model_dump(mode="json", exclude_unset=True)

    differing = {name: value for name, value in new if value != getattr(line, name)}
    return line_json | {
        name: list(map(spelled, value)) if isinstance(value, list) else spelled(value)
        for name, value in differing.items()
    }
