"""Car sequencing as CSPLib's problem 1 writes it."""

import re
from typing import Any

from app.formats.reading.cells.sheet import Place


def read_csplib(text: str, place: Place) -> dict[str, Any] | None:
    """None if the text is something else.

    The lines hold: cars, options and classes; each option's most cars; each one's block size; then for each class its
    number, its cars and a flag for each option.
    """
    if not re.match(r"(\s*[#%].*\n)*\s*\d+[ \t]+\d+[ \t]+\d+\s*\n", text[:5_000]):
        return None
    lines = [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith(("#", "%"))]
    if len(lines) < 4 or not all(re.fullmatch("[0-9]{1,9}", figure) for line in lines for figure in line):
        return None
    (cars, options, classes), most, blocks, *rows = ([int(figure) for figure in line] for line in lines)
    if len(most) != options or len(blocks) != options or any(len(row) != options + 2 for row in rows):
        raise place.error(
            f"This looks like a CSPLib instance, but not every line has a figure for each of its {options} options."
        )
    if (len(rows), sum(row[1] for row in rows)) != (classes, cars):
        found = f"{sum(row[1] for row in rows)} cars in {len(rows)}"
        raise place.error(f"This CSPLib instance announces {cars} cars in {classes} classes, and lists {found}.")
    names = [f"option-{number + 1}" for number in range(options)]
    return {
        "horizon": "open",
        "models": [
            {
                "name": f"class-{number}",
                "demand": demand,
                "features": {name: True for name, flag in zip(names, flags, strict=True) if flag},
            }
            for number, demand, *flags in rows
        ],
        "rules": [
            {"type": "spacing", "feature": name, "at_most": most[at], "in_any": blocks[at], "penalty": 1}
            for at, name in enumerate(names)
            if most[at] < blocks[at] and any(row[2 + at] for row in rows)
        ],
    }
