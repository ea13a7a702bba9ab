"""Which of the book's orders each row of a file is, where one order has several lines.

The book numbers them /1, /2 and so on. A file's rows come and go, so their own places cannot give those numbers.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from itertools import count, product
from typing import NamedTuple

from app.formats.reading.cells.names import plain_name
from app.formats.reading.saved_line import Reading
from app.lines.loading import load_setup
from app.lines.stored import features_of, order_of
from app.planning.matching import features_read
from app.store.line_queries import LineReader
from app.store.line_records import OrderRow
from solver.rules.features import listed

MOST_PAIRS = 2_500  # More rows and lines that are this alike are paired in their order.


class Placed(NamedTuple):
    rows: list[OrderRow]  # with their ids in the book
    gone: list[str]  # the other lines of the orders that the file closes
    warnings: list[str]


def place_lines(line: LineReader, book: Mapping[str, OrderRow], rows: Sequence[OrderRow], read: Reading) -> Placed:
    if read.line_of is None:
        return Placed(list(rows), [], [])
    spelt = _respelt(line, book, {*read.line_of, *read.closed})
    placed = [
        row._replace(id=spelt[name] + row.id.removeprefix(name)) if name in spelt else row
        for row, name in zip(rows, read.line_of, strict=True)
    ]
    closed = {spelt.get(name, name) for name in read.closed}
    places: dict[str, list[int]] = {name: [] for name in closed}
    for at, name in enumerate(read.line_of):
        places.setdefault(spelt.get(name, name), []).append(at)
    in_doubt = {
        name
        for name, own in places.items()
        if name and (name in closed or len(own) > 1 or name not in book or book[name][:4] != placed[own[0]][:4])
    }
    plant, gone, guessed = load_setup(line).plant, list[str](), []
    ruled = set(map(str.casefold, features_read(plant)))
    for name, lines in sorted(_lines_of(line, in_doubt, places.keys()).items()):
        pairing = _Pairing({at: placed[at] for at in places[name]}, lines, read.numbered_by, ruled)
        pairing.pair(name)
        taken = {old.id for old in lines}
        free = (new for number in count(1) if (new := f"{name}/{number}") not in taken and new not in places)
        for at in places[name]:
            placed[at] = placed[at]._replace(id=pairing.ids.get(at) or next(free))
        gone += [old.id for old in pairing.lines.values() if old.left and name in closed]
        guessed += [name] * pairing.is_a_guess
    return Placed(placed, gone, list(_warnings(spelt, guessed)))


def _warnings(spelt: Mapping[str, str], guessed: Sequence[str]) -> Iterator[str]:
    if spelt:
        yield f"{listed(spelt)} became {listed(spelt.values())}, as the line has them. Only their spelling differs."
    if guessed:
        yield (
            f"Rows of {listed(guessed)} have changed, and some units are launched. Without line numbers, which row has "
            "those is a guess. Check these orders, or name the numbers, as in `column=Item:order_line`."
        )


def _respelt(line: LineReader, book: Mapping[str, OrderRow], names: Set[str]) -> dict[str, str]:
    """The book's own ids for those that come in another case, or that a spreadsheet has treated as numbers."""
    own = {one for name in book for one in (name, name.rpartition("/")[0])}
    if not line.row.launched or not (new := sorted(names - own - {""})):
        return {}
    widths = {len(name) for name in own if name.isdecimal()}
    tried = {one for name in new for one in (name, name.upper(), name.lower())}
    digits = filter(str.isdecimal, map(plain_name, new))
    tried |= {one for name in digits for one in (name, f"{name}.0", *map(name.zfill, widths))}
    found = line.orders([*tried, *(f"{one}/1" for one in tried)])
    own |= {one for one in tried if one in found or f"{one}/1" in found}
    by_plain_name = {plain_name(name): name for name in sorted(own - names)}
    return {name: old for name in new if name not in own and (old := by_plain_name.pop(plain_name(name), None))}


def _lines_of(line: LineReader, names: Set[str], ids: Set[str]) -> dict[str, list[OrderRow]]:
    """Open or not. An id such as K1/2 is no line of K1 if the file has it as an order."""
    lines, asked, first = defaultdict(list), {name: name for name in names}, 1
    while names:
        asked |= {f"{name}/{number}": name for name in names for number in range(first, 2 * first + 1)}
        found = line.orders([one for one in asked if one == asked[one] or one not in ids])
        for one in (one for one in asked if one in found):
            lines[asked[one]].append(found[one])
        names, asked, first = {asked[one] for one in found if one != asked[one]}, {}, 2 * first + 1
    return lines


