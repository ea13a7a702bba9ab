"""What is known of each column before anything is decided: from the user, its header, its cells and other tables."""

import re
import statistics
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from app.formats.headers import LOOSE, NAMING, VAGUE, is_id
from app.formats.reading.cells.moments import is_dated, is_moment
from app.formats.reading.cells.names import Names, plain_name
from app.formats.reading.cells.units import figure_of, has_figure
from app.formats.reading.layout.table import Column, Table
from app.formats.words import DASHES, are_flags

SAMPLE = 200
NEAR = 4  # A station's times are within this factor of its length, and of the launch interval.
LEAST_CODE = 100  # Smaller figures may be times in another unit.
_MODEL_WORD = re.compile("(?i)model|item|product(?!ion)|material|art(icle|ikel)|sku|part|variant|style|type")


@dataclass(frozen=True)
class Elsewhere:
    """What the other tables, the settings and the options say."""

    models: Names
    stations: Names
    features: Names  # those that rules or `where` name
    supplies: Names  # what a table of deliveries may call the supply rules
    has_demand: bool
    has_times: bool  # on evidence
    has_figures: bool  # that may be times, in a table that is no order list
    has_clock: bool
    takt: float  # the launch interval or the option `length`, whichever is more. 0 without either.
    interval: float  # the launch interval in its own unit, or 0
    wants_orders: bool  # The files are sent as a saved line's order list.
    usual_ids: str  # the header under which that line's last list had its ids


