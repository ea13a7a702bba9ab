"""What a row would say as a header."""

from collections.abc import Collection
from functools import lru_cache

from app.formats.headers import GIVEN, LOOSE, NAMING, OWN, VAGUE, Meaning, meaning_of
from app.formats.reading.cells.names import plain_name
from app.formats.reading.cells.sheet import Cell, Sheet, column_letters, is_quoted, literal
from app.formats.reading.cells.units import split_unit, time_unit_in
from app.formats.reading.files.delimited import SURE
from app.formats.reading.layout.table import QUANTITIES, Column
from app.formats.words import DELIVERY_COLUMNS, SETTINGS, change_named, feature_column, spread_column, word

FIRST_COLUMNS = 100  # The columns that say what a table is are among these.


def spellings(header: str) -> tuple[str, str]:
    """By which an option may name a column: as it is, or without its unit."""
    return plain_name(header), plain_name(split_unit(header)[0])


class Headers:
    """Reads headers by their words, unless the caller has said what a column is."""

    def __init__(self, given: dict[str, str]) -> None:
        self._given, self._by_spelling = given, {plain_name(header): header for header in given}
        self.unused = set(given)

    def columns(self, sheet: Sheet, row: int, width: int) -> list[Column]:
        cells = [sheet.cell(row, at) for at in range(max(width, len(sheet.rows[row])))]
        cells = [cell for cell in cells if cell.text or self._said(cell.text, cell.column)]
        self.unused -= {self._said(cell.text, cell.column) for cell in cells}
        return [self._column(cell) for cell in cells]

    def words(self, texts: list[str], loosest: int = LOOSE) -> set[str]:
        found = (self._says(text, at) for at, text in enumerate(texts[:FIRST_COLUMNS]))
        return {meaning.name for meaning in found if meaning and meaning.rank <= loosest}

    def recognise(self, texts: list[str]) -> int:
        """For choosing a text file's separator."""
        if len(texts) < 2:
            return 0
        words = self.words(texts, LOOSE - 1)
        if is_sure(words) or is_rule_header(texts) or pair_columns(texts):
            return SURE
        return 2 if word(texts[0]) in SETTINGS else int(bool(words))

    def _said(self, text: str, at: int) -> str | None:
        if not self._given or text in self._given:
            return text if self._given else None
        return next(filter(None, map(self._by_spelling.get, spellings(text or f"column {column_letters(at)}"))), None)

    def _says(self, text: str, at: int) -> Meaning | None:
        if said := self._said(text, at):
            role = self._given[said]
            return Meaning("demand" if role in QUANTITIES else role, GIVEN, role)
        return _by_its_words(text)

    def _column(self, cell: Cell) -> Column:
        text, says = cell.text, self._says(cell.text, cell.column)
        if says and says.name == "feature" and (found := feature_column(text)):
            return Column(cell, literal(found[0]), says)
        if is_quoted(text):
            return Column(cell, literal(text), says, is_quoted=True)
        return Column(cell, literal(text) or f"column {column_letters(cell.column)}", says, split_unit(text)[1])


@lru_cache(8192)
def _by_its_words(text: str) -> Meaning | None:
    if not text or is_quoted(text):
        return None
    name, unit = split_unit(text)
    known = meaning_of(name)
    if not (known and known.rank == OWN) and (feature_column(text) or spread_column(text)):
        return Meaning("feature" if feature_column(text) else "spread", OWN)
    is_timed = unit is not None and unit.kind in ("time", "unknown")
    # As in `Machine hours` and `hours per 100`.
    if is_timed and ((known and known.name in NAMING) or (name == text and "per" in word(text).split())):
        return Meaning("time", LOOSE)
    return known


def has_times(words: Collection[str]) -> bool:
    return "time" in words or "sample" in words or ("start" in words and "end" in words)


def is_sure(words: set[str]) -> bool:
    """Whether these columns make a header whatever stands below them."""
    if "station" in words and (has_times(words) or words & {"length", "operation", "model", "operators"}):
        return True
    if words >= {"model", "operation"} and has_times(words):
        return True
    return len(words & {"model", "demand", "order", "serial", "due"}) > 1 and bool(words & {"model", "order"})


def is_about_changes(heading: str) -> bool:
    """Whether it could say what a changeover's figures are."""
    return bool(change_named(heading) or time_unit_in(heading))


def pair_columns(texts: list[str]) -> tuple[int, int] | None:
    """Where a table with a row for each change has the value before and the value after, as in `from, to, minutes`."""
    firsts = [word(text).partition(" ")[0] for text in texts[:FIRST_COLUMNS]]
    for after, following in (("from", "to"), ("after", "next"), ("von", "nach")):
        if after in firsts and following in firsts:
            ends = firsts.index(after), firsts.index(following)
            others = [text for at, text in enumerate(texts[:FIRST_COLUMNS]) if text and at not in ends]
            # A time study may have such columns too.
            names = (meaning for text in others if (meaning := _by_its_words(text)) and meaning.rank < VAGUE)
            is_work = any(meaning.name in (*NAMING, "demand") for meaning in names)
            return ends if any(map(is_about_changes, others)) and not is_work else None
    return None


def is_delivery_header(texts: list[str], words: set[str]) -> bool:
    """Whether it has a quantity, and an arrival or else a part and a date."""
    if "demand" not in words:
        return False
    found = {DELIVERY_COLUMNS.get(word(text)) for text in texts[:FIRST_COLUMNS]}
    return "arrival" in found | words or ("part" in found and ("date" in found or "due" in words))


def is_rule_header(texts: list[str]) -> bool:
    words = {word(text) for text in texts[:FIRST_COLUMNS]}
    limits = words & {"at most", "at least", "in any", "max run", "min run", "ratio"}
    return (
        bool(words & {"feature", "option"} and (limits or words & {"rule", "type"})) and word(texts[0]) not in SETTINGS
    )
