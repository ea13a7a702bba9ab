"""Launch times on a line with shifts."""

import random
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from pydantic import ValidationError

from solver import Instance, evaluate
from solver.clock import Clock

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
EARLY = {"name": "early", "days": WEEK[:5], "start": "06:00", "end": "14:00"}
NIGHT = {"name": "night", "start": "22:00", "end": "06:00"}


def line_of(start, *shifts, units=10, interval=60, **more):
    line = {"horizon": "open", "launch_interval": interval, "time_unit": "min", "start_time": start}
    return Instance.model_validate(line | {"shifts": list(shifts), "models": [{"name": "A", "demand": units}]} | more)


def launches(line, form="%a %H:%M"):
    return [moment.strftime(form) for moment in evaluate(line, ["A"] * line.units).launch_at]


def test_working_time_counts_at_the_pace_of_the_shift_that_it_lies_in():
    early = EARLY | {"breaks": [{"start": "09:00", "end": "09:30"}]}
    night = {"name": "night", "days": ["fri"], "start": "22:00", "end": "02:00", "units": 2}
    line = line_of("2031-05-09T12:00", early, night, interval=50, closed=["2031-05-12"])
    friday, tuesday = ["12:00", "12:50", "13:40", "23:12"], ["06:30", "07:20", "08:10", "09:30", "10:20"]
    assert launches(line) == [*(f"Fri {at}" for at in friday), "Sat 01:12", *(f"Tue {at}" for at in tuesday)]
    assert [(slot.shift, slot.day.day) for slot in Clock(line).slots(6)[2:]] == [
        ("early", 9),
        ("night", 9),
        ("night", 9),
        ("early", 13),
    ]


@pytest.mark.parametrize(
    ("start", "hours"),
    [
        ("2031-03-29T22:00", ["22+01", "23+01", "00+01", "01+01", "03+02", "04+02", "05+02", "22+02"]),
        ("2031-10-25T22:00", ["22+02", "23+02", "00+02", "01+02", "02+02", "02+01", "03+01", "04+01"]),
    ],
)
def test_a_night_is_shorter_or_longer_when_the_clocks_change(start, hours):
    line = line_of(start, NIGHT, units=8, time_zone="Europe/Berlin")
    assert [text[:5] for text in launches(line, "%H%z")] == hours


def test_a_shift_that_ends_in_the_skipped_hour_ends_as_the_clocks_jump():
    shifts = NIGHT | {"end": "02:30"}, {"name": "dawn", "start": "03:00", "end": "04:00"}
    line = line_of("2031-03-30T01:30", *shifts, interval=30, units=4, time_zone="Europe/Berlin")
    assert [(f"{slot.at:%H:%M}", slot.shift) for slot in Clock(line).slots(4)] == [
        ("01:30", "night"),
        ("03:00", "dawn"),
        ("03:30", "dawn"),
        ("22:00", "night"),
    ]


def test_one_pattern_of_shifts_follows_another_after_a_shutdown():
    old, new = EARLY | {"end": "08:00", "until": "2031-05-06"}, EARLY | {"start": "07:00", "from": "2031-05-07"}
    closed = [{"from": "2031-05-07", "until": "2031-05-16"}, {"from": "2031-05-08", "until": "2031-05-09"}]
    line = line_of("2031-05-05T07:00", old, new, units=5, closed=closed)
    assert launches(line, "%d %H") == ["05 07", "06 06", "06 07", "19 07", "19 08"]
    assert Instance.model_validate_json(line.model_dump_json()) == line


def test_a_closed_day_has_only_the_shifts_that_name_it():
    extra = {"name": "extra", "days": ["2031-05-06"], "start": "08:00", "end": "10:00"}
    line = line_of("2031-05-05T13:00", EARLY, extra, units=4, closed=["2031-05-06"])
    assert launches(line) == ["Mon 13:00", "Tue 08:00", "Tue 09:00", "Wed 06:00"]


def test_a_line_of_rules_alone_has_a_clock_through_units():
    line = line_of("2031-05-05T00:00", EARLY | {"units": 7}, units=7 * 40, interval=None, time_unit=None)
    assert launches(line, "%H:%M:%S.%f")[::7] == ["06:00:00.000000"] * 40


@pytest.mark.parametrize(("field", "positions"), [("earliest", range(9, 19)), ("latest", range(1, 17))])
def test_a_date_alone_is_a_production_day(field, positions):
    orders = [{"id": "K", "model": "A", field: "2031-05-06"}]
    line = line_of("2031-05-05T22:00", NIGHT, units=17, orders=orders)
    allowed = [at + 1 for at in range(18) if evaluate(line, ["A"] * at + ["K"] + ["A"] * (17 - at)).feasible]
    assert allowed == list(positions)


