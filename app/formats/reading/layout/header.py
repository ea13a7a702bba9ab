"""What a row would mean as a header."""

from collections.abc import Collection

from app.formats.headers import GIVEN, OWN, meaning_of
from app.formats.reading.cells.names import Names
from app.formats.reading.cells.sheet import Cell, Sheet, column_letters, is_quoted, literal
from app.formats.reading.cells.units import split_unit, unit_named
from app.formats.reading.files.delimited import SURE
from app.formats.reading.layout.table import OPEN, Column, Kind
from app.formats.words import SETTINGS, feature_column, spread_column, word

FIRST_COLUMNS = 100  # The columns that say what a table is are among these.


class Headers:
    """Reads headers by their words, unless the caller has said what a column is."""

    def __init__(self, given: dict[str, str]) -> None:
        self._given, self._names = given, Names(given)
        self.unused = set(given)

    def columns(self, sheet: Sheet, row: int) -> list[Column]:
        cells = [sheet.cell(row, at) for at in range(len(sheet.rows[row]))]
        cells = [cell for cell in cells if cell.text or self._said(cell.text, cell.column)]
        self.unused -= {self._said(cell.text, cell.column) for cell in cells}
        return [self._column(cell) for cell in cells]

    def meanings(self, texts: list[str]) -> set[str]:
        found = (self._meaning(text, at) for at, text in enumerate(texts[:FIRST_COLUMNS]))
        return {meaning for meaning, _ in found} - {OPEN}

    def recognise(self, texts: list[str]) -> int:
        """For choosing a text file's separator."""
        if len(texts) < 2:
            return 0
        meanings = self.meanings(texts)
        if is_sure(meanings) or is_rule_header(texts):
            return SURE
        return 2 if word(texts[0]) in SETTINGS else int(bool(meanings))

    def _said(self, text: str, at: int) -> str | None:
        return self._names.find(str(text) or f"column {column_letters(at)}") if self._given else None

    def _meaning(self, text: str, at: int) -> tuple[str, int | None]:
        if said := self._said(text, at):
            return self._given[said], GIVEN
        if not text or is_quoted(text):
            return OPEN, None
        known = meaning_of(split_unit(text)[0]) or meaning_of(text)
        if known and (known.rank == OWN or not (feature_column(text) or spread_column(text))):
            return known
        return ("feature", OWN) if feature_column(text) else ("spread", OWN) if spread_column(text) else (OPEN, None)

    def _column(self, cell: Cell) -> Column:
        text = cell.text
        meaning, rank = self._meaning(text, cell.column)
        if meaning == "feature" and (found := feature_column(text)):
            return Column(cell, literal(found[0]), meaning, rank)
        if is_quoted(text):
            return Column(cell, literal(text), meaning, rank, is_quoted=True)
        unit = split_unit(text)[1] or (unit_named(text) if meaning == "time" else None)
        return Column(cell, literal(text) or f"column {column_letters(cell.column)}", meaning, rank, unit)


def has_times(meanings: Collection[str]) -> bool:
    return "time" in meanings or "sample" in meanings or ("start" in meanings and "end" in meanings)


def is_sure(meanings: set[str]) -> bool:
    """Whether these columns make a header whatever stands below them."""
    if "station" in meanings and (has_times(meanings) or meanings & {"length", "operation", "model"}):
        return True
    return len(meanings & {"model", "demand", "order", "serial", "due"}) > 1 and bool(meanings & {"model", "order"})


def is_rule_header(texts: list[str]) -> bool:
    words = {word(text) for text in texts[:FIRST_COLUMNS]}
    limits = words & {"at most", "at least", "in any", "max run", "min run", "ratio"}
    return (
        bool(words & {"feature", "option"} and (limits or words & {"rule", "type"})) and word(texts[0]) not in SETTINGS
    )


def kind_of(meanings: set[str]) -> Kind:
    """By the header alone. meanings.py looks at the cells too."""
    if "station" in meanings and (has_times(meanings) or "operation" in meanings):
        return "operations"
    if meanings & {"model", "order", "serial"} and not (meanings >= {"station", "length"} and "model" not in meanings):
        return "models"
    return "stations" if "station" in meanings else "unknown"
