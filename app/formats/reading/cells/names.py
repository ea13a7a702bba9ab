"""Finding a name that another cell, table or file spells a little differently."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from app.formats.reading.cells.units import split_unit
from app.formats.words import folded

_KEPT_AS_TEXT = re.compile(r"""^(?:'(\d+)|="(\w+)")$""")
# As 7,003, 7003.0 and 7.003E+03.
_FORMATTED = re.compile(r"[1-9]\d{0,2}(?P<groups>[ .,']\d{3}){1,6}|\d{1,20}[.,]00?|\d([.,]\d{1,20})?e\+\d\d", re.ASCII)


def _key(name: str) -> str:
    return plain_name(split_unit(name)[0])


def as_spoken(name: str) -> str:
    """Without what only typing adds: case, the letters' width, loose accents and extra spaces."""
    return " ".join(folded(name).split())


def plain_name(name: str) -> str:
    """The same, and a whole number as its digits without leading zeros, however a spreadsheet has written it."""
    plain = _KEPT_AS_TEXT.sub(r"\1\2", as_spoken(name))
    if found := _FORMATTED.fullmatch(plain):
        number = Decimal(re.sub(r"\D", "", plain) if found["groups"] else plain.replace(",", "."))
        plain = str(int(number)) if number == int(number) else plain
    return (plain.lstrip("0") or "0") if plain.isdecimal() else plain


class Names:
    """As written, or else by its plain name and without a unit, if only one name fits that."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)

    @cached_property
    def _loose(self) -> dict[str, str | None]:
        loose: dict[str, str | None] = {}
        for name in self._exact:
            key = _key(name)
            loose[key] = None if key in loose else name
        return loose

    def __len__(self) -> int:
        return len(self._exact)

    def find(self, name: str) -> str | None:
        return name if name in self._exact else self._loose.get(_key(name)) if self._loose else None
