"""What the names in a sequence stand for.

A *lot* is the units that answer to one name: an order, or the part of a model's demand that has no id. The models' lots
come first, so a model's index is also that of its lot. A gap has the lot GAP, which reads the entry that is appended to
an array by lot.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Ints
from solver.plant.line import Line
from solver.rules.features import listed
from solver.schema.fields import Path, quoted, refuse

GAP, UNKNOWN = -1, -2

Entry = str | None  # of a sequence: a name, or None for a gap


class Lots:
    def __init__(self, line: Line) -> None:
        self.line, self.repeats = line, line.repeats
        models, row = line.models, {model.name: index for index, model in enumerate(line.models)}
        # A model's own ids run over all passes, so where a pass is repeated they name no unit of it.
        listed = [(model.orders or []) * (self.repeats == 1) for model in models]
        for index, order in enumerate(line.orders):
            if order.model not in row:
                refuse(("orders", index, "model"), f"There is no model named {quoted(order.model)}.")
        self.names = [*row, *(name for ids in listed for name in ids), *(order.id for order in line.orders)]
        self.first_order = len(self.names) - len(line.orders)
        own = [index for index, ids in enumerate(listed) for _ in ids]
        self.model: Ints = np.array([*row.values(), *own, *(row[order.model] for order in line.orders)], np.int32)
        plain = [model.demand - len(ids) for model, ids in zip(models, listed, strict=True)]
        quantities = [*plain, *[1] * len(own), *(order.quantity for order in line.orders)]
        self.quantity: Ints = np.array(quantities, np.int32) // self.repeats
        self.by_id = dict(zip(self.names[len(row) :], range(len(row), len(self.names)), strict=True))
        self._index: dict[Entry, int] = {None: GAP}
        self._index.update((self.by_id | row).items())  # A name that is both means the model.

    def is_model(self, lot: int) -> bool:
        return GAP < lot < len(self.line.models)

    def find(self, names: Sequence[Entry]) -> Ints:
        """Each name's own lot, or UNKNOWN."""
        return np.array([self._index.get(name, UNKNOWN) for name in names], np.int32)

    def require(self, path: Path, names: Sequence[Entry]) -> Ints:
        found = self.find(names)
        for position in np.flatnonzero(found == GAP)[: self.line.horizon != "open"].tolist():
            refuse((*path, position), "Null is a gap, and gaps need horizon 'open'.")
        for position in np.flatnonzero(found == UNKNOWN)[:1].tolist():
            name = names[position]
            if any(name in (model.orders or ()) for model in self.line.models):
                refuse((*path, position), f"With reduce_demand, the id {quoted(name)} names no unit of one pass.")
            what = "model or order" if len(self.names) > len(self.line.models) else "model"
            refuse((*path, position), f"There is no {what} named {quoted(name)}.")
        return found

    def whole_pass(self, path: Path, names: Sequence[Entry], frozen: Sequence[int] = ()) -> Ints:
        """The lots of a sequence that must hold the demand exactly. A model's name at a frozen unit means that unit.

        Gaps at its end are dropped.
        """
        given = self.require(path, names)
        places = np.flatnonzero(given != GAP)
        found = given[places]
        counts, demands = (np.bincount(self.model[found], minlength=len(self.line.models)), self.line.demands)
        for model in np.flatnonzero(counts != demands)[:1]:
            refuse(
                path,
                f"The sequence has {counts[model]} units of {quoted(self.names[model])}, "
                f"but the demand for one pass is {demands[model]}.{self._lacking(found)}",
            )
        left = self.not_named(found)
        for lot in np.flatnonzero(left < 0)[:1]:
            refuse(
                path,
                f"The sequence has {self.quantity[lot] - left[lot]} units of the order {quoted(self.names[lot])}, "
                f"but its quantity is {self.quantity[lot]}.{self._lacking(found)}",
            )
        for position, lot in enumerate(lot for lot in frozen if lot != GAP):
            if found[position] == self.model[lot] and left[lot]:
                found[position], left[lot] = lot, left[lot] - 1
        given[places] = self.deal(found)
        return given[: places[-1] + 1]

    def _lacking(self, found: Ints) -> str:
        """A sentence with the orders that have too few units in `found`, and that no model's name there may mean."""
        left, by_model = self.not_named(found), np.isin(self.model, found)
        lacking = [self.names[lot] for lot in np.flatnonzero((left > 0) & ~by_model).tolist() if not self.is_model(lot)]
        return f" It lacks {listed(lacking)}." if lacking else ""

    def deal(self, found: Ints, turn: Ints | None = None) -> Ints:
        """Let each mention of a model take its next unit that is not named by id.

        The lots take turns as listed, or as in `turn`. Mentions beyond the demand keep the model's own lot.
        """
        if len(self.names) == len(self.line.models):
            return found
        left, waiting = self.not_named(found).tolist(), defaultdict(list)
        for lot in reversed(range(len(left)) if turn is None else turn.tolist()):
            if left[lot] > 0:
                waiting[int(self.model[lot])].append(lot)
        dealt = found.tolist()
        for position, model in enumerate(dealt):
            if lots := waiting.get(model):
                dealt[position] = lot = lots[-1]
                left[lot] -= 1
                if not left[lot]:
                    lots.pop()
        return np.array(dealt, np.int32)

    def order_ids(self, sequence: Ints) -> list[str | None] | None:
        """Over all passes."""
        if not self.has_ids:
            return None
        own = [iter(model.orders or ()) for model in self.line.models]
        lots, names = sequence.tolist() * self.repeats, [*self.names, None]
        return [next(own[lot], None) if GAP < lot < len(own) else names[lot] for lot in lots]

    def of_result(self, models: Sequence[Entry], ids: Sequence[str | None] | None) -> Ints:
        """The lots of a result's `sequence` and `orders`."""
        lots = self.find(models)
        for position, order in enumerate((ids or ())[: len(lots)]):
            lots[position] = self.by_id.get(order or "", lots[position])
        return lots

    def names_of(self, sequence: Ints) -> list[Entry]:
        """The names that give these lots back: each unit's id, or its model where an id would mean something else."""
        names = [*self.names, None]
        return [names[lot if self._index[names[lot]] == lot else self.model[lot]] for lot in sequence.tolist()]

    @property
    def has_ids(self) -> bool:
        return bool(self.line.orders) or any(model.orders for model in self.line.models)

    def warnings(self) -> Iterator[str]:
        models = {model.name for model in self.line.models}
        if shadowed := [order.id for order in self.line.orders if order.id in models and order.id != order.model]:
            yield f"The order id {quoted(shadowed[0])} is also a model's name. In a sequence it means the model."

    def not_named(self, found: Ints) -> Ints:
        """Each lot's units that no id in `found` takes."""
        named = np.bincount(found[found >= len(self.line.models)], minlength=len(self.names))
        return (self.quantity - named).astype(np.int32)
