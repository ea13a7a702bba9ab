"""What an order list does to each order, in words."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any, Literal, NamedTuple

from app.bodies.line_replies import OrderDifference
from app.lines.stored import order_of
from app.planning.facts import Dates
from app.store.line_records import OrderRow

MOST_OF_A_KIND = 200


class Difference(NamedTuple):
    kind: Literal["added", "changed", "removed"]
    old: OrderRow  # as `new`, for an added one
    new: OrderRow


def tag_of(differences: list[Difference]) -> str:
    """A tag that is the same for the same changes to the same orders."""
    digest = hashlib.sha256(repr([(kind, old[:5], new[:5]) for kind, old, new in differences]).encode())
    return digest.hexdigest()[:24]


def described(differences: list[Difference]) -> Iterator[OrderDifference]:
    """The first of each kind."""
    counts = Counter[str]()
    for kind, old, new in differences:
        counts[kind] += 1
        if counts[kind] <= MOST_OF_A_KIND:
            message = _what_differs(old, new) if kind == "changed" else _what_it_is(old)
            yield OrderDifference(order=old.id, kind=kind, message=message)


def _facts(row: OrderRow) -> list[dict[str, Any]]:
    """Apart, since a feature may have any name."""
    order = order_of(row)
    given = (
        (name, one) for name, one, default in zip(Dates._fields, order.dates, Dates(), strict=True) if one != default
    )
    dates = {name.replace("_", " "): _plain(value) for name, value in given}
    return [{"model": order.model, "quantity": order.quantity}, dict(order.features), dates]


def _plain(value: Any) -> str:
    """A time, or a cost."""
    return str(value) if isinstance(value, date) else f"{value:g}"


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)


def _what_it_is(order: OrderRow) -> str:
    _, *others = _facts(order)
    facts = [(name, value) for group in others for name, value in group.items() if value is not False]
    words = (name if value is True else f"{name} {value}" for name, value in facts)
    return ", ".join([f"{order.left:,} × {order.model}", *words])


def _what_differs(old: OrderRow, new: OrderRow) -> str:
    return "; ".join(
        f"{name} from {_shown(before.get(name))} to {_shown(now.get(name))}"
        for before, now in zip(_facts(old), _facts(new), strict=True)
        for name in before | now
        if before.get(name) != now.get(name)
    )
