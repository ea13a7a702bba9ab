"""The order book."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

from app.bodies.line_replies import OrderChanges
from app.bodies.line_requests import LineOrder, OrdersRequest
from app.bodies.parsing import BODY, compact
from app.bodies.read_options import ListOptions, ReadOptions
from app.errors import MOST_PROBLEMS, ConflictError, InvalidInputError
from app.formats.headers import USUAL, meaning_of
from app.formats.reading.cells.names import plain_name
from app.formats.reading.files.opening import Upload
from app.formats.reading.layout.table import QUANTITIES
from app.formats.reading.list_shape import ListShape
from app.formats.reading.saved_line import Reading, read_order_list
from app.lines.differences import Difference
from app.lines.loading import load_setup
from app.lines.order_lines import place_lines
from app.lines.stored import as_stored, row_of, shape_of
from app.planning.facts import BookOrder, Dates, SetUp
from app.planning.matching import as_text, features_read
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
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


def _compare_with_the_last(line: LineReader, shape: ListShape | None, *, strict: bool) -> list[str]:
    last = shape and shape_of(line.last_list())
    if not (shape and last and (found := list(shape.differences(last)))):
        return []
    what = f"This list differs from the last one that the line took. {' '.join(found[:MOST_PROBLEMS])}"
    if strict:
        raise ConflictError(
            f"{what} Nothing was changed. If that is right, send it once without `strict`.", "list_differs"
        )
    return [what]


def _fallen_quantities(
    orders: Sequence[OrderRow], book: dict[str, OrderRow], header: str | None, *, strict: bool
) -> list[str]:
    """An order was cut, or else the list has only open units, and its launched ones would come off twice."""
    pairs = ((book[new.id], new) for new in orders if new.id in book and new.quantity)
    fallen = [old.id for old, new in pairs if 0 < old.quantity - new.quantity <= old.launched]
    if not (header and fallen):
        return []
    what = (
        f"{quoted(header)} has fallen for {listed(fallen)} as if launched units had come off it. If it has only open "
        f"units, say `column={header}:open_quantity`, and else `column={header}:whole_quantity`."
    )
    meaning = meaning_of(header)
    if strict and not (meaning and meaning.rank <= USUAL):
        raise ConflictError(f"{what} No order was changed.", "list_differs")
    return [f"{what} It was read as the whole quantity. If it is not, send the list again."]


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


def fields_of(order: BookOrder) -> dict[str, Any]:
    """As a `BookedOrder` has them."""
    named = {"id": order.id, "model": order.model, "quantity": order.quantity, "features": order.features}
    return named | order.dates._asdict() | {"launched": order.launched}


class BookChanges(NamedTuple):
    rows: list[OrderRow]  # to write
    differences: list[Difference]
    added: list[str]  # with the ids that they are given
    shape: ListShape | None
    reply: OrderChanges


def changes_to_the_book(
    line: LineReader, listing: Listed, limits: Limits, *, replace: bool, strict: bool
) -> BookChanges:
    """Nothing is written here."""
    read = listing.reading
    warnings = _compare_with_the_last(line, read.shape, strict=strict) + listing.warnings
    version, book = line.row.version + 1, {order.id: order for order in line.open_orders()}
    units = sum(order.left for order in book.values())
    if replace and not listing.has_orders:
        raise InvalidInputError.at((*BODY, "orders"), "`replace` needs `orders`. To remove all, send an empty list.")
    orders, closed, doubts = place_lines(line, book, listing.orders, read)
    warnings += doubts
    listed_ids = {order.id for order in orders}
    gone = [name for name in book if name not in listed_ids] if replace else closed
    book |= line.orders((listed_ids | set(listing.remove)) - book.keys() - {""})
    _check_removals(listing.remove, book)
    warnings += _fallen_quantities(orders, book, read.taken_as_whole, strict=strict)
    rows = [_closed(book[name], version) for name in dict.fromkeys([*gone, *listing.remove])]
    differences = [Difference("removed", book[row.id], row) for row in rows]
    new_ids, too_few, added, unlisted = _new_ids(line, listed_ids), [], [], len(rows)
    for order, delivered in zip(orders, read.delivered, strict=True):
        if old := book.get(order.id):
            row = _updated(old, order, delivered)
            too_few += [old.id] if row.quantity < old.launched else []
            row = row._replace(quantity=max(row.quantity, old.launched))
            if row[:5] != old[:5]:
                differences.append(Difference("removed" if old.left and not row.left else "changed", old, row))
                rows.append(row._replace(changed=version))
            elif row != old:
                rows.append(row)
        elif order.quantity:
            differences.append(Difference("added", order, order))
            rows.append(order._replace(id=order.id or next(new_ids), built_before=delivered or 0, added=version))
            added.append(rows[-1].id)
    more = sum(row.left - (book[row.id].left if row.id in book else 0) for row in rows)
    if more > 0 and units + more > limits.max_units:
        cause = f"The line would have {units + more:,} open units; the limit is {limits.max_units:,}."
        raise InvalidInputError.at((*BODY, "orders"), f"{cause} Send a shorter period, or report launches first.")
    if too_few:
        warnings.append(f"More units have been launched than the list asks for, and they stay: {listed(too_few)}.")
    counts = Counter(one.kind for one in differences)
    reply = OrderChanges(
        added=counts["added"],
        changed=counts["changed"],
        unchanged=len(listing.orders) + unlisted - len(differences),
        removed=counts["removed"],
        without_id=sum(not one.new.id for one in differences),
        warnings=warnings,
        tables=read.tables,
        differences=[],
    )
    return BookChanges(rows, differences, added, read.shape, reply)


def apply(line: LineEdit, changes: BookChanges) -> None:
    line.put_orders(changes.rows)
    if changes.shape:
        line.set_last_list(as_stored(changes.shape._asdict()))
    ids = {kind: [one.old.id for one in changes.differences if one.kind == kind] for kind in ("changed", "removed")}
    ids = {"added": changes.added, **ids}
    if changes.differences:
        line.add_event("orders.changed", compact({kind: len(names) for kind, names in ids.items()} | {"orders": ids}))


def _check_removals(names: list[str], book: dict[str, OrderRow]) -> None:
    for index, name in enumerate(names):
        if name not in book:
            raise InvalidInputError.at((*BODY, "remove", index), f"The line has no order {quoted(name)}.")
        if not book[name].left:
            raise InvalidInputError.at((*BODY, "remove", index), f"The order {quoted(name)} has been launched.")


def _closed(order: OrderRow, version: int) -> OrderRow:
    return order._replace(quantity=order.launched, changed=version, uncut=max(order.quantity, order.uncut))


def _updated(old: OrderRow, new: OrderRow, delivered: int | None) -> OrderRow:
    """An ERP takes delivered units off a quantity, and the book counts launched ones in it. None may count twice.

    A list of what is open is lower than the order by whatever has been delivered. So the book keeps what an order was
    before a hold took it off the list, or before such a list was mistaken for one of whole quantities.
    """
    whole, before = max(old.quantity, old.uncut), old.built_before
    if delivered is None:
        quantity = new.quantity + min(old.launched, max(0, whole - new.quantity))
    else:
        before = max(min(before, delivered), delivered - old.launched)
        quantity = new.quantity + delivered - before
    is_cut = quantity < whole and not (delivered is None and new.quantity)
    row = old._replace(model=new.model, features=new.features, dates=new.dates)
    return row._replace(quantity=quantity, built_before=before, uncut=whole * is_cut)


def _new_ids(line: LineReader, taken: set[str]) -> Iterator[str]:
    """Such as L12-3: the third of the list that made version 12."""
    taken = taken | load_setup(line).models.keys()
    for first in count(1, 1_000):
        names = [f"L{line.row.version + 1}-{number}" for number in range(first, first + 1_000)]
        known = line.orders(names)
        yield from (name for name in names if name not in known and name not in taken)
