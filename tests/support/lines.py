"""Lines for tests."""

import json
import random
from pathlib import Path

from pydantic import ValidationError

from solver import Instance

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
NAPPING_SEED = 20_000_001  # See startup/napping.py.
PAPER_COSTS = [270, 281, 291, 360, 348, 363]


def load(path):
    return json.loads(Path(path).read_text())


def paper_line(number):
    return load(DATA / "paper" / f"table6-{number}.json")


def generated(name):
    return load(ROOT / "benchmarks" / "instances" / f"{name}.json")


def worked_example(**changes):
    return {
        "launch_interval": 10,
        "stations": [{"name": "S", "length": 14}],
        "models": [{"name": "A", "demand": 3, "mean": [13]}, {"name": "B", "demand": 1, "mean": [6]}],
        **changes,
    }


def order_line(**changes):
    """Six orders across midnight and a break. One is overdue."""
    orders = [{"id": name, "model": name[0].upper()} for name in ("a1", "a2", "a3", "a4", "b1", "b2")]
    orders[0]["features"] = {"roof": True}
    orders[-1] |= {"due": 0, "late_cost": 50}
    return (
        worked_example(
            horizon="open",
            models=[{"name": "A", "mean": [11]}, {"name": "B", "mean": [6]}],
            orders=orders,
            extra_times=[{"feature": "roof", "mean": [4]}],
            time_unit="min",
            start_time="2031-05-06T23:40+02:00",
            breaks=[{"start": "2031-05-07T00:05+02:00", "end": "2031-05-07T00:25+02:00"}],
        )
        | changes
    )


def quick_job(**changes):
    return {"instance": worked_example(), **changes}


def unprovable_line():
    """60 units that all differ, on tight stations. The exact search would face 2⁶⁰ states, and no bound comes near."""
    draw = random.Random(0)
    times = [[draw.randint(35, 80) for _ in range(15)] for _ in range(60)]
    return {
        "launch_interval": 60,
        "stations": [{"name": f"S{at}", "length": 80} for at in range(15)],
        "models": [{"name": f"M{at}", "demand": 1, "mean": mean} for at, mean in enumerate(times)],
    }


def long_job(seconds=60, solver="auto", **options):
    """It runs for its whole time limit. A test in test_solving.py holds that a proof is out of reach."""
    more = {"threads": 1, "seed": NAPPING_SEED} | ({"ihs": {"improvisations": 10**9}} if solver == "ihs" else {})
    return {"instance": unprovable_line(), "solver": {"name": solver, "time_limit": seconds, **more, **options}}


def random_line(seed, units=(1, 7), stations=(1, 4), models=(1, 4)):
    """Any horizon, with short stations, teams, zero costs, zero demands and times from hundredths to thousands."""
    draw = random.Random(seed)
    scale, digits = draw.choice([0.01, 1, 1, 1000]), draw.choice([0, 1, 6])

    def time(low, high):
        return round(draw.uniform(low, high), digits) * scale

    speed, count = draw.choice([1, 1, 0.5, 2.5]), draw.randint(*stations)
    line = {
        "launch_interval": 10 * scale,
        "conveyor_speed": speed,
        "horizon": ["cyclic", "open", "paper"][seed % 3],
        "utility_cost": draw.choice([0, 1, 1, 2.5, 1 / 3]),
        "idle_cost": draw.choice([0, 1, 0.7]),
        "confidence": draw.choice([0.5, 0.9, 0.975]),
        "stations": [{"name": f"S{index}", "length": time(7, 24) * speed} for index in range(count)],
        "models": [],
    }
    for station in line["stations"]:
        station |= draw.choice([{}, {}, {"utility_cost": 20}, {"idle_cost": 3}, {"utility_cost": 0, "idle_cost": 0}])
    for index in range(draw.randint(*models)):
        model = {
            "name": f"M{index}",
            "demand": 0,
            "mean": [draw.choice([0, 1, 1, 1, 1, 1, 1]) * time(4, 17) for _ in range(count)],
        }
        line["models"].append(
            model | ({"std_dev": [time(0, 1.4) for _ in range(count)]} if draw.random() < 0.4 else {})
        )
    for _ in range(draw.randint(*units)):
        draw.choice(line["models"])["demand"] += 1
    if seed % 4 == 3:
        team = line["stations"][0]["operators"] = draw.choice([2, 3])
        for model in line["models"]:
            model["mean"][0] *= team
    return line


