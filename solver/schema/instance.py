"""A line whose fields agree with each other."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from pydantic import ValidationInfo, field_validator, model_validator

from solver.arrays import Ints
from solver.rules.conflicts import refuse_conflicts
from solver.rules.placement import refuse_misplaced
from solver.rules.units import Units
from solver.schema.fields import Path, quoted, refuse, refuse_repeats, require
from solver.schema.limits import Limits, limits_of, refuse_too_many
from solver.schema.line import Line


class Instance(Line):
    """A mixed-model assembly line and the units to sequence. Times are in any one unit."""

    def rows(self, names: Iterable[str]) -> Ints:
        """Names that are no model's are left out: an old plan may hold orders that have since been removed."""
        row = {model.name: index for index, model in enumerate(self.models)}
        return np.array([row[name] for name in names if name in row], np.int32)

    def as_units(self) -> Units:
        models, count = self.models, self.units
        return Units(
            names=[model.name for model in models],
            features=[model.features for model in models],
            demand=np.array(self.demands, np.int32),
            earliest=np.array([(model.earliest or 1) - 1 for model in models], np.int32),
            latest=np.array([min(model.latest or count, count) - 1 for model in models], np.int32),
            previous=self.rows(self.previous),
            frozen=self.rows(self.frozen),
            horizon=self.horizon,
        )

    def refuse_unknown_models(self, path: Path, names: Sequence[str]) -> None:
        known = {model.name for model in self.models}
        for position, name in enumerate(names):
            if name not in known:
                refuse((*path, position), f"There is no model named {quoted(name)}.")

    def refuse_other_demand(self, path: Path, sequence: Sequence[str]) -> None:
        self.refuse_unknown_models(path, sequence)
        counts = Counter(sequence)
        for model, demand in zip(self.models, self.demands, strict=True):
            if counts[model.name] != demand:
                refuse(
                    path,
                    f"The sequence has {counts[model.name]} units of {quoted(model.name)}, "
                    f"but the demand for one pass is {demand}.",
                )

    @field_validator("stations", "models", "rules", "previous", "frozen", mode="before")
    @classmethod
    def _short_enough(cls, items: Any, info: ValidationInfo) -> Any:
        return refuse_too_many(items, info)

    @field_validator("confidence")
    @classmethod
    def _is_probability(cls, confidence: float) -> float:
        if 50 <= confidence < 100:
            refuse((), f"confidence is a probability, not a percentage: write {confidence / 100:g}.")
        if confidence == 1:
            refuse((), "A confidence of 1 would plan with infinite times. Use 0.5 to plan with the means.")
        if not 0.5 <= confidence < 1:
            refuse((), "confidence must be at least 0.5 (plan with the means) and below 1.")
        return confidence

    @model_validator(mode="after")
    def _consistent(self, info: ValidationInfo) -> Self:
        if self.stations and self.launch_interval is None:
            require(("launch_interval",))
        if not any(model.demand for model in self.models):
            refuse(("models",), "Every demand is 0, so there is nothing to sequence.")
        if limits := limits_of(info):
            self._check_size(limits)
        self._check_names()
        self._check_rows()
        self._check_horizon()
        self._check_rules()
        return self

    def _check_size(self, limits: Limits) -> None:
        if self.units > limits.max_units:
            refuse(
                ("models",),
                f"The demands add up to {self.units:,} units; the limit is {limits.max_units:,}. "
                "Sequence a shorter period, or set reduce_demand.",
            )
        if self.units * self.repeats > limits.max_units and any(model.orders for model in self.models):
            refuse(
                ("reduce_demand",),
                f"Order ids are listed for every repeat, so the whole demand may be {limits.max_units:,} at most.",
            )
        if (pairs := len(self.models) * len(self.stations)) > limits.max_pairs:
            refuse(("models",), f"Models × stations is {pairs:,}; the limit is {limits.max_pairs:,}.")

    def _check_names(self) -> None:
        refuse_repeats(((("stations", i, "name"), s.name) for i, s in enumerate(self.stations)), "station name")
        refuse_repeats(((("models", i, "name"), m.name) for i, m in enumerate(self.models)), "model name")
        orders = (
            (("models", i, "orders", j), order)
            for i, model in enumerate(self.models)
            for j, order in enumerate(model.orders or ())
        )
        refuse_repeats(orders, "order id")
        self.refuse_unknown_models(("previous",), self.previous)
        self.refuse_unknown_models(("frozen",), self.frozen)

    def _check_rows(self) -> None:
        for index, model in enumerate(self.models):
            if self.stations and "mean" not in model.model_fields_set:
                require(("models", index, "mean"))
            for field, row in (("mean", model.mean), ("std_dev", model.std_dev), ("variance", model.variance)):
                if row is not None and len(row) != len(self.stations):
                    refuse(
                        ("models", index, field),
                        f"Model {quoted(model.name)} has {len(row)} values of {field}, but the line has "
                        f"{len(self.stations)} stations. Give one for each station.",
                    )

    def _check_horizon(self) -> None:
        if self.previous and self.horizon != "open":
            refuse(("previous",), "previous needs horizon 'open': a repeating sequence follows itself.")
        if self.reduce_demand and self.horizon == "open":
            refuse(("reduce_demand",), "reduce_demand needs horizon 'cyclic' or 'paper': an open one does not repeat.")

    def _check_rules(self) -> None:
        units = self.as_units()
        refuse_misplaced(units)
        for index, rule in enumerate(self.rules):
            rule.check(units, ("rules", index))
        refuse_conflicts(self.rules, units)
