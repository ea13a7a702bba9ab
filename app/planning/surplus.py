"""A saved line's plan without one of its hard rules: how many of the units that waited it can then take."""

from collections import Counter
from typing import Any

from pydantic import ValidationError

from app.planning.fitting import fit
from solver.plant.line import Line
from solver.request.instance import Instance
from solver.schema.limits import Limits

Json = dict[str, Any]


def with_surplus(
    instance: Json, sequence: list[str | None], surplus: list[Json], limits: Limits
) -> tuple[Json, list[str | None], int]:
    """The instance with as many of the `surplus` orders' units as fit, a sequence of it, and how many more it has.

    It stays as it is if no more fit, or if its request has been changed so that the orders no longer belong to it.
    """
    orders, planned = {order["id"]: order for order in instance.get("orders", ())}, Counter(filter(None, sequence))
    waiting = Counter({order["id"]: order.get("quantity", 1) for order in surplus})
    if (planned + waiting).total() > limits.max_units or not {
        *planned,
        *filter(None, instance.get("frozen", ())),
    } <= orders.keys():
        return instance, sequence, 0
    orders |= {order["id"]: order for order in surplus if not planned[order["id"]]}

    def having(units: Counter[str], missed: set[str]) -> Json:
        listed = [order | {"quantity": units[name]} for name, order in orders.items()]
        due = [one | {"due": one["latest"], "latest": None} if one["id"] in missed else one for one in listed]
        return instance | {"orders": due}

    try:
        line = Line.model_validate(having(planned + waiting, set()))
        line.limit_positions(limits.max_units)
        found = fit(line, [*(planned - Counter(filter(None, line.frozen)) + waiting).elements()])
        units = Counter(filter(None, found.sequence))
        larger = having(units, found.missed) | {
            "rules": [rule.model_dump(mode="json", exclude_unset=True) for rule in found.rules]
        }
        Instance.model_validate(larger, context=limits)
    except ValidationError:
        return instance, sequence, 0
    more = units.total() - planned.total()
    return (larger, found.sequence, more) if more > 0 else (instance, sequence, 0)
