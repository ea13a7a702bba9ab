"""Reply bodies of a saved line."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from app.bodies.line_requests import HoldRequest, LineOrder, LineRequest
from app.bodies.replies import ImportedTable
from solver.rules.features import Value
from solver.schema.choice import Choice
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
    attention_codes: list[str] = Field(description="A fixed word for each of those sentences.")
    last_event: int = Field(description="The id of its newest event, or 0. Follow `/events` from here.")


class SavedLine(LineRequest, LineState):
    """A saved line, and how it stands."""

    late_weight_in_use: float = Field(description="`late_weight`, or else its default for this line.")
    stability_cost_in_use: float = Field(description="`stability_cost`, or else its default for this line.")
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


class NextUnit(Choice):
    """The unit to pull from the line's buffer, and the lane for the one that arrives."""

    release: int | None = Field(description="The number of the release that the choice stays near, if there is one.")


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

    id: int = Field(description="The launch's id, by which it can be taken back.")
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


class Stop(Reply):
    """A time in which the line stands still."""

    id: str = Field(description="The stop's id.")
    start: datetime = Field(description="When it begins.")
    end: datetime = Field(description="When the line goes on.")
    minutes: float = Field(description="How long that is.")
    reason: str | None = Field(description="Why.")
    created_at: datetime = Field(description="When it was noted.")


class StopPage(Reply):
    """Stops, in the order in which they were noted."""

    items: list[Stop] = Field(description="The stops on this page.")
    next_cursor: str | None = Field(description=_CURSOR)


class SequenceUnit(BaseModel):
    """A released unit that is still to launch, or a gap before one."""

    position: int = Field(description="Its place among those, from 1.")
    order: str | None = Field(description="Its order's id. Null for a gap.")
    model: str | None = Field(description="Its model.")
    launch_at: datetime | None = Field(description="When it is expected. Null if the shifts end before that.")
    shift: str | None = Field(description=_SHIFT)
    day: date | None = Field(description=_DAY)
    held: bool = Field(description="Whether a hold, or its `earliest`, forbids it at that time.")
    held_reason: str | None = Field(description="Why it is held.")
    late: bool = Field(description="Whether that time is after its `due` or `latest`.")
    number: int | None = Field(description="Its place among the release's units, from 1. It stays while that holds.")
    features: dict[str, Value] = Field(description="Its model's and its order's.")
    arrive_at: datetime | None = Field(None, description="With `station`: when it enters that station.")
    utility_time: float | None = Field(None, description="With `station`: the utility work that is expected there.")


class ReleasedSequence(BaseModel):
    """What is to be launched."""

    release: int | None = Field(description="The number of the release. Null before the first.")
    units: list[SequenceUnit] = Field(description="In launch order.")
    next_cursor: str | None = Field(None, description=_CURSOR)


class OrderDetail(BookedOrder):
    """One order: where its units are, and why."""

    launches: list[Launch] = Field(description="Those of its units that have gone, oldest first.")
    planned: list[SequenceUnit] = Field(description="Those that the release has still to launch.")
    waiting: int = Field(description="How many of its open units the release lacks.")
    late: bool = Field(description="Whether a planned unit is late.")
    reason: str | None = Field(description="Why units wait, are held or are late. Null if none is.")


class Event(Reply):
    """One change to a line."""

    id: int = Field(description="From 1, without holes.")
    at: datetime = Field(description="When it was made.")
    by: str | None = Field(description="The API key's name or place, and the `Taktline-User`. Null without either.")
    type: str = Field(description="Such as `line.saved` or `launches.added`. Later releases may add types.")
    data: dict[str, Any] = Field(description="What changed, with ids and counts.")


class EventPage(Reply):
    """Events, oldest first."""

    items: list[Event] = Field(description="Those after `after`.")
    last_event: int = Field(description="The id of the line's newest event. Ask again while you have not seen it.")


class Adherence(Reply):
    """How a production day kept to its plan."""

    day: date = Field(description="The production day.")
    release: int | None = Field(description="The last release before the day's first launch was reported.")
    planned: int = Field(description="Units that this release planned for the day.")
    launched: int = Field(description="Units that were launched on the day.")
    in_sequence: int = Field(description="Of those that were both, the most that kept its order among themselves.")
