"""The gaps that a saved line's rules need between its units."""

from collections.abc import Iterable, Sequence

import numpy as np

from app.planning.facts import BookOrder
from app.planning.lumping import Entry, lumped
from app.planning.matching import Spelling
from app.planning.past import Past
from solver.orders.kinds import Kinds
from solver.plant.parts import Model
from solver.terms.needing import need_between


class NeededGaps:
    """Between any two of some orders, or behind the last launch."""

    def __init__(self, past: Past, spelling: Spelling, orders: Iterable[BookOrder]) -> None:
        plant, book = spelling.plant, {order.id: order for order in orders}
        last = [order for order in past.previous(1, spelling, book) if order]
        # The line may have dropped a model since its last unit was launched.
        gone = {one.model for group in (last, book.values()) for one in group} - past.setup.models.keys()
        fields = {
            "launch_interval": plant.launch_interval,
            "horizon": "open",
            "ongoing": True,
            "rules": [rule for rule in plant.rules if rule.needs_gaps],
            "models": [*plant.models, *(Model(name=name) for name in gone)],
            "previous": [order.id for order in last],
            "orders": last,
        }
        line, lumps = lumped(
            fields, (Entry(one.id, one.model, spelling.features(one.features)) for one in book.values())
        )
        kinds = Kinds(line)
        found = kinds.of_lot[kinds.lots.find([lumps[name] for name in book])]
        self._kind = dict(zip(book, found.tolist(), strict=True))
        self._needs, self._last = kinds.needs(kinds.units), kinds.units.previous.tolist()

    def before_each(self, orders: Sequence[str], after: str | None = None) -> list[int]:
        """Of units that go in this order: after one of that order, or else after the last launch."""
        first = [self._kind[after]] if after else self._last
        kinds = np.array([*first, *map(self._kind.__getitem__, orders)], np.int32)
        needed = need_between(self._needs, kinds[:-1], kinds[1:]).tolist()
        return [0] * (len(orders) - len(needed)) + needed
