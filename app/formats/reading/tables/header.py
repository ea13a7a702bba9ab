"""What each column of a line's table holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from app.formats.reading.cells.table import Cell, Table, column_letters, is_quoted, literal
from app.formats.words import COLUMNS, feature_column, folded, spread_column, word
from solver.schema.fields import quoted

DESCRIPTION = "It must name the columns `model` and `demand`, and then the stations."


def is_header(row: list[str]) -> bool:
    return {"model", "demand"} <= {COLUMNS.get(word(text)) for text in row[:50] if text}


class Names:
    """Finds a name as written, or else in another case or Unicode form if only one name fits."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._folded: dict[str, str | None] = {}
        for name in self._exact:
            self._folded[folded(name)] = None if folded(name) in self._folded else name

    def find(self, name: str) -> str | None:
        return name if name in self._exact else self._folded.get(folded(name))


@dataclass
class Header:
    row: int
    fixed: dict[str, int] = field(default_factory=dict)  # model, demand, earliest, latest
    stations: dict[str, int] = field(default_factory=dict)
    spreads: dict[str, dict[str, int]] = field(default_factory=dict)  # by station, then std_dev or variance
    features: dict[str, int] = field(default_factory=dict)
    numeric_features: set[str] = field(default_factory=set)
    orders: list[int] = field(default_factory=list)
    notes: set[int] = field(default_factory=set)
    named: set[int] = field(default_factory=set)

    @property
    def numeric(self) -> list[int]:
        return [*self.stations.values(), *(column for kinds in self.spreads.values() for column in kinds.values())]


def read_header(table: Table, row: int) -> Header:
    header, spreads = Header(row), []
    for cell in table.filled(row):
        text = cell.readable("The column's name")
        header.named.add(cell.column)
        meaning = None if is_quoted(text) else COLUMNS.get(word(text))
        if meaning == "note":
            header.notes.add(cell.column)
            table.warnings.append(f"Column {column_letters(cell.column)} ({cell.shown}) was left out as a note.")
        elif meaning == "orders":
            header.orders.append(cell.column)
        elif meaning:
            _claim(header.fixed, meaning, cell)
        elif feature := feature_column(text):
            _claim(header.features, literal(feature[0]), cell)
            header.numeric_features.update([literal(feature[0])] * feature[1])
        elif not is_quoted(text) and (spread := spread_column(text)):
            spreads.append((cell, *spread))
        else:
            _claim(header.stations, literal(text), cell)
    names = Names(header.stations)
    for cell, station, kind in spreads:
        if (found := names.find(literal(station))) is None:
            raise cell.error(f"{cell.shown} is the spread of a station {quoted(station)}, but no column has that name.")
        _claim(header.spreads.setdefault(found, {}), kind, cell)
    return header


def _claim(columns: dict[str, int], name: str, cell: Cell) -> None:
    if name in columns:
        raise cell.error(f"{cell.shown} repeats column {column_letters(columns[name])}.")
    columns[name] = cell.column
