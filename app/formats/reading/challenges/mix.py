"""A mixed-model line as the `.mix` files of Brammer, Lutz and Neumann write it."""

import re
from typing import Any

from app.formats.reading.cells.sheet import Place

_START = re.compile(r"\s*\d{1,6}\s*\n[\d \t\r]+\n\s*\d{1,6}\s*\n[\d. \t\r]+\n\s*[\d.]+\s*\n")


def read_mix(text: str, place: Place) -> dict[str, Any] | None:
    """None if the text is something else.

    The lines hold: the number of models; their demands; the number of stations; their lengths; the launch interval;
    then for each station a time for each model. Its benchmark has no cost for idle time.
    """
    if not _START.match(text[:50_000]) or re.search(r"[^0-9.\s]|\.[0-9]*\.|(?<![0-9])\.|[0-9]{16}", text):
        return None
    lines = [[float(figure) for figure in line.split()] for line in text.splitlines() if line.strip()]
    (models,), demands, (stations,), lengths, (interval,), *times = lines
    if {len(demands), *map(len, times)} != {models} or {len(lengths), len(times)} != {stations}:
        raise place.error(
            f"This looks like a .mix file of {models:.0f} models and {stations:.0f} stations, but it does not have a "
            "demand for each model, a length for each station, and a row of all models' times for each station."
        )
    return {
        "launch_interval": interval,
        "idle_cost": 0,
        "stations": [{"name": f"S{number}", "length": length} for number, length in enumerate(lengths, 1)],
        "models": [
            {"name": f"M{at + 1}", "demand": int(demand), "mean": [row[at] for row in times]}
            for at, demand in enumerate(demands)
        ],
    }
