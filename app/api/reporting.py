"""What is worked out from a stored job, from its JSON to the reply's."""

import io
import json
from typing import Any

from app.bodies.parsing import compact
from app.errors import InvalidInputError
from app.formats.writing.launch_list import launch_list, launch_workbook
from app.formats.writing.line import TEMPLATE
from app.formats.writing.schedule import write_schedule
from app.wording.tally import counted, name_of
from app.wording.verdict import judge
from solver import evaluate
from solver.line.advice import advise
from solver.line.insertion import Places, places_for
from solver.line.moving import Moving, TooLargeError
from solver.line.problem import Problem
from solver.request.instance import Instance
from solver.schema.result import Result

POSITION = ("query", "position")


def advice_reply(request: str, result: str) -> str:
    job, found = json.loads(request), Result.model_validate_json(result)
    problem = Problem.of_result(Instance.model_validate(job["instance"]), found)
    sequence = problem.rows_of_result(found)
    return advise(problem, sequence, int(job.get("solver", {}).get("seed", 0))).model_dump_json()


def verdict_reply(request: str, result: str) -> str:
    return judge(json.loads(request), Result.model_validate_json(result)).model_dump_json()


def moves_reply(request: str, result: str, position: int) -> str:
    job, found = json.loads(request), Result.model_validate_json(result)
    if position > len(found.sequence):
        raise InvalidInputError.at(POSITION, f"The sequence has {counted(len(found.sequence), 'position')}.")
    if found.sequence[position - 1] is None:
        raise InvalidInputError.at(POSITION, f"Position {position:,} is a gap. Choose a unit.")
    problem = Problem.of_result(Instance.model_validate(job["instance"]), found)
    places = _places(problem, found, position - 1, job.get("solver", {}))
    breaks: list[list[str]] = [[] for _ in found.sequence]
    for cause, where in places.broken.items():
        name = name_of(cause, problem.instance, is_saved=bool(job.get("from_line")))
        for at in where.nonzero()[0].tolist():
            breaks[at].append(name)
    changes = zip((places.landing + 1).tolist(), (places.cost_change.round(9) + 0.0).tolist(), breaks, strict=True)
    moves = [
        {"to": to, "lands_at": lands_at, "cost_change": change, "feasible": not names, "breaks": names}
        for to, (lands_at, change, names) in enumerate(changes, 1)
    ]
    return compact({"moves": moves})


def _places(problem: Problem, result: Result, position: int, solver: dict[str, Any]) -> Places:
    expected, seed = solver.get("objective") == "expected", int(solver.get("seed", 0))
    if not problem.for_rules.has_gaps:
        return places_for(problem, problem.rows_of_result(result), position, expected=expected, seed=seed)
    moving = Moving(problem, problem.orders.lots.of_result(result.sequence, result.orders))
    try:
        return moving.places(position, expected=expected, seed=seed)
    except TooLargeError:
        cause = "On a line with gaps each place is priced afresh, and this one is too large for that."
        raise InvalidInputError.at(POSITION, f"{cause} Move the unit, and evaluate that sequence.") from None


def launch_list_reply(request: str, result: str, as_workbook: bool) -> bytes:
    listing = launch_list(json.loads(request), Result.model_validate_json(result))
    return launch_workbook(listing) if as_workbook else listing.model_dump_json().encode()


def rehearse() -> None:
    """Loads the libraries and kernels that reports need."""
    instance = Instance.model_validate_json(TEMPLATE.read_bytes())
    result = evaluate(
        instance, [model.name for model in instance.models for _ in range(model.demand)], simulation_runs=2
    )
    request = {"instance": instance.model_dump(mode="json")}
    moves_reply(compact(request), result.model_dump_json(), 1)
    write_schedule(request, result, "xlsx", io.BytesIO())
