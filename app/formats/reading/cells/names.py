"""Finding a name that another cell, table or file spells a little differently."""

from collections.abc import Iterable

from app.formats.reading.cells.units import split_unit
from app.formats.words import folded


def _key(name: str) -> str:
    plain = " ".join(folded(split_unit(name)[0]).split())
    return plain.lstrip("0") if plain.isdecimal() else plain


class Names:
    """As written, or else in another case, without a unit or without leading zeros, if only one name fits that."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._loose: dict[str, str | None] = {}
        for name in self._exact:
            key = _key(name)
            self._loose[key] = None if key in self._loose else name

    def __bool__(self) -> bool:
        return bool(self._exact)

    def find(self, name: str) -> str | None:
        return name if name in self._exact else self._loose.get(_key(name)) if self._loose else None
