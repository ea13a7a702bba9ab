"""From an old job and what has changed since, to the request of a new one."""

import json
from collections import Counter
from typing import Any, NoReturn

import numpy as np
from pydantic import ValidationError

from app.bodies.parsing import BODY, compact, decode_json, fingerprint, validate
from app.bodies.requests import JobRequest, ReplanRequest
from app.errors import InvalidInputError, Location
from app.store.records import NewJob, Submission
from solver.arrays import Ints, without
from solver.clock import Clock
from solver.orders.lots import Lots
from solver.plant.line import Line
from solver.rules.features import key_of
from solver.schema.fields import quoted
from solver.schema.limits import Limits


def replan_fingerprint(body: bytes, parent: str, limits: Limits) -> str:
    """Of what was asked and not of the new request, since a running job's plan changes between two tries."""
    data = decode_json(body.strip() or b"{}", limits)
    validate(ReplanRequest, data, limits)
    return fingerprint({"replan": parent, "changes": data})


def parse_replan(body: bytes, parent: str, request: str, result: str, limits: Limits) -> Submission:
    data = decode_json(body.strip() or b"{}", limits)
    new = _Replan(json.loads(request), json.loads(result), data, limits).request()
    try:
        job = validate(JobRequest, new, limits)
    except InvalidInputError as error:
        old_orders = len(new["instance"].get("orders", ())) - len(data.get("add", ()))
        raise InvalidInputError([_in_body(problem, old_orders) for problem in error.problems]) from None
    return Submission([NewJob(job.name, compact(new), job.priority, parent)], replan_fingerprint(body, parent, limits))


def _in_body(problem: dict[str, Any], old_orders: int) -> dict[str, Any]:
    """A fault in an added order is reported where the caller wrote it."""
    match problem["loc"]:
        case ["body", "instance", "orders", int(index), *rest] if index >= old_orders:
            return problem | {"loc": ["body", "add", index - old_orders, *rest]}
    return problem


def _refuse(path: Location, message: str) -> NoReturn:
    raise InvalidInputError.at((*BODY, *path), message)


