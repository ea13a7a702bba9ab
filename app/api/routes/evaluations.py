from fastapi import APIRouter, Response

from app.api.dependencies import Ctx, RawBody
from app.api.evaluating import evaluate_body
from app.api.offload import HEAVY_BYTES
from app.api.openapi import json_body, refusals
from app.bodies.requests import EvaluationRequest
from solver.schema.result import Result

router = APIRouter(prefix="/evaluations", tags=["evaluations"])


@router.post("", response_model=Result, responses=refusals(413), openapi_extra=json_body(EvaluationRequest))
async def evaluate_sequence(context: Ctx, body: RawBody) -> Response:
    """The figures of a sequence that you give, at once. Nothing is stored. Broken rules are listed, not refused."""
    light = await context.reports.digest(evaluate_body, body, context.connections.limits, len(body) > HEAVY_BYTES)
    result = light or await context.reports.run(evaluate_body, body, context.connections.limits, True, heavy=True)
    return Response(result, media_type="application/json")
