"""Each kind of rule in plain Python, written from its definition."""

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
    return sum(max(0, count - rule.get("at_most", count), rule.get("at_least", 0) - count) for count in counts), 0


def _spacing(instance, rule, sequence):
    span = rule["in_any"]
    if rule.get("overhang"):
        nothing = [None] * (span - 1)
        padded = instance | {"previous": nothing + instance.get("previous", [])}
        return _outside_limits(instance, rule, _windows(padded, sequence + nothing, span))
    return _outside_limits(instance, rule, _windows(instance, sequence, span))


def _quota(instance, rule, sequence):
    units = sequence[rule.get("first", 1) - 1 : rule.get("last")]
    if size := rule.get("in_each"):
        return _outside_limits(instance, rule, [units[at : at + size] for at in range(0, len(units) - size + 1, size)])
    return _outside_limits(instance, rule, [units])


def _changeover(instance, rule, sequence):
    values = _values(instance, rule["feature"])
    pairs = {(_tagged(pair["after"]), _tagged(pair["next"])): pair.get("cost") for pair in rule.get("pairs", [])}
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
    values = _values(instance, rule["feature"])
    if "value" in rule:
        parts = [[name in picked(instance, rule) for name in sequence]]
    elif any(isinstance(value, str) for _, value in values.values()):
        parts = [[values[name] == value for name in sequence] for value in set(values.values()) - {_tagged(False)}]
    else:
        parts = [[values[name][1] for name in sequence]]
    count = len(sequence)
    squares = sum((sum(part[:k]) - k * sum(part) / count) ** 2 for part in parts for k in range(1, count + 1))
    return 0, rule.get("cost", 1) * squares


def _stability(instance, rule, sequence):
    models = {model["name"]: model.get("model", model["name"]) for model in instance["models"]}
    answers_to, moved = [name if name in rule["plan"] + rule.get("free", []) else models[name] for name in sequence], 0
    for name in set(rule["plan"]):
        now, then = ([at for at, one in enumerate(names) if one == name] for names in (answers_to, rule["plan"]))
        moved += sum(max(0, abs(a - b) - rule.get("tolerance", 0)) for a, b in zip(now, then, strict=False))
    return 0, rule.get("cost", 1) * moved


KINDS = {kind.__name__[1:]: kind for kind in (_spacing, _quota, _changeover, _precedence, _level, _stability)}
