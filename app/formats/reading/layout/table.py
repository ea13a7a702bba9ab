"""A table that was found in a sheet, and its columns."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from app.bodies.read_options import MEANINGS
from app.errors import InvalidInputError
from app.formats.headers import GIVEN, OWN, Meaning, is_still_open
from app.formats.reading.cells.sheet import Cell, Sheet, column_letters
from app.formats.reading.cells.units import Unit
from app.formats.words import STATION_ROWS, word

# `work` is operations with a column for each station.
Kind = Literal[
    "models", "orders", "stations", "operations", "work", "rules", "changeovers", "deliveries", "shifts", "unknown"
]
QUANTITIES = {"open_quantity": True, "whole_quantity": False}  # the roles that say whether a demand is net


class Decision(NamedTuple):
    meaning: str
    reason: str
    warning: str = ""  # what is said after the column's name
    is_in_doubt: bool = False  # Nothing but its figures tells what it is.


@dataclass(eq=False)
class Column:
    cell: Cell  # in the header
    name: str
    says: Meaning | None = None  # what the user or its header says that it is
    unit: Unit | None = None
    is_quoted: bool = False
    doubt: str = ""  # how it looks as if it decided more than it does, as said after its name
    _decision: Decision | None = None

    def decide(self, decision: Decision) -> None:
        assert self._decision is None, "A column's meaning is decided once."
        self._decision = decision

    @property
    def is_decided(self) -> bool:
        return self._decision is not None

    @property
    def decision(self) -> Decision:
        return self._decision or Decision("ignore", "Its table was not read.")

    @property
    def meaning(self) -> str:
        return self.decision.meaning

    @property
    def is_in_doubt(self) -> bool:
        return self.decision.is_in_doubt

    @property
    def word(self) -> str:
        return self.says.name if self.says else ""

    @property
    def role(self) -> str:
        """As the reply names it."""
        if self.says and self.says.role in QUANTITIES and self.meaning == "demand":
            return self.says.role
        return self.meaning if self.is_decided or self.word not in MEANINGS else self.word

    @property
    def is_given(self) -> bool:
        return self.says is not None and self.says.rank == GIVEN

    @property
    def is_stated(self) -> bool:
        """By the user, or by one of the format's own words."""
        return self.says is not None and self.says.rank in (GIVEN, OWN)

    @property
    def index(self) -> int:
        return self.cell.column

    @property
    def header(self) -> str:
        """What the option `column` calls it."""
        return str(self.cell.text) or f"column {column_letters(self.index)}"

    @property
    def shown(self) -> str:
        return f"Column {column_letters(self.index)}" + (f" ({self.cell.shown})" if self.cell.text else "")

    def option(self, value: str, name: str = "column") -> str:
        """For a hint."""
        return f"`{name}={self.header[:250]}:{value[:200]}`"

    def repeating(self, earlier: "Column") -> InvalidInputError:
        return self.cell.error(f"{self.cell.shown} repeats column {column_letters(earlier.index)}.")


def hint_at(columns: Iterable[Column], meaning: str) -> str:
    """A sentence that offers the first of these columns for a meaning, if there is any."""
    for column in columns:
        return f" If a column has it, say which, as in {column.option(meaning)}."
    return ""


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header_row: int
    columns: list[Column]
    kind: Kind = "unknown"
    rows: list[int] = field(default_factory=list)  # its records
    labelled: list[tuple[str, int]] = field(default_factory=list)  # rows such as `length`, by what they give
    left_out: int = 0
    unit: Unit | None = None  # of its times, by a title above it
    _texts: dict[int, list[str]] = field(default_factory=dict)

    def saying(self, *words: str) -> list[Column]:
        return [column for column in self.columns if column.word in words]

    def having(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    def first(self, *meanings: str) -> Column | None:
        return next((column for column in self.columns if column.meaning in meanings), None)

    @property
    def margin(self) -> list[Column]:
        """The columns before the first that has a header."""
        return [Column(self.sheet.cell(self.header_row, at), "") for at in range(self.columns[0].index)]

    @property
    def is_net(self) -> bool:
        """Whether its quantities leave out the units that are built."""
        if not (column := self.first("demand")):
            return False
        return QUANTITIES.get(column.role, is_still_open(column.header, beside_delivered=bool(self.first("delivered"))))

    def row_of(self, label: str) -> int | None:
        return next((row for name, row in self.labelled if name == label), None)

    def cell(self, row: int, column: Column) -> Cell:
        return self.sheet.cell(row, column.cell.column)

    def texts(self, column: Column) -> list[str]:
        """For each record."""
        rows, at = self.sheet.rows, column.index
        if at not in self._texts:
            self._texts[at] = [texts[at] if at < len(texts := rows[row]) else "" for row in self.rows]
        return self._texts[at]

    def values(self, *meanings: str) -> Iterator[str]:
        return (text for column in self.having(*meanings) for text in self.texts(column) if text)

    def set_aside(self, rows: Collection[int]) -> None:
        """Rows that say something about the table, and are no records."""
        if gone := set(rows):
            self.rows, self._texts = [row for row in self.rows if row not in gone], {}

    def leave_out(self, rows: Collection[int]) -> None:
        self.set_aside(rows)
        self.left_out += len(rows)

    @property
    def is_whole_line(self) -> bool:
        """Whether it has models, demands and station lengths."""
        rows = [*self.rows[:5], *self.rows[-5:], *(row for _, row in self.labelled)]
        labels = {STATION_ROWS.get(word(text)) for row in rows for text in self.sheet.rows[row][:5]}
        return bool(self.saying("model") and self.saying("demand")) and "length" in labels

    def describe(self) -> dict[str, Any]:
        """As the reply lists it."""
        place = self.sheet.place
        return {
            "file": place.file or None,
            "sheet": place.sheet or None,
            "header_row": self.header_row + 1,
            "kind": "operations" if self.kind == "work" else self.kind,
            "rows": len(self.rows),
            "rows_read": 0 if self.kind == "unknown" else len(self.rows),
            "rows_left_out": self.left_out + (len(self.rows) if self.kind == "unknown" else 0),
            "columns": [
                {
                    "column": column_letters(column.index),
                    "header": column.header[:250],
                    "meaning": column.role,
                    "unit": (unit := column.unit or (self.unit if column.meaning == "time" else None)) and unit.name,
                    "reason": column.decision.reason
                    + " It has only the units that are still open." * (column.role == "demand" and self.is_net)
                    + f" But it {column.doubt}" * bool(column.doubt),
                }
                for column in self.columns
            ],
        }
