"""One saved line at one moment. Planning, releasing, the board and the sequence all ask it the same three questions.

1. When may an order go, and why not sooner? `wait_of`
2. When will each released unit go? `coming`
3. What does a sequence break, on the line as it is now? `breaches`
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property
from itertools import accumulate
from operator import add
from typing import NamedTuple

from app.planning.breaking import broken_rules
from app.planning.facts import BookOrder, Dates, PlacedHold, SetUp
from app.planning.line_calendar import NEVER, Calendar
from app.planning.lumping import Entry
from app.planning.matching import HoldIndex, Spelling
from app.planning.needing import NeededGaps
from app.planning.past import Past
from app.planning.stocks import Stocks
from app.store.line_records import LineRow, ReleaseRow, StopRow, UnitRow, maker
from solver.caching import Caching
from solver.clock import FARTHEST, Clock, Slot
from solver.rules import Rule
from solver.rules.supply import Supply
from solver.schema.fields import quoted
from solver.schema.moments import shown_moment
from solver.schema.shifts import WEEKDAYS


class Wait(NamedTuple):
    """What keeps an order from going sooner."""

    ends: int  # in ticks, or NEVER
    until: date | None  # the same as it was written
    hold: PlacedHold | None = None  # Without this or the next, it is the order's `earliest`, or its model's.
    supply: Supply | None = None  # It keeps one unit of a sequence back, and not a whole order.

    @property
    def reason(self) -> str:
        if self.supply:
            return f"Its parts have not come by then. {self.supply.name or self.supply.describe()}."
        if not self.hold:
            return f"It may not go before {shown_moment(self.until or date.max)}."
        until = f" until {shown_moment(self.until)}" if self.until else ""
        why = self.hold.asked.reason
        return f"It is held{until}: {why.rstrip('.')}." if why else f"It is held{until}."


class Deadline(NamedTuple):
    last: int  # the last tick that meets it
    when: date | None


NO_DEADLINE = Deadline(NEVER, None)


class Window(NamedTuple):
    """An order's dates, joined with its model's."""

    earliest: Wait | None
    latest: Deadline
    deadline: Deadline  # `latest` or `due`, whichever comes first


class ComingUnit(NamedTuple):
    """A released unit that is still to launch."""

    position: int  # among those and their gaps, from 1
    number: int  # in the whole release, from 1
    turn: int  # among all units of its order, from 1
    order: BookOrder
    at: int | None  # None if the shifts end before it
    held: Wait | None  # what forbids it at that time
    is_late: bool
    gaps: int  # that stand directly before it


class Excuses(NamedTuple):
    """What a plan lets off, since nothing that it could do would help."""

    kept: int = 0  # So many first units are firm, and are not blamed for what they alone break.
    missed: frozenset[str] = frozenset()  # the orders whose `latest` is only a due date
    rules: tuple[bool | int, ...] = ()  # each rule's `excused`

    def applied(self, rules: Sequence[Rule]) -> list[Rule]:
        excused = self.rules or [0] * len(rules)
        return [
            rule.model_copy(update={"excused": to}) if to else rule for rule, to in zip(rules, excused, strict=True)
        ]


@dataclass(frozen=True)
class LineView(Caching):
    """A view for an MES's poll holds only the first open units, their orders and the last launch."""

    row: LineRow
    setup: SetUp
    calendar: Calendar
    stops: list[StopRow]  # those that may still delay a unit
    holds: list[PlacedHold]
    orders: dict[str, BookOrder]  # the open ones, in the order of their arrival
    release: ReleaseRow | None
    units: list[UnitRow]  # the release's, in its order
    past: Past
    now: int
    given_gaps: list[int] | None = None  # before each open unit, where they are not to be worked out
    _windows: dict[tuple[str, Dates], Window] = field(default_factory=dict, init=False, repr=False)

    # When may an order go?

    def window_of(self, order: BookOrder) -> Window:
        if (window := self._windows.get(key := (order.model, order.dates))) is None:
            model, calendar = self.setup.models.get(order.model), self.calendar
            firsts, lasts = (
                [one for one in (getattr(order.dates, name), getattr(model, name, None)) if one]
                for name in ("earliest", "latest")
            )
            earliest = max((Wait(calendar.opens(one), one) for one in firsts), key=_first, default=None)
            latest = min((Deadline(calendar.closes(one), one) for one in lasts), key=_first, default=NO_DEADLINE)
            due = Deadline(calendar.closes(order.dates.due), order.dates.due) if order.dates.due else NO_DEADLINE
            window = self._windows[key] = Window(earliest, latest, min(latest, due, key=_first))
        return window

    def holds_on(self, order: BookOrder) -> Iterator[PlacedHold]:
        return self._hold_index.on(order)

    def wait_of(self, order: BookOrder) -> Wait | None:
        """Of its holds and its `earliest`, the one that ends last. That may be long past."""
        earliest = self.window_of(order).earliest
        if not self.holds:
            return earliest
        waits = [self.hold_waits[hold.id] for hold in self.holds_on(order)]
        return max([*waits, earliest] if earliest else waits, key=_first, default=None)

    def forbids(self, order: BookOrder, at: int | None) -> Wait | None:
        """Why it may not go at that time. Where the time is unknown, only a hold without an end forbids it."""
        wait = self.wait_of(order)
        return wait if wait and (wait.ends == NEVER if at is None else at < wait.ends) else None

    @cached_property
    def hold_waits(self) -> dict[str, Wait]:
        """By each hold's id."""
        ends = ((hold, hold.asked.until) for hold in self.holds)
        return {hold.id: Wait(self.calendar.opens(until) if until else NEVER, until, hold) for hold, until in ends}

    @cached_property
    def _hold_index(self) -> HoldIndex:
        return HoldIndex(self.setup, self.holds)

    # When will each released unit go?

    @cached_property
    def next_takt(self) -> int | None:
        """When the next released unit is due, even if that has passed. None if no shift is left."""
        return self._next_from(self.release.pinned if self.release else None)

    @property
    def next_launch(self) -> int | None:
        """When a new plan can start: at the next takt, or now if that has passed.

        It may be sooner than the release's, if that one had to wait for a hold or a quota.
        """
        due = self._next_from(self.release.resumes if self.release else None)
        return due and max(self.now, due)

    @cached_property
    def takt_after_last(self) -> int | None:
        return self.calendar.takt_after(self.past.last.at) if self.past.last else None

    def _next_from(self, start: int | None) -> int | None:
        """That is a takt after the last launch. But a release keeps its start until a reported launch leads past it."""
        last, following = self.past.last, self.takt_after_last
        if not (self.release and start):
            return following if last else self.now
        has_moved = last and (last.reported > self.release.planned or last.at >= start)
        if has_moved and (following is None or following >= start):
            return following
        return next(iter(self.calendar.clock(start).times(1)), None)

    @cached_property
    def clock(self) -> Clock | None:
        """Position 1 is the next released unit."""
        return self.calendar.clock(self.next_takt) if self.next_takt else None

    @cached_property
    def coming(self) -> list[ComingUnit]:
        units = [unit for unit in self.units if unit.state == "open"]
        positions = list(accumulate(1 + gaps for gaps in self._gaps))
        times: list[int | None] = [*self.clock.times(positions[-1])] if self.clock and units else []
        coming, has_holds, make, window_of = [], bool(self.holds), maker(ComingUnit), self.window_of
        stocks = self.new_stocks() if units else None
        for position, gaps, (place, name, turn, *_) in zip(positions, self._gaps, units, strict=True):
            earliest, _, (last, _) = window_of(order := self.orders[name])
            at = times[position - 1] if position <= len(times) else None
            held = self.forbids(order, at) if has_holds or earliest else None
            if stocks:
                supply = None if held else stocks.lacking(order, position - 1)
                held = Wait(NEVER, None, supply=supply) if supply else held
                stocks.take(order)
            coming.append(make((position, place + 1, turn, order, at, held, last < (at or NEVER), gaps)))
        return coming

    def new_stocks(self) -> Stocks | None:
        """As they stand before the next released unit. None on a line without a hard supply."""
        if not (self.past.tallies and self.next_takt):
            return None
        return Stocks(self.past, self.calendar.clock(self.next_takt, FARTHEST)) or None

    @cached_property
    def needed_gaps(self) -> NeededGaps | None:
        """Between the view's orders. None on a line whose rules need none."""
        is_needed = any(rule.needs_gaps for rule in self.setup.plant.rules)
        return NeededGaps(self.past, self.spelling, self.orders.values()) if is_needed else None

    def needed_before(self, orders: Sequence[str], after: str | None = None) -> list[int]:
        """For units that go in this order. Unless they follow a unit of `after`, the gaps that have gone count."""
        needed = self.needed_gaps.before_each(orders, after) if self.needed_gaps else [0] * len(orders)
        if needed and not after:
            needed[0] = max(0, needed[0] - len(self.past.gaps))
        return needed

    @cached_property
    def spare_gaps(self) -> list[int]:
        """Before each open unit. A cancelled unit leaves its own to the next, and those that have gone count."""
        spare, left = [], 0
        for unit in self.units:
            if unit.state == "open":
                spare.append(left + unit.spare)
            left = left + unit.spare if unit.state == "cancelled" else left * (unit.state == "launched" and bool(spare))
        if spare and self.release and self.past.gaps:
            first = next(unit.order for unit in self.units if unit.state == "open")
            need = self.needed_gaps.before_each([first])[0] if self.needed_gaps else 0
            known = sum(gap.reported <= self.release.planned for gap in self.past.gaps)
            spare[0] = max(0, spare[0] - max(0, len(self.past.gaps) - max(need, known)))
        return spare

    @cached_property
    def _gaps(self) -> list[int]:
        """Before each open unit. Needed gaps are worked out anew, since units drop out."""
        if self.given_gaps is not None:
            return self.given_gaps
        needed = self.needed_before([unit.order for unit in self.units if unit.state == "open"])
        return list(map(add, needed, self.spare_gaps))

    def held_units(self) -> list[ComingUnit]:
        """The coming units that may not go at their times. Most lines have nothing to wait for, and need no times."""
        may_wait = self.holds or self.new_stocks() or any(model.earliest for model in self.setup.plant.models)
        may_wait = may_wait or any(order.dates.earliest for order in self.orders.values())
        return [unit for unit in self.coming if unit.held] if may_wait else []

    def units_without_a_shift(self) -> list[ComingUnit]:
        """The coming units that the line's shifts end before. Most lines' shifts never end, and need no times."""
        shifts = self.calendar.shifts
        may_end = shifts and all(shift.until or not set(WEEKDAYS) & set(shift.days) for shift in shifts)
        return [unit for unit in self.coming if unit.at is None] if may_end else []

    def slot_at(self, position: int) -> Slot | None:
        """The time of a coming unit or gap on the plant's clock, with its shift and production day."""
        return self._slots[position - 1] if position <= len(self._slots) else None

    @cached_property
    def _slots(self) -> list[Slot]:
        return self.clock.slots(self.coming[-1].position) if self.clock and self.coming else []

    # What does a sequence break?

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.setup.plant, self.orders.values())

    def breaches(self, excuses: Excuses | None = None) -> list[str]:
        """A sentence for each hold, window and hard rule that the coming units break at their expected times."""
        excuses, found = excuses or Excuses(), list[str]()
        for unit in self.coming:
            name, latest = quoted(unit.order.id), self.window_of(unit.order).latest
            if unit.at is None:
                return [*found, f"The line's shifts end before there is room for {name}."]
            if unit.held and not unit.held.supply:  # The rules count that below.
                found.append(f"{name} would go at {self.calendar.shown(unit.at)}. {unit.held.reason}")
            elif latest.when and unit.at > latest.last and unit.order.id not in excuses.missed:
                at, until = self.calendar.shown(unit.at), shown_moment(latest.when)
                found.append(f"{name} would go at {at}, and its latest time is {until}.")
        spare, most = sum(self.spare_gaps[excuses.kept :]), self.setup.plant.most_spare
        if most is not None and spare > most:
            found.append(f"It has {spare:,} gaps that no rule needs, and the line allows {most:,}.")
        if not (self.coming and self.next_takt and any(rule.is_hard for rule in self.setup.plant.rules)):
            return found
        fields = self.past.fields(self.next_takt, self.spelling, self.orders)
        fields["rules"] = excuses.applied(fields["rules"])
        entries = self.entries([unit.order for unit in self.coming], self.next_takt)
        sequence = [one for unit in self.coming for one in (*[None] * unit.gaps, entries[unit.order.id])]
        kept = self.coming[: excuses.kept]
        return found + broken_rules(fields, sequence, kept[-1].position if kept else 0)

    def entries(self, orders: Iterable[BookOrder], start: int) -> dict[str, Entry]:
        """A unit of each order, as the rules see it in a sequence that starts then."""
        first_from = cache(self.calendar.clock(start, FARTHEST).first_from)
        waits = ((order, self.forbids(order, start)) for order in orders)
        return {
            order.id: Entry(
                order.id,
                order.model,
                self.spelling.features(order.features),
                earliest=wait and (first_from(wait.until) if wait.until else FARTHEST),
            )
            for order, wait in waits
        }


def _first(bound: Wait | Deadline) -> int:
    return bound[0]
