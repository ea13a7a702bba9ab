"""How a line stands, and why its release may be out of date."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from app.bodies.line_replies import LineState
from app.lines import releases
from app.planning.line_calendar import NEVER
from app.planning.view import LineView
from app.store.line_queries import LineReader
from app.store.line_records import ReleaseRow
from solver.clock import TICKS
from solver.rules.features import listed

OVERDUE = 24 * TICKS["h"]  # Some plants report their launches once a day.


class Attention(NamedTuple):
    code: str
    sentence: str


def state_of(rows: LineReader, line: LineView) -> LineState:
    """`line` is the whole of what `rows` reads."""
    if line.release:
        attention = [*_about_the_plan(line, line.release), *_about_launches(rows, line, line.release)]
    else:
        attention = [Attention("no_release", "The line has open orders, and no plan has been released.")] * bool(
            line.orders
        )
    return LineState(
        name=line.row.name,
        revision=line.row.revision,
        saved_at=line.row.saved_at,
        open_orders=len(line.orders),
        open_units=sum(order.quantity - order.launched for order in line.orders.values()),
        held_units=_held_units(line),
        launched_units=line.row.launched,
        release=line.row.release,
        released=line.release and releases.described(line.release, line.calendar),
        attention=[one.sentence for one in attention],
        attention_codes=[one.code for one in attention],
        last_event=line.row.last_event,
    )


def _held_units(line: LineView) -> int:
    if not line.holds:
        return 0
    start = line.next_launch or line.now
    at = next(iter(line.calendar.clock(start).times(1)), start)
    ends = {name: wait.ends for name, wait in line.hold_waits.items()}
    return sum(one.left for one in line.orders.values() if any(at < ends[hold.id] for hold in line.holds_on(one)))


def _about_the_plan(line: LineView, release: ReleaseRow) -> Iterator[Attention]:
    if line.row.saved > release.planned:
        yield Attention("line_changed", "The line's set-up has changed since its release was planned.")
    planned = Counter([unit.order for unit in line.units if unit.state == "open"])
    if planned and any(stop.noted > release.planned and stop.end > release.start for stop in line.stops):
        yield Attention("stopped", "A stop was noted since the release was planned, so its units go later.")
    news = [one for one in line.orders.values() if one.added > release.planned or one.changed > release.planned]
    new = (one.id for one in news if one.id not in planned)
    yield from _about("orders_new", new, "not in the release, being new or changed")
    changed = (one.id for one in news if one.id in planned and one.changed > release.planned)
    yield from _about("orders_changed", changed, "changed")
    cancelled = (unit.order for unit in line.units if unit.state == "cancelled")
    yield from _about("orders_cancelled", cancelled, "cancelled, in whole or in part")
    forbidden = [(unit.order.id, unit.held) for unit in line.held_units() if unit.held]
    yield from _about("held", (name for name, wait in forbidden if wait.hold), "held, but still in the release")
    early = (name for name, wait in forbidden if not (wait.hold or wait.supply))
    yield from _about("too_early", early, "now expected before the earliest time allowed")
    yield from _about("no_parts", (name for name, wait in forbidden if wait.supply), "now expected before the parts")
    if line.row.lifted > release.planned or not planned:
        known = (one for one in line.orders.values() if max(one.added, one.changed) <= release.planned)
        waiting = (one.id for one in known if one.left > planned[one.id] and not line.forbids(one, None))
        yield from _about("waiting", waiting, "still waiting")
    if planned and line.row.lifted > release.planned and (line.next_launch or NEVER) < (line.next_takt or 0):
        yield Attention("waiting", "The release had to wait for its start, and a hold has been lifted since.")
    yield from _about("no_shift", (unit.order.id for unit in line.units_without_a_shift()), "left without a shift")
    if planned and line.now - (line.next_takt or NEVER) > OVERDUE:
        due = line.calendar.shown(line.next_takt or line.now)
        yield Attention("overdue", f"The next launch was due at {due}, and has not been reported.")


def _about(code: str, ids: Iterable[str], what: str) -> Iterator[Attention]:
    if names := list(dict.fromkeys(ids)):
        subject = "1 order is" if len(names) == 1 else f"{len(names):,} orders are"
        yield Attention(code, f"{subject} {what}: {listed(names)}.")


def _about_launches(rows: LineReader, line: LineView, release: ReleaseRow) -> Iterator[Attention]:
    if line.row.undone > release.made:
        yield Attention("taken_back", "Launches that the release was planned from have been taken back.")
        return
    gone = [unit for unit in line.units if unit.state == "launched" and unit.changed]
    # One more than the release has lost shows a stranger, so no more are read however many there are.
    launches = rows.launches_reported_after(release.made, len(gone) + 1)
    expected = (
        unit.order for unit in line.units if unit.state == "open" or (unit.state == "launched" and unit.changed)
    )
    for launch in launches:
        if launch.order != next(expected, None):
            sentence = f"Units were launched out of the released sequence, beginning with {listed([launch.order])}."
            yield Attention("out_of_sequence", sentence)
            return
