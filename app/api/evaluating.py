"""An evaluation request, from its bytes to its reply."""

import solver
from app.bodies.parsing import decode_json, validate
from app.bodies.requests import EvaluationRequest
from solver.schema.limits import Limits

# About a second of simulation.
LONG_DRAWS = 100_000_000


def evaluate_body(body: bytes, limits: Limits, may_take_long: bool) -> str | None:
    """None if it would take long and may not: a short body can ask for a long simulation."""
    request = validate(EvaluationRequest, decode_json(body, limits), limits)
    instance, runs = request.instance, request.simulation_runs
    positions = max(instance.most_positions, len(request.sequence)) + len(instance.previous)
    if not may_take_long and (runs or 0) * positions * len(instance.stations) > LONG_DRAWS:
        return None
    return solver.evaluate(instance, request.sequence, simulation_runs=runs, seed=request.seed).model_dump_json()
