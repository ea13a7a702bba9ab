"""Saving a line's set-up."""

import json
from collections.abc import Iterator
from typing import Any

from app.bodies.line_requests import KEPT_IF_LEFT_OUT, LineRequest
from app.bodies.parsing import BODY, compact, decode_json, validate
from app.errors import ConflictError, InvalidInputError
from app.lines import stored
from app.lines.loading import load_setup, load_tallies
from app.lines.tallies import carry_over, store_tallies
from app.planning.firm import check_keep
from app.planning.line_calendar import Calendar
from app.planning.prices import late_weight_of, stability_cost_of
from app.planning.view import LineView
from app.store.line_changes import LineEdit
from solver.clock import overfull_shifts
from solver.plant.line import Plant
from solver.rules.features import listed
from solver.schema.limits import Limits

MOST_LINES = 1_000


def parse_line(body: bytes, limits: Limits) -> dict[str, Any]:
    """The checked body. Only what it sets is spelled out."""
    data = decode_json(body, limits)
    request = validate(LineRequest, data, limits)
    check_keep(request.keep, Calendar.of(request.instance), (*BODY, "keep"))
    instance = {name: value for name, value in data["instance"].items() if name in Plant.model_fields}
    settings = request.model_dump(mode="json", exclude={"instance"}, exclude_unset=True)
    return {"instance": instance | {"horizon": "open"}, **settings}


def save(line: LineEdit, written: dict[str, Any]) -> None:
    """Saving what is saved changes nothing, so a script may do it every night."""
    old = load_setup(line) if line.row.revision else None
    saved = stored.saved_of({name: old.written[name] for name in KEPT_IF_LEFT_OUT if old} | written)
    new = stored.setup_of(saved)
    if old is None:
        if line.count_lines() > MOST_LINES:
            raise ConflictError(f"There are {MOST_LINES:,} saved lines, which is the limit. Delete one first.", "limit")
    elif _spelled_out(new.plant) == _spelled_out(old.plant) and _settings(new.written) == _settings(old.written):
        return
    else:
        _check_against_the_book(line, old.plant, new.plant)
    carry_over(line, old.plant if old else None, new.plant)
    line.save(saved)
    store_tallies(line, load_tallies(line))
    line.add_event("line.saved", compact(new.written))


def _spelled_out(plant: Plant) -> str:
    """As JSON, where 1 is not true."""
    return json.dumps(plant.model_dump(mode="json"), sort_keys=True)


def _settings(written: dict[str, Any]) -> dict[str, Any]:
    return written | {"instance": None}


def _check_against_the_book(line: LineEdit, old: Plant, new: Plant) -> None:
    orders, models, path = line.open_orders(), {model.name for model in new.models}, (*BODY, "instance")
    if missing := sorted({order.model for order in orders} - models):
        cause = f"Open orders have the models {listed(missing)}. Keep those, or remove the orders first."
        raise InvalidInputError.at((*path, "models"), cause)
    if shadowed := [order.id for order in orders if order.id in models]:
        raise InvalidInputError.at((*path, "models"), f"A model cannot be named as an open order: {listed(shadowed)}.")
    if (old.time_zone is None) == (new.time_zone is None):
        return
    if line.row.launched or line.row.release or line.stop_page(0, 1) or (old.time_zone and (orders or line.holds())):
        raise InvalidInputError.at(
            (*path, "time_zone"),
            "A line cannot gain or lose its time_zone once it has launches, stops or a release, nor lose it while it "
            "has orders or holds, since their times would shift. Save it under a new name.",
        )


def saved_fields(line: LineView) -> dict[str, Any]:
    """As a `SavedLine` has them. Only what was set is spelled out, so that they can be saved again as they are."""
    in_use = {"late_weight_in_use": late_weight_of(line), "stability_cost_in_use": stability_cost_of(line)}
    return line.setup.written | in_use | {"warnings": list(_warnings(line))}


def _warnings(line: LineView) -> Iterator[str]:
    if line.calendar.time_zone is None:
        yield "The line has no time zone, so its clock is the server's, and never changes for daylight saving time."
    yield from overfull_shifts(line.calendar)
    for rule in line.setup.plant.rules:
        if rule.type == "quota" and not (rule.per or rule.in_each or rule.last):
            yield f"{rule.describe()}: this counts every launch from now on. Make it one per day or shift."
