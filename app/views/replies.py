"""The replies to the page's own calls. The page's type checker reads these beside the API's."""

from datetime import date, datetime
from typing import Any, Literal

from typing_extensions import TypedDict

from app.bodies.line_replies import Adherence, Hold, LineState, NextUnit, Stop
from solver.rules.features import Value
from solver.schema.result import Reply, Result

Written = dict[str, Any]  # a request's JSON, with only what its author set
Cell = str | int | float | None


class Standing(TypedDict):
    state: LineState
    time_zone: str | None
    late_orders: int
    waiting_orders: int


class Overview(TypedDict):
    tag: str
    lines: list[Standing]


class ShiftToCome(TypedDict):
    day: date | None  # None for the units that the shifts end before
    shift: str | None
    units: int


class Board(Standing):
    """What every view of a saved line needs. It does not grow with the order book."""

    tag: str
    saved: Written
    now: datetime
    next_orders: list[str]
    next_launch: datetime | None
    firm_units: int
    shifts: list[ShiftToCome]
    features: dict[str, list[Value]]
    holds: list[Hold]
    stops: list[Stop]
    yesterday: Adherence | None
    answers: dict[str, str]  # what the columns of earlier order lists were said to be


class Stretch(TypedDict):
    """Part of a shift on the time line. Its ends are shares of the shift."""

    kind: Literal["firm", "units", "changeover", "gap", "break", "stop"]
    start: float
    end: float
    text: str


class WeekRow(ShiftToCome):
    first: datetime | None
    last: datetime | None
    mix: dict[str, int]
    counts: list[int]
    gaps: int
    firm: int
    late: int
    held: int
    stretches: list[Stretch]


class LateOrder(TypedDict):
    order: str
    model: str
    due: datetime | date | None
    launch_at: datetime | None
    reason: str | None  # Only the first few have one.


class WaitingOrder(TypedDict):
    order: str
    units: int
    reason: str


class Week(TypedDict):
    rows: list[WeekRow]
    counted: list[str]  # what each row's `counts` are of
    late: list[LateOrder]
    late_orders: int
    waiting: list[WaitingOrder]
    waiting_orders: int


class UnitChange(TypedDict):
    order: str
    what: str
    before: datetime | None
    now: datetime | None


class Review(TypedDict):
    released_as: int | None
    refusal: str | None
    breaches: list[str]
    summary: list[str]
    changes: list[UnitChange]
    change_count: int
    week: Week


class OpenOrder(TypedDict):
    order: Written
    left: int
    next_launch: datetime | None


class OpenOrders(TypedDict):
    count: int
    orders: list[OpenOrder]


class ListedUnit(TypedDict):
    order: str
    number: int
    up_to_here: int  # the units that are still to launch, up to and with it
    is_firm: bool


class FoundUnit(TypedDict):
    order: str
    number: int
    day: date | None
    shift: str | None
    of_its_order: int  # units that are still to launch


class SheetRow(TypedDict):
    """Any row but a unit's has one cell."""

    kind: Literal["unit", "shift", "break", "stop", "gap", "firm"]
    cells: list[Cell]
    unit: ListedUnit | None


class SheetColumn(TypedDict):
    id: str
    header: str
    is_shown: bool


class UnitSheet(TypedDict):
    release: int | None
    title: str
    subtitle: str
    columns: list[SheetColumn]
    rows: list[SheetRow]
    least: float | None  # of a helper's list


class TakenBack(Reply):
    count: int
    is_done: bool


class Stock(TypedDict):
    name: str
    times: list[datetime]
    parts: list[float]  # in stock at those times
    lowest: float
    lowest_at: datetime


class Pull(TypedDict):
    choice: NextUnit
    why: list[str]


class FigureTable(TypedDict):
    header: list[str]
    rows: list[list[str]]
    note: str


class Lane(TypedDict):
    """A row under a sequence."""

    label: str
    feature: str | None  # whose values its marks are
    marks: list[str]
    broken: dict[int, str]  # by position, from 0


class Plan(TypedDict):
    """A sequence as the page draws it. Each list has an entry for each position, and a gap's is None."""

    names: list[str | None]
    models: list[str | None]
    orders: list[str | None]
    features: list[str]
    frozen: int
    lanes: list[Lane]


class Moved(TypedDict):
    plan: Plan
    position: int
    result: Result


class Comparison(FigureTable):
    lanes: list[Lane]
    sequence: list[str | None]  # the other one


class DeskLine(TypedDict):
    instance: Written
    facts: str
    has_spread: bool


class JobLine(DeskLine):
    solver: Written
    has_surplus: bool


class RuleInWords(TypedDict):
    text: str
    remark: str


class MergedSetUp(TypedDict):
    line: Written
    conflicts: list[str]  # the fields in which ours replaces theirs
    warnings: list[str]