def by_the_minute(line):
    """The launches of a clock that ticks each minute, and reads the plant's wall clock to see whether it is working."""
    zone, found, owed = ZoneInfo(line["time_zone"]), [], Fraction(0)
    now = datetime.fromisoformat(line["start_time"]).replace(tzinfo=zone).astimezone(UTC)
    stops = [[datetime.fromisoformat(one[end]) for end in ("start", "end")] for one in line["breaks"]]

    def minutes(text):
        return 60 * int(text[:2]) + int(text[3:])

    def shift_at(moment):
        wall = moment.astimezone(zone).replace(tzinfo=None)
        for shift in line["shifts"]:
            since = (minutes(f"{wall:%H:%M}") - minutes(shift["start"])) % 1440
            day = (wall - timedelta(minutes=since)).date()
            is_on = str(day) in shift["days"] or (
                WEEK[day.weekday()] in shift["days"] and str(day) not in line["closed"]
            )
            is_break = any(one["start"] <= f"{wall:%H:%M}" < one["end"] for one in shift["breaks"])
            if is_on and since < (minutes(shift["end"]) - minutes(shift["start"])) % 1440 and not is_break:
                return shift["name"], day, shift["units"]
        return None

    paces = {}
    while len(found) < line["models"][0]["demand"]:
        if (shift := shift_at(now)) and not any(begin <= now < end for begin, end in stops):
            if shift not in paces:
                working = 10 * sum(shift_at(now + timedelta(minutes=step)) == shift for step in range(-600, 600, 10))
                paces[shift] = max(line["launch_interval"], Fraction(working, shift[2] or 10**6))
            if owed * paces[shift] < 1:
                found.append((now + timedelta(minutes=float(owed * paces[shift])), *shift[:2]))
                owed += 1
            owed -= 1 / Fraction(paces[shift])
        now += timedelta(minutes=1)
    return found


@pytest.mark.parametrize("seed", range(12))
def test_launches_agree_with_a_clock_that_ticks_each_minute(seed):
    draw = random.Random(seed)
    start = datetime(2031, *draw.choice([(3, 28), (10, 24)]), 4) + timedelta(minutes=10 * draw.randrange(100))
    hours = [
        ("06:00", "14:00", "09:00", "09:30"),
        ("14:00", "21:00", "20:40", "21:00"),
        ("22:00", "05:00", "00:10", "00:30"),
    ]
    shifts = [
        {"name": begin, "start": begin, "end": end, "units": draw.choice([None, 3, 7])}
        | {"days": [*draw.sample(WEEK, 5), str(start.date() + timedelta(days=draw.randrange(3)))]}
        | {"breaks": [{"start": pause, "end": resume}]}
        for begin, end, pause, resume in hours
    ]
    stop = start.replace(tzinfo=UTC) + timedelta(minutes=10 * draw.randrange(-20, 200))
    line = {
        "launch_interval": draw.choice([30, 45, 50]),
        "time_unit": "min",
        "time_zone": "Europe/Berlin",
        "start_time": start.isoformat(),
        "shifts": shifts,
        "closed": [str(start.date() + timedelta(days=draw.randrange(4)))],
        "breaks": [{"start": stop.isoformat(), "end": (stop + timedelta(minutes=190)).isoformat()}],
        "models": [{"name": "A", "demand": 40}],
    }
    for slot, (moment, *rest) in zip(Clock(Instance.model_validate(line)).slots(40), by_the_minute(line), strict=True):
        assert abs(slot.at - moment) < timedelta(milliseconds=1) and list(slot[1:]) == rest


@pytest.mark.parametrize(
    ("shifts", "more", "cause"),
    [
        ([EARLY, NIGHT | {"end": "06:30"}], {}, "the shift 'early' starts at 06:00, before 'night' ends at 06:30"),
        ([EARLY, EARLY | {"name": "extra", "days": ["2031-05-07"], "start": "13:00"}], {}, "On 2031-05-07 the shift"),
        ([EARLY | {"breaks": [{"start": "13:50", "end": "14:10"}]}], {}, "is not within the shift"),
        ([EARLY | {"breaks": [{"start": "06:00", "end": "14:00"}]}], {}, "no working time"),
        ([EARLY | {"days": ["2031-05-05"]}], {}, "room for 8 of 10 units"),
        ([EARLY | {"days": ["monday"]}], {}, "'monday' is not a day"),
        ([EARLY | {"start": "06:00Z"}], {}, "not a local time of day"),
        ([EARLY], {"closed": ["2031-05-06T06:00"]}, "is not a date from"),
        ([EARLY], {"start_time": None}, "Shifts need a start_time"),
        ([EARLY], {"launch_interval": None}, "or `units` in every shift"),
        ([EARLY | {"until": "2031-05-05"}], {}, "room for 8 of 10 units"),
        ([EARLY | {"from": "2031-05-06", "until": "2031-05-05"}], {}, "comes before from"),
        ([EARLY], {"closed": [{"from": "2031-05-06", "until": "2031-05-05"}]}, "comes before from"),
        ([EARLY | {"until": "2031-06-02"}, EARLY | {"from": "2031-06-01"}], {}, "On 2031-06-02 the shift"),
        ([NIGHT | {"end": "07:00", "until": "2031-06-01"}, EARLY | {"from": "2031-06-02"}], {}, "On 2031-06-02"),
        ([], {"closed": ["2031-05-06"]}, "Closed days need shifts"),
    ],
)
def test_a_calendar_that_cannot_be_worked_is_refused(shifts, more, cause):
    with pytest.raises(ValidationError, match=cause):
        line_of("2031-05-05T06:00", *shifts, **more)
