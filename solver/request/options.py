"""How to solve."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidationInfo, field_validator, model_validator

from solver.request.instance import Instance
from solver.schema.fields import WHOLE, NamesAndGaps, Path, Positive, Share, Strict, defaults_in_words, refuse
from solver.schema.limits import Limits, limits_of, refuse_too_many

SolverName = Literal["auto", "ihs", "cpsat", "none"]
Objective = Literal["chance", "expected"]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63), WHOLE]
Iterations = Annotated[int, Field(strict=True, ge=1, le=10**15), WHOLE]
Runs = Annotated[int, Field(strict=True, ge=0, le=1_000_000), WHOLE]
Threads = Annotated[int, Field(strict=True, ge=1, le=256), WHOLE]

RUNS_DESCRIPTION = "Simulation runs: at least 2, or 0 for none. Default: 2,000 on a small line, fewer on a large one."


class HarmonyOptions(Strict):
    """Parameters of the improved harmony search. The defaults are the paper's."""

    memory_size: Annotated[int, Field(strict=True, ge=1, le=1_000), WHOLE] = Field(
        20, description="Harmonies kept in memory (HMS)."
    )
    consideration_rate: Share = Field(0.85, description="Chance that a value comes from memory (HMCR).")
    pitch_rate_min: Share = Field(0.2, description="Pitch adjusting rate at the start (PAR min).")
    pitch_rate_max: Share = Field(0.99, description="Pitch adjusting rate at the end (PAR max).")
    bandwidth_max: Positive = Field(0.9, description="Bandwidth at the start.")
    bandwidth_min: Positive = Field(0.45, description="Bandwidth at the end.")
    improvisations: Iterations = Field(100, description="New harmonies to try (NI). `max_iterations` overrides it.")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.pitch_rate_min > self.pitch_rate_max:
            refuse(("pitch_rate_min",), "pitch_rate_min exceeds pitch_rate_max.")
        if self.bandwidth_min > self.bandwidth_max:
            refuse(("bandwidth_min",), "bandwidth_min exceeds bandwidth_max.")
        return self


class Options(Strict):
    """Which solver runs, for how long, and to what end."""

    # A plan or a re-plan overrides only the settings that it names.
    model_config = ConfigDict(json_schema_extra=defaults_in_words)

    name: SolverName = Field(
        "auto",
        description="`auto` is best. `ihs` and `cpsat` are the paper's methods. `none` keeps `initial_sequence`.",
    )
    time_limit: Positive = Field(10, description="Seconds of search at most.")
    stall_limit: Positive | None = Field(None, description="End once this many seconds have found no better sequence.")
    seed: Seed = Field(0, description="Seeds the search and the simulation.")
    threads: Threads | None = Field(None, description="Threads to search with. Default: the worker's cores.")
    max_iterations: Iterations | None = Field(
        None, description="Stop after this many moves (`auto`), improvisations (`ihs`) or conflicts (`cpsat`)."
    )
    initial_sequence: NamesAndGaps | None = Field(
        None, description="Model names or order ids to start from. It is repaired if units were added or removed."
    )
    objective: Objective = Field(
        "chance", description="Minimise the cost at planning times, or (`auto` only) the expected cost of a real day."
    )
    exact_memory_mb: Annotated[int, Field(strict=True, ge=1, le=2**20), WHOLE] = Field(
        1024, description="Memory that the exact search of `auto` may use. The service may set a lower cap."
    )
    simulation_runs: Runs | None = Field(None, description=RUNS_DESCRIPTION)
    ihs: HarmonyOptions = Field(default_factory=HarmonyOptions, description="Parameters of `ihs`.")

    @field_validator("time_limit")
    @classmethod
    def _within_limit(cls, seconds: float, info: ValidationInfo) -> float:
        if (limits := limits_of(info)) and seconds > limits.max_time_limit:
            refuse((), f"time_limit is {seconds:g} seconds; the limit is {limits.max_time_limit:g}.")
        return seconds

    @field_validator("initial_sequence", mode="before")
    @classmethod
    def _short_enough(cls, names: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(names, info)

    @model_validator(mode="after")
    def _solver_has_objective(self) -> Self:
        if self.name == "none" and self.initial_sequence is None:
            refuse(("initial_sequence",), "The solver `none` keeps the initial_sequence as it is, so it needs one.")
        if self.objective == "expected" and self.name in ("ihs", "cpsat"):
            refuse(("objective",), f"{self.name} minimises the chance-constrained cost only. Use auto for 'expected'.")
        return self


def refuse_runs(path: Path, runs: int | None, instance: Instance, limits: Limits | None) -> None:
    if runs == 1:
        refuse(path, "One run has no standard error. Ask for at least 2, or 0 for no simulation.")
    draws = (instance.units + len(instance.previous)) * len(instance.stations)
    if runs and limits and runs * draws > limits.max_simulation_draws:
        refuse(path, f"A line of this size allows {limits.max_simulation_draws // draws:,} simulation runs at most.")


def refuse_solver(path: Path, name: SolverName, instance: Instance) -> None:
    if name in ("ihs", "cpsat") and instance.has_gaps:
        refuse(path, f"{name} cannot sequence a line with gaps. Use auto.")
