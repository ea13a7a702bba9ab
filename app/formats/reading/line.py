"""The one reader of users' files, behind the imports route, the page and the command line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app.bodies.parsing import M, compact, decode_json, validate
from app.bodies.read_options import ReadOptions
from app.bodies.requests import JobRequest
from app.errors import InvalidInputError
from app.formats.reading.assembly.instance import note_cells, take_apart
from app.formats.reading.cells.sheet import Place, Sheet, file_error
from app.formats.reading.challenges import roadef
from app.formats.reading.challenges.csplib import read_csplib
from app.formats.reading.challenges.mix import read_mix
from app.formats.reading.challenges.psp import read_psp
from app.formats.reading.draft import Draft
from app.formats.reading.files.delimited import read_delimited
from app.formats.reading.files.markup import is_html, pages_in, read_html
from app.formats.reading.files.opening import MOST_FILES, Upload, is_workbook, open_text, open_workbook, unpacked
from app.formats.reading.files.room import Room
from app.formats.reading.sheets import visible_sheets
from app.formats.reading.spreadsheet import Spreadsheet
from solver.line.problem import Problem
from solver.line.times import operators_of
from solver.line.warnings import unit_warnings
from solver.request.instance import Instance
from solver.schema.fields import quoted
from solver.schema.limits import Limits

MOST_WARNINGS = 50
# Past any byte-order mark, white space and the zero bytes of UTF-16.
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\x00\s]*(\{|/\x00*[/*]|\[[\x00\s]*[\[{\]])")


@dataclass(frozen=True)
class Read:
    request: dict[str, Any]  # a valid job request. A spreadsheet gives its `instance`, and perhaps an objective.
    warnings: list[str]
    tables: list[dict[str, Any]] = field(default_factory=list)


def read_line(uploads: Sequence[Upload], options: ReadOptions, limits: Limits) -> Read:
    """From spreadsheets, a benchmark's files, an instance in JSON, or a job request in JSON."""
    draft = Draft()
    with reading(Spreadsheet(options, limits, draft), draft) as spreadsheet:
        requests, sheets = open_files(uploads, spreadsheet, options, limits, draft)
        request = _joined(requests, sheets, spreadsheet, options, limits, draft)
        line = validated(Instance, draft, limits)
    instance = {name: draft.instance[name] for name in Instance.model_fields if name in draft.instance}
    warnings = first_warnings(_unit_warnings(line) + draft.warnings)
    return Read(request | {"instance": instance}, warnings, [table.describe() for table in spreadsheet.tables])


@contextmanager
def reading(spreadsheet: Spreadsheet, draft: Draft) -> Iterator[Spreadsheet]:
    """A refusal gets every problem so far, and the tables that were found."""
    try:
        yield spreadsheet
    except InvalidInputError as error:
        refusal = draft.refusal(error)
        refusal.tables = [table.describe() for table in spreadsheet.tables]
        raise refusal from None


def first_warnings(warnings: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(warnings))
    hidden = len(distinct) - MOST_WARNINGS
    return distinct[:MOST_WARNINGS] + ([f"There are {hidden} more warnings."] if hidden > 0 else [])


def is_json(data: bytes) -> bool:
    return bool(_JSON_START.match(data))


def import_reply(uploads: Sequence[Upload], options: ReadOptions, limits: Limits) -> str:
    read = read_line(uploads, options, limits)
    dropped = ["The file's solver settings are no part of its instance."] if "solver" in read.request else []
    return compact({"instance": read.request["instance"], "warnings": read.warnings + dropped, "tables": read.tables})


