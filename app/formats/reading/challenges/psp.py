"""Discrete lot sizing as the `.psp` files of CSPLib's problem 58 write it."""

import re
from typing import Any

from app.formats.reading.cells.sheet import Place

_START = re.compile(r"\s*[0-9]{1,6}[ \t]*[\r\n]\s*[0-9]{1,6}[ \t]*[\r\n]\s*[01][ \t]+[01]\s")


def read_psp(text: str, place: Place) -> dict[str, Any] | None:
    """None if the text is something else.

    The lines hold: the number of periods; the number of items; for each item, a flag for each period in which a unit is
    due; the cost of stocking a unit for a period; for each item, the cost of changing to each item; and perhaps the
    best known cost, or two bounds on it.
    """
    if not _START.match(text[:5_000]) or re.search(r"[^0-9\s]|[0-9]{16}", text):
        return None
    lines = [(number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    rows = [[int(figure) for figure in figures] for _, figures in lines]
    (periods,), (items,) = rows[:2]
    what = f"This looks like a .psp file of {items} items and {periods} periods, but"
    widths = [1, 1, *[periods] * items, 1, *[items] * items]
    for at, ((number, _), row, width) in enumerate(zip(lines, rows, widths, strict=False)):
        if len(row) != width:
            raise place.error(f"{what} line {number} has {len(row)} figures in place of {width}.")
        if 2 <= at < 2 + items and max(row) > 1:
            raise place.error(f"{what} line {number} has a demand that is neither 0 nor 1.")
    if len(rows) < len(widths) or sum(map(len, rows[len(widths) :])) > 2:
        raise place.error(f"{what} it does not end with {items} lines of changeover costs and the best cost.")
    names, (stocking,) = [f"item-{number}" for number in range(1, items + 1)], rows[2 + items]
    pairs = [
        {"after": after, "next": following, "cost": cost}
        for after, costs in zip(names, rows[3 + items :], strict=False)
        for following, cost in zip(names, costs, strict=True)
        if following != after
    ]
    return {
        "horizon": "open",
        "early_cost": stocking,
        "gaps": {"cost": 0},
        "models": [{"name": name} for name in names],
        "orders": [
            {"id": f"{number}-{due}", "model": name, "features": {"item": name}, "due": due, "latest": due}
            for number, name in enumerate(names, 1)
            for due, is_due in enumerate(rows[1 + number], 1)
            if is_due
        ],
        "rules": [{"type": "changeover", "feature": "item", "pairs": pairs}],
    }