def shuffled(line, seed):
    sequence = [model["name"] for model in line["models"] for _ in range(model["demand"])]
    random.Random(seed).shuffle(sequence)
    return sequence


def with_random_rules(line, seed):
    """It may come out contradictory."""
    draw, line = random.Random(-seed - 1), json.loads(json.dumps(line))
    order, worth = shuffled(line, seed), line["launch_interval"] / 10
    for model in line["models"]:
        model["features"] = {"colour": draw.choice(["red", "blue", "grey"])}
        model["features"] |= draw.choice([{}, {"roof": False}, {"roof": True}])
        if draw.random() < 0.12:
            model["earliest"] = draw.randint(1, max(1, len(order) // 2))
        if draw.random() < 0.12:
            model["latest"] = draw.randint(len(order) // 2 + 1, len(order) + 1)
    line["models"][0]["features"]["roof"] = True
    if line["horizon"] == "open" and draw.random() < 0.6:
        line["previous"] = [draw.choice(line["models"])["name"] for _ in range(draw.randint(1, 5))]
    line["frozen"] = order[: draw.choice([0, 0, 0, 0, 0, 1, 2, len(order)])]
    line["rules"] = []
    for _ in range(draw.randint(0, 3)):
        if draw.random() < 0.6:
            span = draw.choice([1, 2, 2, 3, 3, 4, 5, 9])
            rule = {
                "type": "spacing",
                "feature": "roof",
                "in_any": span,
                "at_most": draw.randint(span > 1, max(1, span - 1)),
            }
            rule |= draw.choice(
                [{}, {}, {"value": False}, {"feature": "colour", "value": line["models"][0]["features"]["colour"]}]
            )
            rule |= draw.choice([{}, {"penalty": 2 * worth}, {"penalty": 0.37 * worth}, {"penalty": 0}])
        else:
            rule = {
                "type": "changeover",
                "feature": draw.choice(["colour", "roof"]),
                "cost": draw.choice([0, 1, 4.5]) * worth,
            }
            rule |= draw.choice([{}, {"max_run": draw.randint(1, 4)}])
        line["rules"].append(rule)
    return line


def with_any_rules(line, seed):
    """Every kind and field, with or without stations. It may come out contradictory."""
    draw, line = random.Random(f"rules {seed}"), with_random_rules(line, seed)
    units, worth = sum(model["demand"] for model in line["models"]), line["launch_interval"] / 10
    for model in line["models"]:
        model["features"] |= draw.choice([{}, {"cells": 1}, {"cells": 3}, {"cells": 2.5}, {"cells": True}])
    line["models"][0]["features"]["cells"] = draw.choice([1, 2, -1.25])
    if draw.random() < 0.4:
        worth = 1
        for field in ("stations", "launch_interval"):
            del line[field]
        line["models"] = [
            {name: one for name, one in model.items() if name not in ("mean", "std_dev")} for model in line["models"]
        ]

    def value_of(feature):
        model = draw.choice(line["models"])
        return model["name"] if feature == "model" else model["features"].get(feature, False)

    def pick():
        feature = draw.choice(["roof", "colour", "cells", "model"])
        values = [{"value": value_of(feature)}] * 2 + [{"value": [value_of(feature), value_of(feature)]}]
        return {"feature": feature} | draw.choice(values + [{}] * 3 * (feature == "roof"))

    def limits(span):
        least, most = sorted((draw.randint(0, span), draw.randint(0, span)))
        return draw.choice([{"at_most": most}, {"at_least": least}, {"at_least": least, "at_most": most}])

    def some(**fields):
        return {name: value for name, value in fields.items() if draw.random() < 0.5}

    def spacing():
        span = draw.choice([1, 2, 2, 3, 3, 4, 5, 9, 20])
        overhang = {"at_most": draw.randint(0, span), "overhang": True}
        return (
            pick()
            | {"in_any": span}
            | (overhang if line["horizon"] == "open" and draw.random() < 0.5 else limits(span))
        )

    def quota():
        span, (first, last) = draw.randint(1, 4), sorted((draw.randint(1, units), draw.randint(1, units + 2)))
        return pick() | limits(span) | some(first=first, last=last, in_each=span)

    def changeover():
        feature = draw.choice(["colour", "colour", "cells", "model"])
        changes = {repr(change): change for change in [(value_of(feature), value_of(feature)) for _ in range(3)]}
        pairs = [{"after": a, "next": b} | some(cost=draw.choice([0, 7.5]) * worth) for a, b in changes.values()]
        shortest, longest = sorted((draw.randint(1, 4), draw.randint(1, 5)))
        rule = {"feature": feature} | some(cost=2 * worth, pairs=pairs, min_run=shortest, max_run=longest)
        return rule | some(value=draw.choice([value_of(feature), [value_of(feature)] * 2]), carry_over=False)

    def precedence():
        return pick() | {"before": pick()}

    def level():
        return draw.choice([pick(), {"feature": pick()["feature"]}]) | {"cost": draw.choice([1, 0.3, 40]) * worth}

    line["rules"] = []
    for kind in draw.choices([spacing, quota, changeover, precedence, level], k=draw.randint(1, 4)):
        penalty = draw.choice([{}, {"penalty": 2 * worth}, {"penalty": 0.37 * worth}, {"penalty": 1000 * worth}])
        line["rules"].append({"type": kind.__name__} | kind() | ({} if kind is level else penalty))
    return line


def with_orders(line, seed):
    """Most of the demand becomes orders, with dates, options and perhaps a plan. It may come out contradictory."""
    draw, line = random.Random(f"orders {seed}"), with_any_rules(line, seed)
    units, worth = sum(model["demand"] for model in line["models"]), line.get("launch_interval", 10) / 10
    line["rules"], line["orders"] = line["rules"][: draw.choice([0, 0, 1, 2])], []
    for model in line["models"]:
        while model["demand"] and draw.random() < 0.8:
            quantity = min(model["demand"], draw.choice([1, 1, 1, 2, 3]))
            order = {"id": f"K{len(line['orders'])}", "model": model["name"], "quantity": quantity}
            order |= draw.choice([{}, {}, {"features": {"roof": True}}, {"features": {"colour": "red", "vin": seed}}])
            order |= draw.choice([{}, {"due": draw.randint(0, units + 1)}])
            order |= draw.choice([{}, {"late_cost": draw.choice([0, 0.3, 4, 1000]) * worth}])
            order |= draw.choice([{}] * 9 + [{"earliest": 2}, {"latest": max(1, units - 1)}])
            line["orders"].append(order)
            model["demand"] -= quantity
    plan = [model["name"] for model in line["models"] for _ in range(model["demand"])]
    plan += [order["id"] for order in line["orders"] for _ in range(order["quantity"])]
    draw.shuffle(plan)
    line["frozen"] = plan[: len(line["frozen"])]
    if "previous" in line and line["orders"]:
        line["previous"].append(line["orders"][0]["id"])
    for pick in draw.sample([{"feature": "roof"}, {"feature": "model", "value": "M0"}], draw.randint(0, 2)):
        means = [draw.choice([0, 2.5, 4]) * worth for _ in line.get("stations", [])]
        spread = draw.choice([{}, {"std_dev": [mean / 5 for mean in means]}]) if means else {}
        line.setdefault("extra_times", []).append(pick | {"mean": means} | spread)
    if draw.random() < 0.6:
        models = {order["id"]: order["model"] for order in line["orders"]}
        draw.shuffle(plan)
        plan = [models.get(name, name) if draw.random() < seed % 3 / 2 else name for name in plan]
        plan = draw.choice([plan, plan, plan[1:], ["gone", *plan, "M0"]])
        costs = {"tolerance": draw.choice([0, 0, 1, 2]), "cost": draw.choice([1, 0.37, 50]) * worth}
        line["rules"].append({"type": "stability", "plan": plan, "free": ["K0", "K2"][: seed % 5 // 2]} | costs)
    line["variance_ratio"] = draw.choice([0, 0, 0.05 * worth])
    if line["orders"] and draw.random() < 0.25:
        line["rules"].append({"type": "changeover", "feature": "order", "cost": 3 * worth})
    return line


def valid_lines_with_rules(seeds, add_rules=with_random_rules, **sizes):
    for seed in seeds:
        line = add_rules(random_line(seed, **sizes), seed)
        try:
            yield line, Instance.model_validate(line)
        except ValidationError:
            continue