class _Pairing:
    """Of one order's rows with its lines. Each pair is taken out of `rows` and `lines`, the surest first."""

    def __init__(
        self, rows: dict[int, OrderRow], lines: list[OrderRow], numbered_by: str | None, ruled: Set[str]
    ) -> None:
        self.rows, self.lines = rows, {old.id: old for old in lines}
        self.ids: dict[int, str] = {}
        self.is_a_guess = False
        self._numbered_by, self._ruled = numbered_by or "", ruled
        self._has_numbers = all(map(self._number, rows.values()))

    def pair(self, name: str) -> None:
        is_alone = len(self.rows) == 1 and list(self.lines) == [name]
        is_started = any(old.launched for old in self.lines.values())
        rows, lines = dict(self.rows), dict(self.lines)
        self._take(self._number, lambda _, old: self._number(old) is not None)
        if has_moved := not self._has_numbers and self._has_moved_as_a_whole():
            self._take(_model_and_quantity, self._fits)
        self._take(lambda one: one[1:4], self._fits)
        self._take(_model_and_due, self._fits)
        self.is_a_guess = is_started and bool(self.rows or has_moved) and not (is_alone or self._has_numbers)
        # A date has moved. A row with a built line's model is a new line, unless the order's other lines move too.
        if self._take(lambda one: one.model, lambda _, old: old.left > 0):
            self._take(_model_and_quantity, self._fits)
        # More is asked of a line that was built.
        self._take(_model_and_due, self._is_the_same_product)
        self._take(
            lambda _: name, lambda row, old: is_alone and (row.model == old.model or old.left or not old.launched)
        )
        # A started line is gone and another has grown, so the two may have been merged.
        has_grown = any(rows[at].quantity > lines[old_id].quantity for at, old_id in self.ids.items())
        self.is_a_guess |= has_grown and any(old.launched for old in self.lines.values()) and not self._has_numbers

    def _has_moved_as_a_whole(self) -> bool:
        """It asks for the same as before, and each line on another day."""
        ours, theirs = self.rows.values(), self.lines.values()
        if len(ours) < 2 or Counter(map(_model_and_quantity, ours)) != Counter(map(_model_and_quantity, theirs)):
            return False
        return {(_model_and_due(one), one.quantity) for one in ours}.isdisjoint(
            (_model_and_due(one), one.quantity) for one in theirs
        )

    def _number(self, one: OrderRow) -> str | None:
        value = features_of(one.features).get(self._numbered_by)
        return None if value is None else plain_name(str(int(value) if isinstance(value, bool) else value))

    def _fits(self, row: OrderRow, old: OrderRow) -> bool:
        """An open line may change in any way, but a built one stays what it was."""
        return old.left > 0 or (row.quantity <= old.quantity and self._is_the_same_product(row, old))

    def _is_the_same_product(self, row: OrderRow, old: OrderRow) -> bool:
        ours, theirs = features_of(row.features), features_of(old.features)
        return all(ours[name] == theirs[name] for name in ours.keys() & theirs.keys() if name.casefold() in self._ruled)

    def _take(self, key: Callable[[OrderRow], Hashable], fits: Callable[[OrderRow, OrderRow], object]) -> bool:
        """Pairs those that have the same key and fit. Rows and lines that both have numbers pair by those alone."""
        groups: dict[Hashable, tuple[list[int], list[str]]] = defaultdict(lambda: ([], []))
        rows, lines, before = self.rows, self.lines, len(self.ids)
        for at, row in rows.items():
            groups[key(row)][0].append(at)
        for old in lines.values() if rows else ():
            if key == self._number or not (self._has_numbers and self._number(old)):
                groups[key(old)][1].append(old.id)
        for ours, theirs in groups.values():
            each = product(ours, theirs) if len(ours) * len(theirs) <= MOST_PAIRS else zip(ours, theirs, strict=False)
            pairs = [(at, old_id) for at, old_id in each if fits(rows[at], lines[old_id])]
            if len(pairs) > 1:
                pairs.sort(key=lambda pair: _likeness(rows[pair[0]], lines[pair[1]]), reverse=True)
            for at, old_id in pairs:
                if at in rows and old_id in lines:
                    del rows[at], lines[old_id]
                    self.ids[at] = old_id
        return len(self.ids) > before


def _model_and_due(one: OrderRow) -> Hashable:
    return one.model, order_of(one).dates.due


def _model_and_quantity(one: OrderRow) -> Hashable:
    return one.model, one.quantity


def _likeness(row: OrderRow, old: OrderRow) -> tuple[int, ...]:
    shared = features_of(row.features).items() & features_of(old.features).items()
    return row.model == old.model, row.dates == old.dates, len(shared), row.quantity == old.quantity, bool(old.left)
