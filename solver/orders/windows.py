"""Each lot's window and due date, as positions from 0."""

from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.clock import FARTHEST, Clock
from solver.orders.lots import GAP, Lots
from solver.plant.parts import Model, Order
from solver.schema.fields import Path, quoted, refuse
from solver.schema.moments import shown_position


class Timing(NamedTuple):
    earliest: Ints
    latest: Ints  # inclusive
    due: Ints  # inclusive, and −1 if it has passed
    late_cost: Floats  # 0 where a unit cannot be late
    timely: Ints  # the first position at which it is not early, which may lie past the end
    early_cost: Floats


def timing_of(lots: Lots, clock: Clock) -> Timing:
    """An order keeps to its model's window as well as its own."""
    line, count = lots.line, clock.positions if lots.line.has_gaps else int(lots.quantity.sum())
    units = np.bincount(lots.model, lots.quantity)
    windows = [_window(model, ("models", at), clock, count, units[at] > 0) for at, model in enumerate(line.models)]
    earliest, latest = np.array(windows, np.int32)[lots.model].T.copy()
    due, late_cost = np.full_like(latest, count - 1), np.zeros(len(latest))
    positions: dict[int | date, int] = {}  # Many orders share a due date.
    for index, order in enumerate(line.orders):
        lot, path = lots.first_order + index, ("orders", index)
        if order.earliest or order.latest:
            first, last = _window(order, path, clock, count, order.quantity > 0)
            earliest[lot], latest[lot] = max(first, earliest[lot]), min(last, latest[lot])
            if order.quantity and first <= last and earliest[lot] > latest[lot]:
                refuse(path, f"The window of {quoted(order.id)} lies outside that of its model {quoted(order.model)}.")
        if order.due is None:
            continue
        if lots.repeats > 1:
            refuse(
                (*path, "due"), "With reduce_demand an order recurs in every pass, so it cannot be due at one place."
            )
        if (position := positions.get(order.due)) is None:
            position = positions[order.due] = clock.last_until(order.due, (*path, "due"))
        if position < count:
            due[lot], late_cost[lot] = position - 1, order.late_cost * line.late_weight
    return Timing(earliest, latest, due, late_cost, *_earliness(lots))


def _earliness(lots: Lots) -> tuple[Ints, Floats]:
    """With a date alone, a unit is early only before that day starts."""
    line, timely, cost = lots.line, np.zeros_like(lots.model), np.zeros(len(lots.model))
    clock: Clock | None = None
    for lot, order in enumerate(line.orders, lots.first_order):
        price = line.early_cost if order.early_cost is None else order.early_cost
        if price and order.due is not None:
            clock = clock or Clock(line, max(FARTHEST, line.units))
            position = clock.last_until(order.due)
            if not isinstance(order.due, int | datetime):
                position = min(position, clock.first_from(order.due))
            if position > 1:
                timely[lot], cost[lot] = position - 1, price
    return timely, cost


def frozen_by_urgency(lots: Lots, timing: Timing, frozen: Ints, otherwise: Ints) -> Ints:
    """The lots of the frozen units, if a model's name takes its ready unit whose window ends first.

    That meets all windows whenever any choice does. Where some position has no such unit, it gives `otherwise`.
    """
    dealt, left = frozen.copy(), lots.not_named(frozen)
    for position in np.flatnonzero((frozen > GAP) & (frozen < len(lots.line.models))).tolist():
        ready = np.flatnonzero((lots.model == frozen[position]) & (left > 0) & (timing.earliest <= position))
        if not len(ready):
            return otherwise
        dealt[position] = ready[timing.latest[ready].argmin()]
        left[dealt[position]] -= 1
    return dealt


def _window(owner: Model | Order, path: Path, clock: Clock, count: int, has_units: bool) -> tuple[int, int]:
    first = clock.first_from(owner.earliest or 1, (*path, "earliest"))
    last = min(count, clock.last_until(owner.latest or count, (*path, "latest")))
    # Positions that do not fit are reported where the units are placed.
    if has_units and first > last and not all(isinstance(end or 1, int) for end in (owner.earliest, owner.latest)):
        name = quoted(owner.name if isinstance(owner, Model) else owner.id)
        if owner.latest and not last:
            cause = f"{name} must be launched by {shown_position(owner.latest)}, which is before the first launch."
            refuse((*path, "latest"), f"{cause} Use `due` for a date that may be missed.")
        if owner.earliest and first > count:
            cause = (
                f"{name} may not be launched before {shown_position(owner.earliest)}, which is after the last launch."
            )
            refuse((*path, "earliest"), cause)
        since, until = (shown_position(end or 1) for end in (owner.earliest, owner.latest))
        refuse((*path, "latest"), f"No unit is launched from {since} to {until}, the window of {name}.")
    return first - 1, last - 1