def open_files(
    uploads: Sequence[Upload], spreadsheet: Spreadsheet, options: ReadOptions, limits: Limits, draft: Draft
) -> tuple[list[dict[str, Any]], list[Sheet]]:
    """The request of a file that is a whole line, if there is one, and the sheets of the others."""
    requests, sheets, room = list[dict[str, Any]](), list[Sheet](), Room(limits)
    for upload, place in _placed(uploads, room):
        with draft.going_on():
            if is_json(upload.data) and upload.source == "file":
                requests.append(_read_json(upload.data, options, limits))
            elif is_workbook(upload.data):
                sheets += visible_sheets(open_workbook(upload.data, place, room), place, options, draft)
            else:
                text = _text_of(upload.data, place, options.encoding, draft)
                if instance := read_csplib(text, place) or read_psp(text, place) or read_mix(text, place):
                    requests.append({"instance": instance | options.overrides})
                elif is_html(text):
                    sheets.append(read_html(text, place, room))
                else:
                    sheets.append(read_delimited(text, place, spreadsheet.headers.recognise, room))
    if draft.problems:
        raise draft.refusal()
    if parts := [sheet for sheet in sheets if roadef.part_of(sheet)]:
        requests.append({"instance": roadef.read_roadef(parts) | options.overrides})
        sheets = [sheet for sheet in sheets if sheet not in parts]
    if len(requests) > 1:
        raise file_error("file", "More than one of these files is a whole line. Send one at a time.")
    return requests, sheets


def _joined(
    requests: list[dict[str, Any]],
    sheets: list[Sheet],
    spreadsheet: Spreadsheet,
    options: ReadOptions,
    limits: Limits,
    draft: Draft,
) -> dict[str, Any]:
    if requests and not sheets and not options.where:
        draft.instance = requests[0]["instance"]
    else:
        for request in requests:
            validate(Instance, request["instance"], limits, ("body", "file"))
            take_apart(request["instance"], draft)
        spreadsheet.read(sheets, needs_demand=True)
    request = requests[0] if requests else {}
    return request | {"solver": request.get("solver", {}) | draft.solver} if draft.solver else request


def _text_of(data: bytes, place: Place, encoding: str | None, draft: Draft) -> str:
    """The pages of a web archive are read as one."""
    pages = pages_in(data) or [(b"<html>", None)]
    return "\n".join(open_text(page, place, encoding or named, draft.warnings) for page, named in pages)


def _placed(uploads: Sequence[Upload], room: Room) -> list[tuple[Upload, Place]]:
    """With more than one file, messages name it."""
    files, most = list[Upload](), room.limits.max_body_bytes
    for upload in uploads:
        files += unpacked(upload, Place(upload.source), room)
        if sum(len(file.data) for file in files) > most:
            raise file_error("file", f"The files are larger than the limit of {most:,} bytes.")
    if len(files) > MOST_FILES:
        raise file_error("file", f"There are {len(files):,} files. A line is 1 to {MOST_FILES} files.")
    names = [file.name[-200:].encode(errors="replace").decode() for file in files]
    is_alone = sum(file.source == "file" for file in files) == 1
    placed = []
    for number, (file, name) in enumerate(zip(files, names, strict=True), 1):
        name = name if names.count(name) == 1 and (name or is_alone) else f"{name} ({number})".strip()
        label = "Time study" if file.source == "observations" else "" if is_alone else f"File {quoted(name)}"
        placed.append((file, Place(file.source, name, label=label)))
    return placed


def validated(model: type[M], draft: Draft, limits: Limits) -> M:
    """`draft.instance` as that model. A fault is reported at its cell."""
    if draft.problems:
        raise draft.refusal()
    try:
        return validate(model, draft.instance, limits, root=())
    except InvalidInputError as error:
        note_cells(draft)
        raise draft.locate(error) from None


def _unit_warnings(line: Instance) -> list[str]:
    if not line.extra_times:
        return unit_warnings(line, line.demands, np.array([model.mean for model in line.models]) / operators_of(line))
    problem = Problem.from_instance(line)
    return unit_warnings(line, problem.demand, problem.mean)


def _read_json(data: bytes, options: ReadOptions, limits: Limits) -> dict[str, Any]:
    content = decode_json(data, limits)
    if not isinstance(content, dict):
        raise file_error("file", "The JSON must be one object: an instance, or a job request.")
    if "instance" not in content:
        return {"instance": content | options.overrides}
    if isinstance(content["instance"], dict):
        content["instance"] |= options.overrides
    validate(JobRequest, content, limits, ("body", "file"))
    return content
