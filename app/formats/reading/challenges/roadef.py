"""A production day as the four files of the ROADEF 2005 challenge."""

from collections import Counter
from typing import Any

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell, Sheet, file_error
from app.formats.words import word

# Each file is known by the start of its header.
PARTS = {
    ("date", "seqrank", "ident"): "vehicles.txt",
    ("ratio", "prio", "ident"): "ratios.txt",
    ("rank", "objective name"): "optimization_objectives.txt",
    ("limitation",): "paint_batch_limit.txt",
}
WEIGHTS = (1_000_000, 1_000, 1)
GOALS = ("high priority", "low priority", "paint color")
_NUMBERS = NumberReader((), ";", "point", [])


def part_of(sheet: Sheet) -> str | None:
    header = tuple(word(text.rstrip(";")) for text in next(iter(sheet.rows.values()), [])[:3] if text)
    return PARTS.get(header)


def read_roadef(sheets: list[Sheet]) -> dict[str, Any]:
    """The cars of the last date are sequenced. Those before it are already on the line."""
    parts = {part_of(sheet): sheet for sheet in sheets}
    if missing := [name for name in PARTS.values() if name not in parts]:
        raise file_error(
            "file", f"This is part of a ROADEF day. Send its folder's other files too: {', '.join(missing)}."
        )
    vehicles, ratios, objectives, limit = (parts[name] for name in PARTS.values())
    models, previous = _cars(vehicles)
    weights, present = _weights(objectives), {feature for model in models for feature in model["features"]}
    rules = []
    for ratio, priority, name, *_ in _records(ratios, 3):
        most, _, block = ratio.text.partition("/")
        if not (most.isdecimal() and block.isdecimal() and len(ratio.text) < 20):
            raise ratio.error(f"A ratio is written as 1/3, not {ratio.shown}.")
        weight = weights.get(GOALS[0 if _NUMBERS.whole(priority, "The priority") else 1])
        if weight and name.text in present:
            rule = {"type": "spacing", "feature": name.text, "at_most": int(most), "in_any": int(block)}
            rules.append(rule | {"overhang": True, "penalty": weight})
    longest = _NUMBERS.whole(_records(limit, 1)[0][0], "The paint batch limit")
    paint = {"type": "changeover", "feature": "colour", "cost": weights.get(GOALS[2], 0)}
    rules.append(paint | {"max_run": longest, "carry_over": False})
    return {"horizon": "open", "models": models, "previous": previous, "rules": rules}


def _records(sheet: Sheet, width: int) -> list[list[Cell]]:
    if len(sheet.rows) < 2:
        raise sheet.place.error("There is nothing below the header.")
    return [[sheet.cell(row, column) for column in range(width)] for row in list(sheet.rows)[1:]]


def _weights(objectives: Sheet) -> dict[str, int]:
    weights = {}
    for rank, name in _records(objectives, 2):
        goal = next((goal for goal in GOALS if word(name.text).startswith(goal)), None)
        if goal is None or rank.text not in ("1", "2", "3"):
            raise name.error(
                f"Expected a rank from 1 to 3 and one of the challenge's objectives, and found {name.shown}."
            )
        weights[goal] = WEIGHTS[int(rank.text) - 1]
    return weights


def _cars(vehicles: Sheet) -> tuple[list[dict[str, Any]], list[str]]:
    """Cars that are alike are one model, which lists their ids."""
    options = [text for text in next(iter(vehicles.rows.values()))[4:] if text]
    cars = _records(vehicles, 4 + len(options))
    last, previous = cars[-1][0].text, []
    models: dict[tuple[str, ...], dict[str, Any]] = {}
    for day, _, ident, colour, *flags in cars:
        key = (
            colour.name("The colour"),
            *(name for name, flag in zip(options, flags, strict=True) if _NUMBERS.whole(flag, name)),
        )
        features = {"colour": f"paint-{key[0]}", **dict.fromkeys(key[1:], True)}
        model = models.setdefault(
            key, {"name": f"class-{len(models) + 1}", "demand": 0, "features": features, "orders": []}
        )
        if day.text == last:
            model["demand"] += 1
            model["orders"].append(ident.name("The car's id"))
        else:
            previous.append(model["name"])
    if max(Counter(order for model in models.values() for order in model["orders"]).values()) > 1:
        for model in models.values():
            del model["orders"]
    return list(models.values()), previous
