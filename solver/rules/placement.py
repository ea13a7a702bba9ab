"""Frozen units and position windows that contradict each other."""

import heapq

import numpy as np
from pydantic import ValidationError

from solver.rules.units import Units
from solver.schema.fields import quoted, refuse


def can_be_placed(units: Units) -> bool:
    try:
        refuse_misplaced(units)
    except ValidationError:
        return False
    return True


def refuse_misplaced(units: Units) -> None:
    left = (units.demand * ~units.is_gap).tolist()
    for index, model in enumerate(units.frozen.tolist()):
        first, last = units.earliest[model], units.latest[model]
        left[model] -= not units.is_gap[model]
        if not first <= index <= last:
            refuse(
                ("frozen", index),
                f"{quoted(units.names[model])} is frozen at position {index + 1}, outside its window "
                f"of positions {first + 1} to {last + 1 if last < units.room - 1 else 'the end'}.",
            )
    if np.any(units.earliest) or np.any(units.latest < units.room - 1):
        _check_windows(units, left)


def _check_windows(units: Units, left: list[int]) -> None:
    """Placing the unit that is due first succeeds whenever any placement does."""
    waiting = sorted(
        ((first, model) for model, first in enumerate(units.earliest.tolist()) if left[model]), reverse=True
    )
    ready: list[tuple[int, int]] = []
    position = len(units.frozen) - 1
    while waiting or ready:
        position += 1
        if units.is_elastic and not ready:
            position = max(position, waiting[-1][0])
        while waiting and waiting[-1][0] <= position:
            model = waiting.pop()[1]
            heapq.heappush(ready, (int(units.latest[model]), model))
        if not ready:
            first, model = waiting[-1]
            refuse(
                (*units.paths[model], "earliest"),
                f"No unit may take position {position + 1} of {units.count}: "
                f"those left start at position {first + 1} or later.",
            )
        last, model = ready[0]
        is_only_the_end = units.is_elastic and last == units.room - 1  # The line's length has a check of its own.
        if last < position and not is_only_the_end:
            refuse(
                (*units.paths[model], "latest"),
                f"The units of {quoted(units.names[model])} cannot all be launched by position {last + 1}: "
                "too many units are frozen or due by then.",
            )
        left[model] -= 1
        if not left[model]:
            heapq.heappop(ready)