class Evidence:
    def __init__(self, table: Table, column: Column, elsewhere: Elsewhere) -> None:
        self.table, self.column, self.elsewhere = table, column, elsewhere
        self.texts = sample_of(table, column)
        self.figures = [figure for text in self.texts if (figure := figure_of(text)) is not None]
        self.rank = column.says.rank if column.says else None
        self.is_given = column.is_given
        # Mostly, so that a mistyped cell is an error and does not turn its column into text.
        self.holds_text = 2 * len(self.figures) < len(self.texts)
        self.holds_figures = bool(self.texts) and not self.holds_text
        self.has_length = length_of(table, column) not in ("", "0", *DASHES)
        self.is_known_station = not self.holds_text and bool(elsewhere.stations.find(column.name))
        self.is_known_model = bool(elsewhere.models.find(column.name))
        self.has_time_unit = column.unit is not None and column.unit.kind in ("time", "takt", "unknown")

    @cached_property
    def claim(self) -> str:
        """What the user says that the column is, or what its header says unless other evidence is against that."""
        column, word = self.column, self.column.word
        if self.has_the_usual_ids:
            return "order"
        if column.is_stated or not word:
            return word
        if self._is_a_name:
            return ""
        if self.has_length and not self.holds_text and not self._numbers_things:
            return ""  # A station may be called Finish or Process.
        if word in NAMING:
            return "" if self.rank == LOOSE and self.holds_figures and not is_id(column.name) else word
        if word == "order_line":
            return word if self.is_whole else "line"
        if word in ("time", "sample"):
            return "" if self.holds_dates else word
        if word == "status" or (word == "delivered" and self.holds_flags and self.holds_text):
            return "status" if self.holds_text or self.holds_flags else "code"
        if word in ("delivered", "operators") or (word == "demand" and self.rank == LOOSE):
            is_count = not column.unit or column.unit.name == "pieces" or column.unit.kind == "rate"
            return word if is_count and not self.holds_text else ""
        return word

    @property
    def has_the_usual_ids(self) -> bool:
        """The book knows its orders by them, so they stay the ids until the user names others."""
        is_usual = plain_name(self.column.header) == plain_name(self.elsewhere.usual_ids)
        return is_usual and not (self.is_given or any(one.is_given for one in self.table.saying("order", "serial")))

    @property
    def _is_a_name(self) -> bool:
        """Whether its header names a station or a model, and no other column does."""
        said = (column.says for column in self.table.columns if column is not self.column)
        others = {meaning.name for meaning in said if meaning and meaning.rank < VAGUE}
        is_model = self.has_own_demand or (self.is_known_model and (self.holds_figures or self.holds_flags))
        return (self.is_known_station and "station" not in others) or (is_model and "model" not in others)

    @property
    def _numbers_things(self) -> bool:
        """Whether its figures are ids or codes, although it has a length."""
        if self.column.word not in ("order", "serial", "code", "line"):
            return self.column.word == "model" and len(self.table.saying("model")) == 1
        length = figure_of(length_of(self.table, self.column)) or 0
        is_near = any(one / NEAR < self.typical < one * NEAR for one in (length, self.elsewhere.takt))
        return self.is_whole and (is_id(self.column.name) or not is_near)

    @property
    def typical(self) -> float:
        return statistics.median([figure for figure in self.figures if figure] or [0])

    @property
    def is_whole(self) -> bool:
        return self.holds_figures and not self.column.unit and all(figure % 1 == 0 for figure in self.figures)

    @property
    def is_far_from_the_takt(self) -> bool:
        return self.is_whole and self.typical >= LEAST_CODE and self.typical > NEAR * self.elsewhere.takt > 0

    @property
    def holds_dates(self) -> bool:
        return any(map(is_moment, self.texts))

    @property
    def holds_due_dates(self) -> bool:
        return any(map(is_moment if self.has_time_unit else is_dated, self.texts))

    @property
    def holds_flags(self) -> bool:
        return are_flags(self.texts)

    @property
    def is_long(self) -> bool:
        """Too long for a feature."""
        return max(map(len, [self.column.name, *self.table.texts(self.column)])) > 200

    @property
    def is_in_a_rule(self) -> bool:
        return bool(self.elsewhere.features.find(self.column.name))

    @cached_property
    def stands_apart(self) -> bool:
        """Whether it is beyond an empty column, and has gaps or is part of another table there."""
        return self.is_in_a_side_table or (
            _side_of(self.table, self.column) is not None and not all(self.table.texts(self.column))
        )

    @cached_property
    def is_in_a_side_table(self) -> bool:
        """Such a table begins with names of its own, after this table's names and times."""
        table = self.table
        if (first := _side_of(table, self.column)) is None or has_figure(sample_of(table, first)):
            return False
        before = [column for column in table.columns if column.index < first.index]
        has_times = any(not column.says and has_figure(sample_of(table, column)) for column in before)
        is_level = length_of(table, first) or table.row_of("length") is None
        return has_times and any(column.word in NAMING for column in before) and bool(is_level)

    @property
    def has_own_demand(self) -> bool:
        row = self.table.row_of("demand")
        return row is not None and figure_of(self.table.cell(row, self.column).text) is not None

    @property
    def may_be_times(self) -> bool:
        return self.holds_figures and self.claim in ("", "time", "sample")

    @property
    def is_surely_times(self) -> bool:
        is_timed = self.has_length or self.is_known_station or self.has_time_unit or self.claim == "time"
        return self.may_be_times and is_timed


def _side_of(table: Table, column: Column) -> Column | None:
    """The first column after the last empty one before this column."""
    if table.columns[-1].index - table.columns[0].index < len(table.columns):
        return None
    starts = [right for left, right in pairwise(table.columns) if left.index + 1 < right.index <= column.index]
    return starts[-1] if starts else None


def sample_of(table: Table, column: Column) -> list[str]:
    return list(islice((text for text in table.texts(column) if text and text not in DASHES), SAMPLE))


def length_of(table: Table, column: Column) -> str:
    return "" if (row := table.row_of("length")) is None else table.sheet.text(row, column.index)


def likeliest_models(table: Table, columns: list[Column]) -> list[Column]:
    """For a hint: those that hold names, with any whose header has a model's word inside it first."""
    samples = {column: sample_of(table, column) for column in columns}
    names = [column for column, texts in samples.items() if texts and not any(map(is_moment, texts))]
    return sorted(
        names,
        key=lambda one: (not _MODEL_WORD.search(one.header), figure_of(samples[one][0]) is not None, is_id(one.header)),
    )
