"""Each kind of rule in plain Python, written from its definition."""

import math
from itertools import groupby


def figures(instance, rule, sequence):
    """Its violations and its cost."""
    violations, cost = KINDS[rule["type"]](instance, rule, list(sequence))
    return violations, cost + violations * rule.get("penalty", 0)


def _tagged(value):
    return type(value) is bool, value


def _values(instance, feature):
    features = {model["name"]: model.get("features", {}) for model in instance["models"]}
    if feature == "model" and not any(feature in one for one in features.values()):
        return {name: _tagged(name) for name in features}
    return {name: _tagged(one.get(feature, False)) for name, one in features.items()}


def picked(instance, pick):
    wanted = pick.get("value", True)
    wanted = [_tagged(value) for value in (wanted if isinstance(wanted, list) else [wanted])]
    return {name for name, value in _values(instance, pick["feature"]).items() if value in wanted}


def _amounts(instance, rule):
    """By name, and 0 for a gap."""
    values, chosen = _values(instance, rule["feature"]), picked(instance, rule)
    numbers = rule.get("value", True) is True
    return {None: 0} | {name: value if numbers else name in chosen for name, (_, value) in values.items()}


def _up(amount):
    return math.ceil(round(amount, 6))


def need(instance, before, after):
    """The gaps between two units."""
    needs = [0]
    for rule in instance.get("rules", []):
        if rule["type"] == "clearance" and before in picked(instance, rule):
            needs.append(rule.get("gaps", 1))
        if rule["type"] == "changeover":
            values = _values(instance, rule["feature"])
            change = values[before], values[after]
            own = [one for one in rule.get("pairs", []) if (_tagged(one["after"]), _tagged(one["next"])) == change]
            for one in [one for one in own if {"gaps", "time"} & set(one)] or [rule] * (change[0] != change[1]):
                needs.append(_up(one["time"] / instance["launch_interval"]) if "time" in one else one.get("gaps", 0))
    return max(needs)


def _without_gaps(instance, sequence):
    return instance | {"previous": list(filter(None, instance.get("previous", [])))}, list(filter(None, sequence))


def _before(instance, sequence, span):
    return sequence * span if instance.get("horizon", "cyclic") == "cyclic" else instance.get("previous", [])


def _windows(instance, sequence, span):
    """Every full window that ends at a new unit."""
    before = _before(instance, sequence, span)
    line = [*before, *sequence]
    return [line[end - span : end] for end in range(len(before) + 1, len(line) + 1) if end >= span]


def _outside_limits(instance, rule, stretches):
    chosen = picked(instance, rule)
    counts = [sum(name in chosen for name in stretch) for stretch in stretches]
    if rule.get("by_amount"):
        counts = [sum(map(_amounts(instance, rule).get, stretch)) for stretch in stretches]
    return sum(_up(max(0, count - rule.get("at_most", count), rule.get("at_least", 0) - count)) for count in counts), 0


def _spacing(instance, rule, sequence):
    span = rule["in_any"]
    if rule.get("overhang"):
        nothing = [None] * (span - 1)
        padded = instance | {"previous": nothing + instance.get("previous", [])}
        return _outside_limits(instance, rule, _windows(padded, sequence + nothing, span))
    return _outside_limits(instance, rule, _windows(instance, sequence, span))


def _quota(instance, rule, sequence):
    units = sequence[rule.get("first", 1) - 1 : rule.get("last")]
    if not units:
        return 0, 0
    if size := rule.get("in_each"):
        return _outside_limits(instance, rule, [units[at : at + size] for at in range(0, len(units) - size + 1, size)])
    return _outside_limits(instance, rule, [units])


def _changeover(instance, rule, sequence):
    (instance, sequence), values = _without_gaps(instance, sequence), _values(instance, rule["feature"])
    pairs = [pair for pair in rule.get("pairs", []) if "cost" in pair or not {"gaps", "time"} & set(pair)]
    pairs = {(_tagged(pair["after"]), _tagged(pair["next"])): pair.get("cost") for pair in pairs}
    changes = [(values[a], values[b]) for a, b in _windows(instance, sequence, 2)]
    costs = [pairs.get((a, b), rule.get("cost", 0) * (a != b)) for a, b in changes]
    violations = costs.count(None)
    limited = {values[name] for name in (picked(instance, rule) if "value" in rule else values)}
    if not rule.get("carry_over", True):
        instance = instance | {"horizon": "open", "previous": []}
    if "max_run" in rule:
        runs = _windows(instance, sequence, rule["max_run"] + 1)
        violations += sum(len({values[name] for name in run}) == 1 for run in runs if values[run[0]] in limited)
    if "min_run" in rule:
        before, end = _before(instance, sequence, rule["min_run"]), 0
        for value, run in groupby(values[name] for name in before + sequence):
            length = len(list(run))
            end += length
            if value in limited and len(before) <= end < len(before) + len(sequence):
                violations += max(0, rule["min_run"] - length)
    return violations, sum(filter(None, costs))


def _precedence(instance, rule, sequence):
    ahead = picked(instance, rule)
    behind = picked(instance, rule["before"]) - ahead
    return sum(name in behind and not ahead.isdisjoint(sequence[at:]) for at, name in enumerate(sequence)), 0


def _level(instance, rule, sequence):
    values, times = (
        _values(instance, rule["feature"]),
        [len(list(filter(None, sequence[:k]))) for k in range(1, len(sequence) + 1)],
    )
    sequence = list(filter(None, sequence))
    if "value" in rule:
        parts = [[name in picked(instance, rule) for name in sequence]]
    elif any(isinstance(value, str) for _, value in values.values()):
        parts = [[values[name] == value for name in sequence] for value in set(values.values()) - {_tagged(False)}]
    else:
        parts = [[values[name][1] for name in sequence]]
    count = len(sequence)
    squares = sum((sum(part[:k]) - k * sum(part) / count) ** 2 for part in parts for k in times)
    return 0, rule.get("cost", 1) * squares


def _stability(instance, rule, sequence):
    models = {model["name"]: model.get("model", model["name"]) for model in instance["models"]}
    named = [None, *rule["plan"], *rule.get("free", [])]
    answers_to, moved = [name if name in named else models[name] for name in sequence], 0
    for name in set(rule["plan"]) - {None}:
        now, then = ([at for at, one in enumerate(names) if one == name] for names in (answers_to, rule["plan"]))
        moved += sum(max(0, abs(a - b) - rule.get("tolerance", 0)) for a, b in zip(now, then, strict=False))
    return 0, rule.get("cost", 1) * moved


def _clearance(instance, rule, sequence):
    return 0, 0


def _supply(instance, rule, sequence):
    uses, deliveries = _amounts(instance, rule), [one for one in rule.get("deliveries", []) if one["quantity"]]
    points = {one["at"] for one in deliveries if one["at"] <= len(sequence)} | {len(sequence) + 1}
    come = {at: rule.get("stock", 0) + sum(one["quantity"] for one in deliveries if one["at"] < at) for at in points}
    return sum(_up(max(0, sum(map(uses.get, sequence[: at - 1])) - come[at])) for at in points), 0


_ALL = _spacing, _quota, _changeover, _precedence, _level, _stability, _clearance, _supply
KINDS = {kind.__name__[1:]: kind for kind in _ALL}
