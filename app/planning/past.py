"""What a line has launched, as its rules and the next plan see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import pairwise
from typing import Any, TypeGuard

from app.planning.facts import BookOrder, PastUnit, QuotaTally, SetUp
from app.planning.line_calendar import Calendar
from app.planning.matching import Spelling, amount_of
from app.store.line_records import GapRow
from solver.clock import Clock
from solver.plant.line import Plant
from solver.plant.parts import Model, Order
from solver.rules import Rule
from solver.rules.quota import Quota
from solver.rules.supply import Supply

# An operator who is idle or at the border starts afresh, which happens far more often than this.
OPERATORS_REMEMBER = 50
LONGEST_CHANGE = 5_000  # So many gaps are remembered behind the last launch.


def reach_of(plant: Plant, *, blocks: bool = False) -> int:
    """How many launched units bear on the next ones. Quotas count only with `blocks`, and then by their `in_each`."""
    names = ("in_any", "min_run", "max_run", *["in_each"] * blocks)
    spans = (getattr(rule, name, None) or 0 for rule in plant.rules for name in names)
    carries_on = plant.stations or any(rule.type == "level" for rule in plant.rules)  # A buffer's choice sees a level.
    return max(OPERATORS_REMEMBER if carries_on else 1, *spans, 0)


def has_range(rule: Rule) -> TypeGuard[Quota | Supply]:
    """Whether it is a supply or a quota whose count never starts afresh, and so needs a tally."""
    return rule.type == "supply" or (rule.type == "quota" and not rule.per)


def first_counted(rule: Quota | Supply) -> int | date:
    """The position or the time from which launches count."""
    return rule.first if rule.type == "quota" else rule.since or 1


def tallied(
    setup: SetUp, calendar: Calendar, tallies: dict[int, QuotaTally], launches: Sequence[PastUnit], sign: int = 1
) -> dict[int, QuotaTally]:
    """The tallies after these launches. With a `sign` of −1 they are taken back, as if they had been the last."""
    new = {}
    for index, (since, units, picked) in tallies.items():
        rule = setup.plant.rules[index]
        assert has_range(rule)
        first = first_counted(rule)
        for unit in (unit for unit in launches if _counts(first, since, unit, calendar)):
            before, units = units, units + sign * (1 + unit.gaps)
            if not isinstance(first, int) or max(before, units) >= first:
                picked += sign * amount_of(setup, rule, unit.order, unit.model, unit.features)
        new[index] = QuotaTally(since, units, round(picked, 9))
    return new


def _counts(first: int | date, since: int, unit: PastUnit, calendar: Calendar) -> bool:
    if isinstance(first, datetime):
        return unit.at >= calendar.ticks(first)
    return unit.day >= first if isinstance(first, date) else unit.reported > since


@dataclass(frozen=True)
class Past:
    setup: SetUp
    calendar: Calendar
    launches: list[PastUnit]  # the last ones: as far back as a rule looks, and all of the last production day
    tallies: dict[int, QuotaTally]  # by the index of each rule that `has_range`
    gaps: list[GapRow] = field(default_factory=list)  # those that have been reported since the last launch

    @property
    def last(self) -> PastUnit | GapRow | None:
        """What took the last position."""
        return self.gaps[-1] if self.gaps else self.launches[-1] if self.launches else None

    def fields(self, start: int, spelling: Spelling, book: dict[str, BookOrder]) -> dict[str, Any]:
        """The fields of an instance that starts then. It has only the past's `orders`, and no model has a window."""
        plant, clock = spelling.plant, self.calendar.clock(start)
        previous = self.previous(reach_of(plant), spelling, book)
        orders = list({order.id: order for order in previous if order}.values())
        models = [
            Model(**{name: getattr(model, name) for name in model.model_fields_set - {"earliest", "latest"}})
            for model in plant.models
        ]
        # The line may have dropped a model since its last units were launched.
        for name in sorted({order.model for order in orders} - self.setup.models.keys()):
            models.append(Model(name=name, mean=[0] * len(plant.stations)))
        return {name: getattr(plant, name) for name in Plant.model_fields if name in plant.model_fields_set} | {
            "models": models,
            "rules": [self.counted(index, rule, clock) for index, rule in enumerate(plant.rules)],
            "breaks": self.calendar.starting(start).breaks,
            "horizon": "open",
            "ongoing": True,
            "start_time": self.calendar.moment(start),
            "previous": [order and order.id for order in previous],
            "orders": orders,
        }

    def previous(self, count: int, spelling: Spelling, book: dict[str, BookOrder]) -> list[Order | None]:
        """An order for each of the last launches, and None for each gap among the last so many positions.

        An order has another id where it has changed since.
        """
        orders: list[Order | None] = [None] * min(len(self.gaps), LONGEST_CHANGE)
        known: dict[str, tuple[str, dict[str, Any]]] = {}

        def kind_of(unit: PastUnit | BookOrder) -> tuple[str, dict[str, Any]]:
            model = self.setup.models.get(unit.model)
            return unit.model, spelling.features(model.features if model else {}) | spelling.features(unit.features)

        for unit in self.launches[: -count - 1 : -1]:
            name, version, kind = unit.order, 0, kind_of(unit)
            while name in self.setup.models or known.setdefault(name, kind_of(book.get(name, unit))) != kind:
                version += 1
                name = f"{unit.order[:170]} (as launched {version})"
            orders.append(Order.model_construct(id=name, model=unit.model, quantity=0, features=kind[1]))
            orders += [None] * min(unit.gaps, count - len(orders))
        return orders[::-1]

    def counted(self, index: int, rule: Rule, clock: Clock) -> Rule:
        """A quota or a supply, with what the launches have used of it."""
        if rule.type == "supply":
            return rule.model_copy(update={"used_before": self.tallies[index].picked})
        if rule.type != "quota":
            return rule
        if rule.per:
            launches = self._in_period(rule, clock)
            positions = sum(1 + unit.gaps for unit in launches[1:]) + len(launches[:1])
        else:
            positions = self.tallies[index].units
        if not positions:
            return rule
        inside = _in_open_block(rule, positions := positions + len(self.gaps), clock)
        if inside and not (rule.per or rule.in_each):
            picked = self.tallies[index].picked
        else:
            block = self._within(inside)
            picked = sum(amount_of(self.setup, rule, unit.order, unit.model, unit.features) for unit in block)
        used = {"used_before": picked} if rule.by_amount else {"picked_before": int(picked)}
        return rule.model_copy(update={"units_before": positions, **used})

    def _within(self, positions: int) -> Iterator[PastUnit]:
        """The launches among so many last positions."""
        positions -= len(self.gaps)
        for unit in reversed(self.launches):
            if positions > 0:
                yield unit
            positions -= 1 + unit.gaps

    def _in_period(self, quota: Quota, clock: Clock) -> list[PastUnit]:
        """The launches of position 1's production day or shift. One between two shifts counts for the nearer."""
        (slot,), (first,) = clock.slots(1), clock.times(1)
        shifts = [shift for shift, _ in clock.shifts_on(slot.day)] if quota.per == "shift" else []
        since = max(
            ((one.end + other.begin) // 2 for one, other in pairwise(shifts) if other.begin <= first), default=0
        )
        return [unit for unit in self.launches if unit.day == slot.day and unit.at >= since]


def _in_open_block(quota: Quota, before: int, clock: Clock) -> int:
    """How many of the `before` launches that count are in the range or block that the next unit continues."""
    has_ended = before >= quota.last if isinstance(quota.last, int) else quota.last and not clock.last_until(quota.last)
    inside = max(0, before - (quota.first - 1 if isinstance(quota.first, int) else 0))
    return 0 if has_ended else inside % quota.in_each if quota.in_each else inside
