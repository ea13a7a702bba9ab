"""Which unit a saved line should pull from its buffer."""

from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

from app.bodies.line_replies import NextUnit
from app.bodies.line_requests import NextRequest
from app.bodies.parsing import BODY
from app.errors import ConflictError, InvalidInputError
from app.planning.facts import BookOrder, solver_order
from app.planning.line_plan import objective_of
from app.planning.prices import late_weight_of, stability_cost_of
from app.planning.view import LineView
from solver.auto.annealing.parameters import Parameters
from solver.buffer.choosing import Chooser
from solver.buffer.contents import Released
from solver.clock import FARTHEST, Clock
from solver.line.problem import Problem
from solver.plant.line import Plant
from solver.plant.parts import Order
from solver.request.instance import Instance
from solver.request.options import Options
from solver.schema.fields import quoted

NAMED_WAITS = 3


class AtTheBuffer(NamedTuple):
    """All that a choice needs of a line. None of it grows with the order book."""

    line: LineView  # with its past, and with only the buffer's orders
    places: Mapping[str, Sequence[int]]  # of their open units in the release as it was made, from the next launch
    last: int  # the place behind all of that release's


def next_unit(at_the_buffer: AtTheBuffer, asked: NextRequest) -> NextUnit:
    """Raises InvalidInputError for a unit that is not open, and ConflictError if the line has no shift left."""
    line, places, last = at_the_buffer
    counts, at = _counts(line, asked), _launch_time(line, asked)
    release = line.row.release
    if not counts:
        nothing: dict[str, Any] = {"order": None, "lane": None, "put": None, "then": [], "violations": []}
        gap = line.setup.plant.most_spare != 0
        return NextUnit(**nothing, gap=gap, reason="The buffer is empty.", plain=False, release=release)
    problem = Problem.from_instance(instance_for(line, counts, at))
    kinds = dict(zip(counts, problem.orders.of_lot[problem.orders.lots.find(list(counts))].tolist(), strict=True))
    cost = stability_cost_of(line) if asked.stability_cost is None else asked.stability_cost
    choice = Chooser(problem, kinds).choose(problem.frozen, asked, Released(places, last, cost), asked.time_limit)
    violations = [one.model_copy(update={"launch_at": line.calendar.moment(at)}) for one in choice.violations]
    reason = choice.reason if choice.order or choice.then else " ".join([choice.reason or "", *_waits(line, asked, at)])
    return NextUnit(**dict(choice) | {"violations": violations, "reason": reason}, release=release)


def confidence_of(plant: Plant, solver: Options) -> float:
    """For a choice's times. Where plans are for the expected cost, it takes those that their search starts from."""
    is_expected = objective_of(plant, solver) == "expected"
    return NormalDist().cdf(Parameters.padding) if is_expected else plant.confidence


def _counts(line: LineView, asked: NextRequest) -> dict[str, int]:
    """The buffer's units of each order, as the orders came to the line."""
    counts: dict[str, int] = {}
    for path, name in asked.units():
        if (order := line.orders.get(name)) is None:
            raise InvalidInputError.at((*BODY, *path), f"The line has no order {quoted(name)}.")
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > order.left:
            cause = f"The buffer has more units of {quoted(name)} than the {order.left:,} that are open."
            raise InvalidInputError.at((*BODY, *path), cause)
    return {name: counts[name] for name in line.orders}


def _launch_time(line: LineView, asked: NextRequest) -> int:
    """One that is not after the last launch or gap is moved behind it, as a plan's start is."""
    at = line.calendar.checked_ticks(asked.at, (*BODY, "at")) if asked.at else line.next_takt
    if at and not asked.at:
        at = next(iter(line.calendar.clock(max(at, line.now)).times(1)), None)
    if at and line.past.last and at <= line.past.last.at:
        at = line.takt_after_last
    if not (at and line.calendar.clock(at).positions):
        raise ConflictError("The line has no shift left to launch in. Save it with more shifts.", "no_shift")
    return at


def _dated(line: LineView, order: BookOrder, count: int, at: int, clock: Clock) -> Order:
    """Its window is in positions, perhaps past the buffer's last. A `latest` that it cannot meet is a due date."""
    wait, window, dates = line.forbids(order, at), line.window_of(order), order.dates
    # A time outside the shifts has no position of its own, and a wait may end before the first that follows.
    earliest = max(2, clock.first_from(wait.until) if wait.until else FARTHEST) if wait else 1
    latest = clock.last_until(window.latest.when) if window.latest.when else None
    is_missed = latest is not None and latest < earliest
    fields = dates._asdict() | {"earliest": earliest, "latest": latest}
    fields |= {"latest": None, "due": window.deadline.when} if is_missed else {}
    return solver_order(order, quantity=count, features=line.spelling.features(order.features), **fields)


def instance_for(line: LineView, counts: Mapping[str, int], at: int) -> Instance:
    """So many units of these orders, behind the launched ones, with the first at that time."""
    clock = line.calendar.clock(at, FARTHEST)
    orders = [_dated(line, line.orders[name], count, at, clock) for name, count in counts.items()]
    fields, ids = line.past.fields(at, line.spelling, line.orders), {order.id for order in orders}
    fields["orders"] = orders + [order for order in fields["orders"] if order.id not in ids]
    fields["confidence"] = confidence_of(line.setup.plant, line.setup.settings.solver)
    return Instance.model_construct(**fields, late_weight=late_weight_of(line))


def _waits(line: LineView, asked: NextRequest, at: int) -> list[str]:
    """Why the first few of the units that can be reached may not go."""
    reached = [*(lane[0] for lane in asked.lanes if lane), *asked.store]
    reached += [asked.arriving] if asked.arriving and not (asked.lanes and all(asked.lanes)) else []
    waits = ((name, line.forbids(line.orders[name], at)) for name in dict.fromkeys(reached))
    return [f"{quoted(name)}: {wait.reason}" for name, wait in waits if wait][:NAMED_WAITS]
