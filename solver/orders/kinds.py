"""Lots that nothing tells apart, as one *kind*. The solvers order kinds, and the ids are handed out afterwards.

The models' own kinds come first, so a line without orders has exactly one for each model.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints, numbered_rows, turns, without
from solver.clock import Clock
from solver.orders.columns import columns_of
from solver.orders.lots import UNKNOWN, Lots
from solver.orders.windows import frozen_by_urgency, timing_of
from solver.plant.line import Line
from solver.rules.placement import can_be_placed
from solver.rules.units import Column, Units
from solver.schema.fields import Path, quoted, refuse


class Kinds:
    def __init__(self, line: Line) -> None:
        self.lots = lots = Lots(line)
        clock = Clock(line)
        timing = timing_of(lots, clock)
        columns = columns_of(lots, (name for reader in (*line.rules, *line.extra_times) for name in reader.features))
        previous, frozen = lots.require(("previous",), line.previous), lots.require(("frozen",), line.frozen)
        # A unit that is named by its id cannot be exchanged for its like.
        by_name = np.concatenate((frozen, *(lots.find(rule.names) for rule in line.rules)))
        by_name = by_name[by_name >= len(line.models)]
        own = np.zeros_like(lots.model)
        own[by_name] = by_name
        traits = (lots.model, own, *timing[:3], _ranks(timing.late_cost), *(one.code for one in columns.values()))
        self.of_lot = numbered_rows(np.column_stack(traits))
        first = np.unique(self.of_lot, return_index=True)[1]
        self._count, before = len(first), self.of_lot[previous]
        if line.ongoing or line.frozen_excused:
            first, before = np.append(first, previous), np.arange(len(previous), dtype=np.int32) + len(first)
        # A model's name freezes a unit that has no order or, when none is left, the most urgent order.
        turn = np.lexsort((timing.latest, timing.earliest, np.arange(len(own)) >= lots.first_order))
        self.frozen_lots = lots.deal(frozen, turn.astype(np.int32))
        self._refuse_too_many_frozen()
        self.units = Units(
            names=[lots.names[lot] for lot in first.tolist()],
            model=lots.model[first],
            paths=[self._path(lot) for lot in first.tolist()],
            columns={name: Column(column.keys, column.code[first]) for name, column in columns.items()},
            demand=np.bincount(self.of_lot, lots.quantity, len(first)).astype(np.int32),
            earliest=timing.earliest[first],
            latest=timing.latest[first],
            due=timing.due[first],
            late_cost=timing.late_cost[first],
            previous=before,
            frozen=self.of_lot[self.frozen_lots],
            horizon=line.horizon,
            ongoing=line.ongoing,
            owners="model or order" if line.orders else "model",
            clock=clock,
            by_name={lots.names[lot]: int(self.of_lot[lot]) for lot in [*by_name.tolist(), *range(len(line.models))]},
            origin=np.arange(len(first), dtype=np.int32),
        )
        if line.orders and (frozen < len(line.models)).any() and not can_be_placed(self.units):
            self.frozen_lots = frozen_by_urgency(lots, timing, frozen, self.frozen_lots)
            self.units = replace(self.units, frozen=self.of_lot[self.frozen_lots])
        if line.frozen_excused and line.frozen:
            self.units = self.units.with_frozen_excused()

    def of_sequence(self, lots: Ints) -> Ints:
        """The kind of each unit. Where frozen units are kinds of their own, the first of their like are those."""
        kinds, units = self.of_lot[lots], self.units
        if units.frozen_excused:
            frozen = units.frozen[np.argsort(units.origin[units.frozen], kind="stable")]
            first, stop = (np.searchsorted(units.origin[frozen], kinds, side) for side in ("left", "right"))
            own = first + turns(kinds)
            kinds[own < stop] = frozen[own[own < stop]]
        return kinds

    def whole_pass(self, path: Path, names: Sequence[str]) -> Ints:
        return self.lots.whole_pass(path, names, self.frozen_lots.tolist())

    def lots_of(self, names: Sequence[str]) -> Ints:
        """Of an old plan. Unknown names are left out, since it may hold orders that have since been removed."""
        found = self.lots.find(names)
        return self.lots.deal(found[found != UNKNOWN])

    def hand_out(self, sequence: Ints, old: Ints) -> Ints:
        """The lot of each unit. Those of one kind go in the order of the frozen units, of `old`, and of their lists."""
        lots, sequence = self.lots, self.units.origin[sequence]
        if len(lots.names) == self._count:
            return sequence
        wished = np.concatenate((self.frozen_lots, without(old, self.frozen_lots)))
        every = np.repeat(np.arange(len(lots.names), dtype=np.int32), lots.quantity)
        wished = wished[turns(wished) < lots.quantity[wished]]
        units = np.concatenate((wished, without(every, wished)))
        dealt = np.empty_like(sequence)
        dealt[np.argsort(sequence, kind="stable")] = units[np.argsort(self.of_lot[units], kind="stable")]
        return dealt

    def _path(self, lot: int) -> Path:
        lots = self.lots
        return ("orders", lot - lots.first_order) if lot >= lots.first_order else ("models", int(lots.model[lot]))

    def _refuse_too_many_frozen(self) -> None:
        lots, frozen = self.lots, self.frozen_lots
        for position in np.flatnonzero(turns(frozen) >= lots.quantity[frozen])[:1].tolist():
            name, whole = (
                quoted(lots.names[frozen[position]]),
                "demand" if lots.is_model(frozen[position]) else "quantity",
            )
            refuse(("frozen", position), f"More units of {name} are frozen than its {whole}, which includes them.")


def _ranks(values: np.ndarray) -> Ints:
    return np.unique(values, return_inverse=True)[1].astype(np.int32)
