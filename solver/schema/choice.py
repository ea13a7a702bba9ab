"""What to do at a buffer in the next takt."""

from pydantic import Field

from solver.schema.result import Reply, Violation


class Choice(Reply):
    """The unit to pull from a buffer, and the lane for the one that arrives."""

    order: str | None = Field(description="The unit to pull. Null for a gap, or if nothing can go.")
    lane: int | None = Field(description="The lane that it is at the head of, from 1. Null for the store.")
    put: int | None = Field(description="The lane for the arriving unit. Null if all are full, or there are none.")
    gap: bool = Field(description="Whether this takt should carry no unit, on a line that has gaps.")
    reason: str | None = Field(description="Why `order` is null.")
    then: list[str | None] = Field(
        description="The order in which the rest would follow if nothing else came, with null for a gap. Units that "
        "could not go by their turn are left out."
    )
    violations: list[Violation] = Field(
        description="What this choice breaks. It breaks a hard rule only if every other choice would."
    )
    plain: bool = Field(
        description="No search was run, as its kernels were not yet compiled or its time limit was 0. This is then "
        "the first planned unit that breaks no hard rule."
    )
