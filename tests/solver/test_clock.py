"""Launch times, and positions that are given as times."""

import random
from datetime import datetime, timedelta

import pytest
from pydantic import ValidationError

from solver import Instance, evaluate, solve


def line_of(start, *breaks, order=None, units=6, **more):
    """An order K, then plain units, one every half an hour."""
    return Instance.model_validate(
        {
            "horizon": "open",
            "launch_interval": 30,
            "time_unit": "min",
            "start_time": start,
            "breaks": [{"start": begin, "end": end} for begin, end in breaks],
            "models": [{"name": "A", "demand": units - 1}],
            "orders": [{"id": "K", "model": "A"} | (order or {})],
        }
        | more
    )


def with_k_last(instance):
    return evaluate(instance, ["A"] * (instance.units - 1) + ["K"])


def at(time):
    return f"2031-05-06T{time}"


def test_a_unit_that_falls_due_as_a_break_starts_waits_for_its_end():
    found = with_k_last(line_of(at("06:00"), (at("07:00"), at("07:10")), (at("07:50"), at("08:00")))).launch_at
    assert [f"{moment:%H:%M}" for moment in found] == ["06:00", "06:30", "07:10", "07:40", "08:20", "08:50"]


def test_launches_agree_with_a_clock_that_ticks_each_minute_however_breaks_overlap():
    for seed in range(60):
        draw, start = random.Random(seed), datetime(2031, 5, 6, 22)
        spans = [(begin := draw.randrange(-60, 200, 10), begin + draw.randrange(0, 70, 10)) for _ in range(4)]
        working = [minute for minute in range(900) if not any(begin <= minute < end for begin, end in spans)]
        breaks = [[start + timedelta(minutes=minute) for minute in span] for span in spans]
        expected = [start + timedelta(minutes=minute) for minute in working[:180:30]]
        assert with_k_last(line_of(start, *breaks)).launch_at == expected


def test_an_interval_that_no_float_holds_still_meets_a_break():
    instance = line_of(at("06:00"), (at("06:00:18"), at("06:01")), launch_interval=0.1)
    assert with_k_last(instance).launch_at[3] == datetime(2031, 5, 6, 6, 1)


@pytest.mark.parametrize(
    ("start", "due", "late_by"),
    [
        (at("06:00"), at("07:00"), 3),
        (at("06:00"), at("06:59:59"), 4),
        (at("06:00"), at("05:59"), 6),
        (at("06:00"), "9999-12-31T23:59", 0),
        (at("23:00"), "2031-05-07 00:30", 2),
        (at("23:00"), "2031-05-06", 4),
        (at("06:00+02:00"), at("05:00Z"), 3),
        ("2031-03-30T01:00+01:00", "2031-03-30T03:00+02:00", 3),
    ],
)
def test_a_due_time_is_the_last_position_launched_by_then(start, due, late_by):
    result = with_k_last(line_of(start, order={"due": due, "late_cost": 5}))
    assert (result.rule_cost, result.late_units) == (5 * late_by, late_by > 0)
    assert any("Already due" in warning for warning in result.warnings) == (late_by == 6)


def test_a_violation_names_its_order_and_its_time():
    (violation,) = with_k_last(line_of(at("06:00"), order={"due": 5})).violations
    assert (violation.order, violation.launch_at) == ("K", datetime(2031, 5, 6, 8, 30))
    assert "is 1 position late. That unit is order 'K', launched at 2031-05-06 08:30." in violation.message


def test_windows_and_quotas_take_times():
    assert solve(line_of(at("06:00"), order={"earliest": at("06:31"), "latest": at("07:29")})).orders[2] == "K"
    rule = {"type": "quota", "feature": "rush", "at_least": 1, "first": at("07:30"), "last": at("07:30")}
    assert solve(line_of(at("06:00"), order={"features": {"rush": True}}, rules=[rule])).orders[3] == "K"


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2031-03-30T01:00", ["01:00+0100", "01:30+0100", "03:00+0200", "03:30+0200"]),
        ("2031-10-26T00:00Z", ["02:00+0200", "02:30+0200", "02:00+0100", "02:30+0100"]),
    ],
)
def test_a_time_zone_follows_daylight_saving_time(start, expected):
    found = with_k_last(line_of(start, units=4, time_zone="Europe/Berlin")).launch_at
    assert [f"{moment:%H:%M%z}" for moment in found] == expected


def test_what_may_be_a_slip_gets_a_warning():
    (warning,) = with_k_last(line_of(at("22:00"), (at("02:00"), at("02:30")))).warnings
    assert "give it the next day's date" in warning
    (warning,) = with_k_last(line_of("2031-03-30T01:00+01:00", order={"due": "2031-03-30T09:00+02:00"})).warnings
    assert "Give the line a time zone" in warning


@pytest.mark.parametrize(
    ("start", "breaks", "more", "field", "cause"),
    [
        (at("06:00"), [], {"time_unit": None}, "time_unit", "start_time needs a time_unit"),
        (at("06:00"), [], {"launch_interval": None}, "launch_interval", "needs a launch_interval"),
        (None, [], {"order": {"due": at("07:00")}}, "orders.0.due", "needs a clock"),
        (None, [(at("07:00"), at("07:10"))], {}, "breaks", "Breaks need a start_time"),
        ("06:00", [], {}, "start_time", "is not a date and time"),
        ("2031-05-06", [], {}, "start_time", "has no time of day"),
        ("2031-02-30T06:00", [], {}, "start_time", "is not a date and time: day"),
        (at("06:00"), [], {"launch_interval": 1e9}, "start_time", "over 100 years away"),
        (at("22:00"), [(at("23:50"), at("00:10"))], {}, "breaks.0.end", "If it runs past midnight"),
        (at("06:00"), [], {"order": {"due": at("07:00Z")}}, "orders.0.due", "has an offset from UTC, but"),
        (at("06:00Z"), [(at("07:00"), at("07:10"))], {}, "breaks.0.start", "has no offset from UTC, but"),
        (at("06:00"), [], {"order": {"latest": at("05:00")}}, "orders.0.latest", "before the first launch"),
        (at("06:00"), [], {"order": {"earliest": at("09:00")}}, "orders.0.earliest", "after the last launch"),
        (at("06:00"), [], {"order": {"earliest": at("06:10"), "latest": at("06:20")}}, "orders.0.latest", "No unit is"),
        (at("06:00"), [], {"time_zone": "../Berlin"}, "time_zone", "There is no time zone"),
        ("2031-03-30T02:30", [], {"time_zone": "Europe/Berlin"}, "start_time", "does not occur"),
        ("2031-10-26T02:30", [], {"time_zone": "Europe/Berlin"}, "start_time", "occurs twice"),
    ],
)
def test_a_time_that_is_unclear_is_refused_with_its_cause(start, breaks, more, field, cause):
    with pytest.raises(ValidationError) as raised:
        line_of(start, *breaks, **more)
    (error,) = raised.value.errors()
    assert ".".join(map(str, error["loc"])) == field and cause in error["msg"]


@pytest.mark.parametrize(
    ("zone", "day", "on_time"), [("Africa/Cairo", "2026-10-29", 6), ("America/Nuuk", "2026-03-28", 2)]
)
def test_a_day_ends_at_midnight_where_the_clocks_change_then(zone, day, on_time):
    line = line_of(f"{day}T22:00", order={"due": day}, units=8, time_zone=zone)
    assert evaluate(line, [*"AAAAAAA", "K"]).violations[0].count == 8 - on_time
