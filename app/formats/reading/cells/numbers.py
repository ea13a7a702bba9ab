"""Numbers as people write them. One that could be read two ways is an error, never a guess."""

import math
import re
import unicodedata
from collections.abc import Iterable

from app.bodies.read_options import Decimal
from app.formats.reading.cells.sheet import DATE_HINT, Cell, Dated, Numeric

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(
    r"([+-]?[1-9]\d{0,2})(?P<mark>[ '’٬.,])(\d{3}(?:(?P=mark)\d{3})*)((?!(?P=mark))[.,٫]\d+)?", re.ASCII
)
_WIDE_MARKS = str.maketrans("．，－＋", ".,-+")
_EASTERN_DIGIT = re.compile("[٠-٩۰-۹]")


def western(text: str) -> str:
    if text.isascii():
        return text
    if _EASTERN_DIGIT.search(text):
        text = text.replace("/", "٫")  # Persian typists write the decimal mark as a slash.
    text = text.translate(_WIDE_MARKS).replace("−", "-").replace("،", ",")
    return "".join(
        str(unicodedata.decimal(char)) if char.isdecimal() else " " if char.isspace() else char for char in text
    )


def _unambiguous(text: str) -> str:
    """With a decimal point and no grouping, given that the text cannot be read two ways."""
    if not _TWO_WAYS.fullmatch(text) and (found := _GROUPED.fullmatch(text)):
        text = found[1] + found[3].replace(found["mark"], "") + (found[4] or "")
    return text.replace(",", ".").replace("٫", ".")


def is_number(text: str) -> bool:
    if text.isascii() and text.isdecimal():
        return True
    return isinstance(text, Numeric) or bool(_PLAIN.fullmatch(_unambiguous(western(text[:100].rstrip("% ")))))


def roughly(text: str) -> float | None:
    """A number's likeliest value, for telling what a row or a column is. None if it is no number."""
    if isinstance(text, Numeric):
        return text.value
    plain = _unambiguous(western(text[:100]))
    return float(plain) if _PLAIN.fullmatch(plain) else None


class NumberReader:
    """Learns a file's decimal mark from its numbers that leave no doubt."""

    def __init__(self, texts: Iterable[str], separator: str, decimal: Decimal | None, warnings: list[str]) -> None:
        self._given, self._warnings = decimal and {"point": ".", "comma": ","}[decimal], warnings
        marks = set()
        for text in {text for text in texts if not isinstance(text, Numeric)}:
            plain = western(text[:100])
            if (found := re.fullmatch(r"[+-]?\d*([.,])\d+", plain)) and not _TWO_WAYS.fullmatch(plain):
                marks.add(found[1])
        # Programs that write decimal commas separate with semicolons. Elsewhere a point is a point.
        self._marks = marks or ({"."} if separator != ";" else set())

    def real(self, cell: Cell, what: str, *, percent: bool = False) -> float:
        text = cell.readable(what)
        if percent and text.endswith(("%", "٪")) and not isinstance(text, Numeric):
            return round(self._parse(cell, text[:-1].rstrip(), what, whole=False) / 100, 14)
        return self._parse(cell, text, what, whole=False)

    def whole(self, cell: Cell, what: str) -> int:
        value = self._parse(cell, cell.readable(what), what, whole=True)
        if value != int(value):
            raise cell.error(f"{what} must be a whole number, not {cell.shown}.")
        return int(value)

    def amount(self, cell: Cell, what: str) -> float:
        """A count of parts. It may have a fraction, but 1.250 is as doubtful as it is in a whole number."""
        return self._parse(cell, cell.readable(what), what, whole=True)

    def _parse(self, cell: Cell, text: str, what: str, whole: bool) -> float:
        if isinstance(text, Numeric):
            value = text.value
        else:
            text = western(text[:101])
            text = self._settle(cell, text, whole) if _TWO_WAYS.fullmatch(text) else _unambiguous(text)
            value = float(text) if len(text) <= 100 and _PLAIN.fullmatch(text) else math.nan
        if not math.isfinite(value):
            hint = f" {DATE_HINT}" if isinstance(cell.text, Dated) else ""
            raise cell.error(f"{what} must be a number, not {cell.shown}.{hint}")
        return int(value) if value == int(value) and abs(value) < 2**53 else value

    def _settle(self, cell: Cell, text: str, whole: bool) -> str:
        mark, small, large = text[-4], text.replace(",", "."), text[:-4] + text[-3:]
        if self._given:
            return small if mark == self._given else large
        if whole or self._marks != {mark}:
            raise cell.error(
                f"{cell.shown} is ambiguous: it could mean {large} or {float(small):g}. "
                "Write it without a thousands separator, or set `decimal` to point or comma."
            )
        if mark == "," and not any("decimal commas" in warning for warning in self._warnings):
            self._warnings.append(
                f"{cell.shown} in row {cell.row + 1} was read as {float(small):g}, since the file uses decimal commas."
            )
        return small
