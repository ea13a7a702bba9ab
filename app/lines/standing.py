"""How a line stands, and why its release may be out of date."""

from collections import Counter
from collections.abc import Iterator

from app.bodies.line_replies import LineState
from app.lines import releases
from app.lines.expected import expected_slots, next_launch
from app.lines.saving import features_of_models
from app.planning.holding import Holds
from app.planning.timing import timing_of
from app.store.line_queries import LineReader
from app.store.line_records import OrderRow, ReleaseRow, UnitRow
from solver.clock import TICKS
from solver.rules.features import listed
from solver.schema.moments import shown_moment, ticks_of

OVERDUE = 24 * TICKS["h"]  # Some plants report their launches once a day.


def state_of(line: LineReader) -> LineState:
    orders, timing = line.open_orders(), timing_of(line.saved.instance)
    holds, start = Holds(line.holds(), features_of_models(line)), next_launch(line) or timing.now()
    clock = timing.clock(start)
    slot = next(iter(clock.slots(1)), clock.slot_at(start))
    if line.release:
        attention = list(_attention(line, line.release, orders, holds))
    else:
        attention = ["The line has open orders, and no plan has been released."] if orders else []
    return LineState(
        name=line.row.name,
        revision=line.row.revision,
        saved_at=line.row.saved_at,
        open_orders=len(orders),
        open_units=sum(order.left for order in orders),
        held_units=sum(order.left for order in orders if holds.all and holds.forbid(order, slot, timing)),
        launched_units=line.row.launched,
        release=line.row.release,
        released=line.release and releases.described(line.release),
        attention=attention,
    )


def _attention(line: LineReader, release: ReleaseRow, orders: list[OrderRow], holds: Holds) -> Iterator[str]:
    units = line.released_units()
    coming = [unit for unit in units if unit.state == "open"]
    if line.row.saved > release.planned:
        yield "The line's set-up has changed, or a stop was noted, since its release was planned."
    planned = Counter(unit.order for unit in coming)
    news = [order for order in orders if max(order.added, order.changed) > release.planned]
    yield from _about([one.id for one in news if one.id not in planned], "not in the release, being new or changed")
    yield from _about([one.id for one in news if one.id in planned and one.changed > release.planned], "changed")
    yield from _about([unit.order for unit in units if unit.state == "cancelled"], "cancelled, in whole or in part")
    if holds.all:
        timing, slots = timing_of(release.clock), expected_slots(line, len(coming))
        held = [unit.order for unit, slot in zip(coming, slots, strict=False) if holds.forbid(unit, slot, timing)]
        yield from _about(held, "held, but still in the release")
    left_out = [one for one in orders if one.left > planned[one.id] and max(one.added, one.changed) <= release.planned]
    if line.row.lifted > release.planned or not coming:
        yield from _about(
            [one.id for one in left_out if not any(not hold.until for hold in holds.on(one))], "still waiting"
        )
    for slot in expected_slots(line, min(1, len(coming))):
        if timing_of(release.clock).now() - ticks_of(slot.at) > OVERDUE:
            yield f"The next launch was due at {shown_moment(slot.at)}, and has not been reported."
    yield from _about_launches(line, release, units)


def _about(ids: list[str], what: str) -> Iterator[str]:
    if names := list(dict.fromkeys(ids)):
        subject = "1 order is" if len(names) == 1 else f"{len(names):,} orders are"
        yield f"{subject} {what}: {listed(names)}."


def _about_launches(line: LineReader, release: ReleaseRow, units: list[UnitRow]) -> Iterator[str]:
    launched = [launch.order for launch in line.launches_reported_after(release.planned)]
    if line.row.launched - len(launched) != release.launched:
        yield "Launches that the release was planned from have been taken back."
        return
    expected = [unit.order for unit in units if unit.state != "cancelled"]
    for at, order in enumerate(launched):
        if [order] != expected[at : at + 1]:
            yield f"Units were launched out of the released sequence, beginning with {listed([order])}."
            return
