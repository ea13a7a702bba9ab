"""From a job to one without each thing that binds it, and a control with everything."""

import json
from collections.abc import Iterator
from typing import Any

from app.bodies.parsing import BODY, compact
from app.bodies.requests import TradeOffsRequest
from app.errors import InvalidInputError
from app.planning.changing import Changes
from app.planning.replanning import changed_json
from app.planning.surplus import with_surplus
from app.store.records import NewJob, Plan
from app.wording.tally import name_of
from solver.orders.kinds import Kinds
from solver.plant.line import Line
from solver.plant.parts import Gaps
from solver.schema.limits import Limits

MOST_RULES = 50
MOST_BODIES = 8  # All their requests together may be this many times the limit on one.
# The default time limit shares ALL_SECONDS among the jobs, within these.
ALL_SECONDS, LEAST_SECONDS, MOST_SECONDS = 180, 2, 10

Cause = int | str | None  # a rule's index, another thing that binds a sequence, or None for the control


def trade_off_jobs(plan: Plan, parent: str | None, asked: TradeOffsRequest, limits: Limits) -> list[NewJob]:
    """The control comes first. Each starts from the plan's sequence, and is no job of a saved line."""
    old, result = json.loads(plan.request), json.loads(plan.result)
    kinds = Kinds(line := Line.model_validate(old["instance"]))
    removals = list(_removals(line, kinds, result))
    refuse_too_many(line, len(removals) * len(plan.request), limits)
    instances = dict(_instances(line, old["instance"], removals, limits))
    solver = _solver(old.get("solver", {}), asked, len(instances), limits)
    solver["initial_sequence"] = kinds.lots.names_of(kinds.lots.of_result(result["sequence"], result["orders"]))
    jobs, surplus = [], (old.get("from_line") or {}).get("surplus", [])
    for cause, instance in instances.items():
        what = "control" if cause is None else f"without {name_of(cause, line)}"
        name = f"{(old.get('name') or 'Job')[:80]}, {what}"[:200]
        own, more = solver, 0
        if surplus and isinstance(cause, int) and line.rules[cause].is_hard:
            instance, start, more = with_surplus(instance, solver["initial_sequence"], surplus, limits)
            own = solver | {"initial_sequence": start}
        request = compact({"name": name, "instance": instance, "solver": own, "priority": asked.priority})
        note = compact({"without": cause, "time_limit": solver["time_limit"], "jobs": len(instances), "more": more})
        jobs.append(NewJob(name, request, asked.priority, parent, _added_rule(plan.added_rule, cause), trade_off=note))
    return jobs


def refuse_too_many(line: Line, size: int, limits: Limits) -> None:
    if len(line.rules) > MOST_RULES:
        cause = f"The line has {len(line.rules)} rules. Trade-offs take a job for each, and the limit is {MOST_RULES}."
        raise InvalidInputError.at(BODY, f"{cause} Leave out the rules that matter least, and solve it again.")
    if size > (most := MOST_BODIES * limits.max_body_bytes):
        cause = f"The requests of the trade-offs would take {size:,} bytes; the limit is {most:,}."
        raise InvalidInputError.at(BODY, f"{cause} Sequence a shorter period.")


def _instances(
    line: Line, written: dict[str, Any], removals: list[tuple[Cause, Changes]], limits: Limits
) -> Iterator[tuple[Cause, dict[str, Any]]]:
    """Other rules may count on the gaps that something brings. If the line is refused without it, it has no job."""
    for cause, changes in removals:
        try:
            yield cause, changed_json(line, written, changes, {}, limits)
        except InvalidInputError:
            if cause is None or not (line.has_gaps or changes.gaps):
                raise


def _removals(line: Line, kinds: Kinds, result: dict[str, Any]) -> Iterator[tuple[Cause, Changes]]:
    # Without the windows, a model's name among the frozen units might mean another of its orders.
    same: dict[str, Any] = {"frozen": kinds.lots.names_of(kinds.frozen_lots)} if line.frozen else {}
    yield None, Changes()
    for index, rule in enumerate(line.rules):
        others = [other for at, other in enumerate(line.rules) if at != index]
        yield index, Changes(rules=others, **same if rule.needs_gaps else {})  # The frozen units keep their gaps.
    if any(owner.earliest or owner.latest for group in (line.models, line.orders) for owner in group):
        yield "windows", Changes(clear=["earliest", "latest"], **same)
    if any(order.due is not None for order in line.orders):
        yield "due_dates", Changes(clear=["due"])
    if line.frozen:
        yield "frozen", Changes(frozen=[])
    if line.most_spare or (line.most_spare == 0 and not result["feasible"] and _may_need_gaps(line, kinds, result)):
        yield "gap_limit", Changes(gaps=Gaps(cost=line.gap_cost))


def _may_need_gaps(line: Line, kinds: Kinds, result: dict[str, Any]) -> bool:
    """Whether spare gaps could help to meet a hard rule."""
    counts = any(rule.is_hard and rule.type in ("spacing", "quota", "supply") for rule in line.rules)
    has_too_many = any(violation["type"] == "gaps" for violation in result["violations"])
    return line.horizon == "open" and (counts or has_too_many or bool(kinds.units.earliest.any()))


def _solver(old: dict[str, Any], asked: TradeOffsRequest, count: int, limits: Limits) -> dict[str, Any]:
    """Always `auto`, with the job's objective and seed. Its other limits hold too, if it was that solver's."""
    is_alike = old.get("name", "auto") == "auto"
    kept = old.keys() - {"name"} if is_alike else {"objective", "seed", "simulation_runs"}
    solver = {name: value for name, value in old.items() if name in kept}
    shared = min(MOST_SECONDS, max(LEAST_SECONDS, ALL_SECONDS // count), limits.max_time_limit)
    solver["time_limit"] = asked.time_limit or min(shared, solver.get("time_limit", shared))
    if solver["time_limit"] > limits.max_time_limit:
        cause = f"time_limit is {solver['time_limit']:g} seconds; the limit is {limits.max_time_limit:g}."
        raise InvalidInputError.at((*BODY, "time_limit"), cause)
    if solver.get("objective") == "expected" and solver.get("simulation_runs") == 0:
        del solver["simulation_runs"]  # Their savings are in the expected cost.
    return solver


def _added_rule(index: int | None, without: Cause) -> int | None:
    if index is None or not isinstance(without, int) or without > index:
        return index
    return None if without == index else index - 1
