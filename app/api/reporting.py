"""What is worked out from a stored job, from its JSON to the reply's."""

import io
import json

from app.bodies.parsing import compact
from app.errors import InvalidInputError
from app.formats.writing.launch_list import launch_list, launch_workbook
from app.formats.writing.line import TEMPLATE
from app.formats.writing.schedule import write_schedule
from app.wording.tally import name_of
from app.wording.verdict import judge
from solver import evaluate
from solver.line.advice import advise
from solver.line.insertion import places_for
from solver.line.problem import Problem
from solver.request.instance import Instance
from solver.schema.result import Result


def advice_reply(request: str, result: str) -> str:
    job = json.loads(request)
    problem = Problem.from_instance(Instance.model_validate(job["instance"]))
    sequence = problem.rows_of_result(Result.model_validate_json(result))
    return advise(problem, sequence, int(job.get("solver", {}).get("seed", 0))).model_dump_json()


def verdict_reply(request: str, result: str) -> str:
    return judge(json.loads(request), Result.model_validate_json(result)).model_dump_json()


def moves_reply(request: str, result: str, position: int) -> str:
    job, found = json.loads(request), Result.model_validate_json(result)
    if position > len(found.sequence):
        raise InvalidInputError.at(("query", "position"), f"The sequence has {len(found.sequence):,} units.")
    problem, solver = Problem.from_instance(Instance.model_validate(job["instance"])), job.get("solver", {})
    expected, seed = solver.get("objective") == "expected", int(solver.get("seed", 0))
    places = places_for(problem, problem.rows_of_result(found), position - 1, expected=expected, seed=seed)
    breaks: list[list[str]] = [[] for _ in found.sequence]
    for cause, where in places.broken.items():
        name = name_of(cause, problem.instance)
        for at in where.nonzero()[0].tolist():
            breaks[at].append(name)
    changes = enumerate(zip((places.cost_change.round(9) + 0.0).tolist(), breaks, strict=True), 1)
    moves = [
        {"to": to, "cost_change": change, "feasible": not names, "breaks": names} for to, (change, names) in changes
    ]
    return compact({"moves": moves})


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
