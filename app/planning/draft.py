"""A saved line's plan before its search: which units it has, which wait, and what it excuses."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Any

from app.bodies.requests import Waiting
from app.planning.facts import BookOrder, solver_order
from app.planning.fitting import Cause, Fit, fit, needs_fitting
from app.planning.line_calendar import NEVER
from app.planning.staying import old_and_new, with_room_for
from app.planning.view import Excuses, LineView
from solver.clock import FARTHEST
from solver.plant.line import Line
from solver.plant.parts import Order
from solver.rules.features import listed


class Draft:
    """The kept units go first, with their gaps. The *free* ones are fitted in behind them."""

    def __init__(self, line: LineView, start: int, kept: list[BookOrder | None], most_positions: int) -> None:
        self._line, self.start, self.kept = line, start, [order and order.id for order in kept]
        self._clock, self._most_positions = line.calendar.clock(start, FARTHEST), most_positions
        self._held = {name: wait for name, one in line.orders.items() if (wait := line.forbids(one, None))}
        self._fields = line.past.fields(start, line.spelling, line.orders)
        self._orders = {order.id: self._dated(order) for order in self._by_urgency()}
        free = Counter({name: order.quantity for name, order in self._orders.items()}) - Counter(
            filter(None, self.kept)
        )
        wish = [name for name, _ in self._near_the_release(free)]
        whole = Line.model_construct(**self._with(list(self._orders.values()), self.kept))
        whole.limit_positions(most_positions)
        self.is_fitted = needs_fitting(whole)
        self._fit = fit(whole, wish) if self.is_fitted else Fit([*self.kept, *wish], whole.rules, set(), {})
        self.sequence = self._fit.sequence
        self._planned = Counter(filter(None, self.sequence))

    @property
    def units(self) -> int:
        return self._planned.total()

    @property
    def excuses(self) -> Excuses:
        rules = tuple(getattr(rule, "excused", 0) for rule in self._fit.rules)
        return Excuses(sum(map(bool, self.kept)), frozenset(self._fit.missed), rules)

    def fields(self) -> dict[str, Any]:
        """Those of the plan's instance."""
        orders = [self._as_planned(order) for name, order in self._orders.items() if name in self._planned]
        return self._with(orders, self.kept[: len(self.sequence)]) | {"rules": list(self._fit.rules)}

    def places(self) -> list[str | None]:
        """Those that the units should stay near: the release's order, with the gaps that the draft has.

        They leave room for a new unit that must go among them. Otherwise all units behind it would count as moved, and
        any shuffle of them would cost no more.
        """
        merged = self._near_the_release(self._planned - Counter(filter(None, self.kept)))
        last_old = max((at for at, (_, is_new) in enumerate(merged, 1) if not is_new), default=0)
        # A model's name that no unit answers to only takes up a place.
        names = [self._orders[name].model if is_new else name for name, is_new in merged[:last_old]][::-1]
        free = self.sequence[len(self.kept) :]
        return [*self.kept, *(name and names.pop() for name in free if names)]

    def surplus(self) -> list[Order]:
        """The units that wait because of a hard rule, each order with the quantity that waits."""
        names = (name for name, cause in self._fit.waiting.items() if cause not in ("room", "limit", "earliest"))
        return [self._orders[name].model_copy(update={"quantity": self._left(name)}) for name in names]

    def waiting(self) -> Iterator[Waiting]:
        reasons = {name: wait.reason for name, wait in self._held.items()}
        reasons |= {name: self._reason(name, cause) for name, cause in self._fit.waiting.items()}
        return (Waiting(order=name, units=self._left(name), reason=reason) for name, reason in reasons.items())

    def warnings(self) -> Iterator[str]:
        for rule in (rule for rule in self._fit.rules if getattr(rule, "excused", 0)):
            if rule.type == "quota":
                yield f"{rule.name or rule.describe()}: what has begun can no longer reach that."
            else:
                last = "the kept units" if self.kept else "the last launches"
                yield f"After {last}, no first unit could keep to every changeover rule."
        if missed := [name for name in self._line.orders if name in self._fit.missed]:
            yield f"The latest time of {listed(missed)} has passed or cannot be met, so it became a due date."
        if waiting := [name for name in self._fit.waiting if self._orders[name].latest]:
            yield f"These orders wait, although they have a latest time: {listed(waiting)}."

    def _left(self, name: str) -> int:
        return self._line.orders[name].left - self._planned[name]

    def _with(self, orders: list[Order], frozen: list[str | None]) -> dict[str, Any]:
        ids = {order.id for order in orders}
        fields = self._fields | {"orders": orders + [one for one in self._fields["orders"] if one.id not in ids]}
        return fields | ({"frozen": frozen, "frozen_excused": True} if frozen else {})

    def _by_urgency(self) -> list[BookOrder]:
        """The orders that are not held for good: by their deadline, and then as released and as they arrived."""
        line = self._line
        rank = {unit.order: unit.position for unit in reversed(line.units) if unit.state == "open"}
        orders = (order for name, order in line.orders.items() if name not in self._held)
        return sorted(orders, key=lambda order: (line.window_of(order).deadline.last, rank.get(order.id, NEVER)))

    def _dated(self, order: BookOrder) -> Order:
        """With all its open units."""
        dates, wait = order.dates, self._line.forbids(order, self.start)
        fields: dict[str, Any] = {"quantity": order.left, "features": self._line.spelling.features(order.features)}
        given = (
            ("earliest", wait and wait.until),
            ("latest", self._line.window_of(order).latest.when),
            ("due", dates.due),
        )
        fields |= {name: one for name, one in given if one}
        if dates.late_cost != 1:
            fields["late_cost"] = dates.late_cost
        if dates.early_cost is not None:
            fields["early_cost"] = dates.early_cost
        return solver_order(order, **fields)

    def _as_planned(self, order: Order) -> Order:
        quantity = self._planned[order.id]
        if order.id in self._fit.missed:
            booked = self._line.orders[order.id]
            fields = {name: getattr(order, name) for name in order.model_fields_set - {"latest"}}
            return solver_order(
                booked, **fields | {"quantity": quantity, "due": self._line.window_of(booked).deadline.when}
            )
        return order if quantity == order.quantity else order.model_copy(update={"quantity": quantity})

    def _near_the_release(self, free: Counter[str]) -> list[tuple[str, bool]]:
        """These units as near to the release's order as they may go. Each says whether it is new."""
        line, taken, others = self._line, Counter(filter(None, self.kept)), []
        for unit in (unit for unit in line.units if unit.state == "open"):
            taken[unit.order] -= 1
            if taken[unit.order] < 0:
                others.append(unit.order)
        if not others:
            return [(name, True) for name in free.elements()]
        first_from, last_until, kept = cache(self._clock.first_from), cache(self._clock.last_until), len(self.kept)
        first = {name: max(0, first_from(self._orders[name].earliest or 1) - 1 - kept) for name in free}
        old, new = old_and_new(others, free, first)
        deadlines = ((name, line.window_of(line.orders[name]).deadline.when) for name in free if old and new)
        return with_room_for(new, old, first, {name: last_until(when) - 1 - kept for name, when in deadlines if when})

    def _reason(self, name: str, cause: Cause) -> str:
        wait = self._line.forbids(self._line.orders[name], self.start)
        not_before = wait.reason if wait else ""
        if cause == "room":
            return "The line's shifts end before there is room for it."
        if cause == "limit":
            return f"With its gaps, the plan reaches the limit of {self._most_positions:,} positions before it."
        if cause == "earliest":
            return f"{not_before} The plan ends before that." if self.units else not_before
        if cause == "rules":
            why = "No place was found for it under the hard rules together."
        elif cause.type == "supply":
            why = f"The plan ends before its parts come. {cause.name or cause.describe()}."
        else:
            why = f"It is more than a hard rule can take: {cause.name or cause.describe()}."
        gaps_would_help = cause != "rules" and cause.type in ("supply", "quota", "spacing")
        if gaps_would_help and self._line.setup.plant.most_spare is None:
            why += f" A plan ends before a whole {'shift' if self._clock.has_shifts else 'day'} of spare gaps."
        return f"{not_before} {why}".strip()
