"""Simulated days and advice in plain Python."""

import random

from tests.support import plain


def one_day(instance, sequence, draw):
    """The same line with a model for each unit, whose times are drawn and then fixed."""
    previous = instance.get("previous", [])
    units = [plain.times_at(instance, lambda: draw.gauss(0, 1))[name] for name in (*previous, *sequence)]
    models = [{"name": at, "mean": times} for at, times in enumerate(units)]
    day = instance | {"models": models, "previous": list(range(len(previous))), "variance_ratio": 0, "rules": []}
    return day, list(range(len(previous), len(units)))


def days(instance, sequence, count):
    draw = random.Random(0)
    return [one_day(instance, sequence, draw) for _ in range(count)]


def utility(instance, sequence):
    return [figures[0] for figures in plain.station_figures(instance, sequence)]


def longer(instance):
    return instance | {"stations": [one | {"length": 1.1 * one["length"]} for one in instance["stations"]]}


def faster(instance):
    return instance | {"models": [one | {"mean": [0.95 * time for time in one["mean"]]} for one in instance["models"]]}


def most_helpers(instance, sequence):
    """A unit's utility work is what the sequence up to it has more than the sequence before it."""
    spans, before = [], [0] * len(instance["stations"])
    for count in range(1, len(sequence) + 1):
        until = utility(instance if count == len(sequence) else instance | {"horizon": "open"}, sequence[:count])
        leaves = (count - 1) * instance["launch_interval"]
        for station, now, earlier in zip(instance["stations"], until, before, strict=True):
            leaves += station["length"] / instance.get("conveyor_speed", 1)
            team = station.get("operators", 1)
            spans += [(leaves - (now - earlier) / team, leaves)] * team * (now - earlier > 1e-7)
        before = until
    return max((sum(begin < moment - 1e-7 < end for begin, end in spans) for _, moment in spans), default=0)
