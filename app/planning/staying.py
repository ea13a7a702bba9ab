"""How a saved line's plan stays near its release."""

import heapq
from collections import Counter
from collections.abc import Iterable

from solver.plant.line import Plant
from solver.schema.fields import LARGEST

# What moving a unit by one position costs, as a share of: a station's work on one unit, the cheapest rule, and at most
# the cheapest lateness, so that a rush order still goes ahead.
OF_A_TAKT, OF_A_RULE, OF_LATENESS = 0.001, 0.01, 0.25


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


def small_cost(plant: Plant, late_costs: Iterable[float]) -> float:
    """The default cost of each position that a unit moves, to two digits."""
    rates = [
        (plant.utility_cost if one.utility_cost is None else one.utility_cost)
        + (plant.idle_cost if one.idle_cost is None else one.idle_cost)
        for one in plant.stations
    ]
    of_stations = OF_A_TAKT * (plant.launch_interval or 0) * sum(rates) / max(1, len(rates))
    priced = [*plant.rules, *(pair for rule in plant.rules for pair in getattr(rule, "pairs", ()))]
    prices = (getattr(one, name, None) for one in priced for name in ("cost", "penalty"))
    cost = max(of_stations, OF_A_RULE * min(filter(None, prices), default=0)) or 1
    cost = min([cost, LARGEST, *(OF_LATENESS * late for late in late_costs if late)])
    return float(f"{cost:.2g}")