class _Replan:
    """Edits the old request as it was written, so that the new one spells out no more than that did."""

    def __init__(self, old: dict[str, Any], result: dict[str, Any], data: Any, limits: Limits) -> None:
        self._old, self._instance, self._data, self._most_units = old, old["instance"], data, limits.max_units
        self._changes = changes = validate(ReplanRequest, data, limits)
        self._line = Line.model_validate(self._instance)
        self._lots = Lots(self._line)
        self._plan = self._lots.of_result(result["sequence"], result["orders"])
        self._kept = self._plan[: max(len(self._line.frozen), self._position(changes.keep))]

    def request(self) -> dict[str, Any]:
        changes, instance, plan = self._changes, self._instance, self._lots.names_of(self._plan)
        if changes.keep or changes.add or changes.remove or changes.stability_cost:
            self._stop_reducing()
        if len(self._kept) > len(self._line.frozen):
            instance["frozen"] = plan[: len(self._kept)]
        self._set_demands()
        self._remove_orders(self._removed_lots())
        if changes.add:
            instance["orders"] = [*instance.get("orders", ()), *self._data["add"]]
        self._set_stability(plan)
        self._carry_current_sequence()
        inherited = {
            name: value for name, value in self._old.get("solver", {}).items() if (name, value) != ("name", "none")
        }
        solver = inherited | {"initial_sequence": plan} | self._data.get("solver", {})
        if solver["initial_sequence"] is plan and set(plan) <= set(changes.remove):
            del solver["initial_sequence"]
        self._old.pop("priority", None)
        return self._old | {"solver": solver} | changes.model_dump(include={"name", "priority"}, exclude_unset=True)

    def _position(self, keep: Any) -> int:
        try:
            position = Clock(self._line).last_until(keep, ("keep",))
        except ValidationError as error:
            raise InvalidInputError.from_validation(error, BODY) from None
        if position > len(self._plan):
            _refuse(("keep",), f"keep is {position:,}, but the old plan has {len(self._plan):,} units.")
        return position

    def _stop_reducing(self) -> None:
        if self._lots.repeats > 1:
            _refuse(
                (),
                f"The old plan is one pass that is repeated {self._lots.repeats:,} times, so its units have no single "
                "position. Only `demand` can be changed. Submit the line without reduce_demand to re-plan its orders.",
            )
        self._instance.pop("reduce_demand", None)

    def _set_demands(self) -> None:
        models = {model["name"]: (lot, model) for lot, model in enumerate(self._instance["models"])}
        for name, demand in self._changes.demand.items():
            if name not in models:
                _refuse(("demand", name), f"There is no model named {quoted(name)}.")
            lot, model = models[name]
            if model.get("orders") and demand != model["demand"]:
                _refuse(("demand", name), f"Each unit of {quoted(name)} has an order id. Use add and remove instead.")
            if demand < (kept := int(np.count_nonzero(self._kept == lot))):
                _refuse(("demand", name), f"{kept:,} units of {quoted(name)} are kept, and its demand includes them.")
            model["demand"] = demand
            if not model.get("orders"):
                model.pop("orders", None)

    def _removed_lots(self) -> set[int]:
        lots = self._lots
        kept = {lot: position for position, lot in reversed(list(enumerate(self._kept.tolist(), 1)))}
        launched, removed = set(lots.find(self._line.previous).tolist()), set()
        for index, name in enumerate(self._changes.remove):
            if (lot := lots.by_id.get(name)) is None:
                _refuse(("remove", index), f"The old job has no order {quoted(name)}.")
            if lot in kept:
                _refuse(
                    ("remove", index), f"The order {quoted(name)} is kept at position {kept[lot]}, so it must stay."
                )
            if lot in launched:
                _refuse(("remove", index), f"The order {quoted(name)} is in `previous`: it has been launched.")
            removed.add(lot)
        return removed

    def _remove_orders(self, removed: set[int]) -> None:
        gone = {self._lots.names[lot] for lot in removed}
        for model in self._instance["models"]:
            if not gone.isdisjoint(model.get("orders") or ()):
                model["orders"] = [order for order in model["orders"] if order not in gone]
                model["demand"] = len(model["orders"])
        if not gone or not self._line.orders:
            return
        orders, cancelled = self._instance["orders"], gone - {order.id for order in self._changes.add}
        staying = [order for order in orders if order["id"] not in gone]
        read = {name for reader in (*self._line.rules, *self._line.extra_times) for name in reader.features}
        known = _values([*self._instance["models"], *staying, *self._data.get("add", ())], read)
        for order in orders:
            # A rule may not pick a value that nothing has, so the last order with one stays, without its units.
            if order["id"] in cancelled and not _values([order], read) <= known:
                known |= _values([order], read)
                staying.append(order | {"quantity": 0})
        self._instance["orders"] = staying

    def _set_stability(self, plan: list[str]) -> None:
        """A rule for the plan that the old job started from was added by a re-plan, and has served its purpose."""
        older = self._old.get("solver", {}).get("initial_sequence")
        rules = [rule for rule in self._instance.get("rules", ()) if older is None or rule.get("plan") != older]
        if self._changes.stability_cost is not None:
            rules.append({"type": "stability", "plan": plan, "cost": self._data["stability_cost"]})
        if rules or "rules" in self._instance:
            self._instance["rules"] = rules

    def _carry_current_sequence(self) -> None:
        """What the plant would otherwise run: the kept units, the rest of its own order, and then what is new."""
        if self._line.current_sequence is None:
            return
        current: Ints = without(self._lots.whole_pass((), self._line.current_sequence), self._kept)
        try:
            new = Lots(Line.model_validate(self._instance))
        except ValidationError:
            return  # The whole request is validated next, which says why.
        if new.quantity.sum(dtype=np.int64) > self._most_units:
            return
        left, names = Counter(new.names_of(np.repeat(np.arange(len(new.names)), new.quantity))), []
        for name in self._lots.names_of(np.concatenate((self._kept, current))):
            if left[name] > 0:
                left[name] -= 1
                names.append(name)
        self._instance["current_sequence"] = [*names, *left.elements()]


def _values(owners: list[dict[str, Any]], features: set[str]) -> set[tuple[str, Any]]:
    return {
        (name, key_of(value)) for one in owners for name, value in one.get("features", {}).items() if name in features
    }
