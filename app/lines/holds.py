"""Placing, listing and lifting holds."""

import json
from collections import Counter

from app.bodies.line_replies import Hold
from app.bodies.line_requests import HoldRequest
from app.bodies.parsing import BODY
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.lines.saving import features_of_models
from app.planning.holding import Holds
from app.planning.timing import timing_of
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import HoldRow
from solver.rules.features import listed

MOST_HOLDS = 1_000


def place(line: LineEdit, asked: HoldRequest) -> Hold:
    timing_of(line.saved.instance).check(asked.until, (*BODY, "until"))
    known = line.orders(set(asked.orders or ()))
    if unknown := [name for name in dict.fromkeys(asked.orders or ()) if name not in known]:
        raise InvalidInputError.at((*BODY, "orders"), f"The line has no order {listed(unknown)}.")
    if len(rows := line.holds()) >= MOST_HOLDS and not line.remove_holds(_outlived(line, rows)):
        raise ConflictError(f"The line has {MOST_HOLDS:,} holds, which is the limit. Delete one first.", "limit")
    return described(line, [line.add_hold(asked.model_dump_json(exclude_unset=True))])[0]


def _outlived(line: LineReader, rows: list[HoldRow]) -> list[str]:
    """The ids of those that ended before the last launch."""
    timing = timing_of(line.saved.instance)
    slots = [timing.clock(launch.at).slot_at(launch.at) for launch in line.last_launches(1)]
    ends = ((row.id, hold.until) for row, hold in zip(rows, Holds(rows, {}).all, strict=True))
    return [name for name, until in ends if until and slots and not timing.is_before(slots[0], until)]


def lift(line: LineEdit, hold_id: str) -> None:
    if not line.remove_holds([hold_id]):
        raise NotFoundError("hold")


def described(line: LineReader, rows: list[HoldRow]) -> list[Hold]:
    holds, units = Holds(rows, features_of_models(line)), Counter[int]()
    for order in line.open_orders() if rows else ():
        for index in holds.indices(order):
            units[index] += order.left
    return [
        Hold(**json.loads(row.body), id=row.id, created_at=row.created_at, units=units[at])
        for at, row in enumerate(rows)
    ]
