"""Placing, listing and lifting holds."""

from collections import Counter
from collections.abc import Sequence

from app.bodies.line_replies import Hold
from app.bodies.line_requests import HoldRequest
from app.bodies.parsing import BODY, compact
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.lines.loading import load_next, load_setup
from app.lines.stored import hold_of, order_of
from app.planning.facts import BookOrder, PlacedHold, SetUp
from app.planning.matching import HoldIndex
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from solver.rules.features import listed

MOST_HOLDS = 1_000


def place(rows: LineEdit, asked: HoldRequest) -> Hold:
    line = load_next(rows, 0)
    line.calendar.check(asked.until, (*BODY, "until"))
    known = rows.orders(set(asked.orders or ()))
    if unknown := [name for name in dict.fromkeys(asked.orders or ()) if name not in known]:
        raise InvalidInputError.at((*BODY, "orders"), f"The line has no order {listed(unknown)}.")
    if len(line.holds) >= MOST_HOLDS:
        last = max((unit.at for unit in line.past.launches), default=0)
        if not (outlived := [hold for hold in line.holds if line.hold_waits[hold.id].ends <= last]):
            raise ConflictError(f"The line has {MOST_HOLDS:,} holds, which is the limit. Delete one first.", "limit")
        _remove(rows, outlived)
    (reply,) = with_units(rows, [hold_of(rows.add_hold(asked.model_dump_json(exclude_unset=True)))])
    rows.add_event("hold.placed", reply.model_dump_json())
    return reply


def lift(rows: LineEdit, hold_id: str) -> None:
    if not (holds := [hold_of(row) for row in rows.holds() if row.id == hold_id]):
        raise NotFoundError("hold")
    _remove(rows, holds)


def _remove(rows: LineEdit, holds: list[PlacedHold]) -> None:
    rows.remove_holds([hold.id for hold in holds])
    for hold in with_units(rows, holds):
        rows.add_event("hold.lifted", compact(hold))


def with_units(rows: LineReader, holds: list[PlacedHold]) -> list[Hold]:
    return described(load_setup(rows), holds, list(map(order_of, rows.open_orders())) if holds else [])


def described(setup: SetUp, holds: list[PlacedHold], orders: Sequence[BookOrder]) -> list[Hold]:
    """Each with how many units of these orders it picks."""
    index, units = HoldIndex(setup, holds), Counter[str]()
    for order in orders if holds else ():
        for hold in index.on(order):
            units[hold.id] += order.left
    return [Hold(**dict(one.asked), id=one.id, created_at=one.created_at, units=units[one.id]) for one in holds]
