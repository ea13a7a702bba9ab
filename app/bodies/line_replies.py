"""Reply bodies of a saved line."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, Field

from app.bodies.line_requests import HoldRequest, LineOrder, LineRequest
from app.bodies.replies import ImportedTable
from solver.schema.result import Reply

_CURSOR = "Pass it as `cursor` for the next page. Null on the last."
_SHIFT, _DAY = "Its shift, if it is in one.", "Its production day."


class Release(Reply):
    """A plan that was made the one that holds."""

    number: int = Field(description="From 1.")
    job: str = Field(description="The id of its job. That of an earlier release may have been deleted.")
    note: str | None = Field(description="The remark that it was released with.")
    created_at: datetime = Field(description="When it was released.")
    start_time: datetime = Field(description="When its plan starts.")
    units: int = Field(description="How many units it planned.")


class ReleasePage(Reply):
    """Releases, newest first."""

    items: list[Release] = Field(description="The releases on this page.")
    next_cursor: str | None = Field(description=_CURSOR)


class LineState(Reply):
    """How a saved line stands."""

    name: str = Field(description="Its name.")
    revision: int = Field(description="From 1. It rises whenever the line is saved with a change.")
    saved_at: datetime = Field(description="When that revision was saved.")
    open_orders: int = Field(description="Orders with units that are still to launch.")
    open_units: int = Field(description="Units that are still to launch.")
    held_units: int = Field(description="Those of them that may not be launched next, because of a hold.")
    launched_units: int = Field(description="Units that have been launched.")
    release: int | None = Field(description="The number of its latest release.")
    released: Release | None = Field(description="That release.")
    attention: list[str] = Field(description="Why that release is out of date. Empty if it holds.")


class SavedLine(LineRequest, LineState):
    """A saved line, and how it stands."""

    warnings: list[str] = Field(description="What in it may be a slip.")


class LineList(Reply):
    """All saved lines, oldest first."""

    items: list[LineState] = Field(description="The lines.")


class OrderDifference(Reply):
    """An order that a list adds, changes or removes."""

    order: str = Field(description="Its id. Empty for one that is to be given an id.")
    kind: Literal["added", "changed", "removed"] = Field(description="What happens to it.")
    message: str = Field(description="What it is, or what differs. The wording may change.")


class OrderChanges(Reply):
    """What a list does to the order book."""

    added: int = Field(description="New orders.")
    changed: int = Field(description="Known orders that differ.")
    unchanged: int = Field(description="Known orders that do not.")
    removed: int = Field(description="Open orders that are gone.")
    without_id: int = Field(description="Those of the added ones that were given an id.")
    warnings: list[str] = Field(description="What was assumed or left out.")
    tables: list[ImportedTable] = Field(description="For a file: the tables that were found.")
    differences: list[OrderDifference] = Field(description="With `dry_run`: the first 200 orders of each kind.")


class BookedOrder(LineOrder):
    """An order in the book."""

    launched: int = Field(description="Its units that have been launched.")


class OrderPage(Reply):
    """Orders, in the order of their arrival."""

    items: list[BookedOrder] = Field(description="The orders on this page.")
    next_cursor: str | None = Field(description=_CURSOR)


class LaunchesAdded(Reply):
    """What a report of launches came to."""

    added: int = Field(description="New launches.")
    repeated: int = Field(description="Those that were known: the same order at the same time.")
    warnings: list[str] = Field(description="What was unexpected.")


class LaunchesRemoved(Reply):
    """Launches that were taken back."""

    removed: int = Field(description="How many.")


class Launch(Reply):
    """One unit that went onto the line."""

    order: str = Field(description="Its order's id.")
    model: str = Field(description="Its model.")
    at: datetime = Field(description="When.")
    shift: str | None = Field(description=_SHIFT)
    day: date = Field(description=_DAY)


class LaunchPage(Reply):
    """Launches, oldest first."""

    items: list[Launch] = Field(description="The launches on this page.")
    next_cursor: str | None = Field(description=_CURSOR)


class Hold(HoldRequest):
    """Units that must wait."""

    id: str = Field(description="The hold's id.")
    created_at: datetime = Field(description="When it was placed.")
    units: int = Field(description="The open units that it picks.")


class HoldList(Reply):
    """A line's holds, oldest first."""

    items: list[Hold] = Field(description="The holds, with those whose `until` has passed.")


class SequenceUnit(BaseModel):
    """A released unit that is still to launch."""

    position: int = Field(description="Its place among those, from 1.")
    order: str = Field(description="Its order's id.")
    model: str = Field(description="Its model.")
    launch_at: datetime | None = Field(description="When it is expected. Null if the shifts end before that.")
    shift: str | None = Field(description=_SHIFT)
    day: date | None = Field(description=_DAY)
    held: bool = Field(description="Whether a hold forbids it at that time.")
    arrive_at: datetime | None = Field(None, description="With `station`: when it enters that station.")
    utility_time: float | None = Field(None, description="With `station`: the utility work that is expected there.")


class ReleasedSequence(Reply):
    """What is to be launched."""

    release: int | None = Field(description="The number of the release. Null before the first.")
    units: list[SequenceUnit] = Field(description="In launch order.")


class Adherence(Reply):
    """How a production day kept to its plan."""

    day: date = Field(description="The production day.")
    release: int | None = Field(description="The last release before the day's first launch was reported.")
    planned: int = Field(description="Units that this release planned for the day.")
    launched: int = Field(description="Units that were launched on the day.")
    in_sequence: int = Field(description="Of those that were both, the most that kept its order among themselves.")
