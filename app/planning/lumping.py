"""A line as the rules see it. Orders that only their ids tell apart become one *lump*, which is much quicker."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from app.planning.facts import ANY_ORDER, Features
from solver.plant.line import Line
from solver.plant.parts import Model

_ONLY_PAST = {"quantity": 0, "earliest": None, "latest": None, "due": None}


class Entry(NamedTuple):
    """Some units of an order. Positions count from 1."""

    id: str
    model: str
    features: Features  # Equal ones that are one object share a lump.
    quantity: int = 1
    earliest: int | None = None
    due: int | None = None


def lumped(
    fields: dict[str, Any], entries: Iterable[Entry], frozen: Sequence[str | None] = ()
) -> tuple[Line, dict[str | None, str | None]]:
    """The line of these `fields`, with these units and without stations. Also gives each order's lump, and None's.

    Of the `orders` among the fields, only those in `previous` are taken.
    """
    reads_ids = any("order" in rule.features for rule in fields["rules"])
    lumps, names = dict[object, Entry](), dict[str | None, str | None]({None: None})
    for entry in entries:
        key = reads_ids and entry.id, entry.model, id(entry.features), entry.earliest, entry.due
        known = lumps.get(key)
        lumps[key] = known._replace(quantity=known.quantity + entry.quantity) if known else entry
        names[entry.id] = lumps[key].id
    orders = {entry.id: ANY_ORDER.model_copy(update=entry._asdict()) for entry in lumps.values()}
    past = set(fields["previous"]) - orders.keys()
    orders |= {one.id: one.model_copy(update=_ONLY_PAST) for one in fields["orders"] if one.id in past}
    work = {
        "stations": [],
        "extra_times": [],
        "models": [Model.model_construct(name=one.name, features=one.features) for one in fields["models"]],
        "orders": list(orders.values()),
        "frozen": [names[name] for name in frozen],
        "frozen_excused": True,
        "early_cost": 0,
    }
    return Line.model_construct(**fields | work), names
