"""An order list, read and checked against a line's set-up. The book is not looked at here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from app.bodies.line_requests import LineOrder, OrdersRequest
from app.bodies.parsing import BODY
from app.bodies.read_options import ListOptions, ReadOptions
from app.errors import InvalidInputError
from app.formats.reading.cells.names import plain_name
from app.formats.reading.files.opening import Upload
from app.formats.reading.layout.table import QUANTITIES
from app.formats.reading.list_shape import ListShape
from app.formats.reading.saved_line import Reading, read_order_list
from app.lines.stored import row_of
from app.planning.facts import Dates, SetUp
from app.planning.matching import as_text, features_read
from app.store.line_records import OrderRow
from solver.plant.line import Plant
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.limits import Limits

MOST_ANSWERS = 100
LONG_LIST = 50  # orders. A shorter one may well lack an option.


@dataclass(frozen=True)
class Listed:
    """An order list that fits the line's models and clock. An order that is to get an id has an empty one."""

    orders: list[OrderRow]
    remove: list[str]
    has_orders: bool  # even if they are none
    warnings: list[str]
    reading: Reading


def parse_orders(
    uploads: Sequence[Upload], given: ListOptions, setup: SetUp, last: ListShape | None, limits: Limits
) -> Listed:
    """`given` overrides the line's own `columns`, but adds to its `column`. Earlier lists' answers rank below both."""
    own, said = setup.settings.columns, _answers(last.said if last else {}, given.meanings)
    meanings = _answers(said, own.meanings) | given.meanings
    column = [f"{header}:{meaning}" for header, meaning in meanings.items()]
    options = ReadOptions.model_construct(
        **own.model_dump() | given.model_dump(exclude_defaults=True) | {"column": column}
    )
    plant, may_lack = setup.plant, meanings.keys() - given.meanings.keys()
    request, read = read_order_list(uploads, options, may_lack, plant, limits, last.ids if last else "")
    read = read._replace(shape=read.shape and read.shape._replace(said=said))
    with with_tables(read):
        _check_orders(request, setup)
    orders = request.orders
    warnings, has_orders = [*read.warnings, *_doubts(orders, plant)], "orders" in request.model_fields_set
    return Listed([row_of(order) for order in orders], request.remove, has_orders, warnings, read)


@contextmanager
def with_tables(read: Reading) -> Iterator[None]:
    """Whatever a file is refused for, a misread column may be the cause. So the refusal says how each was read."""
    try:
        yield
    except InvalidInputError as error:
        error.tables = list(read.tables)
        raise


def _check_orders(request: OrdersRequest, setup: SetUp) -> None:
    orders, models, seen = request.orders, set(setup.models), set(request.remove)
    _refuse_unknown_models(orders, models)
    for index, order in enumerate(orders):
        if order.id in seen or order.id in models:
            cause = "is a model's name. Give it another" if order.id in models else "appears twice, here or in `remove`"
            raise InvalidInputError.at((*BODY, "orders", index, "id"), f"The order id {quoted(order.id)} {cause}.")
        if order.id:
            seen.add(order.id)
        for name in order.model_fields_set.intersection(Dates._fields):
            setup.calendar.check(getattr(order, name), (*BODY, "orders", index, name))


def _answers(earlier: dict[str, str], later: dict[str, str]) -> dict[str, str]:
    """A later answer replaces one about the same column, and one that gave another column the same single role."""
    headers, roles = set(map(plain_name, later)), set(later.values()) - {"feature", "ignore", "status"}
    roles |= set() if roles.isdisjoint(quantities := {"demand", *QUANTITIES}) else quantities
    kept = [
        (header, role) for header, role in earlier.items() if plain_name(header) not in headers and role not in roles
    ]
    return dict(kept[-MOST_ANSWERS:]) | later


def _doubts(orders: list[LineOrder], plant: Plant) -> Iterator[str]:
    """Where the line's rules and option times would not see what the orders may mean."""
    readers = *plant.rules, *plant.extra_times
    names = set().union(*(one.features for group in (plant.models, orders) for one in group))
    if alike := [name for name, count in Counter(map(str.casefold, names)).items() if count > 1]:
        twice = [one.id for one in orders if len(set(map(str.casefold, one.features))) < len(one.features)]
        if twice:
            yield f"{listed(twice)}: features that differ only in their case of letters count as one: {listed(alike)}."
    options = {name.casefold() for one in readers for name, value in one.named_values() if value is True}
    for feature in sorted(name for name in names if name.casefold() in options):
        if odd := [one.id for one in orders if as_text(one.features.get(feature, False)) not in ("true", "false")]:
            yield f"{quoted(feature)} is neither true nor false in {listed(odd)}, so they count as without it."
    given = {"model", "order", *map(str.casefold, names)}
    read = dict.fromkeys(features_read(plant))
    if len(orders) < LONG_LIST:  # Every unit has a value of what is batched, but not every option.
        read = dict.fromkeys(rule.feature for rule in plant.rules if rule.type == "changeover" and orders)
    if lacking := [name for name in read if name.casefold() not in given]:
        yield (
            f"The line reads {listed(lacking)}, which no order of this list has. "
            "Check that the list and the line spell it alike."
        )


def _refuse_unknown_models(orders: list[LineOrder], models: set[str]) -> None:
    if unknown := list(dict.fromkeys(order.model for order in orders if order.model not in models)):
        cause = f"The line has no model {listed(unknown)}. Save the line with it first."
        raise InvalidInputError.at((*BODY, "orders"), cause)
