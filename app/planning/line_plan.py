"""From a saved line as it stands to the request of an ordinary job."""

import json
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from app.bodies.line_requests import HoldRequest, PlanRequest
from app.bodies.parsing import new_job, validate
from app.bodies.requests import JobRequest
from app.errors import ConflictError, InvalidInputError
from app.planning.fitting import FREE, Demand
from app.planning.holding import Holds
from app.planning.opening import Opening
from app.planning.past import Past
from app.planning.staying import old_and_new, small_cost
from app.planning.timing import timing_of
from app.store.line_records import HoldRow, LineRow, OrderRow, Saved
from app.store.records import NewJob
from solver.arrays import Ints
from solver.orders.kinds import Kinds
from solver.plant.line import Line, Plant
from solver.plant.parts import Order
from solver.request.instance import Instance
from solver.rules import Rule
from solver.rules.features import listed
from solver.rules.units import Units
from solver.schema.fields import quoted
from solver.schema.limits import Limits
from solver.schema.moments import LAST_YEAR, shown_moment

LATER_STARTS = 8
_ANY_ORDER = Order(id="any", model="any")  # The book's orders are valid, and a copy is quicker than a check.


@dataclass(frozen=True)
class Situation:
    line: LineRow
    saved: Saved
    orders: list[OrderRow]  # the open ones
    holds: list[HoldRow]
    past: Past
    start: int  # in ticks
    released: list[str]  # the order of each released unit that is still to launch
    keep: list[str | None]  # the same for those that are to stay, with None for one that has been cancelled
    warnings: list[str]


class Open(NamedTuple):
    """An open order, with its model's window and its holds."""

    order: Order  # without a window
    earliest: list[date]
    latest: list[date]
    hold: HoldRequest | None  # the one that ends last


def plan_job(situation: Situation, asked: PlanRequest, limits: Limits) -> NewJob:
    """Raises ConflictError if no unit can be planned, or if the line's rules contradict each other."""
    planner = _Planner(situation)
    planner.plan(may_start_later=asked.start_time is None)
    request = planner.request(asked)
    try:
        job = validate(JobRequest, request | {"instance": planner.fields}, _with_room_for_stability(limits), ())
    except InvalidInputError as error:
        if any(problem["loc"][:1] == ["instance"] for problem in error.problems):
            raise ConflictError(f"The line cannot be planned. {error.problems[0]['msg']}", "cannot_plan") from None
        raise InvalidInputError([one | {"loc": ["body", *one["loc"]]} for one in error.problems]) from None
    instance = job.instance.model_dump(mode="json", exclude_unset=True)
    added_rule = len(job.instance.rules) - 1 if len(job.instance.rules) > len(planner.plant.rules) else None
    return new_job(job, request | {"instance": instance}, added_rule=added_rule)


def _with_room_for_stability(limits: Limits) -> Limits:
    return limits.model_copy(update={"max_rules": limits.max_rules + 1})


