"""Users' text as cells that the reader takes back exactly."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from app.formats.headers import meaning_of
from app.formats.reading.cells.moments import FIRST_DAY_NUMBER
from app.formats.reading.cells.numbers import is_number
from app.formats.reading.cells.sheet import inert, trimmed
from app.formats.reading.cells.units import split_unit, unit_named
from app.formats.rule_fields import GAP, PICKING
from app.formats.words import (
    AVERAGES,
    COLUMNS,
    DELIVERIES,
    SETTINGS,
    STATION_ROWS,
    feature_column,
    has_total_word,
    is_from_to,
    spread_column,
    word,
)

UNITS_PER_ROW = 50


def as_json(value: Any) -> str:
    """With nothing in it that a spreadsheet program would change."""
    text = json.dumps(value, ensure_ascii=False).replace("_x", r"\u005fx")
    return "".join(char if char.isprintable() else json.dumps(char)[1:-1] for char in text)


def name_cell(text: str, reserved: Collection[str] = ()) -> str:
    """In quotes if the reader would take it for anything else."""
    odd = (
        not text
        or text != trimmed(text)
        or not text.isprintable()
        or text[0] == '"'
        or re.search("_x[0-9A-F]{4}_", text, re.I)
    )
    return as_json(text) if odd or inert(text) != text or word(text) in reserved or word(text) in COLUMNS else text


def sequence_rows(label: str, names: Sequence[str | None]) -> Iterator[tuple[str, ...]]:
    for first in range(0, len(names), UNITS_PER_ROW):
        yield label, *map(_unit_cell, names[first : first + UNITS_PER_ROW])


def _unit_cell(name: str | None) -> str:
    return GAP if name is None else as_json(name) if name.casefold() in (GAP, "gap") else name_cell(name)


def station_cell(name: str) -> str:
    awkward = spread_column(name) or feature_column(f"{name} variance") or not re.search(r"[^\s_(\[-]$", name)
    makes_a_unit = split_unit(f"{name} std dev")[1]  # as in `/ std dev`
    return as_json(name) if awkward or makes_a_unit or _is_a_word(name) or is_number(name) else name_cell(name, PICKING)


def record_cell(name: str) -> str:
    """A model's name or an order's id, at the head of its row."""
    is_a_mark = not name.strip("*") or is_from_to(name)
    return as_json(name) if is_a_mark or _is_a_word(name) else name_cell(name)


def _is_a_word(name: str) -> bool:
    plain = word(name)
    is_known = (
        any(plain in words for words in (SETTINGS, AVERAGES, DELIVERIES)) or meaning_of(name) or has_total_word(plain)
    )
    return bool(is_known or unit_named(name.strip("()[] ")) or split_unit(name)[1] or plain in STATION_ROWS)


def value_cell(value: Any) -> Any:
    """A time goes in as text, since a workbook would lose its offset."""
    if isinstance(value, date):
        return value.isoformat()
    return str(value).lower() if isinstance(value, bool) else value


def amount_cell(amount: float) -> float | str:
    """A count such as 1.125 gets another digit, so that it cannot be a thousand."""
    return f"{amount}0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(amount)) else amount


def figure_text(figure: float) -> str:
    """For a cell that has words too: every digit, and no exponent."""
    return f"{Decimal(repr(figure)):f}".removesuffix(".0")


def position_cell(position: int | date | None) -> Any:
    """A number that is large enough to be a date is marked as a position."""
    return (
        f"position {position}" if isinstance(position, int) and position >= FIRST_DAY_NUMBER else value_cell(position)
    )
