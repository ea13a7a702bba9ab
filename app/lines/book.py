"""The order book, and what a list changes in it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from app.bodies.line_replies import OrderChanges
from app.bodies.parsing import BODY, compact
from app.errors import MOST_PROBLEMS, ConflictError, InvalidInputError
from app.formats.headers import USUAL, meaning_of
from app.formats.reading.list_shape import ListShape
from app.lines.differences import Difference
from app.lines.loading import load_setup
from app.lines.order_lines import place_lines
from app.lines.order_list import Listed
from app.lines.stored import as_stored, shape_of
from app.planning.facts import BookOrder
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import OrderRow
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.limits import Limits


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
    if not header:
        return []
    pairs = ((book[new.id], new) for new in orders if new.id in book and new.quantity)
    fallen = [old.id for old, new in pairs if 0 < old.quantity - new.quantity <= old.launched]
    if not fallen:
        return []
    what = (
        f"{quoted(header)} has fallen for {listed(fallen)} as if launched units had come off it. If it has only open "
        f"units, say `column={header}:open_quantity`, and else `column={header}:whole_quantity`."
    )
    meaning = meaning_of(header)
    if strict and not (meaning and meaning.rank <= USUAL):
        raise ConflictError(f"{what} No order was changed.", "list_differs")
    return [f"{what} It was read as the whole quantity. If it is not, send the list again."]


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
        whole -= before - old.built_before  # Units that were built elsewhere are no cut.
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
