"""The model in plain Python, written from its definition. Every kernel must agree with it."""

import math
from statistics import NormalDist

from tests.support import plain_rules


def planning_times(instance):
    z = NormalDist().inv_cdf(instance.get("confidence", 0.975))
    return times_at(instance, lambda: z)


def times_at(instance, z):
    """`z()` gives each time its standard normal score."""
    times = {}
    for model in instance["models"]:
        means = model.get("mean", [])
        variances = model.get("variance") or [instance.get("variance_ratio", 0) * mean for mean in means]
        deviations = model.get("std_dev") or [math.sqrt(variance) for variance in variances]
        times[model["name"]] = [quantile(instance, *pair, z()) for pair in zip(means, deviations, strict=True)]
    return times


def quantile(instance, mean, deviation, z):
    if instance.get("distribution", "normal") == "normal":
        return max(0.0, mean + z * deviation)
    variance = math.log(1 + (deviation / mean) ** 2) if mean else 0
    return mean and math.exp(math.log(mean) - variance / 2 + z * math.sqrt(variance))


def station_figures(instance, sequence, times=None):
    """Utility time, idle time and cost of each station."""
    times = times or planning_times(instance)
    interval, horizon = instance.get("launch_interval"), instance.get("horizon", "cyclic")
    figures, upstream = [], 0.0
    for index, station in enumerate(instance.get("stations", [])):
        length = station["length"] / instance.get("conveyor_speed", 1)
        start = utility = idle = 0.0
        team = station.get("operators", 1)
        for name in instance.get("previous", []):
            start = max(0.0, min(start + times[name][index] / team, length) - interval)
        for position, name in enumerate(sequence, 1):
            last = position == len(sequence)
            limit = {"cyclic": min(length, interval), "open": length, "paper": interval}[horizon] if last else length
            finish = start + times[name][index] / team
            done = min(finish, limit)
            utility += team * (finish - done)
            if horizon == "cyclic" or not last:
                idle += team * max(0.0, interval - done)
            start = max(0.0, done - interval)
        utility_cost = station.get("utility_cost", instance.get("utility_cost", 1))
        cost = utility_cost * utility + station.get("idle_cost", instance.get("idle_cost", 1)) * idle
        figures.append((utility, idle, cost + (team * utility_cost * upstream if horizon == "paper" else 0)))
        upstream += length
    return figures


def rule_figures(instance, sequence):
    """Hard breaches and rule cost."""
    models = {model["name"]: model for model in instance["models"]}
    breaches = sum(name != frozen for name, frozen in zip(sequence, instance.get("frozen", []), strict=False))
    for position, name in enumerate(sequence, 1):
        breaches += not models[name].get("earliest", 1) <= position <= models[name].get("latest", position)
    cost = sum(
        models[name].get("late_cost", 1) * max(0, position - models[name].get("due", position))
        for position, name in enumerate(sequence, 1)
    )
    for rule in instance.get("rules", []):
        violations, paid = plain_rules.figures(instance, rule, sequence)
        breaches, cost = breaches + violations * ("penalty" not in rule), cost + paid
    return breaches, cost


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
    figures = ((rule_figures(instance, one), one) for one in sequences)
    costs = (
        paid + sum(station[2] for station in station_figures(instance, one, times))
        for (breaches, paid), one in figures
        if not breaches
    )
    return min(costs, default=None)
