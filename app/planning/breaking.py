"""The hard rules that a given sequence of a saved line breaks. The solver's own terms count them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from app.planning.facts import BookOrder, solver_order
from app.planning.matching import Spelling
from solver.arrays import Ints
from solver.orders.kinds import Kinds
from solver.plant.line import Line
from solver.schema.fields import quoted
from solver.terms.counting import amounts
from solver.terms.table import Frame, tabulate

MOST_OF_A_RULE = 100


@cache
def load_kernel() -> None:
    """Call it before a line is locked, since the first call may have to compile."""
    one = np.zeros(1, np.int32)
    amounts(tabulate([], Frame(one + 1, one[:0], False, np.zeros((2, 1), np.int32), one > 0)), one)


def broken_rules(
    fields: dict[str, Any], sequence: Sequence[BookOrder], ready: Sequence[int], kept: int, spelling: Spelling
) -> list[str]:
    """A sentence for each breach.

    `fields` are those of an instance with the line's past. `sequence` has each unit's order, and `ready` the first
    position that it may take. The first `kept` units are not blamed for what they alone break.
    """
    fields = fields | {"frozen_excused": True}
    kinds, lots = kinds_of(
        fields, [(order, 1, first) for order, first in zip(sequence, ready, strict=True)], spelling, kept
    )
    units, rows, found = kinds.units, kinds.of_sequence(lots), []
    for index, rule in enumerate(fields["rules"]):
        for term, explain, _ in rule.binding(units) if rule.is_hard else ():
            if explain and term.price is None:
                (amount,) = amounts(tabulate([term], units.frame), rows, by_position=True)
                for at in np.flatnonzero(amount)[:MOST_OF_A_RULE].tolist():
                    order = quoted(sequence[min(at, len(sequence) - 1)].id)
                    found.append(f"R{rule.title(index)[1:]} is broken at {order}. {explain(at + 1, int(amount[at]))}")
    return found


def kinds_of(
    fields: dict[str, Any], entries: Sequence[tuple[BookOrder, int, int]], spelling: Spelling, frozen: int = 0
) -> tuple[Kinds, Ints]:
    """What the rules see of some units behind the line's past, and each entry's lot.

    An entry is an order, so many of its units, and their first position. Entries that are alike share one lot, which
    is much quicker. The first entries are `frozen`.
    """
    alike: dict[object, list[int]] = defaultdict(list)
    for at, (order, _, first) in enumerate(entries):
        alike[spelling.reads_order_ids and order.id, order.model, id(order.features), first].append(at)
    names, orders = [""] * len(entries), {}
    for members in alike.values():
        (order, _, first), units = entries[members[0]], sum(entries[at][1] for at in members)
        orders[order.id] = solver_order(
            order, quantity=units, features=spelling.features(order.features), earliest=first
        )
        for at in members:
            names[at] = order.id
    past = [order for order in fields["orders"] if order.id not in orders]
    work = {"orders": [*orders.values(), *past], "extra_times": [], "frozen": names[:frozen]}
    kinds = Kinds(Line.model_construct(**fields | work))
    return kinds, kinds.lots.find(names)
