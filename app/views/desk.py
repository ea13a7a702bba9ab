"""The line on the page's desk: that of a job, or of files that are being tried. It stays as its author wrote it."""

import json
from collections.abc import Iterator, Sequence

from app.bodies.parsing import compact, decode_json, validate
from app.bodies.read_options import ReadOptions
from app.formats.reading.files.opening import Upload
from app.formats.reading.line import read_line
from app.planning.changing import Changes
from app.planning.line_plan import has_spread
from app.planning.replanning import changed_json
from app.views.replies import DeskLine, JobLine, Written
from app.wording.tally import counted, joined
from solver.request.instance import Instance
from solver.schema.fields import Strict, rounded
from solver.schema.limits import Limits

_HORIZONS = {"cyclic": "The sequence repeats.", "open": "One shift.", "paper": "It ends as in the source paper."}


class Edit(Strict):
    """A change to the line on the page."""

    instance: Instance
    changes: Changes


def edit_reply(body: bytes, limits: Limits) -> str:
    data = decode_json(body, limits)
    edit, written = validate(Edit, data, limits), data["instance"]
    written = changed_json(edit.instance, written, edit.changes, data["changes"], limits)
    return compact(_on_the_desk(Instance.model_validate(written), written))


def import_reply(uploads: Sequence[Upload], options: ReadOptions, limits: Limits) -> str:
    read = read_line(uploads, options, limits)
    line = _on_the_desk(Instance.model_validate(read.request["instance"]), read.request["instance"])
    return compact(line | {"solver": _settings(read.request), "warnings": read.warnings, "tables": read.tables})


def _settings(request: Written) -> Written:
    return {name: value for name, value in request.get("solver", {}).items() if name != "initial_sequence"}


def own_instance(request: Written, added_rule: int | None) -> Written:
    """A job's, without the rule that kept it near the plan before."""
    instance: Written = request["instance"]
    if added_rule is None:
        return instance
    return instance | {"rules": [rule for at, rule in enumerate(instance["rules"]) if at != added_rule]}


def job_line_reply(written: str, added_rule: int | None, is_of_a_line: bool) -> str:
    """A saved line's job is not edited on the desk, so it comes without its orders and its facts."""
    request = json.loads(written)
    instance = own_instance(request, added_rule)
    if is_of_a_line:
        line = DeskLine(instance=instance | {"orders": []}, facts="", has_spread=False)
    else:
        line = _on_the_desk(Instance.model_validate(instance), instance)
    return compact(
        JobLine(**line, solver=_settings(request), has_surplus=bool((request.get("from_line") or {}).get("surplus")))
    )


def _on_the_desk(line: Instance, written: Written) -> DeskLine:
    return DeskLine(instance=written, facts=" ".join(_facts(line)), has_spread=bool(line.stations) and has_spread(line))


def _facts(line: Instance) -> Iterator[str]:
    what, unit = f"{counted(line.units * line.repeats, 'unit')} of {counted(len(line.models), 'model')}", line.time_unit
    if line.stations:
        speed = f" at speed {line.conveyor_speed:g}" * (line.conveyor_speed != 1)
        takt = f"{rounded(line.launch_interval or 0)}{f' {unit}' * bool(unit)}"
        yield f"{what} on {counted(len(line.stations), 'station')}, launched every {takt}{speed}."
        cost = f"{line.utility_cost:g}{f' per {unit}' * bool(unit)}"
        yield f"Utility work, which is what an operator cannot finish within the station, costs {cost},"
        yield f"and idle time {line.idle_cost:g}."
    else:
        yield f"{what}. There are no stations, so only rules cost."
    if line.stations and has_spread(line):
        yield f"Times vary{' and are skewed' * (line.distribution == 'lognormal')}."
        yield f"A planning time is one that {100 * line.confidence:g} % of units stay under."
    if line.variance_ratio:
        yield f"A variance that is not given is {line.variance_ratio:g} × the mean."
    yield _HORIZONS[line.horizon]
    if line.gaps:
        yield f"It may have {'spare gaps' if line.most_spare is None else counted(line.most_spare, 'spare gap')}."
    if line.reduce_demand:
        yield "Demands are reduced to the minimum part set."
    if line.orders:
        yield f"There {'are' if len(line.orders) > 1 else 'is'} {counted(len(line.orders), 'order')}."
    if line.start_time:
        yield f"The first launch is at {line.start_time:%Y-%m-%d %H:%M}, with {counted(len(line.breaks), 'break')}."
    for label, names in (("Already on the line", line.previous), ("Frozen", line.frozen)):
        if names:
            gaps = names.count(None)
            yield f"{label}: {joined([counted(len(names) - gaps, 'unit'), *[counted(gaps, 'gap')] * bool(gaps)])}."
