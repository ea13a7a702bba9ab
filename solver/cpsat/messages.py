"""What the client and the engine process say to each other."""

from dataclasses import dataclass
from typing import Any, Literal

from solver.arrays import Ints
from solver.line.problem import Problem


@dataclass(frozen=True)
class Task:
    problem: Problem
    hint: Ints
    resolution: float
    breaches_only: bool  # Minimise the broken hard rules, and not the cost.
    seconds: float
    seed: int
    workers: int
    conflicts: int | None


Reply = tuple[Literal["ready", "sequence", "bound", "optimal", "unfinished"], Any]
