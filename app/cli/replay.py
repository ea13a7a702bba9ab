"""`taktline replay`: what a buffer is worth, before a plant builds one."""

import json
import sys
from dataclasses import asdict, dataclass
from typing import Any

from pydantic import ValidationError
from rich.console import Console
from rich.progress import track

from app.bodies.requests import JobRequest
from app.cli.solve import solve_in_sight
from app.cli.summary import printable
from app.errors import InvalidInputError
from app.planning.line_plan import objective_of
from app.planning.prices import stability_cost_of_a_job
from app.planning.pulling import confidence_of
from app.planning.replays import PRICELESS, Figures, day_of, figure_rows, figures_of, usual_shape
from app.runtime.compiling import prepare_solvers
from app.setup.settings import Settings
from app.wording.tally import counted
from solver import Instance, Monitor, Options
from solver.buffer.replay import Shape, after_rework, replay
from solver.request.buffer import MOST_SECONDS
from solver.schema.fields import LARGEST


@dataclass(frozen=True)
class Trial:
    shape: Shape
    rework: float  # a share of the units
    delay: tuple[int, int]
    seed: int
    stability_cost: float | None
    choice_time: float

    def __post_init__(self) -> None:
        causes = {
            "--rework is a share from 0 to 1, such as 0.08 for 8 %.": 0 <= self.rework <= 1,
            "--delay takes the least number of places first.": self.delay[0] <= self.delay[1] <= LARGEST,
            f"--stability-cost must be from 0 to {LARGEST:,.0f}.": 0 <= (self.stability_cost or 0) <= LARGEST,
            f"--choice-time must be from 0 to {MOST_SECONDS:g} seconds.": 0 <= self.choice_time <= MOST_SECONDS,
        }
        for cause in (cause for cause, is_fine in causes.items() if not is_fine):
            raise InvalidInputError.at((), cause)


def shape_of(lanes: int, lane_length: int, fill: int | None) -> Shape:
    if not (lanes or fill):
        raise InvalidInputError.at((), "A store needs --fill: the units that it holds.")
    if lanes and (fill or 0) > lanes * lane_length:
        raise InvalidInputError.at((), f"--fill is {fill:,}, and the lanes hold {lanes * lane_length:,}.")
    return Shape(lanes, lane_length, fill) if fill else usual_shape(lanes, lane_length)


def replay_request(data: dict[str, Any], trial: Trial, settings: Settings, *, as_json: bool) -> None:
    line, solver = _open_line(data["instance"]), JobRequest.model_validate(data).solver
    prepare_solvers()
    plan = line.current_sequence or _planned(line, solver, settings)
    release, cost = list(filter(None, plan)), trial.stability_cost
    if cost is None:
        cost = stability_cost_of_a_job(line)
    day = day_of(line.model_copy(update={"confidence": confidence_of(line, solver)}), release, cost)
    arrivals = after_rework(release, trial.rework, trial.delay, trial.seed)
    sequences = {"release": plan, "no_buffer": list(replay(day, arrivals, Shape(0, 1, 1), None))}
    for name, seconds in (("first_planned", None), ("taktline", trial.choice_time)):
        takts, console = replay(day, arrivals, trial.shape, seconds), Console(stderr=True)
        shown = track(takts, "Replaying", len(plan), console=console, transient=True, disable=not console.is_terminal)
        sequences[name] = list(shown)
    figures = {name: figures_of(line, release, sequence, cost) for name, sequence in sequences.items()}
    if as_json:
        columns = {name: asdict(one) | {"sequence": sequences[name]} for name, one in figures.items()}
        print(json.dumps({"stability_cost": cost, "arrivals": arrivals, **columns}))
    else:
        print("\n".join(map(printable, [_heading(trial, len(release), cost), "", *_table(line, figures)])))


def _open_line(instance: dict[str, Any]) -> Instance:
    """A day goes through a buffer once, and all its units arrive there."""
    if instance.get("frozen"):
        raise InvalidInputError.at((), "A replay takes no frozen units. List those that have gone as `previous`.")
    rules = [rule for rule in instance.get("rules", ()) if rule["type"] != "stability"]
    try:
        return Instance.model_validate(instance | {"horizon": "open", "reduce_demand": False, "rules": rules})
    except ValidationError as error:
        raise InvalidInputError.from_validation(error) from None


def _planned(line: Instance, solver: Options, settings: Settings) -> list[str | None]:
    """As a saved line would."""
    objective = objective_of(line, solver)
    solver = solver.model_copy(update={"name": "auto", "objective": objective, "initial_sequence": None})
    result = solve_in_sight(JobRequest(instance=line, solver=solver), settings, Monitor(), "Planning")
    if not result.feasible:
        print("The plan breaks a hard rule, even before any rework.", file=sys.stderr)
    return [order or model for order, model in zip(result.orders or result.sequence, result.sequence, strict=True)]


def _heading(trial: Trial, units: int, cost: float) -> str:
    lanes, length, fill = trial.shape
    buffer = f"{counted(lanes, 'lane')} of {length:,}, filled to {fill:,}" if lanes else f"A store of {fill:,}"
    least, most = trial.delay
    rework = f"{100 * trial.rework:g} % of {counted(units, 'unit')} come {least:,} to {most:,} places late"
    return f"{buffer}. {rework}. A place from the release costs {cost:g}."


def _table(line: Instance, figures: dict[str, Figures]) -> list[str]:
    rows = {"": ["As released", "No buffer", "First planned", "Taktline"]} | figure_rows(
        [*figures.values()], line.time_unit
    )
    lines = [f"{label:<26}" + "".join(f"{cell:>16}" for cell in cells) for label, cells in rows.items()]
    return lines + ["", PRICELESS] * ("Of hard rules" in rows)
