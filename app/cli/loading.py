"""Files named on the command line."""

import json
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from app.bodies.parsing import M, validate
from app.bodies.read_options import ReadOptions
from app.bodies.requests import JobRequest
from app.cli.columns import print_columns
from app.errors import InvalidInputError
from app.formats.reading.challenges import roadef
from app.formats.reading.files.opening import MOST_FILES, Upload
from app.formats.reading.line import Read, read_line
from app.formats.reading.saved_line import read_plant
from app.formats.writing.line import export_line
from app.setup.collecting import collect_seldom
from solver.request.instance import Instance
from solver.schema.limits import Limits

FORMS = ("xlsx", "csv", "json")
SUFFIXES = (".json", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".mix", ".psp", ".mht", ".mhtml")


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


@dataclass(frozen=True)
class Reading:
    """The flags that say how to read a line."""

    overrides: list[str] | None = None
    columns: list[str] | None = None
    others: list[Path] | None = None
    where: list[str] | None = None
    observations: Path | None = None


def files_in(folder: Path) -> list[Path]:
    """Less editors' hidden ones."""
    usual = (file for file in sorted(folder.iterdir()) if file.is_file() and file.suffix.lower() in SUFFIXES)
    return [file for file in usual if not file.name.startswith((".", "~$"))]


def is_one_line(folder: Path) -> bool:
    """Whether a folder is a ROADEF day."""
    return set(roadef.PARTS.values()) <= {file.name.lower() for file in files_in(folder)}


def _uploads(path: Path, source: str, limits: Limits) -> list[Upload]:
    files = files_in(path) if path.is_dir() else [path]
    if not 0 < len(files) <= MOST_FILES:
        raise InvalidInputError.at((), f"{path} holds {len(files):,} spreadsheets. A line is 1 to {MOST_FILES} files.")
    return [Upload(read_bytes(file, limits), file.name, source) for file in files]


def options_of(reading: Reading, form: type[M], limits: Limits) -> M:
    """What the flags --set, --column and --where say."""
    pairs = (setting.partition("=") for setting in reading.overrides or ())
    settings = [(name.replace("-", "_"), value) for name, _, value in pairs]
    repeatable = {
        option: [value for name, value in settings if name == option] + (flags or [])
        for option, flags in (("column", reading.columns), ("where", reading.where))
    }
    return validate(form, dict(settings) | repeatable, limits, ("--set",))


def _load(reader: Callable[..., Read], path: Path, reading: Reading, limits: Limits) -> dict[str, Any]:
    """Flags override what the files say. The columns and the reader's warnings go to standard error."""
    read_options = options_of(reading, ReadOptions, limits)
    uploads = [upload for one in (path, *(reading.others or ())) for upload in _uploads(one, "file", limits)]
    uploads += _uploads(reading.observations, "observations", limits) if reading.observations else []
    collect_seldom()
    try:
        read = reader(uploads, read_options, limits)
    except InvalidInputError as error:
        print_columns(error.tables or ())
        raise
    print_columns(read.tables)
    for warning in read.warnings:
        print(f"{path}: {warning}", file=sys.stderr)
    return read.request


def load_plant(path: Path, reading: Reading, limits: Limits) -> dict[str, Any]:
    """The body that saves a line."""
    return _load(read_plant, path, reading, limits)


def load_request(path: Path, reading: Reading, options: dict[str, Any], limits: Limits) -> dict[str, Any]:
    """A valid job request."""
    request = _load(read_line, path, reading, limits)
    if not options:
        return request
    request |= {"solver": request.get("solver", {}) | options}
    validate(JobRequest, request, limits)
    return request


def convert_file(path: Path, out: Path | None, reading: Reading, limits: Limits) -> None:
    form = form_of(out) if out else "json"
    instance = load_request(path, reading, {}, limits)["instance"]
    if out is None:
        print(json.dumps(instance))
    elif form == "json":
        write_whole(out, json.dumps(instance, ensure_ascii=False).encode())
    else:
        write_whole(out, export_line(Instance.model_validate(instance), form))
