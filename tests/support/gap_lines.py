"""Random lines with parts, early costs and gaps. They may come out contradictory."""

import random

from tests.support.lines import with_orders

FAMILIES = {"type": "changeover", "feature": "family", "time": 10}
_POSITIONS = ("due", "earliest", "latest", "at", "first", "last", "in_each")
_AMOUNTS = ("demand", "quantity", "stock", "at_most", "at_least")


def family_line(**more):
    """Its best sequence is B, two gaps for the changeover, A1, a gap to wait for a pack, and A2."""
    packs = {"feature": "packs", "stock": 1, "deliveries": [{"at": "2031-05-06T06:25", "quantity": 4}]}
    return {
        "launch_interval": 5,
        "time_unit": "min",
        "start_time": "2031-05-06T06:00",
        "horizon": "open",
        "stations": [{"name": "Trim", "length": 6}],
        "models": [
            {"name": "Car", "mean": [5], "features": {"family": "a", "packs": 1}},
            {"name": "Van", "mean": [5], "features": {"family": "b", "van": True}},
        ],
        "orders": [{"id": "A1", "model": "Car"}, {"id": "A2", "model": "Car"}, {"id": "B", "model": "Van", "due": 1}],
        "rules": [FAMILIES, {"type": "supply", "name": "Packs", **packs}],
        "gaps": {},
    } | more


def with_parts(line, seed):
    """Orders and any rules, and then supplies, quotas by amount and early costs. No gaps."""
    draw, line = random.Random(f"parts {seed}"), with_orders(line, seed)
    units, worth = len(any_order(line, seed)), line.get("launch_interval", 10) / 10
    if {order["model"] for order in line["orders"]} & set(line["frozen"]):
        line["frozen"] = []  # A model's name may mean an order there, which the plain model does not know.
    for model in line["models"]:
        model["features"]["packs"] = draw.choice([0, 1, 2, 3, 0.1, 2.5])
    line["models"][0]["features"]["packs"] = 2

    def pick():
        return draw.choice([{"feature": "packs"}] * 2 + [{"feature": "roof"}, {"feature": "packs", "value": 2}])

    def supply():
        count = draw.randint(0, 3)
        coming = [{"at": draw.randint(1, units + 3), "quantity": draw.choice([0, 1, 2.5, 9])} for _ in range(count)]
        return {"stock": draw.choice([0, 1, 4, 1.5 * units]), "deliveries": coming}

    def quota():
        limits = draw.choice([{"at_most": draw.randint(1, 6)}, {"at_least": 2}, {"at_least": 1, "at_most": 4}])
        where = draw.choice([{}, {"in_each": draw.randint(1, 3)}, {"first": 2, "last": draw.randint(2, units + 2)}])
        return {"by_amount": True} | limits | where

    for kind in draw.choices([supply, supply, quota], k=draw.randint(0, 2)):
        penalty = draw.choice([{}, {"penalty": 3 * worth}, {"penalty": 100 * worth}])
        line["rules"].append({"type": kind.__name__} | pick() | kind() | penalty)
    line |= draw.choice([{}, {"early_cost": 0.7 * worth}]) | draw.choice([{}, {"late_weight": 3}])
    for order in line["orders"]:
        order |= draw.choice([{}, {}, {"early_cost": draw.choice([0, 5]) * worth}])
        if "due" in order and draw.random() < 0.3:
            order["due"] += 3
    return line


def with_gaps(line, seed):
    """The same on an open line with needed gaps, spare gaps or both."""
    draw, line = random.Random(f"gaps {seed}"), with_parts(line | {"horizon": "open"}, seed)
    interval = line.setdefault("launch_interval", 10)

    def length():
        return draw.choice([{"gaps": draw.randint(0, 3)}, {"time": draw.choice([0.3, 1, 2, 2.2]) * interval}])

    for rule in (rule for rule in line["rules"] if rule["type"] == "changeover" and draw.random() < 0.5):
        rule |= length()
        for pair in rule.get("pairs", []):
            pair |= draw.choice([{}, length()])
    if draw.random() < 0.4:
        pairs = [{"after": "red", "next": other} | length() for other in draw.sample(["red", "blue", "grey"], 2)]
        line["rules"].append(
            {"type": "changeover", "feature": "colour"} | length() | draw.choice([{}, {"pairs": pairs}])
        )
    if draw.random() < 0.25:
        line["rules"].append({"type": "clearance", "feature": "roof", "gaps": draw.randint(1, 2)})
    if draw.random() < 0.7:
        line["gaps"] = draw.choice([{}, {}, {"at_most": draw.randint(0, 3)}])
        line["gaps"] |= draw.choice([{}, {"cost": draw.choice([0, 0.2, 3]) * interval / 10}])
    plans = [rule["plan"] for rule in line["rules"] if rule["type"] == "stability"]
    for names in (line.get("previous"), *plans, line["frozen"] * bool(line.get("gaps")) and line["frozen"]):
        for _ in range(draw.choice([0, 0, 1, 2]) if names else 0):
            names.insert(draw.randint(0, len(names)), None)
    return line


def any_order(line, seed):
    """Of all units, each by its id if it has one."""
    units = [model["name"] for model in line["models"] for _ in range(model["demand"])]
    units += [order["id"] for order in line["orders"] for _ in range(order["quantity"])]
    random.Random(seed).shuffle(units)
    return units


def any_sequence(line, seed):
    """With a few gaps anywhere."""
    draw, sequence = random.Random(seed), any_order(line, seed)
    for _ in range(draw.choice([0, 1, 2, 5])):
        sequence.insert(draw.randint(0, len(sequence)), None)
    return sequence


def enlarged(value, factor, field=None):
    """A line with so many times the units, and with its positions and amounts to match. Windows and runs stay short."""
    if isinstance(value, dict):
        kept = ("at_most", "at_least") if value.get("type") == "spacing" else ()
        return {name: one if name in kept else enlarged(one, factor, name) for name, one in value.items()}
    if isinstance(value, list):
        return [enlarged(one, factor) for one in value for _ in range(factor if field == "plan" else 1)]
    return value * factor if field in _POSITIONS + _AMOUNTS and value else value
