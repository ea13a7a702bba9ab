"""Each part's stock while the released units are launched."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from app.planning.matching import amount_of
from app.planning.view import LineView
from app.views.replies import Stock
from solver.clock import FARTHEST
from solver.rules.supply import Supply

MOST_POINTS = 600  # besides those of the deliveries


def stocks_of(line: LineView) -> Iterator[Stock]:
    """A delivery shows at the first launch that can use it."""
    units = [unit for unit in line.coming if unit.at]
    if not (units and line.next_takt and line.clock):
        return
    clock, count = line.calendar.clock(line.next_takt, FARTHEST), units[-1].position
    slots = line.clock.slots(count)
    for index, rule in enumerate(line.setup.plant.rules):
        if rule.type != "supply":
            continue
        come, used = np.zeros((2, count))
        for position, parts in cast(Supply, line.past.counted(index, rule, clock)).arrivals(clock).items():
            come[position : position + 1] += parts
        for unit in units:
            used[unit.position - 1] = amount_of(line.setup, rule, unit.order.id, unit.order.model, unit.order.features)
        left = np.cumsum(come - used).round(6)
        lowest, deliveries = int(left.argmin()), np.flatnonzero(come[1:])
        shown = sorted({*range(0, count, 1 + count // MOST_POINTS), *deliveries, *(deliveries + 1), lowest, count - 1})
        yield Stock(
            name=rule.name or (rule.feature if rule.value is True else rule.what),
            times=[slots[at].at for at in shown],
            parts=left[shown].tolist(),
            lowest=float(left[lowest]),
            lowest_at=slots[lowest].at,
        )