class _Planner:
    def __init__(self, situation: Situation) -> None:
        self._situation = situation
        self.plant, self._timing = (
            Plant.model_validate_json(situation.saved.instance),
            timing_of(situation.saved.instance),
        )
        self._ticks = cache(self._roughly)
        self._waiting: list[dict[str, Any]] = []
        self._open = self._by_urgency()
        if not self._open:
            cause = "Every open order is held." if situation.orders else "The line has no open orders."
            raise ConflictError(f"There is nothing to plan. {cause}", "nothing_to_plan")

    def plan(self, *, may_start_later: bool) -> None:
        """Sets `fields`. Where no unit can go at the start, the line may stand still until one can."""
        held, refusal = list(self._waiting), ""
        for start in chain([self._situation.start], self._later_starts() if may_start_later else ()):
            self._warnings, self._waiting = list(self._situation.warnings), list(held)
            self._clock = self._timing.clock(start, sum(one.order.quantity for one in self._open))
            if not self._clock.positions:
                break
            self._base = self._situation.past.fields(self.plant, self._timing, start)
            self._fit()
            if self._demand.units:
                self.fields = self._fields(self._demand.last, self._frozen())
                return
            first = self._waiting[len(held)]
            refusal = (
                refusal or f"{shown_moment(self._timing.moment(start))}. {quoted(first['order'])}: {first['reason']}"
            )
        raise ConflictError(f"No unit can be launched at {refusal}", "nothing_to_plan")

    def _later_starts(self) -> Iterator[int]:
        """The first times at which more units are ready, or a quota starts afresh. 9999 is an ERP's "never"."""
        start = self._situation.start
        clock = self._timing.clock(start)

        def ticks(when: date) -> int:
            return self._timing.ticks(when) if isinstance(when, datetime) else clock.day_start(when)

        times = {max(map(ticks, one.earliest)) for one in self._open if one.earliest}
        times |= {clock.period_end(rule.per) for rule in self.plant.rules if rule.type == "quota" and rule.per}
        yield from sorted(time for time in times if start < time < ticks(date(LAST_YEAR - 1, 1, 1)))[:LATER_STARTS]

    def _by_urgency(self) -> list[Open]:
        """Kept units first, then by due date, and then as released and as they arrived."""
        situation, models = self._situation, {model.name: model for model in self.plant.models}
        holds, found = Holds(situation.holds, {name: model.features for name, model in models.items()}), []
        features_of, dates_of = cache(json.loads), cache(_dates)  # Many orders share them.
        for row in situation.orders:
            hold = max(holds.on(row), key=lambda one: self._ticks(one.until or date.max, time.min), default=None)
            if hold and hold.until is None:
                self._waiting.append({"order": row.id, "units": row.left, "reason": _held(hold)})
                continue
            model, dates = models[row.model], dict(dates_of(row.dates))
            earliest = [
                one
                for one in (dates.pop("earliest", None), model.earliest, hold and hold.until)
                if isinstance(one, date)
            ]
            latest = [one for one in (dates.pop("latest", None), model.latest) if isinstance(one, date)]
            fields = {"id": row.id, "model": row.model, "quantity": row.left, "features": features_of(row.features)}
            found.append(Open(_ANY_ORDER.model_copy(update=fields | dates), earliest, latest, hold))
        kept, rank = set(situation.keep), {name: at for at, name in reversed(list(enumerate(situation.released)))}

        def urgency(one: Open) -> tuple[bool, int, int]:
            dates = [one.order.due, *one.latest] if isinstance(one.order.due, date) else one.latest or [date.max]
            return (
                one.order.id not in kept,
                min(self._ticks(due, time.max) for due in dates),
                rank.get(one.order.id, FREE),
            )

        return sorted(found, key=urgency)

    def _roughly(self, when: date, time_of_day: time) -> int:
        """In ticks, near enough to sort by."""
        return self._timing.ticks(when if isinstance(when, datetime) else datetime.combine(when, time_of_day))

    def _fit(self) -> None:
        clock, count = self._clock, self._clock.positions
        first = [max(map(clock.first_from, one.earliest), default=1) - 1 for one in self._open]
        last = np.array([min(map(clock.last_until, one.latest), default=count) - 1 for one in self._open], np.int64)
        quantity = np.array([one.order.quantity for one in self._open], np.int64)
        self._demand = demand = Demand(
            quantity, np.array(first, np.int64), np.where(last < count - 1, last, FREE), count
        )
        had_last = demand.last < FREE
        demand.fit_windows()
        while demand.units and self._fit_rules(demand):
            demand.fit_windows()
        self._note_waiting()
        self._missed = set(np.flatnonzero(had_last & (demand.last == FREE) & (demand.quantity > 0)).tolist())
        if self._missed:
            names = listed(self._open[at].order.id for at in sorted(self._missed))
            self._warnings.append(f"The latest time of {names} has passed or cannot be met, so it became a due date.")
        if waiting := [self._open[at].order.id for at in sorted(demand.surplus) if had_last[at]]:
            self._warnings.append(f"These orders wait, although they have a latest time: {listed(waiting)}.")

    def _fit_rules(self, demand: Demand) -> bool:
        """Returns whether anything had to change."""
        if all(getattr(rule, "penalty", 0) is not None for rule in self.plant.rules):
            return False
        units, kind = self._units(self._fields(None, []))
        rules: list[Rule] = self._base["rules"]
        for index, rule in enumerate(rules):
            if rule.type != "quota" or rule.penalty is not None:
                continue
            for stretch in (stretch for stretch in rule.stretches(units)[:1] if stretch.is_begun and stretch.least):
                if (most := demand.most_by(stretch.span, rule.picked(units), rules, units, kind)) < stretch.least:
                    excused = (rule.at_least or 0) - rule.picked_before - most
                    rules[index] = rule.model_copy(update={"excused": excused})
                    self._warnings.append(f"{rule.name or rule.describe()}: what has begun can no longer reach that.")
        return demand.fit_rules(rules, units, kind) or self._fit_opening(demand, Opening(demand, rules, units, kind))

    def _fit_opening(self, demand: Demand, opening: Opening) -> bool:
        """Gives up as little as it can: a `latest`, or else what the last launches began, or else some units."""
        if opening.allows(demand.last):
            return False
        free = np.full_like(demand.last, FREE)
        if (longest := opening.longest(free)) is None:
            pressing = demand.last < opening.stop
            for sort in dict.fromkeys(opening.sort[pressing].tolist()):
                if opening.allows(with_it := np.where(opening.sort == sort, demand.last, free)):
                    free = with_it
            demand.last = np.where(pressing, free, demand.last)
            return True
        rules = self._base["rules"]
        excused = [
            rule.model_copy(update={"excused": True}) if rule.type == "changeover" and rule.penalty is None else rule
            for rule in rules
        ]
        if self._base["previous"] and excused != rules:
            found = Opening(demand, excused, *self._units(self._fields(None, []) | {"rules": excused})).longest(free)
            if found is None or (found and not longest):
                self._base["rules"] = excused
                self._warnings.append("After the last launches, no first unit could keep to every changeover rule.")
                return True
        units = np.bincount(opening.sort, demand.quantity).astype(int)
        excess = units - np.bincount(np.array(longest, int), minlength=len(units))
        return demand.leave_out(opening.sort, dict(enumerate(excess.tolist())), None)

    def _units(self, fields: dict[str, Any]) -> tuple[Units, Ints]:
        """What the rules see of these fields, and the kind of each open order. One that waits has any kind."""
        kinds = Kinds(Line.model_construct(**fields))
        lots = kinds.lots.find([one.order.id for one in self._open])
        return kinds.units, kinds.of_lot[np.maximum(0, lots)]

    def _fields(self, last: np.ndarray | None, frozen: list[str]) -> dict[str, Any]:
        """Of the instance. Without `last`, its orders have no dates but `earliest`, which makes fewer kinds."""
        clock, orders = self._clock, []
        for at, (one, quantity) in enumerate(zip(self._open, self._demand.quantity.tolist(), strict=True)):
            if not quantity:
                continue
            changes: dict[str, Any] = {} if quantity == one.order.quantity else {"quantity": quantity}
            if one.earliest and self._demand.first[at]:
                changes["earliest"] = max(one.earliest, key=clock.first_from)
            if one.latest and last is not None and at in self._missed:
                dates = [*one.latest, one.order.due] if one.order.due else one.latest
                changes["due"] = min(dates, key=clock.last_until)
            elif one.latest and last is not None:
                changes["latest"] = min(one.latest, key=clock.last_until)
            orders.append(one.order.model_copy(update=changes) if changes else one.order)
        planned = {order.id for order in orders}
        orders += [order for order in self._base["orders"] if order.id not in planned]
        return self._base | {"orders": orders} | ({"frozen": frozen} if frozen else {})

    def _note_waiting(self) -> None:
        for at, rule in sorted(self._demand.surplus.items()):
            order = self._open[at].order
            units = order.quantity - int(self._demand.quantity[at])
            self._waiting.append({"order": order.id, "units": units, "reason": self._reason(at, rule)})

    def _reason(self, at: int, rule: Rule | None) -> str:
        demand, one, not_before = self._demand, self._open[at], ""
        if demand.units == demand.room:
            return "The line's shifts end before there is room for it."
        if demand.first[at]:
            since = max(one.earliest, key=self._clock.first_from)
            is_held = one.hold and one.hold.until == since
            not_before = _held(one.hold) if one.hold and is_held else f"It may not go before {shown_moment(since)}."
        if not_before and demand.first[at] >= demand.units:
            return f"{not_before} The plan ends before that." if demand.units else not_before
        cause = f"a hard rule can take: {rule.name or rule.describe()}" if rule else "the hard rules together can take"
        return f"{not_before} It is more than {cause}.".strip()

    def _frozen(self) -> list[str]:
        """The units to keep, up to the first that cannot stay."""
        wanted, index = self._situation.keep, {one.order.id: at for at, one in enumerate(self._open)}
        kept, taken, cause = list[int](), Counter[int](), ""
        for name in wanted:
            at = index.get(name or "")
            if at is None or taken[at] == self._demand.quantity[at]:
                cause = f"{quoted(name)} must wait" if name else "its order has been cancelled"
                break
            if not self._demand.first[at] <= len(kept) <= self._demand.last[at]:
                cause = f"{quoted(name)} may not be launched then"
                break
            kept.append(at)
            taken[at] += 1
        if kept and not self._can_keep(kept):
            count = bisect_left(range(1, len(kept)), True, key=lambda count: not self._can_keep(kept[:count]))
            kept, cause = kept[:count], "with it, some hard rule or latest time could not be met"
        if len(kept) < len(wanted):
            self._warnings.append(
                f"The units to keep were cut short from {len(wanted):,} to {len(kept):,}. "
                f"The next cannot stay: {cause}."
            )
        return [self._open[at].order.id for at in kept]

    def _can_keep(self, kept: list[int]) -> bool:
        fields = self._fields(self._demand.last, [self._open[at].order.id for at in kept])
        try:
            Instance.model_validate(fields)
        except ValidationError:
            return False
        demand, (units, kind) = self._demand, self._units(fields)
        trial = replace(demand, quantity=demand.quantity.copy(), last=demand.last.copy(), kept=kept, surplus={})
        rules = self._base["rules"]
        if trial.fit_windows() or trial.fit_rules(rules, units, kind):
            return False
        return Opening(trial, rules, units, kind).allows(trial.last)

    def request(self, asked: PlanRequest) -> dict[str, Any]:
        """All of the job's request but its instance, to whose `fields` it adds the rule to stay near the release."""
        situation, saved = self._situation, json.loads(self._situation.saved.settings).get("solver", {})
        solver = saved | asked.solver.model_dump(mode="json", exclude_unset=True)
        if _has_spread(self.plant) and solver.get("name", "auto") in ("auto", "none"):
            solver.setdefault("objective", "expected")
        ids = [one.order.id for one in self._open]
        units, first = (dict(zip(ids, by.tolist(), strict=True)) for by in (self._demand.quantity, self._demand.first))
        old, new = old_and_new(situation.released, units, first)
        if old:
            solver.setdefault("initial_sequence", old + new)
            late_costs = (one.order.late_cost for one in self._open if one.order.due or one.latest)
            cost = small_cost(self.plant, late_costs) if asked.stability_cost is None else asked.stability_cost
            if cost:
                self.fields["rules"] = [
                    *self.fields["rules"],
                    {"type": "stability", "name": "Stay near the release", "plan": old, "cost": cost},
                ]
        origin = {"id": situation.line.id, "version": situation.line.version, "launched": situation.line.launched}
        return {
            "name": situation.line.name if asked.name is None else asked.name,
            "solver": solver,
            "priority": asked.priority,
            "from_line": origin | {"waiting": self._waiting, "warnings": list(dict.fromkeys(self._warnings))},
        }


def _dates(stored: str) -> dict[str, Any]:
    order = Order(id="any", model="any", **json.loads(stored))
    return {name: getattr(order, name) for name in order.model_fields_set - {"id", "model"}}


def _held(hold: HoldRequest) -> str:
    until = f" until {shown_moment(hold.until)}" if hold.until else ""
    return f"It is held{until}: {hold.reason.rstrip('.')}." if hold.reason else f"It is held{until}."


def _has_spread(plant: Plant) -> bool:
    spreads = [model.std_dev or model.variance or () for model in plant.models]
    return bool(plant.variance_ratio) or any(map(any, spreads + [extra.std_dev or () for extra in plant.extra_times]))
