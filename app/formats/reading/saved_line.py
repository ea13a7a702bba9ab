"""The files of a saved line: those that describe the plant, and an order list that is read against it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from datetime import date
from typing import Any, NamedTuple

from app.bodies.line_requests import NO_POSITIONS, LineInstance, LineSettings, OrdersRequest
from app.bodies.parsing import decode_json, validate
from app.bodies.read_options import ReadOptions
from app.formats.reading.assembly.instance import take_apart
from app.formats.reading.cells.sheet import file_error
from app.formats.reading.cells.units import Measure
from app.formats.reading.draft import Draft, OrderEntry
from app.formats.reading.files.opening import Upload
from app.formats.reading.line import Read, first_warnings, is_json, open_files, reading, validated
from app.formats.reading.list_shape import ListShape
from app.formats.reading.spreadsheet import Spreadsheet
from solver.plant.line import Line, Plant
from solver.rules.features import Value
from solver.schema.limits import Limits

_OF_A_DAY = Line.model_fields.keys() - Plant.model_fields.keys()
_SET_BY_A_PLAN = ("units_before", "picked_before", "used_before", "excused")


class Reading(NamedTuple):
    """What a list says besides its orders. JSON says none of it."""

    delivered: Sequence[int | None]  # for each order, as in an `OrderEntry`
    closed: Sequence[str] = ()
    warnings: Sequence[str] = ()
    tables: Sequence[dict[str, Any]] = ()
    line_of: Sequence[str] | None = None  # Rows may be lines of one order: its id, for each.
    numbered_by: str | None = None  # the feature that has their numbers
    shape: ListShape | None = None
    taken_as_whole: str | None = None  # the header of quantities that nothing says to be whole or open


def read_plant(uploads: Sequence[Upload], options: ReadOptions, limits: Limits) -> Read:
    """The body that saves a line. The files may be a whole day's, whose work is then left out with a warning."""
    return _read_plant(uploads, options, limits, LineInstance)[0]


def read_for_a_form(
    uploads: Sequence[Upload], options: ReadOptions, line: dict[str, Any] | None, limits: Limits
) -> tuple[Read, bool]:
    """The same for a form, which asks for a clock that the files lack. It also says whether they hold orders.

    Where they are for the saved instance `line`, they may lack its takt and its stations' lengths.
    """
    read, left_out = _read_plant(uploads, options, limits, Plant, line)
    return read, not {"demand", "orders"}.isdisjoint(left_out)


def _read_plant(
    uploads: Sequence[Upload],
    options: ReadOptions,
    limits: Limits,
    form: type[Plant],
    line: dict[str, Any] | None = None,
) -> tuple[Read, list[str]]:
    """With the fields that were left out."""
    draft, request = Draft(saved_line=line), dict[str, Any]()
    with reading(Spreadsheet(options, limits, draft), draft) as spreadsheet:
        if len(uploads) == 1 and is_json(uploads[0].data):
            content = decode_json(uploads[0].data, limits)
            request = content if isinstance(content, dict) and "instance" in content else {"instance": content}
            if not (isinstance(request["instance"], dict) and isinstance(request["instance"].get("models"), list)):
                raise file_error("file", "The JSON must be an instance with `models`, or have one as its `instance`.")
            draft.instance = request["instance"] | options.overrides
        else:
            requests, sheets = open_files(uploads, spreadsheet, options, limits, draft)
            for whole in requests:
                take_apart(whole["instance"], draft)
            spreadsheet.read(sheets, needs_demand=False)
            request = {"solver": draft.solver} if draft.solver else {}
        if (weight := draft.instance.pop("late_weight", None)) is not None:
            request = {"late_weight": weight} | request
        if left_out := list(dict.fromkeys(_take_out_the_day(draft.instance))):
            draft.warnings.append(f"These belong to one day, and are no part of a saved line: {', '.join(left_out)}.")
        validated(form, draft, limits)
    settings = {name: request[name] for name in LineSettings.model_fields if name in request}
    tables = [table.describe() for table in spreadsheet.tables]
    return Read(settings | {"instance": draft.instance}, first_warnings(draft.warnings), tables), left_out


