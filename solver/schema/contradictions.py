"""Plant rules that no sequence can meet, where counting shows it."""

from __future__ import annotations

import heapq
from collections import Counter
from typing import TYPE_CHECKING

from solver.schema.fields import Path, quoted, refuse
from solver.schema.rules import Changeover, Spacing

if TYPE_CHECKING:
    from solver.schema.instance import Instance


def refuse_contradictions(instance: Instance) -> None:
    _check_frozen(instance)
    _check_windows(instance)
    for index, rule in enumerate(instance.rules):
        path = ("rules", index)
        if not any(rule.feature in model.features for model in instance.models):
            refuse((*path, "feature"), f"No model has the feature {quoted(rule.feature)}.")
        values = {model.name: model.features.get(rule.feature, False) for model in instance.models}
        demand: Counter[str | bool] = Counter()
        for value, units in zip(values.values(), instance.demands, strict=True):
            demand[value] += units
        fixed = [values[name] for name in (*instance.previous, *instance.frozen)]
        if isinstance(rule, Spacing):
            _check_spacing(instance, path, rule, demand, fixed)
        else:
            _check_runs(instance, path, rule, demand, fixed)


def _check_frozen(instance: Instance) -> None:
    left = {model.name: demand for model, demand in zip(instance.models, instance.demands, strict=True)}
    models = {model.name: model for model in instance.models}
    for index, name in enumerate(instance.frozen):
        left[name] -= 1
        if left[name] < 0:
            refuse(("frozen", index), f"More units of {quoted(name)} are frozen than its demand, which includes them.")
        first, last = models[name].earliest or 1, models[name].latest
        if index + 1 < first or (last and index + 1 > last):
            refuse(
                ("frozen", index),
                f"{quoted(name)} is frozen at position {index + 1}, outside its window "
                f"of positions {first} to {last or 'the end'}.",
            )


def _check_windows(instance: Instance) -> None:
    """Placing the unit that is due first succeeds whenever any placement does."""
    if not any(model.earliest or model.latest for model in instance.models):
        return
    units, frozen = instance.units, Counter(instance.frozen)
    left = [demand - frozen[model.name] for model, demand in zip(instance.models, instance.demands, strict=True)]
    waiting = sorted(((m.earliest or 1, i) for i, m in enumerate(instance.models) if left[i]), reverse=True)
    ready: list[tuple[int, int]] = []
    for position in range(len(instance.frozen) + 1, units + 1):
        while waiting and waiting[-1][0] <= position:
            index = waiting.pop()[1]
            heapq.heappush(ready, (instance.models[index].latest or units, index))
        if not ready:
            first, index = waiting[-1]
            refuse(
                ("models", index, "earliest"),
                f"No unit may take position {position} of {units}: those left start at position {first} or later.",
            )
        last, index = ready[0]
        if last < position:
            refuse(
                ("models", index, "latest"),
                f"The units of {quoted(instance.models[index].name)} cannot all be launched by position {last}: "
                "too many units are frozen or due by then.",
            )
        left[index] -= 1
        if not left[index]:
            heapq.heappop(ready)


def _check_spacing(
    instance: Instance, path: Path, rule: Spacing, demand: Counter[str | bool], fixed: list[str | bool]
) -> None:
    if rule.value not in demand and not (rule.value is True and list(demand) == [False]):
        known = ", ".join(quoted(value) for value in list(demand)[:5])
        refuse((*path, "value"), f"No model has {quoted(rule.feature)} = {quoted(rule.value)}. Values: {known}.")
    if rule.penalty is not None:
        return
    units, before = instance.units, len(instance.previous)
    if instance.horizon == "cyclic":
        most = units * rule.at_most // rule.in_any
    elif before + units < rule.in_any:
        return
    else:
        most = units // rule.in_any * rule.at_most + min(units % rule.in_any, rule.at_most)
    what = f"{rule.at_most} in {rule.in_any}"
    if demand[rule.value] > most:
        refuse(
            path,
            f"{demand[rule.value]} units with {quoted(rule.feature)} among {units} cannot be at most {what}: "
            f"only {most} fit. Loosen the rule, or give it a penalty.",
        )
    count = 0
    # One step past the fixed units: the first free unit shares a window with them.
    for index in range(min(len(fixed) + 1, before + units)):
        count += index < len(fixed) and fixed[index] == rule.value
        count -= index >= rule.in_any and fixed[index - rule.in_any] == rule.value
        if index >= before and count > rule.at_most:
            refuse(
                path,
                f"The previous and frozen units already break at most {what} with {quoted(rule.feature)}, "
                f"at position {index - before + 1}. Free some units, or give the rule a penalty.",
            )


def _check_runs(
    instance: Instance, path: Path, rule: Changeover, demand: Counter[str | bool], fixed: list[str | bool]
) -> None:
    if rule.max_run is None:
        return
    value, count = demand.most_common(1)[0]
    others = instance.units - count
    if count > rule.max_run * (others + (instance.horizon != "cyclic")):
        refuse(
            (*path, "max_run"),
            f"{count} units with {quoted(rule.feature)} = {quoted(value)} cannot be split into runs of at most "
            f"{rule.max_run} by the {others} other units.",
        )
    run, before = 0, len(instance.previous)
    for index, value in enumerate(fixed):
        run = run + 1 if index and value == fixed[index - 1] else 1
        if index >= before and run > rule.max_run:
            refuse(
                (*path, "max_run"),
                f"The frozen unit at position {index - before + 1} makes a run of {run} with "
                f"{quoted(rule.feature)} = {quoted(value)}; the longest allowed is {rule.max_run}.",
            )
