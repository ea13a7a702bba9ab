"""What a change from one value to the next takes: a cost, a time or gaps. A time is never taken for a cost."""

import re
from dataclasses import replace
from typing import Any

from app.errors import InvalidInputError
from app.formats.reading.assembly.scale import Scale
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.sheet import Cell
from app.formats.reading.cells.units import HOURS, SECONDS, Unit, converted, figure_of, read_time, time_unit_in
from app.formats.reading.draft import Draft
from app.formats.rule_fields import FORBIDDEN
from app.formats.words import DASHES, change_named, word
from solver.rules.features import Key, key_of

_NAMED = re.compile(r"(?i)(?P<before>cost|time|gaps?):? (?P<figure>.+)|(?P<count>[\d.,]+) ?(?P<after>gaps?)")
_FIELDS = ("cost", "time", "gaps")


def is_clear(heading: str) -> bool:
    """Whether a title or a header settles what the figures under it are."""
    return bool(time_unit_in(heading)) or change_named(heading) in ("cost", "gaps")


class Pairs:
    """The pairs of one changeover. A change's cost and its length may come from different tables."""

    def __init__(self, index: int, scale: Scale, draft: Draft) -> None:
        self._rule, self._path = draft.instance["rules"][index], ("rules", index)
        self._scale, self._draft = scale, draft
        self._read: dict[tuple[Key, ...], dict[str, Any]] = {}
        self._bare: Cell | None = None  # the first number that nothing calls a cost
        self._has_lengths = False  # Some cell gives a time or gaps, and no heading sets it apart from the costs.

    def add(self, cells: list[Cell], numbers: NumberReader) -> None:
        """From four cells each: the value before, the value after, the figure and its heading."""
        rule, draft = self._rule, self._draft
        pairs, label = rule.setdefault("pairs", []), draft.cells.get(self._path)
        # Under `changeover (min)`, the pairs are in minutes too.
        timed = label if label and word(label.text) == "changeover" and time_unit_in(label.text) else None
        for after, following, figure, heading in zip(*(cells[at::4] for at in range(4)), strict=True):
            values = [draft.feature_value(rule["feature"], cell, numbers) for cell in (after, following)]
            fields = self._fields(figure, timed if timed and not is_clear(heading.text) else heading, numbers)
            change = f"The change from {after.shown} to {following.shown}"
            if (earlier := self._read.get(key := tuple(map(key_of, values)))) is None:
                draft.cells[*self._path, "pairs", len(pairs)] = after
                pairs.append(self._read.setdefault(key, {"after": values[0], "next": values[1], **fields}))
            elif fields.keys() & earlier.keys():
                raise figure.error(f"{change} is listed twice.")
            elif bool(fields) == earlier.keys().isdisjoint(_FIELDS):
                raise figure.error(f"{change} is forbidden in one place, and has a figure in another.")
            else:
                earlier |= fields
        if self._bare and self._has_lengths:
            raise _in_doubt(self._bare)

    def _fields(self, cell: Cell, heading: Cell, numbers: NumberReader) -> dict[str, float]:
        """From a cell such as `7`, `15 min` or `2 gaps + cost 7`. A forbidden change has none."""
        if word(cell.text) == FORBIDDEN:
            return {}
        texts, fields = re.split(r"(?<=[^eE])\+", cell.readable("A pair's cost")), dict[str, float]()
        for part in [replace(cell, text=text.strip()) for text in texts] if len(texts) > 1 else [cell]:
            if found := _NAMED.fullmatch(part.text):
                name = change_named(found["before"] or found["after"]) or ""
                part = replace(part, text=found["figure"] or found["count"])
            else:
                name = self._meant(part, heading)
            if name in fields:
                raise cell.error(f"{cell.shown} gives the {name} twice.")
            if name == "time":
                fields[name] = change_time(part, time_unit_in(heading.text), numbers, self._scale, self._draft)
            elif name == "gaps":
                fields[name] = numbers.whole(part, "The number of gaps")
            else:
                fields[name] = numbers.real(part, f"A pair's cost, unless it is `{FORBIDDEN}`,")
            self._has_lengths |= name != "cost" and not is_clear(heading.text)
        return fields

    def _meant(self, cell: Cell, heading: Cell) -> str:
        """The field that a figure gives, where its cell does not name one."""
        figure, named = figure_of(cell.text), change_named(heading.text)
        if time_unit_in(heading.text) or heading.text == "time" or not (figure is None or is_number(cell.text)):
            return "time"
        if named in ("cost", "gaps"):
            return named
        if figure is not None and any(self._rule.get(name) is not None for name in ("time", "gaps")):
            raise _in_doubt(cell)
        if figure and not self._bare:
            self._bare = cell
        if named:
            cause = f"The changeovers under {heading.shown} have no unit, and were read as costs."
            self._draft.warn(cell.place, f"{cause} If they are times, title them as in `Changeover time (min)`.")
        return "cost"


def _in_doubt(cell: Cell) -> InvalidInputError:
    return cell.error(
        f"{cell.shown} could be a cost or the length of the change. Write it as in `20 min`, `2 gaps` or `cost 20`, or "
        "give its table a title such as `Changeover time (min)`."
    )


def change_time(cell: Cell, unit: Unit | None, numbers: NumberReader, scale: Scale, draft: Draft) -> float:
    """In the line's unit. `unit` is that of the cell's label or title."""
    if cell.text in DASHES:
        raise cell.error(f"A dash could mean no time or no such change. Write 0 or `{FORBIDDEN}`.")
    if cell.text.count(":") == 1 and unit not in (HOURS, SECONDS):
        raise cell.error(f"{cell.shown} could be hours and minutes, or minutes and seconds. Write it as in `15 min`.")
    measure = read_time(cell, "The time of a change", numbers, unit)
    if measure.unit and measure.unit.kind == "time" and not scale.unit:
        cause = f"This time is in {measure.unit.name}, and the line has no unit of time to convert it to."
        raise cell.error(f"{cause} Give the takt one, as in `takt (s), 60`.")
    if scale.unit and measure.value and not measure.unit:
        cause = f"A changeover's time has no unit, and was taken to be in {scale.unit.name}."
        draft.warn(cell.place, f"{cause} Write it as in `15 min` to make sure.")
    return converted(measure.value, scale.factor(measure.unit))
