"""A line whose fields agree with each other."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from solver.clock import Clock
from solver.orders.kinds import Kinds, room_in_words
from solver.orders.lots import Entry, Lots
from solver.plant.line import Line
from solver.plant.parts import Gaps
from solver.rules.conflicts import refuse_conflicts
from solver.rules.placement import refuse_misplaced
from solver.rules.room import fewest_positions, most_needed, refuse_lacking_parts
from solver.schema.fields import Amounts, Path, quoted, refuse, refuse_repeats, require
from solver.schema.limits import Limits, limits_of, refuse_too_many


class Instance(Line):
    """A mixed-model assembly line and the units to sequence. Times are in any one unit."""

    def refuse_unknown_models(self, path: Path, names: Sequence[Entry]) -> None:
        Lots(self).require(path, names)

    def refuse_other_demand(self, path: Path, sequence: Sequence[Entry]) -> None:
        if (line := self.taking(sequence)).has_gaps:
            Kinds(line).whole_pass(path, sequence)
        else:
            Lots(self).whole_pass(path, sequence)

    def taking(self, sequence: Sequence[Entry]) -> Self:
        """The same line, able to judge a given sequence even if only that has gaps."""
        if self.has_gaps or self.horizon != "open" or all(name is not None for name in sequence):
            return self
        return self.model_copy(update={"gaps": Gaps(at_most=0)})

    @field_validator("stations", "models", "orders", "rules", "previous", "frozen", "current_sequence", mode="before")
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
        for index, model in enumerate(self.models):
            if "demand" not in model.model_fields_set and "orders" not in self.model_fields_set:
                require(("models", index, "demand"))
        if not any(self._quantities()):
            refuse(("models",), "Every demand is 0, so there is nothing to sequence.")
        if limits := limits_of(info):
            self._check_size(limits)
            if self.has_gaps:
                self.limit_positions(limits.max_units)
        self._check_names()
        self._check_rows()
        self._check_horizon()
        Clock(self).refuse_unfit_shifts()
        self._check_rules()
        return self

    def _check_size(self, limits: Limits) -> None:
        if self.units > limits.max_units:
            refuse(
                ("models",),
                f"The demands add up to {self.units:,} units; the limit is {limits.max_units:,}. "
                "Sequence a shorter period, or set reduce_demand.",
            )
        if self.units * self.repeats > limits.max_units and (self.orders or any(model.orders for model in self.models)):
            refuse(
                ("reduce_demand",),
                f"Order ids are listed for every repeat, so the whole demand may be {limits.max_units:,} at most.",
            )
        if (pairs := len(self.models) * len(self.stations)) > limits.max_pairs:
            refuse(("models",), f"Models × stations is {pairs:,}; the limit is {limits.max_pairs:,}.")

    def _check_names(self) -> None:
        refuse_repeats(((("stations", i, "name"), s.name) for i, s in enumerate(self.stations)), "station name")
        refuse_repeats(((("models", i, "name"), m.name) for i, m in enumerate(self.models)), "model name")
        own = (
            (("models", i, "orders", j), order)
            for i, model in enumerate(self.models)
            for j, order in enumerate(model.orders or ())
        )
        refuse_repeats(chain(own, ((("orders", i, "id"), order.id) for i, order in enumerate(self.orders))), "order id")

    def _check_rows(self) -> None:
        for index, model in enumerate(self.models):
            if self.stations and "mean" not in model.model_fields_set:
                require(("models", index, "mean"))
            rows = {"mean": model.mean, "std_dev": model.std_dev, "variance": model.variance}
            self._check_lengths(("models", index), f"Model {quoted(model.name)}", rows)
        for index, extra in enumerate(self.extra_times):
            rows = {"mean": extra.mean, "std_dev": extra.std_dev}
            self._check_lengths(("extra_times", index), f"The extra time for {extra.what}", rows)

    def _check_lengths(self, path: Path, owner: str, rows: dict[str, Amounts | None]) -> None:
        for field, row in rows.items():
            if row is not None and len(row) != len(self.stations):
                refuse(
                    (*path, field),
                    f"{owner} has {len(row)} values of {field}, but the line has {len(self.stations)} stations. "
                    "Give one for each station.",
                )

    def _check_horizon(self) -> None:
        if self.previous and self.horizon != "open":
            refuse(("previous",), "previous needs horizon 'open': a repeating sequence follows itself.")
        if self.ongoing and self.horizon != "open":
            refuse(("ongoing",), "ongoing needs horizon 'open': a repeating sequence follows itself.")
        if self.gaps and self.horizon != "open":
            refuse(("gaps",), "gaps needs horizon 'open': a sequence that repeats has no gaps.")
        if self.reduce_demand and self.horizon == "open":
            refuse(("reduce_demand",), "reduce_demand needs horizon 'cyclic' or 'paper': an open one does not repeat.")

    def _check_rules(self) -> None:
        kinds = Kinds(self)
        units = kinds.units
        refuse_misplaced(units)
        if self.current_sequence is not None:
            kinds.whole_pass(("current_sequence",), self.current_sequence)
        for index, extra in enumerate(self.extra_times):
            extra.check_pick(units, ("extra_times", index))
        for index, rule in enumerate(self.rules):
            # Counting would find the very breach that is excused.
            checked = rule.model_copy(update={"penalty": 0}) if rule.excuses_frozen(units) else rule
            checked.check(units.unexcused, ("rules", index))
        refuse_conflicts(self.rules, units)
        refuse_lacking_parts(self.rules, units)
        if units.is_elastic:
            self._check_length(kinds)

    def _check_length(self, kinds: Kinds) -> None:
        units = kinds.units
        positions, path, cause = fewest_positions(self.rules, units)
        if positions > units.room:
            count = f"{positions:,}" if positions > units.room + 1 else f"over {units.room:,}"
            refuse(path, f"{cause} needs {count} positions, gaps included; {room_in_words(self, units)}.")
        if self.most_spare is None:
            return
        if positions > (most := units.count + self.most_spare + most_needed(kinds.needs(units), units)):
            refuse(
                path,
                f"{cause} needs {positions:,} positions, and the units and the gaps that are allowed make {most:,}. "
                "Allow more spare gaps with `gaps`.",
            )
