"""The parts of the OpenAPI document that FastAPI cannot see for itself."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.bodies.line_requests import (
    HoldRequest,
    LaunchesRequest,
    LineRequest,
    NextRequest,
    OrdersRequest,
    PlanRequest,
    ReleaseRequest,
    StopRequest,
)
from app.bodies.replies import Invalid, Refusal
from app.bodies.requests import (
    BatchRequest,
    EvaluationRequest,
    ExportRequest,
    JobRequest,
    ReplanRequest,
    TradeOffsRequest,
)

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TEXT = {"schema": {"type": "string"}}
BINARY = {"schema": {"type": "string", "format": "binary"}}
# Client generators parse a reply as the first type that they know, whichever one it has. Bytes suit them all.
ANY_FILE = {"application/octet-stream": BINARY}
SPREADSHEETS = {**ANY_FILE, "text/csv": TEXT, XLSX: BINARY}
MEDIA_TYPES = {"json": "application/json", "csv": "text/csv; charset=utf-8", "xlsx": XLSX}

_INSTANCE = {
    "launch_interval": 10,
    "utility_cost": 10,
    "idle_cost": 7,
    "confidence": 0.975,
    "stations": [{"name": "Doors", "length": 15}, {"name": "Seats", "length": 18, "utility_cost": 20}],
    "models": [
        {"name": "Sedan", "demand": 3, "mean": [8.1, 11.0], "std_dev": [0.5, 0.8]},
        {"name": "Estate", "demand": 2, "mean": [11.5, 6.2], "variance": [0.6, 0.3]},
    ],
}
_JOB = {"name": "Line 3, early shift", "instance": _INSTANCE, "solver": {"name": "auto", "time_limit": 10, "seed": 0}}
_PLANT = _INSTANCE | {
    "time_unit": "min",
    "time_zone": "Europe/Berlin",
    "shifts": [{"name": "early", "days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"}],
    "models": [{"name": "Sedan", "mean": [8.1, 11.0]}, {"name": "Estate", "mean": [11.5, 6.2]}],
}
_EXAMPLES: dict[type[BaseModel], Any] = {
    JobRequest: _JOB,
    BatchRequest: {"jobs": [_JOB]},
    EvaluationRequest: {"instance": _INSTANCE, "sequence": ["Sedan", "Estate", "Sedan", "Estate", "Sedan"]},
    ReplanRequest: {"keep": 2, "add": [{"id": "K900", "model": "Estate", "due": 4}], "stability_cost": 1},
    ExportRequest: {"instance": _INSTANCE},
    TradeOffsRequest: {"time_limit": 5},
    LineRequest: {"instance": _PLANT, "solver": {"time_limit": 5}, "keep": 2},
    OrdersRequest: {"orders": [{"id": "K1", "model": "Sedan", "quantity": 3}, {"id": "K2", "model": "Estate"}]},
    PlanRequest: {"start_time": "2031-05-06T06:00"},
    ReleaseRequest: {"job": "00000000-0000-0000-0000-000000000000", "note": "Tuesday"},
    LaunchesRequest: {"units": [{"order": "K1", "at": "2031-05-06T06:00"}]},
    NextRequest: {"lanes": [["K1"], ["K2"], []], "lane_length": 6, "arriving": "K1"},
    StopRequest: {"start": "2031-05-06T07:00", "minutes": 25, "reason": "The conveyor jammed"},
    HoldRequest: {"feature": "model", "value": "Estate", "until": "2031-05-06T11:00", "reason": "No tailgates"},
}
_REFUSALS = {
    400: "The body could not be read.",
    401: "The API key is missing or wrong.",
    403: "The key can only read. Or no key is configured, and the Host or Origin is foreign.",
    404: "It does not exist.",
    409: "It conflicts with what is stored.",
    412: "The line is not as If-Match or If-None-Match says.",
    413: "The body is too large.",
    429: "Too many jobs are queued. See Retry-After.",
    503: "The database is away. See Retry-After.",
}
_SEQUENCES = "get_sequence get_sequence_as_csv get_sequence_as_xlsx"
_HEADERS = {  # of replies, with the operations that send them
    "ETag": ("For `If-Match` or `If-None-Match`.", f"get_line save_line send_orders {_SEQUENCES}"),
    "Location": (
        "Where to get what was made.",
        "save_line submit_job submit_batch plan_line replan_job start_trade_offs",
    ),
    "Idempotent-Replayed": (
        "`true` if this is the reply to an earlier request with the same key.",
        "send_orders report_launches note_stop place_hold release_plan",
    ),
    "Content-Disposition": (
        "A file's name.",
        f"get_schedule get_launch_workbook get_template export_line {_SEQUENCES}",
    ),
    "Retry-After": ("Seconds to wait before trying again.", ""),
}
_IN_UTC = {"created_at", "started_at", "finished_at", "saved_at"}
_DATE, _DATE_TIME = ({"type": "string", "format": form} for form in ("date", "date-time"))
_LOCAL_TIME = {
    "type": "string",
    "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][0-9]{2}:[0-9]{2}",
    "description": "A time on the plant's clock. It may lack its seconds and its offset from UTC.",
}


def json_body(model: type[BaseModel], *, required: bool = True) -> dict[str, Any]:
    content = {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}, "example": _EXAMPLES[model]}
    return {"requestBody": {"required": required, "content": {"application/json": content}}}


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {
        status: {"model": Invalid, "description": "The input is invalid."}
        if status == 422
        else {"model": Refusal, "description": _REFUSALS[status]}
        for status in statuses
    }


def add_request_schemas(app: FastAPI) -> None:
    """`app.openapi()` keeps the document that it builds, so this changes what is served."""
    _, schemas = models_json_schema(
        [(model, "validation") for model in _EXAMPLES], ref_template="#/components/schemas/{model}"
    )
    document = app.openapi()
    document["components"]["schemas"].update(schemas["$defs"])
    _describe_times(document)
    for operation in (operation for path in document["paths"].values() for operation in path.values()):
        _declare_headers(operation)


def _describe_times(node: Any) -> None:
    """A line without a time zone has times without an offset, and those are no `date-time`.

    Where a date may stand too, it goes first. A generated client takes the first form that it can read.
    """
    if isinstance(node, list):
        for entry in node:
            _describe_times(entry)
    if not isinstance(node, dict):
        return
    if node.get("format") == "date-time":
        node["anyOf"] = [{"type": node.pop("type"), "format": node.pop("format")}]
    if _DATE_TIME in (forms := node.get("anyOf", ())):
        node["anyOf"] = [*sorted(forms, key=lambda form: form != _DATE), _LOCAL_TIME]
        return
    for name, entry in node.items():
        if name not in _IN_UTC:
            _describe_times(entry)


def _declare_headers(operation: dict[str, Any]) -> None:
    names = [name for name, (_, operations) in _HEADERS.items() if operation["operationId"] in operations.split()]
    for status, reply in operation["responses"].items():
        sent = names if status < "400" else ["Retry-After"] if status in ("429", "503") else []
        if sent:
            reply["headers"] = {name: {"description": _HEADERS[name][0], "schema": {"type": "string"}} for name in sent}
