"""From untrusted bytes to validated requests."""

import hashlib
import json
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import to_json

from app.bodies.requests import BatchRequest, JobRequest
from app.errors import InvalidInputError, Location
from app.store.records import NewJob, Submission
from solver.schema.fields import quoted
from solver.schema.limits import Limits

M = TypeVar("M", bound=BaseModel)

BODY = ("body",)


def decode_json(data: bytes, limits: Limits) -> Any:
    """Any Unicode encoding is recognised, with or without a byte-order mark."""
    # A parsed value takes up to 30 times the bytes of its text, so count before parsing. Both are far past valid use.
    values, containers = data.count(b","), data.count(b"[") + data.count(b"{")
    if (
        values > max(4 * limits.max_pairs, limits.max_body_bytes // 6)
        or containers > limits.max_body_bytes // 48 + 1000
    ):
        raise InvalidInputError.at(BODY, "The JSON holds more values than any request within the limits could.")
    try:
        return json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"This is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
    except UnicodeDecodeError as error:
        cause = f"JSON must be in UTF-8 or UTF-16, and byte {error.start + 1} is not. Save it as UTF-8."
    except RecursionError:
        cause = "The JSON is nested far deeper than any request."
    except ValueError:
        cause = "A number in the JSON has thousands of digits."
    raise InvalidInputError.at(BODY, cause)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise InvalidInputError.at(BODY, f"The field {quoted(key)} appears twice in one object.")
            seen.add(key)
    return fields


def validate(model: type[M], data: Any, limits: Limits, root: Location = BODY) -> M:
    try:
        return model.model_validate(data, context=limits)
    except ValidationError as error:
        raise InvalidInputError.from_validation(error, root) from None


def parse(body: bytes, model: type[M], limits: Limits) -> tuple[M, str]:
    """With its fingerprint."""
    data = decode_json(body, limits)
    return validate(model, data, limits), fingerprint(data)


def parse_job(body: bytes, limits: Limits, has_key: bool) -> Submission:
    """Only a request with an idempotency key is ever compared with another."""
    data = decode_json(body, limits)
    request = validate(JobRequest, data, limits)
    return Submission([new_job(request, data)], fingerprint(data) if has_key else "")


def parse_batch(body: bytes, limits: Limits) -> Submission:
    data = decode_json(body, limits)
    batch = validate(BatchRequest, data, limits)
    requests = zip(batch.jobs, data["jobs"], strict=True)
    jobs = [replace(new_job(request, raw), priority=raw.get("priority", batch.priority)) for request, raw in requests]
    return Submission(jobs, fingerprint(data))


def new_job(request: JobRequest, data: Any, parent: str | None = None, added_rule: int | None = None) -> NewJob:
    """`data` is the request as it was written."""
    job = NewJob(request.name, compact(data), request.priority, parent, added_rule)
    if line := request.from_line:
        return replace(job, line_id=str(line.id), waiting=compact(line.waiting), warnings=compact(line.warnings))
    return job


def compact(data: Any) -> str:
    return to_json(data).decode()


def fingerprint(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
