from statistics import fmean, median

import pytest

from solver import Instance
from solver.line.advice import advise
from solver.line.problem import Problem
from tests.support import plain, plain_days
from tests.support.lines import random_line, shuffled, worked_example


def advice_for(line, sequence):
    problem = Problem.from_instance(Instance.model_validate(line))
    advice = advise(problem, problem.rows(sequence), 0)
    by_name = {station.name: station for station in advice.stations}
    return advice, [by_name[station["name"]] for station in line["stations"]]


def fixed(line):
    models = [
        {name: value for name, value in one.items() if name not in ("std_dev", "variance")} for one in line["models"]
    ]
    return line | {"models": models, "variance_ratio": 0}


def plain_advice(days):
    """Utility time by station: as it is, if longer and if faster. Then the figures at each interval."""
    changes = (lambda line: line, plain_days.longer, plain_days.faster)
    means = [
        list(map(fmean, zip(*(plain_days.utility(change(line), units) for line, units in days), strict=True)))
        for change in changes
    ]
    intervals = []
    for share in (0.95, 0.98, 1, 1.02, 1.05):
        figures = [
            plain.station_figures(line | {"launch_interval": share * line["launch_interval"]}, units)
            for line, units in days
        ]
        intervals += [
            share * days[0][0]["launch_interval"],
            *(fmean(sum(one[at] for one in day) for day in figures) for at in (0, 1)),
        ]
    return means, intervals


def check(advice, stations, days, **tolerance):
    (utility, if_longer, if_faster), intervals = plain_advice(days)
    assert [one.utility_time for one in stations] == pytest.approx(utility, **tolerance)
    assert [one.utility_time - one.saved_if_longer for one in stations] == pytest.approx(if_longer, **tolerance)
    assert [one.utility_time - one.saved_if_faster for one in stations] == pytest.approx(if_faster, **tolerance)
    found = [figure for one in advice.launch_intervals for figure in one.model_dump().values()]
    assert found == pytest.approx(intervals, **tolerance)
    assert [one.cost for one in advice.stations] == sorted((one.cost for one in stations), reverse=True)


def test_fixed_times_give_the_plain_models_figures():
    for seed in range(150):
        line = fixed(random_line(seed, units=(1, 6)))
        sequence = shuffled(line, seed)
        advice, stations = advice_for(line, sequence)
        check(advice, stations, [(line, sequence)], abs=1e-7)
        assert advice.utility_workers.median == advice.utility_workers.p95 == plain_days.most_helpers(line, sequence)
        every = plain.all_sequences({model["name"]: model["demand"] for model in line["models"]})
        least = map(min, zip(*(plain_days.utility(line, one) for one in every), strict=True))
        assert all(one.unavoidable_utility_time <= best + 1e-7 for one, best in zip(stations, least, strict=True))


@pytest.mark.parametrize(("means", "unavoidable"), [((13, 6), 5), ((20, 1), 21), ((10, 6), 0)])
def test_what_no_order_can_avoid(means, unavoidable):
    models = [
        {"name": name, "demand": demand, "mean": [mean]} for name, demand, mean in zip("AB", (3, 1), means, strict=True)
    ]
    _, (station,) = advice_for(worked_example(models=models), list("BAAA"))
    assert station.unavoidable_utility_time == pytest.approx(unavoidable)


@pytest.mark.slow
@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_a_spread_gives_the_means_of_plain_days(distribution):
    models = [{"name": "A", "demand": 3, "mean": [13, 12]}, {"name": "B", "demand": 2, "mean": [6, 11]}]
    stations = [{"name": "S", "length": 14}, {"name": "T", "length": 11, "utility_cost": 3}]
    line = worked_example(models=models, stations=stations, variance_ratio=0.8, horizon="open", previous=["A"])
    line["distribution"] = distribution
    days = plain_days.days(line, "AABAB", 3_000)
    advice, by_station = advice_for(line, list("AABAB"))
    check(advice, by_station, days, rel=0.05)
    assert advice.utility_workers.median == median(plain_days.most_helpers(*day) for day in days[:301])
    assert all(0 < one.unavoidable_utility_time <= one.utility_time for one in by_station)
