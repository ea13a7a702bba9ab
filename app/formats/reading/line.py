"""The one reader of users' files, behind the imports route, the page and the command line."""

import re
from dataclasses import dataclass
from typing import Any

from app.bodies.parsing import compact, decode_json, validate
from app.bodies.requests import JobRequest
from app.errors import InvalidInputError
from app.formats.reading.cells.table import file_error
from app.formats.reading.draft import Draft
from app.formats.reading.files.finding import read_table
from app.formats.reading.options import ReadOptions
from app.formats.reading.tables import header
from app.formats.reading.tables.line_sheet import LineSheet
from app.formats.reading.tables.time_study import apply_time_study
from solver.schema.fields import quoted
from solver.schema.instance import Instance
from solver.schema.limits import Limits

MOST_WARNINGS = 50
# Past any byte-order mark, white space and the zero bytes of UTF-16.
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*(\{|/\x00*[/*]|\[[\x00\s]*[\[{\]])")


@dataclass(frozen=True)
class Read:
    request: dict[str, Any]  # a valid job request. Only a JSON file can give more than its `instance`.
    warnings: list[str]


def read_line(data: bytes, observations: bytes | None, options: ReadOptions, limits: Limits) -> Read:
    """From a spreadsheet, an instance in JSON, or a job request in JSON."""
    request: dict[str, Any] = {}
    if _JSON_START.match(data):
        request = _read_json(data, options, limits)
        draft = Draft(request["instance"])
    else:
        table, row = read_table(data, "file", header.is_header, header.DESCRIPTION, options, limits)
        draft = LineSheet(table, row, options, limits).read()
        if draft.instance["stations"] and "launch_interval" not in draft.instance:
            raise file_error(
                "file", "The launch interval is missing. Add a row `launch_interval, 60` above the header."
            )
    if observations is not None:
        apply_time_study(observations, draft, options, limits)
    for (model, station), cell in draft.blanks.items():
        names = (quoted(draft.instance[kind][at]["name"]) for kind, at in (("models", model), ("stations", station)))
        raise cell.error(f"The time of {' at '.join(names)} is missing. Write 0 if it needs no work there.")
    try:
        validate(Instance, draft.instance, limits, root=())
    except InvalidInputError as error:
        raise draft.locate(error) from None
    instance = {name: draft.instance[name] for name in Instance.model_fields if name in draft.instance}
    hidden = len(draft.warnings) - MOST_WARNINGS
    warnings = draft.warnings[:MOST_WARNINGS] + [f"There are {hidden} more warnings."] * (hidden > 0)
    return Read(request | {"instance": instance}, warnings)


def _read_json(data: bytes, options: ReadOptions, limits: Limits) -> dict[str, Any]:
    content = decode_json(data, limits)
    if not isinstance(content, dict):
        raise file_error("file", "The JSON must be one object: an instance, or a job request.")
    if "instance" not in content:
        content = {"instance": content | options.overrides}
        validate(Instance, content["instance"], limits, ("body", "file"))
        return content
    if isinstance(content["instance"], dict):
        content["instance"] |= options.overrides
    validate(JobRequest, content, limits, ("body", "file"))
    return content


def import_reply(data: bytes, observations: bytes | None, options: ReadOptions, limits: Limits) -> str:
    read = read_line(data, observations, options, limits)
    dropped = ["This is a job request. Its instance was read, and its solver settings were not."] * (
        "solver" in read.request
    )
    return compact({"instance": read.request["instance"], "warnings": read.warnings + dropped})
