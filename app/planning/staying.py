"""How a new plan stays near the one before."""

import heapq
from collections import Counter
from collections.abc import Iterable, Sequence

from solver.orders.lots import Entry
from solver.plant.parts import Order
from solver.rules.stability import Stability


def stay_near(plan: Sequence[Entry], cost: float, orders: Iterable[Order] = (), name: str | None = None) -> Stability:
    """The rule for it. Those of the `orders` that the plan lacks are free, though it may have their model's name."""
    planned = set(plan)
    free = [order.id for order in orders if order.model in planned and order.id not in planned]
    optional = {field: value for field, value in (("name", name), ("free", free)) if value}
    return Stability.model_validate({"type": "stability", "plan": plan, "cost": cost, **optional})


def old_and_new(released: list[str], units: dict[str, int], first: dict[str, int]) -> tuple[list[str], list[str]]:
    """The planned units that are in the release, in its order as far as they are ready, and then the others.

    `units` has each order's planned units, and `first` the first position that they may take.
    """
    left, coming = Counter(units), []
    for rank, name in enumerate(released):
        if left[name]:
            left[name] -= 1
            coming.append((first[name], rank, name))
    coming.sort(reverse=True)
    old, ready = list[str](), list[tuple[int, str]]()
    while coming or ready:
        while coming and (coming[-1][0] <= len(old) or not ready):
            heapq.heappush(ready, coming.pop()[1:])
        old.append(heapq.heappop(ready)[1])
    return old, list(left.elements())


def with_room_for(
    new: list[str], old: list[str], first: dict[str, int], last: dict[str, int]
) -> list[tuple[str, bool]]:
    """The old units in their order, and each new one as late as it can be on time. Each says whether it is new.

    `first` and `last` have the positions from which each order may go, and up to which it is on time. Where both units
    would be late, the one that is due sooner goes sooner.
    """
    end = len(old) + len(new)
    new, old, merged = sorted(new, key=lambda name: max(first[name], last.get(name, end))), list(old), []
    for position in reversed(range(end)):
        is_new = not old
        if old and new:
            due = last.get(new[-1], end)
            is_new = max(due, first[new[-1]]) >= position or last.get(old[-1], end) <= due
        merged.append(((new if is_new else old).pop(), is_new))
    return merged[::-1]
