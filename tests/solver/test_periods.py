"""Quotas by shift or day, and sequences that carry on from what has been launched."""

import random
from datetime import datetime, timedelta
from itertools import groupby, permutations

import pytest
from pydantic import ValidationError

from app.formats.writing.line import export_line
from solver import Instance, Options, evaluate, solve
from tests.support import plain_rules
from tests.support.reading import instance

SHIFTS = [{"name": "early", "start": "06:00", "end": "09:00"}, {"name": "night", "start": "23:00", "end": "01:00"}]
SLOTS = [datetime(2031, 5, day) + timedelta(hours=hour) for day in (5, 6, 7) for hour in (6, 7, 8, 23, 24)]
PERIODS = {"shift": [0, 0, 0, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 5], "day": [at // 5 for at in range(15)]}


def line_of(units, *rules, first_slot=0, **more):
    models = [{"name": name, "demand": units.count(name), "features": {"roof": name == "A"}} for name in "ABC"]
    clock = {"launch_interval": 1, "time_unit": "h", "shifts": SHIFTS, "start_time": SLOTS[first_slot].isoformat()}
    return {"horizon": "open", "models": models, "rules": list(rules)} | clock | more


def random_quota(draw):
    rule = {"type": "quota", "feature": "roof", "per": draw.choice(["shift", "day"])}
    rule |= draw.choice([{"at_most": 1}, {"at_least": 1}, {"at_most": 2, "at_least": 1}, {"at_most": 0}])
    return rule | draw.choice([{}, {}, {"first": 2}, {"last": 2}, {"in_each": 2}, {"first": 2, "in_each": 2}])


def plain_violations(line, rule, sequence, first_slot):
    periods, count = PERIODS[rule["per"]], 0
    for period, units in groupby(enumerate(sequence, first_slot), lambda unit: periods[unit[0]]):
        names = [name for _, name in units]
        limits = rule if len(names) == periods.count(period) else rule | {"at_least": 0}
        count += plain_rules.figures(line, limits, names)[0] if len(names) >= rule.get("first", 1) else 0
    return count


@pytest.mark.parametrize("solver", ["auto", "cpsat", "ihs"])
def test_each_solver_holds_a_quota_in_each_period(solver):
    for seed in range(25):
        draw = random.Random(seed)
        units, first_slot, rule = draw.choices("AB", k=7), draw.randrange(5), random_quota(draw) | {"penalty": 10}
        line = line_of(
            ["A", *units], rule, {"type": "changeover", "feature": "model", "cost": 1}, first_slot=first_slot
        )

        def cost(sequence, line=line, rule=rule, first_slot=first_slot):
            return 10 * plain_violations(line, rule, sequence, first_slot) + len(list(groupby(sequence))) - 1

        result = solve(Instance.model_validate(line), Options(name=solver, threads=1))
        assert result.cost == cost(result.sequence)
        assert solver == "ihs" or result.cost == min(map(cost, set(permutations(["A", *units]))))


def test_without_shifts_a_day_is_the_calendars():
    rule = {"type": "quota", "feature": "roof", "per": "day", "at_least": 2, "at_most": 2, "penalty": 1}
    line = line_of("AAABBBBBB", rule, shifts=[], launch_interval=6, start_time="2031-05-05T06:00")
    broken = evaluate(Instance.model_validate(line), "AAABBBBBB").violations
    assert [(one.position, one.count) for one in broken] == [(3, 1), (7, 2)]


@pytest.mark.parametrize(
    ("rule", "more", "cause"),
    [
        ({"per": "shift"}, {"shifts": []}, "needs `shifts`"),
        ({"per": "day"}, {"shifts": [], "start_time": None}, "needs a clock"),
        ({"per": "day", "last": "2031-05-06"}, {}, "cannot be a time"),
        ({"per": "shift"}, {}, "there are 4 such units, and only 2 fit"),
        ({"per": "shift", "at_most": None, "at_least": 3}, {}, "the shift from position 4 has only 2 positions"),
    ],
)
def test_a_quota_that_its_periods_cannot_have_is_refused(rule, more, cause):
    with pytest.raises(ValidationError, match=cause):
        Instance.model_validate(line_of("AAAAB", {"type": "quota", "feature": "roof", "at_most": 1} | rule, **more))


def violations(previous, sequence, rule, **more):
    line = line_of(sequence, rule | {"penalty": 1}, previous=list(previous), ongoing=True, **more)
    return evaluate(Instance.model_validate(line), sequence).cost


@pytest.mark.parametrize("limits", [{"at_most": 1}, {"at_most": 0}, {"at_least": 2}, {"at_least": 1, "at_most": 2}])
def test_a_window_counts_only_what_its_new_units_could_have_avoided(limits):
    rule = {"type": "spacing", "feature": "roof", "in_any": 4} | limits
    for seed in range(30):
        units = random.Random(seed).choices("AB", k=9)
        expected = 0
        for end in range(6, 10):
            old, count = units[end - 4 : 5], units[end - 4 : end].count("A")
            most = max(limits.get("at_most", 4), old.count("A"))
            least = min(limits.get("at_least", 0), 4 - old.count("B"))
            expected += max(0, count - most, least - count)
        assert violations(units[:5], units[5:], rule) == expected


@pytest.mark.parametrize(
    ("fields", "previous", "sequence", "count"),
    [
        ({"min_run": 3}, "BBBA", "BBB", 0),
        ({"min_run": 3}, "BBBA", "BBBA", 0),
        ({"min_run": 3}, "BBBA", "BBBAA", 2),
        ({"pairs": [{"after": "A", "next": "B"}]}, "A", "BB", 0),
        ({"pairs": [{"after": "A", "next": "B"}]}, "A", "BC", 1),
        ({"max_run": 2}, "AAAA", "BA", 0),
        ({"max_run": 2}, "AAAA", "AB", 1),
    ],
)
def test_a_run_or_a_change_is_let_off_only_where_no_unit_could_mend_it(fields, previous, sequence, count):
    assert violations(previous, sequence, {"type": "changeover", "feature": "model"} | fields) == count


@pytest.mark.parametrize(
    ("fields", "sequence", "count"),
    [
        ({"per": "shift", "at_most": 1, "units_before": 1, "picked_before": 1}, "ABAB", 1),
        ({"per": "shift", "at_least": 2, "units_before": 1, "picked_before": 1}, "BBAA", 1),
        ({"per": "shift", "at_least": 2, "units_before": 1, "excused": 1}, "BAAA", 0),
        ({"per": "shift", "at_most": 0, "units_before": 1, "picked_before": 1}, "BBBB", 0),
        ({"in_each": 3, "at_most": 1, "units_before": 5, "picked_before": 1}, "AABBAA", 2),
        ({"last": 4, "at_least": 2, "units_before": 2, "picked_before": 1}, "BBA", 1),
        ({"last": 9, "at_least": 2}, "BBB", 0),
        ({"last": 2, "at_least": 2, "units_before": 2}, "BBB", 0),
    ],
)
def test_launched_units_count_towards_their_quota(fields, sequence, count):
    assert violations("", sequence, {"type": "quota", "feature": "roof"} | fields, first_slot=1) == count


@pytest.mark.parametrize("solver", ["auto", "cpsat", "ihs"])
def test_an_ongoing_line_is_not_refused_for_its_past_or_for_an_option_that_nobody_ordered(solver):
    rules = [{"type": "spacing", "feature": name, "at_most": 1, "in_any": 3} for name in ("roof", "towbar")]
    line = line_of("ABBB", *rules, previous=list("AAA"))
    with pytest.raises(ValidationError, match="already break"):
        Instance.model_validate(line)
    result = solve(Instance.model_validate(line | {"ongoing": True}), Options(name=solver, threads=1))
    assert result.feasible and result.sequence[:2] == ["B", "B"] and "'towbar' = true" in "".join(result.warnings)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_such_a_line_survives_an_export(form):
    rule = {"type": "quota", "feature": "roof", "per": "day", "at_most": 3, "units_before": 2, "picked_before": 1}
    more = {"frozen": ["B"], "frozen_excused": True, "late_weight": 2.5}
    line = Instance.model_validate(line_of("AAB", rule, ongoing=True, previous=["A"], **more))
    assert Instance.model_validate(instance(export_line(line, form))) == line
