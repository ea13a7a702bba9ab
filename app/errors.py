"""Failures whose message is meant for the user."""

from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from solver.rules import KINDS

MOST_PROBLEMS = 20

Location = Sequence[str | int]

_TYPES = " or ".join(", ".join(map(repr, KINDS)).rsplit(", ", 1))
_PLAINER = {
    "extra_forbidden": "This field is unknown. Check its spelling.",
    "finite_number": "This must be a finite number, not NaN or infinity.",
    "missing": "This field is required.",
    "union_tag_invalid": f"A rule's type is {_TYPES}.",
    "union_tag_not_found": f"A rule needs a type: {_TYPES}.",
    "model_type": "This must be a JSON object.",
}


class SetupError(Exception):
    """Taktline cannot start as it is configured."""


class ConflictError(Exception):
    """The request does not fit what is stored. Its `code` is a fixed word for programs to act on."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


class NotFoundError(Exception):
    """Its argument is the kind of thing that was asked for."""

    def __str__(self) -> str:
        return f"There is no such {self.args[0]}."


class InvalidInputError(Exception):
    """`problems` is in FastAPI's `detail` form. It never holds more than a snippet of the input."""

    def __init__(self, problems: list[dict[str, Any]]) -> None:
        super().__init__(problems)
        self.problems = problems
        self.tables: list[dict[str, Any]] | None = None  # of an import: what was recognised before it was refused

    def needing(self, *parameters: str) -> "InvalidInputError":
        """With the query parameters that would settle it."""
        return InvalidInputError([problem | {"needs": list(parameters)} for problem in self.problems])

    @classmethod
    def at(cls, location: Location, message: str) -> "InvalidInputError":
        return cls([{"loc": list(location), "msg": message, "type": "value_error"}])

    @classmethod
    def from_errors(cls, errors: Sequence[Any], root: Location = ()) -> "InvalidInputError":
        return cls([_problem(error, root) for error in errors[:MOST_PROBLEMS]])

    @classmethod
    def from_validation(cls, error: ValidationError, root: Location = ()) -> "InvalidInputError":
        return cls.from_errors(error.errors(include_url=False, include_input=False), root)

    def __str__(self) -> str:
        return describe_problems(self.problems)


def describe_problems(problems: list[dict[str, Any]]) -> str:
    lines = []
    for problem in problems:
        path = ".".join(str(part) for part in problem["loc"] if part not in ("body", "file"))
        lines.append(f"{path}: {problem['msg']}" if path and "row" not in problem else problem["msg"])
    return "\n".join(lines)


def _problem(error: Any, root: Location) -> dict[str, Any]:
    location = [*root, *(part if isinstance(part, int) else _printable(part, 60) for part in error["loc"])]
    if "rules" in location:
        # pydantic puts a rule's type in the path, where the request has no such level.
        location = [part for part in location if part not in KINDS]
    message = _PLAINER.get(error["type"], error["msg"])
    if error["type"] == "greater_than_equal" and 0 < error["ctx"]["ge"] < 1e-6:
        message = "This must be above 0 (at least 1e-9)."
    if error["type"] == "string_pattern_mismatch" and location[-1] == "cursor":
        message = "Pass the `next_cursor` of the page before, as it is."
    return {"loc": location, "msg": _printable(message, 600), "type": error["type"]}


def _printable(text: str, longest: int) -> str:
    return text[:longest].encode(errors="backslashreplace").decode()
