"""An instance while it is being read, with the cell behind each of its fields."""

from dataclasses import dataclass, field
from typing import Any

from app.errors import InvalidInputError
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.table import Cell
from app.formats.words import NO, YES
from solver.rules.features import Value
from solver.schema.fields import Path, quoted


@dataclass
class Draft:
    instance: dict[str, Any] = field(default_factory=dict)
    cells: dict[Path, Cell] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    flag_features: set[str] = field(default_factory=set)  # those whose column holds only yes and no
    numeric_features: set[str] = field(default_factory=set)  # those whose numbers are numbers, and not codes
    # A mean that the sheet leaves blank, by model and station index. A time study may yet fill it.
    blanks: dict[tuple[int, int], Cell] = field(default_factory=dict)

    def locate(self, error: InvalidInputError) -> InvalidInputError:
        """The same error, with each path that has a cell replaced by its row and column."""
        problems = []
        for problem in error.problems:
            path = tuple(problem["loc"])
            known = next((path[:size] for size in range(len(path), 0, -1) if path[:size] in self.cells), None)
            if known is None:
                problems.append(problem | {"loc": ["body", "file", *path]})
                continue
            names = [part for part in path if isinstance(part, str)]
            cause = problem["msg"] if problem["type"] == "value_error" else f"{names[-1]}: {problem['msg']}"
            problems += self.cells[known].error(cause).problems
        return InvalidInputError(problems)

    def feature_value(self, feature: str, cell: Cell, numbers: NumberReader) -> Value:
        text = cell.readable("The value").casefold()
        if text in ("true", "false") or (feature in self.flag_features and text in YES | NO):
            return text in YES
        if feature in self.numeric_features and is_number(cell.text):
            return numbers.real(cell, f"The {quoted(feature)}")
        return cell.name("The value")
