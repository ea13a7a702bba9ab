"""What a line has launched, as the fields of an instance."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from app.planning.holding import values_of
from app.planning.timing import Timing
from app.store.line_records import LaunchRow, OrderRow
from solver.clock import Clock
from solver.plant.line import Plant
from solver.plant.parts import Model, Order
from solver.rules import Rule
from solver.rules.features import key_of
from solver.rules.quota import Quota

# An operator who is idle or at the border starts afresh, which happens far more often than this.
OPERATORS_REMEMBER = 50


def reach_of(plant: Plant) -> int:
    """How many launched units bear on the next ones, quotas apart."""
    spans = (getattr(rule, name, None) or 0 for rule in plant.rules for name in ("in_any", "min_run", "max_run"))
    return max(OPERATORS_REMEMBER if plant.stations else 1, *spans, 0)


def counts_since(quota: Quota, timing: Timing, clock: Clock) -> int | None:
    """When the positions of a quota began to count, in ticks. None if that is not a time."""
    if quota.per:
        return clock.period_start(quota.per)
    if isinstance(quota.first, int):
        return None
    return timing.ticks(quota.first) if isinstance(quota.first, datetime) else clock.day_start(quota.first)


def in_open_block(quota: Quota, before: int, clock: Clock) -> int:
    """How many of the `before` launches since then are in the range or block that the next unit continues."""
    has_ended = before >= quota.last if isinstance(quota.last, int) else quota.last and not clock.last_until(quota.last)
    inside = max(0, before - (quota.first - 1 if isinstance(quota.first, int) else 0))
    return 0 if has_ended else inside % quota.in_each if quota.in_each else inside


@dataclass(frozen=True)
class Past:
    launches: list[LaunchRow]  # the last ones, as far back as a rule looks
    orders: dict[str, OrderRow]  # theirs
    before: dict[int, int]  # by a quota's index: the launches since its positions began to count

    def fields(self, plant: Plant, timing: Timing, start: int) -> dict[str, Any]:
        """Of an instance that starts then. Its `orders` are those of `previous`, and its models have no windows."""
        previous = [launch.order for launch in self.launches[-reach_of(plant) :]]
        orders = [self._order(self.orders[name]) for name in dict.fromkeys(previous)]
        models = [
            Model(**{name: getattr(model, name) for name in model.model_fields_set - {"earliest", "latest"}})
            for model in plant.models
        ]
        # The line may have dropped a model since its last units were launched.
        for name in sorted({order.model for order in orders} - {model.name for model in models}):
            models.append(Model(name=name, mean=[0] * len(plant.stations)))
        clock = timing.clock(start)
        return {name: getattr(plant, name) for name in Plant.model_fields if name in plant.model_fields_set} | {
            "models": models,
            "rules": [self._counted(index, rule, plant, clock) for index, rule in enumerate(plant.rules)],
            "breaks": [pause for pause in plant.breaks if timing.ticks(pause.end) > start],
            "horizon": "open",
            "ongoing": True,
            "start_time": timing.moment(start),
            "previous": previous,
            "orders": orders,
        }

    def _order(self, row: OrderRow) -> Order:
        return Order(id=row.id, model=row.model, quantity=0, features=json.loads(row.features))

    def _counted(self, index: int, rule: Rule, plant: Plant, clock: Clock) -> Rule:
        if not (isinstance(rule, Quota) and (before := self.before.get(index))):
            return rule
        if rule.per and clock.period_start(rule.per) > self.launches[-1].at:
            return rule  # The plan starts later than it was expected to.
        of_models, wanted = {model.name: model.features for model in plant.models}, set(map(key_of, rule.values))
        block = self.launches[len(self.launches) - in_open_block(rule, before, clock) :]
        values = (values_of(self.orders[launch.order], of_models).get(rule.feature, False) for launch in block)
        return rule.model_copy(
            update={"units_before": before, "picked_before": sum(key_of(one) in wanted for one in values)}
        )
