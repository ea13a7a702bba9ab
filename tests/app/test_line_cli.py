"""`taktline line`."""

import json
import uuid
from datetime import datetime, timedelta
from itertools import accumulate, pairwise

import pytest

from tests.support.forking import run_forked
from tests.support.lines import ROOT

PLANT = """takt (min),60
time zone,Europe/Berlin
shift,early,06:00,14:00,days,mon-fri
spacing,sunroof,at most,1,in any,2

model,Doors
length,90
Sedan,50
Van,70
"""
EXPORT = "Beleg,Model,Sunroof,Line\nK1,Sedan,x,L1\nK2,Van,,L1\nK3,Van,x,L1\nK4,Sedan,,L1\nK5,Bus,,L2\n"


@pytest.fixture
def line(laptop, tmp_path):
    name = f"Hall 2/{uuid.uuid4()}"

    def run(command, *arguments, status=0):
        done = run_forked("line", command, name, *arguments, "--url", laptop.url, cwd=tmp_path)
        assert done.returncode == status, done.stderr
        return done.stdout if status == 0 else done.stderr

    (tmp_path / "plant.csv").write_text(PLANT)
    (tmp_path / "export.csv").write_text(EXPORT)
    assert "no such line" in run("show", status=2)
    assert "revision 1" in run("save", "plant.csv", "--order-column", "Beleg:order", "--order-where", "Line:L1")
    return run


def test_each_step(line, tmp_path):
    assert "unchanged, as revision 1" in line("save", "plant.csv")
    assert "4 added" in line("orders", "export.csv")
    hold = json.loads(line("hold", "--order", "K4", "--reason", "No seats", "--json"))
    assert "K4: It is held: No seats." in line("plan", "--start-time", "2031-05-05T06:00")
    assert (
        line("release", "--note", "Monday")
        == line("release")
        == "Release 1: 3 units, planned from Mon 2031-05-05 06:00:00. Monday\n"
    )
    assert "1 added" in line("launch", "K2@2031-05-05T06:10") and "deleted" in line("hold", "--lift", hold["id"])
    shown = line("show", "--day", "2031-05-05", "--out", "next.csv")
    assert "out of the released sequence" in shown and "3 planned, 1 launched" in shown and "07:10:00  early" in shown
    assert len((tmp_path / "next.csv").read_text().splitlines()) == 3
    assert "no order 'K9'" in line("orders", "--remove", "K9", status=2)


def test_the_nightly_command_is_safe_to_run_twice(line, tmp_path):
    nightly = "nightly", "export.csv", "--start-time", "2031-05-05T06:00", "--through", "2031-05-05T09:00"
    assert "Release 1: 4 units" in line(*nightly) and "Release 1 still holds" in line(*nightly)
    (tmp_path / "export.csv").write_text("Model,Quantity,Line\nVan,3,L1\n")
    nightly = "nightly", "export.csv", "--through", "2031-05-05T07:00"
    assert "Release 2: 3 units, planned from Mon 2031-05-05 08:00" in line(*nightly)
    line("launch", "--next", "1")
    assert "Release 2 still holds" in line(*nightly)
    shown = json.loads(line("show", "--json"))
    assert (shown["open_units"], shown["launched_units"]) == (2, 3)


def test_a_bad_day(line):
    saved = json.loads(line("save", "plant.csv", "--keep", "1 day", "--late-weight", "7", "--user", "Zoë", "--json"))
    assert (saved["keep"], saved["late_weight_in_use"]) == ({"days": 1}, 7)
    assert json.loads(line("save", "plant.csv", "--keep", "2shifts", "--json"))["late_weight"] == 7
    assert json.loads(line("save", "plant.csv", "--late-weight", "default", "--json"))["late_weight_in_use"] == 600
    assert json.loads(line("restore", "2", "--json"))["keep"] == {"days": 1}
    line("nightly", "export.csv", "--start-time", "2031-05-05T06:00")
    assert "no event 6 of the type" in line("restore", "6", status=2)
    stop = json.loads(line("stop", "--start", "2031-05-05T06:00", "--minutes", "25", "--reason", "Jam", "--json"))
    assert line("stop") == f"Stop {stop['id']}: Mon 2031-05-05 06:00:00 to Mon 2031-05-05 06:25:00. Jam\n"
    assert "06:25:00  early" in line("show") and "06:25" not in line("show", "--release", "1")
    assert "deleted" in line("stop", "--remove", stop["id"]) and "has no stop" in line("stop")
    assert "unit 2 of 'K2'" in line("launch", "K2@2031-05-05T07:00", "--quantity", "2", status=2)
    line("launch", "K2@2031-05-05T07:00")
    (launch,) = json.loads(line("order", "K2", "--json"))["launches"]
    assert f"Launch {launch['id']}: Mon 2031-05-05 07:00:00" in line("order", "K2")
    assert "1 taken back" in line("launch", "--undo", str(launch["id"])) and "1 planned" in line("order", "K2")
    events = line("events", "--after", "1").splitlines()
    assert "Zoë  line.saved" in events[0] and f"launches.removed  K2 (launch {launch['id']})" in events[-1]
    assert len(events) == 10 and "added: K1, K2, K3, K4" in events[4]


