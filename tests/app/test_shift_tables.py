"""Calendars as tables and as rows."""

from collections import Counter

import pytest

from solver import Instance, solve
from tests.support.lines import ROOT
from tests.support.reading import instance, read, refusal, said, sample

OTHERS = [sample("orders"), sample("line")]


def launches_by_day(calendar, **options):
    result = solve(Instance.model_validate(instance([calendar, *OTHERS], **options)))
    return Counter(str(time)[5:10] for time in result.launch_at)


@pytest.mark.parametrize(
    "table",
    [
        sample("shift-table"),
        "Datum;Schicht;Beginn;Ende\n06.05.2031;Früh;06:00;07:00\n07.05.2031;Früh;06:00;07:00",
        "Shift,Start,End,Mon,Tue,Wed,Thu\ndawn,06:00,07:00,,x,x,",
        "Shift,Monday,Tuesday,Wednesday\ndawn,off,06:00-07:00,6:00 AM - 8:00 AM",
        "Weekday,Shift name,Hours\nTue-Wed,dawn,06:00–07:00",
        "Date,From,To\n6 May 2031,06:00,07:00\n7 May 2031,06:00,07:00\n8 May 2031,closed,",
        "shift_id,shift_type,start_time,end_time\nS1,dawn,2031-05-06T06:00:00,2031-05-06T07:00:00\n"
        "S2,dawn,2031-05-07T06:00:00,2031-05-07T07:00:00",
        "Shift,Start,End,Break from,Break to\ndawn,06:00,07:30,06:20,06:50",
        "Shift,Start,End,Breaks,Units\ndawn,06:00,14:00,06:20-06:50; 09:00-09:10,6",
    ],
    ids=range(9),
)
def test_a_table_of_shifts(table):
    assert launches_by_day(table) == {"05-06": 6, "05-07": 2}


def test_a_year_of_rows_is_a_shift_with_many_days():
    rows = [f"2031-{month:02}-{day:02},dawn,06:00,07:00" for month in range(1, 13) for day in range(1, 29)]
    (shift,) = instance(["\n".join(["day,shift,from,to", *rows]), *OTHERS])["shifts"]
    assert len(shift["days"]) == len(rows)


def test_a_shifts_columns_can_be_named():
    table, roles = "Shift,When,A,B,Crew\ndawn,Tue Thu,06:00,07:00,4", ["When:day", "A:start", "B:end"]
    assert launches_by_day(table, column=roles) == {"05-06": 6, "05-08": 2}
    assert said(read([table, *OTHERS], column=roles), "not used", "'Crew'")


@pytest.mark.parametrize(
    "calendar",
    [
        sample("shutdown"),
        "shift,dawn,06:00,07:00,until,2031-05-06\nshift,dawn,06:00,07:00,from,2031-05-19",
        "Shift,Start,End,Valid from,Valid until\ndawn,06:00,07:00,,2031-05-06\ndawn,06:00,07:00,2031-05-19,",
        "Shift,Days,Start,End\ndawn,mon-fri,06:00,07:00\nclosed,07/05/2031 - 16/05/2031",
    ],
    ids=range(4),
)
def test_a_range_of_closed_days(calendar):
    assert launches_by_day(calendar) == {"05-06": 6, "05-19": 2}


def test_what_is_no_table_of_shifts_is_shown_one():
    assert "`shift`, `start` and `end`" in refusal(["shift_id,date,workers\nS1,2031-05-06,8\nS2,2031-05-07,7", *OTHERS])
    assert "a start and an end" in refusal(["Shift,Start,End\ndawn,06:00,07:00\nlate,14:00,", *OTHERS])


def test_a_quota_per_shift_asks_for_the_start_time_that_is_missing():
    files = [(ROOT / "examples" / name).read_bytes() for name in ("plant.csv", "orders.csv")]
    assert "needs a start time" in refusal(files) and instance(files, start_time="2031-05-06T06:00")["shifts"]


@pytest.mark.parametrize(
    "table",
    [
        "Shift,Mon-Thu,Fri,Sat/Sun\nA,06:00-14:00,06:00-12:00,",
        "Shift,Workdays,From,To\nA,Monday to Thursday,06:00,14:00\nA,Fri,06:00,12:00",
    ],
)
def test_ranges_of_weekdays(table):
    shifts = instance([table, *OTHERS])["shifts"]
    assert [(one["days"], one["end"]) for one in shifts] == [
        (["mon", "tue", "wed", "thu"], "14:00"),
        (["fri"], "12:00"),
    ]


def test_closed_days_joined_by_a_bare_dash():
    line = instance(["shift,A,06:00,14:00\nclosed,04.08.2031-22.08.2031", *OTHERS])
    assert line["closed"] == [{"from": "2031-08-04", "until": "2031-08-22"}]


def test_a_closed_day_may_have_its_name_beside_it():
    found = read(["shift,A,06:00,14:00\nclosed,2031-05-08,2031-05-09,Works outing", *OTHERS])
    assert found.request["instance"]["closed"] == ["2031-05-08", "2031-05-09"] and said(found, "'Works outing'")


@pytest.mark.parametrize("cells", ["from,2031-05-08,until,2031-05-12", "Works outing,2031-05-08,-,2031-05-12"])
def test_a_closed_range_may_fill_several_cells(cells):
    line = instance([f"shift,A,06:00,14:00\nclosed,{cells},2031-05-20", *OTHERS])
    assert line["closed"] == [{"from": "2031-05-08", "until": "2031-05-12"}, "2031-05-20"]


@pytest.mark.parametrize("cells", ["from,2031-05-08", "until,2031-05-08", "2031-05-08,to"])
def test_half_a_closed_range_is_refused(cells):
    assert "a first and a last day" in refusal([f"shift,A,06:00,14:00\nclosed,{cells}", *OTHERS])


def test_a_calendar_that_is_not_understood_is_shown_its_shape():
    assert "times as in 06:00" in refusal(["Shift,Start,End,Days\nA,0600,1400,Mon-Fri", *OTHERS])
    holidays = "Holiday,From,To\nEaster,2031-04-11,2031-04-14"
    assert "`closed, " in refusal([holidays, *OTHERS])
    assert said(read([f"shift,A,06:00,14:00\n\n{holidays}", *OTHERS]), "`closed, ")


@pytest.mark.parametrize(
    ("hours", "is_doubtful"), [("7:00,3:30", True), ("7:00,3:30 PM", False), ("22:00,6:00", False)]
)
def test_a_shift_that_seems_to_lack_its_pm_is_pointed_out(hours, is_doubtful):
    assert said(read([f"shift,A,{hours}", *OTHERS], start_time="2031-05-06T07:00"), "on the next day") == is_doubtful


def test_a_remark_with_digits_does_not_cost_a_closed_day():
    found = read(["shift,A,06:00,14:00\nclosed,2031-05-12,Line 3 rebuild", *OTHERS])
    assert found.request["instance"]["closed"] == ["2031-05-12"] and said(found, "'Line 3 rebuild'", "one day")


def test_a_shift_without_its_day_is_pointed_out():
    table = "Day,Shift,From,To\ntue,early,06:00,14:00\n,late,14:00,22:00"
    assert said(read([table, *OTHERS]), "row 3", "every day")
