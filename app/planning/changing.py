"""The one way to change an instance: for a re-plan, a trade-off, and the page."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NoReturn

import numpy as np
from pydantic import Field, ValidationError, ValidationInfo, field_validator

from app.errors import InvalidInputError, Location
from app.planning.matching import features_read
from solver.arrays import Ints
from solver.orders.kinds import Kinds
from solver.orders.lots import GAP, Entry, Lots
from solver.plant.line import Line
from solver.plant.parts import Gaps, Model, Order
from solver.request.instance import Instance
from solver.rules import Rule
from solver.rules.features import Key, key_of
from solver.schema.fields import Count, Name, Names, NamesAndGaps, Strict, quoted
from solver.schema.limits import Limits, refuse_too_many
from solver.terms.needing import gaps_before


class Changes(Strict):
    """What is to be different. Whatever is left out stays as it is."""

    frozen: NamesAndGaps | None = None  # the units and gaps that must stay, by their names in the old line
    add: list[Order] = Field(default_factory=list, fail_fast=True)
    remove: Names = Field(default_factory=list)
    demand: dict[Name, Count] = Field(default_factory=dict)  # by model, after the removals
    quantity: dict[Name, Count] = Field(default_factory=dict)  # by order
    rules: list[Rule] | None = Field(None, fail_fast=True)
    current_sequence: NamesAndGaps | None = None
    gaps: Gaps | None = None
    reduce_demand: bool | None = None
    clear: list[Literal["earliest", "latest", "due"]] = Field(default_factory=list)  # of every model and order

    @field_validator("frozen", "add", "remove", "demand", "quantity", "rules", "current_sequence", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)

    @property
    def changes_units(self) -> bool:
        return bool(self.add or self.remove or self.demand or self.quantity)


def changed(line: Line, changes: Changes, limits: Limits) -> Instance:
    """The line with the changes made. Its frozen units are the very units that they were, and its rules stay valid.

    A refusal's path starts with the field of `changes` that is at fault, or else with `instance`. What has not changed
    is the same object in both lines.
    """
    given = changes.model_fields_set & {"frozen", "rules", "current_sequence", "gaps", "reduce_demand"}
    new = line.model_copy(update={name: value for name in given if (value := getattr(changes, name)) is not None})
    if changes.clear:
        cleared = {name: [_without(one, changes.clear) for one in getattr(new, name)] for name in ("models", "orders")}
        new = new.model_copy(update={name: owners for name, owners in cleared.items() if owners})
    if None in new.frozen and (changes.frozen or changes.rules is not None):
        with _faults_of(new, changes):
            if _gaps_too_many(new) > _gaps_too_many(line):
                new = new.model_copy(update={"frozen_excused": True})
    if not changes.changes_units:
        return _validated(new, changes, limits)
    with _faults_of(new, changes):
        before = Kinds(line.model_copy(update={"frozen": new.frozen}))
    lots, kept = before.lots, before.frozen_lots
    _check_removals(lots, kept, changes.remove)
    update: dict[str, Any] = {"models": _models(lots, kept, changes)}
    if (orders := _orders(new, changes)) or line.orders:
        update["orders"] = orders
    if len(kept):
        update["frozen"] = lots.names_of(kept)  # A model's name might mean another unit from now on.
    new = new.model_copy(update=update)
    if line.current_sequence is not None and changes.current_sequence is None:
        with _faults_of(new, changes):
            new = new.model_copy(update={"current_sequence": _carried(before, new, limits)})
    instance = _validated(new, changes, limits)
    _check_kept(instance, before, changes)
    return instance


def _gaps_too_many(line: Line) -> int:
    """The frozen gaps beyond those that the frozen units need, and those that may be spare.

    A kept part may end in the middle of a changeover. Those gaps have gone by, whichever unit is now to follow them.
    """
    if line.most_spare is None or None not in line.frozen:
        return 0
    units = (kinds := Kinds(line)).units
    needed = gaps_before(kinds.needs(units), units.frame, units.frozen)[1]
    return max(0, len(units.frozen) - len(needed) - int(needed.sum()) - line.most_spare)


def _without(owner: Model | Order, fields: Collection[str]) -> Model | Order:
    if owner.model_fields_set.isdisjoint(fields):
        return owner
    return type(owner)(**{name: getattr(owner, name) for name in owner.model_fields_set if name not in fields})


def _refuse(path: Location, message: str) -> NoReturn:
    raise InvalidInputError.at(path, message)


@contextmanager
def _faults_of(new: Line, changes: Changes) -> Iterator[None]:
    """A fault in an added order is reported where the caller wrote it."""
    try:
        yield
    except ValidationError as error:
        refusal = InvalidInputError.from_validation(error, ("instance",))
        first_added = len(new.orders) - len(changes.add)
        for problem in refusal.problems:
            match problem["loc"]:
                case ["instance", "orders", int(index), *rest] if index >= first_added:
                    problem["loc"] = ["add", index - first_added, *rest]
        raise refusal from None


def _validated(new: Line, changes: Changes, limits: Limits) -> Instance:
    with _faults_of(new, changes):
        return Instance.model_validate({name: getattr(new, name) for name in new.model_fields_set}, context=limits)


def _check_removals(lots: Lots, kept: Ints, names: list[str]) -> None:
    positions = {lot: position for position, lot in reversed(list(enumerate(kept.tolist(), 1)))}
    launched = set(lots.find(lots.line.previous).tolist())
    for index, name in enumerate(names):
        if (lot := lots.by_id.get(name)) is None:
            _refuse(("remove", index), f"The old job has no order {quoted(name)}.")
        if lot in positions:
            _refuse(
                ("remove", index), f"The order {quoted(name)} is kept at position {positions[lot]}, so it must stay."
            )
        if lot in launched:
            _refuse(("remove", index), f"The order {quoted(name)} is in `previous`: it has been launched.")


def _models(lots: Lots, kept: Ints, changes: Changes) -> list[Model]:
    """Without the removed ids, and then with the new demands."""
    models, gone = {model.name: model for model in lots.line.models}, set(changes.remove)
    for name, model in models.items():
        if not gone.isdisjoint(model.orders or ()):
            ids = [order for order in model.orders or () if order not in gone]
            models[name] = model.model_copy(update={"orders": ids, "demand": len(ids)})
    kept_units = Counter(lots.names[lot] for lot in kept.tolist() if lots.is_model(lot))
    for name, demand in changes.demand.items():
        if name not in models:
            _refuse(("demand", name), f"There is no model named {quoted(name)}.")
        model = models[name]
        if model.orders and demand != model.demand:
            _refuse(("demand", name), f"Each unit of {quoted(name)} has an order id. Use add and remove instead.")
        if demand < kept_units[name]:
            cause = f"{kept_units[name]:,} units of {quoted(name)} are kept, and its demand includes them."
            _refuse(("demand", name), cause)
        if not model.orders:
            fields = {field: getattr(model, field) for field in model.model_fields_set - {"orders"}}
            models[name] = Model(**fields | {"demand": demand})
    return list(models.values())


def _orders(line: Line, changes: Changes) -> list[Order]:
    """Those that stay, those that rules still need, and the new ones last."""
    for name in changes.quantity.keys() - {order.id for order in line.orders}:
        _refuse(("quantity", name), f"There is no order {quoted(name)}.")
    gone, added, launched = set(changes.remove), {order.id for order in changes.add}, set(line.previous)
    # An order that was cancelled earlier, and stayed for the sake of a rule, may come back.
    gone |= {order.id for order in line.orders if not order.quantity and order.id in added - launched}
    staying = [
        order.model_copy(update={"quantity": changes.quantity[order.id]}) if order.id in changes.quantity else order
        for order in line.orders
        if order.id not in gone
    ]
    removed = [order for order in line.orders if order.id in gone]
    removed += [
        Order(id=name, model=model.name) for model in line.models for name in model.orders or () if name in gone
    ]
    return [*staying, *_needed_by_rules(line, removed, [*staying, *changes.add]), *changes.add]


def _needed_by_rules(line: Line, removed: list[Order], others: list[Order]) -> Iterator[Order]:
    """A rule may not pick a value that nothing has, so the last order with one stays, without its units."""
    if not removed:
        return
    read = set(features_read(line))

    def values(owners: Iterable[Model | Order]) -> set[tuple[str, Key]]:
        features = ({"order": one.id, **one.features} if isinstance(one, Order) else one.features for one in owners)
        return {(name, key_of(value)) for own in features for name, value in own.items() if name in read}

    known, taken = values([*line.models, *others]), {order.id for order in others}
    for order in removed:
        if not values([order]) <= known:
            known |= values([order])
            name, version = order.id, 0
            while name in taken:
                version += 1
                name = f"{order.id[:180]} (former {version})"
            taken.add(name)
            yield order.model_copy(update={"id": name, "quantity": 0})


def _carried(old: Kinds, line: Line, limits: Limits) -> list[Entry] | None:
    """What the plant would otherwise run: the kept part, the rest of its own order, and then what is new.

    A unit keeps the gaps before it if some are spare. The needed ones are put in again when the sequence is read.
    """
    if line.units > limits.max_units:
        return None  # The line is refused next.
    new, current = Lots(line), old.lots.whole_pass((), old.lots.line.current_sequence or [])
    gaps, needed = gaps_before(old.needs(old.units), old.units.frame, old.of_sequence(current))
    names, kept = old.lots.names_of(old.frozen_lots), Counter(old.frozen_lots.tolist())
    left = Counter(new.names_of(np.repeat(np.arange(len(new.names)), new.quantity))) - Counter(names)
    units = current[current != GAP]
    for lot, name, waits in zip(units.tolist(), old.lots.names_of(units), gaps * (gaps > needed), strict=True):
        kept[lot] -= 1
        if kept[lot] < 0 < left[name]:
            left[name] -= 1
            names += [*[None] * waits, name]
    return [*names, *left.elements()]


def _check_kept(instance: Instance, before: Kinds, changes: Changes) -> None:
    """A kept unit without an id has only its model's name, which an order with no other room would take over."""
    if not len(before.frozen_lots):
        return
    after, added = Kinds(instance), {order.id: index for index, order in enumerate(changes.add)}
    kept = [(at, before.lots.names[lot]) for at, lot in enumerate(before.frozen_lots.tolist(), 1) if lot != GAP]
    for (position, name), lot in zip(kept, after.frozen_lots[after.frozen_lots != GAP].tolist(), strict=True):
        if (other := after.lots.names[lot]) != name:
            _refuse(
                ("add", added[other], "latest") if other in added else ("instance", "frozen", position - 1),
                f"{quoted(other)} would have to take position {position}, where a unit of {quoted(name)} is kept. "
                "Keep fewer units, or use `due` for a date that may be missed.",
            )
