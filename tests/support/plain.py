"""The model in plain Python, written from its definition. Every kernel must agree with it."""

import math
from statistics import NormalDist


def planning_times(instance):
    z = NormalDist().inv_cdf(instance.get("confidence", 0.975))
    times = {}
    for model in instance["models"]:
        variances = model.get("variance") or [instance.get("variance_ratio", 0) * mean for mean in model["mean"]]
        deviations = model.get("std_dev") or [math.sqrt(variance) for variance in variances]
        times[model["name"]] = [mean + z * deviation for mean, deviation in zip(model["mean"], deviations, strict=True)]
    return times


def station_figures(instance, sequence, times=None):
    """Utility time, idle time and cost of each station."""
    times = times or planning_times(instance)
    interval, horizon = instance["launch_interval"], instance.get("horizon", "cyclic")
    figures, upstream = [], 0.0
    for index, station in enumerate(instance["stations"]):
        length = station["length"] / instance.get("conveyor_speed", 1)
        start = utility = idle = 0.0
        for name in instance.get("previous", []):
            start = max(0.0, min(start + times[name][index], length) - interval)
        for position, name in enumerate(sequence, 1):
            last = position == len(sequence)
            limit = {"cyclic": min(length, interval), "open": length, "paper": interval}[horizon] if last else length
            finish = start + times[name][index]
            done = min(finish, limit)
            utility += finish - done
            if horizon == "cyclic" or not last:
                idle += max(0.0, interval - done)
            start = max(0.0, done - interval)
        utility_cost = station.get("utility_cost", instance.get("utility_cost", 1))
        cost = utility_cost * utility + station.get("idle_cost", instance.get("idle_cost", 1)) * idle
        figures.append((utility, idle, cost + (utility_cost * upstream if horizon == "paper" else 0)))
        upstream += length
    return figures


def rule_figures(instance, sequence):
    """Hard breaches and rule cost."""
    models = {model["name"]: model for model in instance["models"]}
    breaches = sum(name != frozen for name, frozen in zip(sequence, instance.get("frozen", []), strict=False))
    for position, name in enumerate(sequence, 1):
        breaches += not models[name].get("earliest", 1) <= position <= models[name].get("latest", position)
    cost = 0.0
    for rule in instance.get("rules", []):
        values = {name: model.get("features", {}).get(rule["feature"], False) for name, model in models.items()}
        if rule["type"] == "spacing":
            counts = (
                sum(values[name] == rule.get("value", True) for name in window)
                for window in _windows(instance, sequence, rule["in_any"])
            )
            excess = sum(max(0, count - rule["at_most"]) for count in counts)
            cost += excess * rule.get("penalty", 0)
            breaches += 0 if "penalty" in rule else excess
        else:
            cost += rule.get("cost", 0) * sum(values[a] != values[b] for a, b in _windows(instance, sequence, 2))
            if "max_run" in rule:
                runs = _windows(instance, sequence, rule["max_run"] + 1)
                breaches += sum(len({values[name] for name in window}) == 1 for window in runs)
    return breaches, cost


def _windows(instance, sequence, span):
    """Every full window that ends at a new unit."""
    before = list(sequence) * span if instance.get("horizon", "cyclic") == "cyclic" else instance.get("previous", [])
    line = [*before, *sequence]
    return [line[end - span : end] for end in range(len(before) + 1, len(line) + 1) if end >= span]


def cost(instance, sequence, times=None):
    return (
        sum(figures[2] for figures in station_figures(instance, sequence, times)) + rule_figures(instance, sequence)[1]
    )


def all_sequences(demand):
    if not any(demand.values()):
        yield []
    for name, units in demand.items():
        if units:
            for rest in all_sequences(demand | {name: units - 1}):
                yield [name, *rest]


def optimum(instance):
    """By brute force. None if no sequence meets the hard rules."""
    times = planning_times(instance)
    sequences = all_sequences({model["name"]: model["demand"] for model in instance["models"]})
    return min((cost(instance, one, times) for one in sequences if not rule_figures(instance, one)[0]), default=None)
