"""A saved line's plan before its search: which units it has, which wait, and what it excuses."""

from bisect import bisect_left, bisect_right
from collections import Counter
from typing import Any

import numpy as np

from app.bodies.requests import Waiting
from app.planning.breaking import kinds_of
from app.planning.facts import BookOrder, PastUnit, solver_order
from app.planning.fitting import FREE, Demand
from app.planning.line_calendar import NEVER
from app.planning.opening import Opening
from app.planning.view import Excuses, LineView
from solver.arrays import Ints
from solver.plant.parts import Order
from solver.rules import Rule
from solver.rules.features import listed
from solver.rules.units import Units


class Draft:
    """The kept units go first. The *free* ones are fitted in behind them, as if the kept ones had been launched."""

    def __init__(self, line: LineView, start: int, kept: list[BookOrder]) -> None:
        self._line, self.start, self.kept = line, start, kept
        self.waiting: list[Waiting] = []
        self.warnings: list[str] = []
        self._kept_units = Counter(order.id for order in kept)
        self._free = self._by_urgency()
        quantity = np.array([order.left - self._kept_units[order.id] for order in self._free], np.int64)
        self._times = line.calendar.clock(start).times(len(kept) + int(quantity.sum()))
        self._demand = self._with_windows(quantity, self._times[len(kept) :])
        self._past: dict[str, Any] = {"rules": []}  # the fields of an instance that starts behind the kept units
        self._missed = {
            order.id for order, at in zip(kept, self._times, strict=False) if at > line.window_of(order).latest.last
        }
        self._fit()

    @property
    def units(self) -> int:
        return len(self.kept) + self._demand.units

    @property
    def excuses(self) -> Excuses:
        rules = tuple(getattr(rule, "excused", 0) for rule in self._past["rules"])
        return Excuses(len(self.kept), frozenset(self._missed), rules)

    def free_units(self) -> tuple[dict[str, int], dict[str, int]]:
        """By order: its planned units behind the kept ones, and the first position among those that they may take."""
        ids = [order.id for order in self._free]
        units, first = (
            dict(zip(ids, one.tolist(), strict=True)) for one in (self._demand.quantity, self._demand.first)
        )
        return units, first

    def last_in_time(self) -> dict[str, int]:
        """By order that has a deadline: the last of those positions that meets it."""
        deadlines = ((order.id, self._line.window_of(order).deadline) for order in self._free)
        return {name: bisect_right(self._times, last) - 1 - len(self.kept) for name, (last, when) in deadlines if when}

    def fields(self) -> dict[str, Any]:
        """Those of the plan's instance."""
        line = self._line
        fields = line.past.fields(self.start, line.spelling, line.orders)
        units = Counter(self._kept_units)
        units.update(self.free_units()[0])
        orders = [self._dated(line.orders[name], quantity) for name, quantity in units.items() if quantity]
        fields["orders"] = orders + [order for order in fields["orders"] if not units[order.id]]
        fields["rules"] = self.excuses.applied(fields["rules"])
        return fields | ({"frozen": [order.id for order in self.kept], "frozen_excused": True} if self.kept else {})

    def _dated(self, order: BookOrder, quantity: int) -> Order:
        window, wait = self._line.window_of(order), self._line.forbids(order, self._times[0])
        fields: dict[str, Any] = {"quantity": quantity, "features": self._line.spelling.features(order.features)}
        if wait:
            fields["earliest"] = wait.until
        if order.id in self._missed:
            fields["due"] = window.deadline.when
        else:
            fields |= {name: one for name, one in (("latest", window.latest.when), ("due", order.dates.due)) if one}
        if order.dates.late_cost != 1:
            fields["late_cost"] = order.dates.late_cost
        return solver_order(order, **fields)

    def _by_urgency(self) -> list[BookOrder]:
        """The orders with free units: by their deadline, and then as released and as they arrived."""
        line, free = self._line, []
        for order in line.orders.values():
            if (wait := line.wait_of(order)) and wait.ends == NEVER:
                self.waiting.append(Waiting(order=order.id, units=order.left, reason=wait.reason))
            elif order.left > self._kept_units[order.id]:
                free.append(order)
        rank = {unit.order: unit.position for unit in reversed(line.units) if unit.state == "open"}
        return sorted(free, key=lambda order: (line.window_of(order).deadline.last, rank.get(order.id, FREE)))

    def _with_windows(self, quantity: np.ndarray, times: list[int]) -> Demand:
        waits, count = map(self._line.wait_of, self._free), len(times)
        first = np.array([bisect_left(times, wait.ends) if wait else 0 for wait in waits], np.int64)
        latest = (self._line.window_of(order).latest for order in self._free)
        last = np.array([bisect_right(times, one.last) - 1 if one.when else count for one in latest], np.int64)
        return Demand(quantity, first, np.where(last < count - 1, last, FREE), count)

    def _fit(self) -> None:
        demand = self._demand
        had_last = demand.last < FREE
        demand.fit_windows()
        if demand.units and any(rule.is_hard for rule in self._line.setup.plant.rules):
            self._past = self._behind_the_kept_units()
            while demand.units and self._fit_rules():
                demand.fit_windows()
        for at, rule in sorted(demand.surplus.items()):
            order = self._free[at]
            units = order.left - self._kept_units[order.id] - int(demand.quantity[at])
            self.waiting.append(Waiting(order=order.id, units=units, reason=self._reason(at, rule)))
        missed = np.flatnonzero(had_last & (demand.last == FREE) & (demand.quantity > 0))
        self._missed |= {self._free[at].id for at in missed.tolist()}
        if self._missed:
            names = listed(name for name in self._line.orders if name in self._missed)
            self.warnings.append(f"The latest time of {names} has passed or cannot be met, so it became a due date.")
        if waiting := [self._free[at].id for at in sorted(demand.surplus) if had_last[at]]:
            self.warnings.append(f"These orders wait, although they have a latest time: {listed(waiting)}.")

    def _behind_the_kept_units(self) -> dict[str, Any]:
        line, slots = self._line, self._line.calendar.clock(self.start).slots(len(self.kept))
        launches = [
            PastUnit(at, order.id, order.model, order.features, slot.day, line.row.version + 1)
            for order, at, slot in zip(self.kept, self._times, slots, strict=False)
        ]
        fields = line.past.then(launches).fields(self._times[len(self.kept)], line.spelling, line.orders)
        if self.kept:  # They are new units, so their last run always goes on.
            fields["rules"] = _with_changeovers(fields["rules"], carry_over=True)
        return fields

    def _fit_rules(self) -> bool:
        """Returns whether anything had to change."""
        demand, rules = self._demand, self._past["rules"]
        units, kind = self._units(rules)
        for index, rule in enumerate(rules):
            if rule.type != "quota" or not rule.is_hard:
                continue
            for stretch in (stretch for stretch in rule.stretches(units)[:1] if stretch.is_begun and stretch.least):
                if (most := demand.most_by(stretch.span, rule.picked(units), rules, units, kind)) < stretch.least:
                    excused = (rule.at_least or 0) - rule.picked_before - most
                    rules[index] = rule.model_copy(update={"excused": excused})
                    self.warnings.append(f"{rule.name or rule.describe()}: what has begun can no longer reach that.")
        return demand.fit_rules(rules, units, kind) or self._fit_opening(Opening(demand, rules, units, kind))

    def _fit_opening(self, opening: Opening) -> bool:
        """Gives up as little as it can: a `latest`, or else what the last launches began, or else some units."""
        demand = self._demand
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
        excused = _with_changeovers(self._past["rules"], excused=True)
        if self._past["previous"] and excused != self._past["rules"]:
            found = Opening(demand, excused, *self._units(excused)).longest(free)
            if found is None or (found and not longest):
                self._past["rules"] = excused
                last = "the kept units" if self.kept else "the last launches"
                self.warnings.append(f"After {last}, no first unit could keep to every changeover rule.")
                return True
        units = np.bincount(opening.sort, demand.quantity).astype(int)
        excess = units - np.bincount(np.array(longest, int), minlength=len(units))
        return demand.leave_out(opening.sort, dict(enumerate(excess.tolist())), None)

    def _units(self, rules: list[Rule]) -> tuple[Units, Ints]:
        """What these rules see of the free units, and the kind of each free order."""
        entries = list(zip(self._free, self._demand.quantity.tolist(), (self._demand.first + 1).tolist(), strict=True))
        kinds, lots = kinds_of(self._past | {"rules": rules}, entries, self._line.spelling)
        return kinds.units, kinds.of_lot[lots]

    def _reason(self, at: int, rule: Rule | None) -> str:
        demand = self._demand
        if demand.units == demand.room:
            return "The line's shifts end before there is room for it."
        not_before = wait.reason if demand.first[at] and (wait := self._line.wait_of(self._free[at])) else ""
        if not_before and demand.first[at] >= demand.units:
            return f"{not_before} The plan ends before that." if self.units else not_before
        cause = f"a hard rule can take: {rule.name or rule.describe()}" if rule else "the hard rules together can take"
        return f"{not_before} It is more than {cause}.".strip()


def _with_changeovers(rules: list[Rule], **fields: bool) -> list[Rule]:
    """The same rules, with these fields set in each hard changeover."""
    return [rule.model_copy(update=fields) if rule.type == "changeover" and rule.is_hard else rule for rule in rules]