def _take_out_the_day(instance: dict[str, Any]) -> Iterator[str]:
    """Yields the name of each field that said something. The instance has not been validated yet."""
    yield from (name for name in sorted(_OF_A_DAY) if instance.pop(name, None))
    for model in (model for model in instance["models"] if isinstance(model, dict)):
        positions = [name for name in ("earliest", "latest") if isinstance(model.get(name), int)]
        yield from (name for name in ("demand", "orders", *positions) if model.pop(name, None))
    if instance.pop("horizon", "open") != "open":
        yield "horizon"
    rules = instance.get("rules")
    if isinstance(rules, list) and all(isinstance(rule, dict) for rule in rules):
        instance["rules"] = [rule for rule in rules if rule.get("type") != "stability"]
        if instance["rules"] != rules:
            yield "stability"
        yield from (name for rule in rules for name in _SET_BY_A_PLAN if rule.pop(name, None))


def read_order_list(
    uploads: Sequence[Upload],
    options: ReadOptions,
    may_lack: Set[str],
    plant: Plant,
    limits: Limits,
    usual_ids: str = "",
) -> tuple[OrdersRequest, Reading]:
    """`may_lack` has the headers that `column` names for the line's usual list, which this one need not be."""
    if len(uploads) == 1 and is_json(uploads[0].data):
        content = decode_json(uploads[0].data, limits)
        if isinstance(content, list) or not content.keys() & {"instance", "models"}:
            request = validate(OrdersRequest, {"orders": content} if isinstance(content, list) else content, limits)
            return request, Reading([0] * len(request.orders))
    draft = Draft(line_features=(named := _named_values(plant)), usual_ids=usual_ids)
    with reading(Spreadsheet(options, limits, draft, may_lack), draft) as spreadsheet:
        requests, sheets = open_files(uploads, spreadsheet, options, limits, draft)
        take_apart(requests[0]["instance"] if requests else plant.model_dump(mode="json", exclude_unset=True), draft)
        draft.settings["start_time"] = date.today().isoformat()  # The line has a clock, so dates can be read.
        for model in () if requests else draft.models.values():  # The list may give these anew.
            del model.fields["demand"]
            model.has_orders_on_top, model.times = False, {}
        for station in () if requests else draft.stations.values():  # The same, and they are not taken.
            station.fields.clear()
        if sheets or not requests:
            spreadsheet.read_orders(sheets)
        draft.orders += _demands_as_orders(draft)
        draft.instance = {"orders": [_fields(order, draft) for order in draft.orders]}
        request = validated(OrdersRequest, draft, limits)
    delivered, tables = [one.delivered for one in draft.orders], [table.describe() for table in spreadsheet.tables]
    line_of = [one.line_of or order.id for one, order in zip(draft.orders, request.orders, strict=True)]
    numbered_by = next((column.name for table in spreadsheet.tables for column in table.having("order_line")), None)
    shape = ListShape.of(spreadsheet.tables, named) if tables else None
    unsure = (table for table in spreadsheet.tables if not (table.is_net or table.first("delivered")))
    whole = next((one.header[:250] for table in unsure for one in table.columns if one.role == "demand"), None)
    warnings = first_warnings(draft.warnings)
    return request, Reading(delivered, draft.closed, warnings, tables, line_of, numbered_by, shape, whole)


def _named_values(plant: Plant) -> dict[str, list[Value]]:
    named: dict[str, list[Value]] = defaultdict(list)
    for model in plant.models:
        for feature, value in model.features.items():
            named[feature].append(value)
    for reader in (*plant.rules, *plant.extra_times):
        for feature, value in reader.named_values():
            named[feature].append(value)
        for feature in reader.features:
            named.setdefault(feature, [])
    for rule in plant.rules:
        if rule.type == "level" and rule.value is None and not named[rule.feature]:
            named[rule.feature].append(1)  # Its figures are amounts.
    return {feature: values for feature, values in named.items() if feature not in ("model", "order")}


def _demands_as_orders(draft: Draft) -> Iterator[OrderEntry]:
    for name, model in draft.models.items():
        yield from (OrderEntry(model.cell, {"id": one, "model": name}) for one in model.fields.get("orders") or ())
        if model.fields.get("demand") and not model.fields.get("orders"):
            yield OrderEntry(model.cell, {"id": name, "model": name, "quantity": model.fields["demand"]}, has_id=False)


def _fields(order: OrderEntry, draft: Draft) -> dict[str, Any]:
    for name in order.cells.keys() & {"earliest", "latest", "due"}:
        if isinstance(order.fields[name], Measure):
            raise order.cells[name].error(NO_POSITIONS)
    if base := draft.models[order.fields["model"]].base:
        order.fields["model"] = base
    return order.fields if order.has_id else {name: value for name, value in order.fields.items() if name != "id"}
