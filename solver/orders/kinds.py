"""Lots that nothing tells apart, as one *kind*. The solvers order kinds, and the ids are handed out afterwards.

The models' own kinds come first, so a line without orders has exactly one for each model. A line with gaps has one
more kind for those, behind the kinds of its lots.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints, numbered_rows, turns, without
from solver.clock import Clock
from solver.orders.columns import columns_of
from solver.orders.lots import GAP, Entry, Lots
from solver.orders.windows import frozen_by_urgency, timing_of
from solver.plant.line import Line
from solver.rules.placement import can_be_placed
from solver.rules.units import Column, Units
from solver.schema.fields import Path, quoted, refuse
from solver.terms.definitions import Needs
from solver.terms.needing import gaps_before, spaced
from solver.terms.table import NO_LIMIT


class Kinds:
    def __init__(self, line: Line) -> None:
        self.lots = lots = Lots(line)
        has_gaps = line.has_gaps
        clock = Clock(line, line.most_positions if has_gaps else None)
        timing = timing_of(lots, clock)
        columns = columns_of(lots, (name for reader in (*line.rules, *line.extra_times) for name in reader.features))
        previous, frozen = lots.require(("previous",), line.previous), lots.require(("frozen",), line.frozen)
        # A unit that is named by its id cannot be exchanged for its like.
        by_name = np.concatenate((frozen, *(lots.find(rule.names) for rule in line.rules)))
        by_name = by_name[by_name >= len(line.models)]
        own = np.zeros_like(lots.model)
        own[by_name] = by_name
        figures = (one if one.dtype == np.int32 else _ranks(one) for one in timing)
        self.of_lot = numbered_rows(
            np.column_stack((lots.model, own, *figures, *(one.code for one in columns.values())))
        )
        first = np.unique(self.of_lot, return_index=True)[1]
        self._count = len(first)
        self._kind = np.append(self.of_lot, np.int32(self._count))  # by lot, or GAP
        first, before = np.append(first, GAP) if has_gaps else first, self._kind[previous]
        if line.ongoing or line.frozen_excused:
            first, before = np.append(first, previous), np.arange(len(previous), dtype=np.int32) + len(first)
        # A model's name freezes a unit that has no order or, when none is left, the most urgent order.
        turn = np.lexsort((timing.latest, timing.earliest, np.arange(len(own)) >= lots.first_order))
        self.frozen_lots = lots.deal(frozen, turn.astype(np.int32))
        self._refuse_too_many_frozen()
        room = clock.positions if has_gaps else line.units

        def by_kind(of_lots: np.ndarray, of_a_gap: int = 0) -> np.ndarray:
            return np.append(of_lots, of_lots.dtype.type(of_a_gap))[first]

        self.units = Units(
            names=[lots.names[lot] for lot in first.tolist()],
            model=lots.model[first],
            paths=[self._path(lot) for lot in first.tolist()],
            columns={name: Column(column.keys, column.code[first]) for name, column in columns.items()},
            demand=np.bincount(self.of_lot, lots.quantity, len(first)).astype(np.int32),
            earliest=by_kind(timing.earliest),
            latest=by_kind(timing.latest, NO_LIMIT),
            due=by_kind(timing.due, NO_LIMIT),
            late_cost=by_kind(timing.late_cost),
            timely=by_kind(timing.timely),
            early_cost=by_kind(timing.early_cost),
            previous=before,
            frozen=before[:0],
            horizon=line.horizon,
            ongoing=line.ongoing,
            owners="model or order" if line.orders else "model",
            clock=clock,
            launch_interval=line.launch_interval,
            by_name={lots.names[lot]: int(self.of_lot[lot]) for lot in [*by_name.tolist(), *range(len(line.models))]},
            origin=np.arange(len(first), dtype=np.int32),
            is_gap=first == GAP,
            room=room,
            is_elastic=line.makes_gaps,
        )
        self._freeze(self.frozen_lots)
        if line.orders and any(map(lots.is_model, frozen.tolist())) and not can_be_placed(self.units):
            self._freeze(frozen_by_urgency(lots, timing, frozen, self.frozen_lots))
        if line.frozen_excused and len(self.frozen_lots):
            self.units = self.units.with_frozen_excused()

    def _freeze(self, lots: Ints) -> None:
        """They get the gaps that they need. Gaps at their end stay, if a unit is still to follow."""
        if (units := self.units).has_gaps:
            count = np.flatnonzero(lots != GAP).max(initial=-1) + 1
            trailing = lots[count:][: len(lots) * (np.count_nonzero(lots != GAP) < self.lots.quantity.sum())]
            lots = np.concatenate((self._with_needed_gaps(("frozen",), lots[:count]), trailing))
            units = replace(units, demand=units.demand.copy())
            units.demand[self._count] = np.count_nonzero(lots == GAP)
        self.frozen_lots, self.units = lots, replace(units, frozen=self._kind[lots])

    def needs(self, units: Units) -> list[Needs]:
        return [term for rule in self.lots.line.rules for term in rule.needs(units)]

    def _with_needed_gaps(self, path: Path, lots: Ints) -> Ints:
        gaps = np.maximum(*gaps_before(self.needs(self.units), self.units.frame, self._kind[lots]))
        if (length := len(gaps) + int(gaps.sum())) > self.units.room:
            refuse(
                path, f"With its gaps, this takes {length:,} positions; {room_in_words(self.lots.line, self.units)}."
            )
        return spaced(lots[lots != GAP], gaps, GAP)

    def of_sequence(self, lots: Ints) -> Ints:
        """The kind of each unit. Where frozen units are kinds of their own, the first of their like are those."""
        kinds, units = self._kind[lots], self.units
        if units.frozen_excused:
            frozen = units.frozen[np.argsort(units.origin[units.frozen], kind="stable")]
            first, stop = (np.searchsorted(units.origin[frozen], kinds, side) for side in ("left", "right"))
            own = first + turns(kinds)
            kinds[own < stop] = frozen[own[own < stop]]
        return kinds

    def whole_pass(self, path: Path, names: Sequence[Entry]) -> Ints:
        """The lots of a given sequence, with the gaps that it needs."""
        lots = self.lots.whole_pass(path, names, self.frozen_lots.tolist())
        return self._with_needed_gaps(path, lots) if self.units.has_gaps else lots

    def lots_of(self, names: Sequence[Entry]) -> Ints:
        """Of an old plan. Unknown names are left out, since it may hold orders that have since been removed."""
        found = self.lots.find(names)
        return self.lots.deal(found[found >= (GAP if self.units.has_gaps else 0)])

    def hand_out(self, sequence: Ints, old: Ints) -> Ints:
        """The lot of each unit. Those of one kind go in the order of the frozen units, of `old`, and of their lists."""
        lots, sequence = self.lots, self.units.origin[sequence]
        dealt, places = np.full_like(sequence, GAP), np.flatnonzero(~self.units.is_gap[sequence])
        if len(lots.names) == self._count:
            dealt[places] = sequence[places]
            return dealt
        frozen, old = (one[one != GAP] for one in (self.frozen_lots, old))
        wished = np.concatenate((frozen, without(old, frozen)))
        every = np.repeat(np.arange(len(lots.names), dtype=np.int32), lots.quantity)
        wished = wished[turns(wished) < lots.quantity[wished]]
        units = np.concatenate((wished, without(every, wished)))
        by_kind = places[np.argsort(sequence[places], kind="stable")]
        dealt[by_kind] = units[np.argsort(self.of_lot[units], kind="stable")]
        return dealt

    def _path(self, lot: int) -> Path:
        lots = self.lots
        return ("orders", lot - lots.first_order) if lot >= lots.first_order else ("models", int(lots.model[lot]))

    def _refuse_too_many_frozen(self) -> None:
        lots, frozen = self.lots, self.frozen_lots
        for position in np.flatnonzero((turns(frozen) >= lots.quantity[frozen]) & (frozen != GAP))[:1].tolist():
            name, whole = (
                quoted(lots.names[frozen[position]]),
                "demand" if lots.is_model(frozen[position]) else "quantity",
            )
            refuse(("frozen", position), f"More units of {name} are frozen than its {whole}, which includes them.")


def room_in_words(line: Line, units: Units) -> str:
    """Why a sequence may be no longer."""
    return f"{'the shifts have room for' if units.room < line.most_positions else 'the limit is'} {units.room:,}"


def _ranks(values: np.ndarray) -> Ints:
    return np.unique(values, return_inverse=True)[1].astype(np.int32)
