"""Which of the book's orders each row of a file is, where one order has several lines.

The book numbers them /1, /2 and so on. A file's rows come and go, so their own places cannot give those numbers.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from itertools import count, product

from app.formats.reading.cells.names import plain_name
from app.lines.stored import features_of, order_of
from app.store.line_queries import LineReader
from app.store.line_records import OrderRow

MOST_PAIRS = 2_500  # More rows and lines that are this alike are paired in their order.


def place_lines(
    line: LineReader,
    book: Mapping[str, OrderRow],
    rows: Sequence[OrderRow],
    orders: Sequence[str],
    closed: Set[str],
    numbered_by: str | None,
) -> tuple[list[OrderRow], list[str]]:
    """The rows with their ids in the book, and the other lines of the orders that the file closes.

    `orders` has each row's order, and `numbered_by` names the feature that holds a line's number.
    """
    places: dict[str, list[int]] = {name: [] for name in closed}
    for at, name in enumerate(orders):
        places.setdefault(name, []).append(at)
    in_doubt = {
        name
        for name, own in places.items()
        if name and (name in closed or len(own) > 1 or name not in book or book[name][:4] != rows[own[0]][:4])
    }
    placed, gone, known = list(rows), [], _lines_of(line, in_doubt, places.keys())
    for name in sorted(known):
        unplaced, others = {at: rows[at] for at in places[name]}, {old.id: old for old in known[name]}
        taken = set(others)
        for at, old in _pairs(name, unplaced, others, numbered_by):
            placed[at] = rows[at]._replace(id=old)
        free = (new for number in count(1) if (new := f"{name}/{number}") not in taken and new not in places)
        for at in unplaced:
            placed[at] = rows[at]._replace(id=next(free))
        gone += [old.id for old in others.values() if old.left and name in closed]
    return placed, gone


def _lines_of(line: LineReader, names: Set[str], listed: Set[str]) -> dict[str, list[OrderRow]]:
    """Open or not. An id such as K1/2 is no line of K1 if the file has it as an order."""
    lines, asked, first = defaultdict(list), {name: name for name in names}, 1
    while names:
        asked |= {f"{name}/{number}": name for name in names for number in range(first, 2 * first + 1)}
        found = line.orders([one for one in asked if one == asked[one] or one not in listed])
        for one in (one for one in asked if one in found):
            lines[asked[one]].append(found[one])
        names, asked, first = {asked[one] for one in found if one != asked[one]}, {}, 2 * first + 1
    return lines


def _pairs(
    name: str, rows: dict[int, OrderRow], lines: dict[str, OrderRow], numbered_by: str | None
) -> Iterator[tuple[int, str]]:
    """Takes each pair out of `rows` and `lines`, the surest first."""
    is_alone = len(rows) == 1 and list(lines) == [name]

    def number(one: OrderRow) -> str | None:
        value = features_of(one.features).get(numbered_by or "")
        return None if value is None else plain_name(str(int(value) if isinstance(value, bool) else value))

    has_numbers = all(map(number, rows.values()))
    yield from _alike(rows, lines, number, lambda old: number(old) is not None)

    def is_free(old: OrderRow) -> bool:
        return not (has_numbers and number(old))

    yield from _alike(rows, lines, lambda one: one[1:4], is_free)
    yield from _alike(rows, lines, lambda one: (one.model, order_of(one).dates.due), is_free)
    # Its date has moved. A line that is built does not move, so that row is a new one, unless it is the whole order.
    yield from _alike(rows, lines, lambda one: one.model, lambda old: is_free(old) and bool(old.left or is_alone))
    yield from _alike(
        rows, lines, lambda _: name, lambda old: is_free(old) and is_alone and bool(old.left or not old.launched)
    )


def _alike(
    rows: dict[int, OrderRow],
    lines: dict[str, OrderRow],
    key: Callable[[OrderRow], Hashable],
    is_free: Callable[[OrderRow], bool],
) -> Iterator[tuple[int, str]]:
    groups: dict[Hashable, tuple[list[int], list[str]]] = defaultdict(lambda: ([], []))
    for at, row in rows.items():
        groups[key(row)][0].append(at)
    for old in filter(is_free, lines.values()) if rows else ():
        groups[key(old)][1].append(old.id)
    for ours, theirs in groups.values():
        pairs = list(
            product(ours, theirs) if len(ours) * len(theirs) <= MOST_PAIRS else zip(ours, theirs, strict=False)
        )
        if len(pairs) > 1:
            pairs.sort(key=lambda pair: _likeness(rows[pair[0]], lines[pair[1]]), reverse=True)
        for at, old_id in pairs:
            if at in rows and old_id in lines:
                del rows[at], lines[old_id]
                yield at, old_id


def _likeness(row: OrderRow, old: OrderRow) -> tuple[int, ...]:
    shared = features_of(row.features).items() & features_of(old.features).items()
    return row.model == old.model, row.dates == old.dates, len(shared), row.quantity == old.quantity, bool(old.left)
