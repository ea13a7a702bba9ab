"""From a line's rows to its one view."""

from bisect import bisect_left
from collections import Counter, defaultdict
from datetime import date, datetime
from functools import lru_cache
from itertools import accumulate

from app.lines import stored
from app.planning.facts import QuotaTally, SetUp
from app.planning.line_calendar import Calendar
from app.planning.matching import amount_of
from app.planning.past import Past, first_counted, has_range, reach_of
from app.planning.pulling import AtTheBuffer
from app.planning.view import LineView
from app.store.line_queries import LineReader, in_turn
from app.store.line_records import LaunchRow, OrderRow, UnitRow
from solver.clock import TICKS
from solver.rules.quota import Quota
from solver.rules.supply import Supply

# A stop that ended longer than this before the last launch is in no shift that is still to be shown.
STOPS_MATTER = 48 * TICKS["h"]


def load_setup(line: LineReader) -> SetUp:
    """A process parses each revision once, since an MES polls every few seconds."""
    known = _known_setup(line.row.id, line.row.saved, line.row.saved_at)
    if not known:
        known.append(stored.setup_of(line.saved))
    return known[0]


@lru_cache(64)
def _known_setup(*_: object) -> list[SetUp]:
    return []


def load_calendar(line: LineReader, since: int | None = None) -> Calendar:
    """With the stops that end after `since`, or else with none."""
    return load_setup(line).calendar.with_stops(() if since is None else line.stops_after(since))


def load_line(line: LineReader, launches: int = 1) -> LineView:
    """The whole line, but of its past only the last launches. It can neither plan nor check a plan."""
    return _view(line, line.open_orders(), line.released_units(), line.last_launches(launches))


def load_with_past(line: LineReader) -> LineView:
    """The whole line, with all of its past that a rule can see."""
    return _view(line, line.open_orders(), line.released_units(), _launches_in_sight(line))


def load_for_buffer(line: LineReader, counts: Counter[str]) -> AtTheBuffer:
    """Takes the buffer's units of each order, and reads only those orders."""
    view = _view(line, line.orders_in_turn(counts), [], _launches_in_sight(line))
    if not (release := line.release):
        return AtTheBuffer(view, {}, 0)
    skipped, places = stored.skipped_of(line.skipped_by(release)), defaultdict(list)
    since = line.row.launched - release.launched - len(skipped)
    for unit in line.open_units_of(counts, max(counts.values(), default=0)):
        places[unit.order].append(unit.position - bisect_left(skipped, unit.position) - since)
    return AtTheBuffer(view, places, release.units - len(skipped) - since)


def _launches_in_sight(line: LineReader) -> list[LaunchRow]:
    """As far back as any rule looks."""
    plant = load_setup(line).plant
    launches = line.last_launches(reach_of(plant, blocks=True))
    if launches and any(rule.type == "quota" and rule.per for rule in plant.rules):
        of_the_day = line.launch_page(launches[-1].day, (0, 0), None)
        launches = in_turn({*launches, *of_the_day})
    return launches


def load_next(line: LineReader, count: int | None, launches: int = 1) -> LineView:
    """As `load_line`, with only the first `count` units that are still to launch, or all of those, and their orders."""
    units = line.units_to_launch(line.release.units if count is None else count) if line.release else []
    orders = line.orders({unit.order for unit in units})
    if units and load_setup(line).plant.gaps:
        units = line.with_cancelled(units)
    return _view(line, list(orders.values()), units, line.last_launches(launches))


def _view(line: LineReader, orders: list[OrderRow], units: list[UnitRow], launches: list[LaunchRow]) -> LineView:
    setup, stops = load_setup(line), line.stops_after(launches[-1].at - STOPS_MATTER if launches else 0)
    calendar, gaps = setup.calendar.with_stops(stops), line.gaps_after(launches[-1].at if launches else 0)
    return LineView(
        row=line.row,
        setup=setup,
        calendar=calendar,
        stops=stops,
        holds=list(map(stored.hold_of, line.holds())),
        orders={row.id: stored.order_of(row) for row in orders},
        release=line.release,
        units=units,
        past=Past(setup, calendar, list(map(stored.past_unit_of, launches)), load_tallies(line), gaps),
        now=calendar.now(),
    )


def load_tallies(line: LineReader) -> dict[int, QuotaTally]:
    """By the index of each rule that has a range. One that has not been counted yet is counted now."""
    tallies = {}
    for index, rule in enumerate(load_setup(line).plant.rules):
        if has_range(rule):
            since, units, picked = stored.tallies_of(line.row.tallies)[index]
            tallies[index] = _count(line, rule, since) if units is None else QuotaTally(since, units, picked or 0)
    return tallies


def _count(line: LineReader, rule: Quota | Supply, since: int) -> QuotaTally:
    setup, by_order, first, ahead = (
        load_setup(line),
        rule.feature.casefold() == "order",
        first_counted(rule),
        list[int](),
    )
    if isinstance(first, datetime):
        groups = line.count_alike("at", load_calendar(line).ticks(first), 0, by_order=by_order)
    elif isinstance(first, date):
        groups = line.count_alike("day", first, 0, by_order=by_order)
    else:
        positions = accumulate(1 + launch.gaps for launch in line.launches_reported_after(since, first - 1))
        ahead = [position for position in positions if position < first]
        groups = line.count_alike("reported", since + 1, len(ahead), by_order=by_order)
    picked = (n * amount_of(setup, rule, order, model, stored.features_of(own)) for order, model, own, n, _ in groups)
    return QuotaTally(since, max(ahead, default=0) + sum(count + int(gaps) for *_, count, gaps in groups), sum(picked))
