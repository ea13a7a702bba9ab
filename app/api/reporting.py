"""What is worked out from a stored job, from its JSON to the reply's."""

import io
import json

from app.formats.writing.launch_list import launch_list, launch_workbook
from app.formats.writing.line import TEMPLATE
from app.formats.writing.schedule import write_schedule
from app.wording.verdict import judge
from solver import evaluate
from solver.line.advice import advise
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


def launch_list_reply(request: str, result: str, as_workbook: bool) -> bytes:
    listing = launch_list(json.loads(request), Result.model_validate_json(result))
    return launch_workbook(listing) if as_workbook else listing.model_dump_json().encode()


def rehearse() -> None:
    """Loads the libraries and kernels that reports need."""
    instance = Instance.model_validate_json(TEMPLATE.read_bytes())
    result = evaluate(
        instance, [model.name for model in instance.models for _ in range(model.demand)], simulation_runs=2
    )
    write_schedule({"instance": instance.model_dump()}, result, "xlsx", io.BytesIO())
