"""Plant rules as arrays that kernels can read."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.schema.instance import Instance
from solver.schema.rules import Changeover, Spacing


class RuleTable(NamedTuple):
    """Kernels apply it to a *line*: `history` followed by the sequence."""

    marked: Ints  # [spacing rule, model]: 1 where the model counts
    at_most: Ints
    in_any: Ints
    penalty: Floats  # HARD for a hard rule
    value: Ints  # [changeover rule, model]: a number for each distinct value
    change_cost: Floats
    max_run: Ints  # 0 where there is none
    earliest: Ints  # [model], from 0
    latest: Ints  # [model], from 0, inclusive
    history: Ints  # the previous units that a rule can still see
    reach: int  # how many units back any rule looks
    hard_reach: int  # the same for hard rules alone
    cyclic: bool
    has_windows: bool


HARD = -1.0


def build_rule_table(instance: Instance, previous: Ints) -> RuleTable:
    models, units = instance.models, instance.units
    spacing = [rule for rule in instance.rules if isinstance(rule, Spacing)]
    changeover = [rule for rule in instance.rules if isinstance(rule, Changeover)]
    marked = [[model.features.get(rule.feature, False) == rule.value for model in models] for rule in spacing]
    values = []
    for rule in changeover:
        numbers: dict[str | bool, int] = {}
        values.append([numbers.setdefault(model.features.get(rule.feature, False), len(numbers)) for model in models])
    reach = max([rule.in_any - 1 for rule in spacing] + [rule.max_run or 1 for rule in changeover], default=0)
    hard = [rule.in_any - 1 for rule in spacing if rule.penalty is None] + [rule.max_run or 0 for rule in changeover]
    return RuleTable(
        marked=np.array(marked, np.int32).reshape(len(spacing), len(models)),
        at_most=np.array([rule.at_most for rule in spacing], np.int32),
        in_any=np.array([rule.in_any for rule in spacing], np.int32),
        penalty=np.array([HARD if rule.penalty is None else rule.penalty for rule in spacing], np.float64),
        value=np.array(values, np.int32).reshape(len(changeover), len(models)),
        change_cost=np.array([rule.cost for rule in changeover], np.float64),
        max_run=np.array([rule.max_run or 0 for rule in changeover], np.int32),
        earliest=np.array([(model.earliest or 1) - 1 for model in models], np.int32),
        latest=np.array([min(model.latest or units, units) - 1 for model in models], np.int32),
        history=previous[max(0, len(previous) - reach) :].copy(),
        reach=reach,
        hard_reach=max(hard, default=0),
        cyclic=instance.horizon == "cyclic",
        has_windows=any(model.earliest or model.latest for model in models),
    )


def select_models(rules: RuleTable, models: Ints) -> RuleTable:
    """The same rules, with column i describing `models[i]`. `history` keeps only its length."""
    return rules._replace(
        marked=np.ascontiguousarray(rules.marked[:, models]),
        value=np.ascontiguousarray(rules.value[:, models]),
        earliest=rules.earliest[models],
        latest=rules.latest[models],
    )
