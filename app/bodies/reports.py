"""Replies that are written for people."""

from typing import Literal

from pydantic import Field

from solver.schema.result import Reply


class Figure(Reply):
    """One figure of a verdict."""

    label: str = Field(description="What it is.")
    text: str = Field(description="Its value, rounded, with its unit if that is known.")


class Verdict(Reply):
    """A result in sentences."""

    headline: str = Field(description="What the sequence comes to: on a real day, if times have a spread.")
    tone: Literal["good", "plain", "bad"] = Field(description="Whether `standing` is good news.")
    standing: str = Field(description="In a few words: whether it is proved, or breaks rules.")
    explanation: str = Field(description="What follows from that.")
    problems: list[str] = Field(description="Broken rules and late units, summed by rule, hard ones first.")
    figures: list[Figure] = Field(description="The figures behind the headline.")
    terms: list[str] = Field(description="A sentence for each term that the verdict uses.")


class LaunchList(Reply):
    """Every launch of every pass."""

    title: str = Field(description="The job's name.")
    subtitle: str = Field(description="The date, and the number of units.")
    banner: str | None = Field(description="A warning, if the sequence breaks a hard rule.")
    header: list[str] = Field(description="The columns' names.")
    rows: list[list[str | int | float | None]] = Field(description="One for each unit.")
