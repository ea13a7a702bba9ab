"""What the page asks while a line is being set up."""

from collections.abc import Sequence
from typing import Any

from app.bodies.parsing import BODY, compact
from app.bodies.read_options import ReadOptions
from app.errors import InvalidInputError
from app.formats.reading.files.opening import Upload
from app.formats.reading.line import first_warnings
from app.formats.reading.saved_line import read_for_a_form
from app.views.merging import laid_over, merged
from app.views.replies import MergedSetUp, Written
from app.views.time_units import in_unit
from solver.schema.fields import Strict
from solver.schema.limits import Limits
from solver.schema.moments import TimeUnit

_MISSHAPEN = (AttributeError, KeyError, TypeError)  # A draft cannot be validated, since it is not finished.


def plant_reply(uploads: Sequence[Upload], options: ReadOptions, line: Written | None, limits: Limits) -> str:
    """The files' set-up, laid over the saved line if there is one. `has_work` says whether they hold orders too."""
    read, has_work = read_for_a_form(uploads, options, line and line["instance"], limits)
    warnings = list(read.warnings)
    set_up = laid_over(line, read.request, warnings) if line else read.request
    return compact(set_up | {"warnings": first_warnings(warnings), "tables": read.tables, "has_work": has_work})


class Versions(Strict):
    base: Written
    ours: Written
    theirs: Written

    def merged(self) -> MergedSetUp:
        try:
            return merged(self.base, self.ours, self.theirs)
        except _MISSHAPEN:
            raise InvalidInputError.at(BODY, "Each of these must be the set-up of a line.") from None


class Conversion(Strict):
    instance: Written
    unit: TimeUnit

    def converted(self) -> dict[str, Any]:
        try:
            return in_unit(self.instance, self.unit)
        except _MISSHAPEN:
            raise InvalidInputError.at((*BODY, "instance", "time_unit"), "The unit is s, min or h.") from None