def test_the_appliance_week_goes_from_its_files_to_a_release_in_one_command(laptop):
    files = ROOT / "examples" / "appliance-orders.csv", "--set-up", ROOT / "examples" / "appliance-line.csv"
    flags = "--start-time", "2031-05-05T06:00", "--time-limit", 2, "--url", laptop.url
    done = run_forked("line", "nightly", "Fridges", *files, *flags)
    assert done.returncode == 0, done.stderr
    rows = laptop.http.get("/v1/lines/Fridges/sequence").json()["units"]
    units = [row for row in rows if row["order"]]
    assert len(units) == 2_400 and len(rows) > 2_450

    minutes = [minute for minute in range(6 * 60, 22 * 60) if minute // 30 not in (18, 36)]
    half_minutes = [
        datetime(2031, 5, day) + timedelta(minutes=at + half)
        for day in range(5, 10)
        for at in minutes
        for half in (0, 0.5)
    ]
    assert [row["launch_at"][:19] for row in rows] == [one.isoformat() for one in half_minutes[::3][: len(rows)]]
    rule = laptop.http.get("/v1/lines/Fridges").json()["instance"]["rules"]
    (pairs,), (supply,) = ([one for one in rule if field in one] for field in ("pairs", "deliveries"))
    seconds = {(pair["after"], pair["next"]): pair["time"] for pair in pairs["pairs"]}
    for one, other in pairwise(units):
        change = one["features"]["family"], other["features"]["family"]
        assert 90 * (other["position"] - one["position"] - 1) >= seconds.get(change, 0)
    for unit, used in zip(units, accumulate(unit["features"]["compressors"] for unit in units), strict=True):
        come = (one["quantity"] for one in supply["deliveries"] if one["at"][:16] <= unit["launch_at"][:16])
        assert used <= supply["stock"] + sum(come)


def test_it_asks_for_the_next_unit(line):
    line("nightly", "export.csv", "--start-time", "2031-05-05T06:00")
    line("launch", "K1@2031-05-05T06:00")
    printed = line("next", "--lane", "K3, K2", "--lane", "", "--lane-length", "2", "--arriving", "K4")
    assert printed.startswith("Put K4 into lane 2.\nPull K4 from lane 2.\nThen: K3, K2.\n")
    assert "'K3' breaks rule 1" in line("next", "--store", "K3")
    assert "no order 'K,9'" in line("next", "--store", '"K,9"', status=2)


def test_a_strict_night_reports_its_columns_and_stops_at_a_list_that_differs(line, tmp_path):
    assert "4 added" in line("orders", "export.csv", "--strict")
    (tmp_path / "export.csv").write_text(EXPORT.replace("Sunroof", "Roof").replace("K4", "K6"))
    assert "lacks the column 'Sunroof'" in line("nightly", "export.csv", "--strict", status=1)
    changes = json.loads(line("orders", "export.csv", "--replace", "--json"))
    assert (changes["added"], changes["removed"]) == (1, 1) and "lacks the column" in changes["warnings"][0]
    report = run_forked("solve", "plant.csv", "--with", "export.csv", "--where", "Line:L1", cwd=tmp_path).stderr
    assert all(name in report for name in ("Beleg", "Model", "Roof", "feature"))


def test_a_list_takes_the_options_that_its_refusal_asks_for(line, tmp_path):
    (tmp_path / "export.csv").write_text("Beleg,Model,Line,Due\nK1,Van,L1,05/06/2031")
    assert "set `dates`" in line("orders", "export.csv", status=2)
    assert "replace" in line("orders", "export.csv", "--set", "replace=true", status=2)
    assert "1 added" in line("orders", "export.csv", "--set", "dates=month_first")
    assert "1 changed" in line("nightly", "export.csv", "--set", "dates=day_first", "--start-time", "2031-05-05T06:00")
