"""The model in plain Python, written from its definition. Every kernel must agree with it."""

import math
from itertools import combinations_with_replacement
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
    times = (times or planning_times(instance)) | {None: [0.0] * len(instance.get("stations", []))}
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
    """Hard breaches and rule cost. A gap is None, and the sequence has the gaps that it needs."""
    models = {model["name"]: model for model in instance["models"]}
    frozen = instance.get("frozen", [])
    frozen = with_needed_gaps(instance, frozen, is_whole=len([*filter(None, frozen)]) == len([*filter(None, sequence)]))
    breaches, cost = sum(name != kept for name, kept in zip(sequence, frozen, strict=False)), 0
    for position, model in ((position, models[name]) for position, name in enumerate(sequence, 1) if name):
        breaches += not model.get("earliest", 1) <= position <= model.get("latest", position)
        late = position - model.get("due", position)
        cost += model.get("late_cost", 1) * instance.get("late_weight", 1) * max(0, late)
        cost += model.get("early_cost", instance.get("early_cost", 0)) * max(0, -late)
    if not all(sequence):
        spare = len(sequence) - len(with_needed_gaps(instance, list(filter(None, sequence))))
        breaches += max(0, spare - instance.get("gaps", {"at_most": 0}).get("at_most", spare))
        cost += sequence.count(None) * instance.get("gaps", {}).get("cost", 1)
    for rule in instance.get("rules", []):
        violations, paid = plain_rules.figures(instance, rule, sequence)
        breaches, cost = breaches + violations * ("penalty" not in rule), cost + paid
    return breaches, cost


def with_needed_gaps(instance, sequence, is_whole=True):
    """A whole sequence also loses the gaps at its end."""
    line = list(instance.get("previous", []))
    for name in sequence:
        units = [at for at, one in enumerate(line) if one]
        if name and units:
            need = plain_rules.need(instance, line[units[-1]], name)
            line += [None] * (need - (len(line) - 1 - units[-1]))
        line.append(name)
    while is_whole and line[-1] is None:
        line.pop()
    return line[len(instance.get("previous", [])) :]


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


def with_spare_gaps(instance, order, most):
    """Every sequence of the units in this order that has its needed gaps, and at most so many more."""
    needed = with_needed_gaps(instance, order)
    places = [at for at, name in enumerate(needed) if name]
    for count in range(most + 1):
        for chosen in combinations_with_replacement(places, count):
            yield [one for at, name in enumerate(needed) for one in [None] * chosen.count(at) + [name]]


def optimum(instance, most_spare=0):
    """By brute force. None if no sequence with at most so many spare gaps meets the hard rules."""
    times = planning_times(instance)
    orders = all_sequences({model["name"]: model["demand"] for model in instance["models"]})
    sequences = (one for order in orders for one in with_spare_gaps(instance, order, most_spare))
    figures = ((rule_figures(instance, one), one) for one in sequences)
    costs = (
        paid + sum(station[2] for station in station_figures(instance, one, times))
        for (breaches, paid), one in figures
        if not breaches
    )
    return min(costs, default=None)
