"""A line while it is being read: what the tables say, in their own units, and the cell behind each fact."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from app.bodies.read_options import DateOrder
from app.errors import MOST_PROBLEMS, InvalidInputError
from app.formats.reading.cells.moments import MomentReader
from app.formats.reading.cells.names import Names, as_spoken
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.sheet import Cell, Place, Sheet, is_quoted, literal
from app.formats.reading.cells.units import Unit
from app.formats.reading.layout.table import Column, Table
from app.formats.words import NO, YES
from solver.rules.features import Value, listed
from solver.schema.fields import Path, quoted

T = TypeVar("T")
MOST_NAMED = 10  # rows or columns of one kind, in warnings


class Time(NamedTuple):
    mean: float
    unit: Unit | None = None
    spread: float | None = None
    spread_is: Literal["std_dev", "variance"] = "std_dev"
    row: int = 0  # of a measurement


@dataclass
class Entry:
    """A station, a model or an order."""

    cell: Cell | None
    fields: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)


@dataclass
class StationEntry(Entry):
    column: Column | None = None  # the one that has its times


@dataclass
class ModelEntry(Entry):
    times: dict[str, Time] = field(default_factory=dict)  # by station
    blanks: dict[str, Cell] = field(default_factory=dict)  # Another table may yet fill them.
    is_routed: bool = False  # Its operations are listed, so it has no work where they name none.
    has_orders_on_top: bool = False  # Otherwise its demand includes its orders.
    base: str | None = None  # the model that it is a variant of


@dataclass
class OrderEntry(Entry):
    has_id: bool = True  # Otherwise it is named after its row.
    line_of: str | None = None  # the id of the order that it is one line of
    delivered: int | None = 0  # units that came off its quantity. None where the list gives only what is still open.


@dataclass
class Draft:
    settings: dict[str, Any] = field(default_factory=dict)  # A figure is a Measure.
    stations: dict[str, StationEntry] = field(default_factory=dict)
    models: dict[str, ModelEntry] = field(default_factory=dict)
    orders: list[OrderEntry] = field(default_factory=list)
    lists: list[list[OrderEntry]] = field(default_factory=list)  # the same, by their tables
    flag_features: set[str] = field(default_factory=set)  # those whose columns hold only yes and no
    numeric_features: set[str] = field(default_factory=set)  # those whose numbers are numbers, and not codes
    closed: list[str] = field(default_factory=list)  # the ids of orders that were left out as closed or delivered
    # Where an order list is read against a saved line: the values that the line names of each feature.
    line_features: dict[str, list[Value]] | None = None
    usual_ids: str = ""  # and the header of the ids in its last list

    saved_line: dict[str, Any] | None = None  # the instance that new times are for

    sheets: list[Sheet] = field(default_factory=list)
    dates: DateOrder | None = None
    instance: dict[str, Any] = field(default_factory=dict)
    solver: dict[str, Any] = field(default_factory=dict)
    cells: dict[Path, Cell] = field(default_factory=dict)  # by their paths in the instance
    warnings: list[str] = field(default_factory=list)
    problems: list[dict[str, Any]] = field(default_factory=list)
    is_incomplete: bool = False  # A fault has kept something from being read, so what seems missing may not be.

    def moments(self, place: Place, texts: Iterable[str] = ()) -> MomentReader:
        return MomentReader(texts, [sheet for sheet in self.sheets if sheet.place.upload == place.upload], self.dates)

    def warn(self, place: Place, sentence: str) -> None:
        self.warnings.append(place.say(sentence))

    def warn_of_rows(self, sheet: Sheet, rows: Collection[int], what: str) -> None:
        """Names the first few, and counts the others."""
        named, more = sorted(rows)[:MOST_NAMED], len(rows) - MOST_NAMED
        for row in named:
            rest = f" The same holds for {more:,} more." * (more > 0 and row == named[-1])
            self.warn(sheet.place, f"Row {row + 1} ({sheet.filled(row)[0].shown}) {what}{rest}")

    def leave_out(self, table: Table, rows: Collection[int], what: str) -> None:
        self.warn_of_rows(table.sheet, rows, what)
        table.leave_out(rows)

    def warn_of_columns(self, table: Table, columns: list[Column]) -> None:
        if columns:
            self.warn(table.sheet.place, f"These columns were not used: {listed(one.header for one in columns)}.")

    def refuse(self, error: InvalidInputError) -> None:
        """Reading goes on, so that one refusal lists every problem."""
        self.problems += [problem for problem in error.problems if problem not in self.problems]
        if len(self.problems) >= MOST_PROBLEMS:
            raise self.refusal()

    def refusal(self, last: InvalidInputError | None = None) -> InvalidInputError:
        more = [problem for problem in (last.problems if last else ()) if problem not in self.problems]
        return InvalidInputError([*self.problems, *more][:MOST_PROBLEMS])

    @contextmanager
    def going_on(self) -> Iterator[None]:
        try:
            yield
        except InvalidInputError as error:
            self.skip(error)

    def skip(self, error: InvalidInputError) -> None:
        """For a fault that leaves a row or a table unread."""
        self.is_incomplete = True
        self.refuse(error)

    def miss(self, error: InvalidInputError) -> None:
        """For something that no table gives, unless it may be in what was left unread."""
        if not self.is_incomplete:
            self.refuse(error)

    def either(self, instead: Any, read: Callable[..., T], *arguments: Any) -> T:
        """What is read, or else a stand-in, so that one fault is not also reported as a gap."""
        try:
            return read(*arguments)
        except InvalidInputError as error:
            self.refuse(error)
            return instead

    def locate(self, error: InvalidInputError) -> InvalidInputError:
        """The same error, with each path that has a cell replaced by its row and column."""
        problems = []
        for problem in error.problems:
            path = tuple(problem["loc"])
            known = next((path[:size] for size in range(len(path), 0, -1) if path[:size] in self.cells), None)
            if known is None:
                problems.append(problem | {"loc": ["body", "file", *path]})
                continue
            names = [part for part in path if isinstance(part, str)]
            cause = problem["msg"] if problem["type"] == "value_error" else f"{names[-1]}: {problem['msg']}"
            problems += self.cells[known].error(cause).problems
        return InvalidInputError(problems)

    def feature_value(self, feature: str, cell: Cell, numbers: NumberReader) -> Value:
        text = cell.readable("The value").casefold()
        if text in ("true", "false") or (feature in self.flag_features and text in YES | NO):
            return text in YES
        if feature in self.numeric_features and is_number(cell.text):
            return numbers.real(cell, f"The {quoted(feature)}")
        return literal(cell.text)


class Register:
    """Finds the entry that a table names, in the spelling of the tables before it, or else adds one."""

    def __init__(self, entries: dict[str, Any], new: Callable[[Cell], Entry]) -> None:
        self._entries, self._new, self._earlier = entries, new, Names(entries)
        self._found: dict[str, str] = {}
        self._firsts: dict[str, str] = {}

    def knows(self, name: str) -> bool:
        return self._earlier.find(name) is not None

    def enter(self, name: str, cell: Cell) -> str:
        if name not in self._found:
            self._found[name] = self._earlier.find(name) or name
            if self._found[name] not in self._entries:
                self._entries[name] = self._new(cell)
        return self._found[name]

    def refer(self, name: str, cell: Cell, draft: Draft) -> str:
        """For a column in which names recur, so that one which is typed another way is no new name."""
        is_new = name not in self._found and not (self.knows(name) or is_quoted(cell.text))
        if is_new and (first := self._firsts.setdefault(as_spoken(name), name)) != name:
            cause = f"In row {cell.row + 1}, {cell.shown} was read as {quoted(first)}."
            draft.warn(cell.place, f"{cause} If it is another, put it in double quotes.")
            self._found[name] = first
        return self.enter(name, cell)
