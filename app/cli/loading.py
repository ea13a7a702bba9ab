"""Files named on the command line."""

import json
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Any

from app.bodies.parsing import validate
from app.bodies.requests import JobRequest
from app.errors import InvalidInputError
from app.formats.reading.line import read_line
from app.formats.reading.options import ReadOptions
from app.formats.writing.line import export_line
from solver.schema.instance import Instance
from solver.schema.limits import Limits

FORMS = ("xlsx", "csv", "json")


def read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.max_body_bytes + 1)
    except OSError as error:
        raise InvalidInputError.at((), f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > limits.max_body_bytes:
        raise InvalidInputError.at((), f"{path} is larger than the limit of {limits.max_body_bytes:,} bytes.")
    return data


def write_whole(path: Path, data: bytes) -> None:
    """An interruption leaves the old file or the new one, never half of either."""
    partial = path.with_name(f".{path.name[:200]}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    except OSError as error:
        raise InvalidInputError.at((), f"Cannot write {path}: {error.strerror}.") from None


def form_of(path: Path, forms: Collection[str] = FORMS) -> str:
    if (form := path.suffix.lower().removeprefix(".")) not in forms:
        raise InvalidInputError.at((), f"{path} must end in {', '.join(f'.{one}' for one in forms)}.")
    if not path.parent.is_dir():
        raise InvalidInputError.at((), f"Cannot write {path}: its folder does not exist.")
    return form


def load_request(
    path: Path, observations: Path | None, overrides: list[str] | None, options: dict[str, Any], limits: Limits
) -> dict[str, Any]:
    """A valid job request. Flags override what the file says, and the reader's warnings go to standard error."""
    pairs = (setting.partition("=") for setting in overrides or ())
    read_options = validate(
        ReadOptions, {name.replace("-", "_"): value for name, _, value in pairs}, limits, ("--set",)
    )
    study = read_bytes(observations, limits) if observations else None
    read = read_line(read_bytes(path, limits), study, read_options, limits)
    for warning in read.warnings:
        print(f"{path}: {warning}", file=sys.stderr)
    if not options:
        return read.request
    request = read.request | {"solver": read.request.get("solver", {}) | options}
    validate(JobRequest, request, limits)
    return request


def convert_file(
    path: Path, out: Path | None, observations: Path | None, overrides: list[str] | None, limits: Limits
) -> None:
    form = form_of(out) if out else "json"
    instance = load_request(path, observations, overrides, {}, limits)["instance"]
    if out is None:
        print(json.dumps(instance))
    elif form == "json":
        write_whole(out, json.dumps(instance, ensure_ascii=False).encode())
    else:
        write_whole(out, export_line(Instance.model_validate(instance), form))
