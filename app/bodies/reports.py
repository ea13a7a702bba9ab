"""Replies that are written for people."""

from typing import Literal

from pydantic import Field

from app.store.records import Status
from solver.schema.result import Reply


class Figure(Reply):
    """One figure of a verdict."""

    label: str = Field(description="What it is.")
    text: str = Field(description="Its value, rounded, with its unit if that is known.")
    baseline: str | None = Field(None, description="The same for the baseline, where that is known.")
    is_main: bool = Field(False, description="Whether it is something that the sequence decides. Those come first.")


class Verdict(Reply):
    """A result in sentences."""

    headline: str = Field(description="What the sequence decides: on a real day, if times have a spread.")
    tone: Literal["good", "plain", "bad"] = Field(description="Whether `standing` is good news.")
    standing: str = Field(description="In a few words: whether it is proved, or breaks rules.")
    explanation: str = Field(description="What follows from that.")
    problems: list[str] = Field(description="Broken rules and late units, summed by rule, hard ones first.")
    figures: list[Figure] = Field(description="The figures behind the headline.")
    baseline: str = Field(description="What it is compared with, and whether that breaks a hard rule.")
    terms: list[str] = Field(description="A sentence for each term that the verdict uses.")


class TradeOff(Reply):
    """The job without one thing."""

    without: Literal["rule", "windows", "due_dates", "frozen", "gap_limit"] = Field(
        description="What is left out. Without `gap_limit`, any number of spare gaps is allowed."
    )
    rule: int | None = Field(description="That rule's index, from 0.")
    job: str = Field(description="The id of the job that has the sequence.")
    status: Status = Field(description="That job's status.")
    feasible: bool = Field(description="Whether its sequence meets all the other hard rules. False until it has ended.")
    proved: bool = Field(description="Whether its sequence is proved the best, or that none is feasible.")
    saving: float | None = Field(
        description="What everything else gains over the control. Null if either breaks a hard rule, or has not ended."
    )
    within_noise: bool = Field(description="Whether the search alone could explain that saving.")
    more_units: int = Field(0, description="In a saved line's plan: how many units no longer wait.")
    message: str = Field(description="The same as a sentence. The wording may change.")


class TradeOffs(Reply):
    """What each rule, the windows, the due dates and the frozen units cost a job, or which of them are in its way."""

    status: Literal["running", "done"] = Field(description="`done` once all their jobs have ended.")
    message: str = Field(description="What they come to. The wording may change.")
    items: list[TradeOff] = Field(description="The dearest first. For a failed job, its remedies first.")
    control: str | None = Field(description="The id of the job that leaves nothing out.")
    batch: str = Field(description="The id of their batch, which can be cancelled as one.")
    time_limit: float = Field(description="Seconds for each job.")
    seconds_left: float = Field(description="About how long all will take at most, if no other job is in their way.")


class Move(Reply):
    """The unit at another position."""

    to: int = Field(description="The position, from 1, that it is moved to.")
    lands_at: int = Field(description="Where it would then stand. That is `to`, unless the needed gaps change.")
    cost_change: float = Field(description="By the job's objective.")
    feasible: bool = Field(description="Whether the sequence would then meet every hard rule.")
    breaks: list[str] = Field(description="The hard rules that it would not meet, by name or in words.")


class Moves(Reply):
    """Where else a unit could go."""

    moves: list[Move] = Field(description="One for each position, with the unit's own.")


class LaunchList(Reply):
    """Every launch of every pass."""

    title: str = Field(description="The job's name.")
    subtitle: str = Field(description="The date, and the number of units.")
    banner: str | None = Field(description="A warning, if the sequence breaks a hard rule.")
    header: list[str] = Field(description="The columns' names.")
    rows: list[list[str | int | float | None]] = Field(description="One for each unit or gap.")
