"""A week on a line of 40 stations, through HTTP on Postgres and Redis."""

import signal
from collections import Counter
from itertools import groupby, pairwise

from benchmarks.order_days import ERP_HEADER, as_export, erp_rows, two_shift_plant
from tests.support.saved import SavedLine, at

A_DAY = 970


def test_a_week(start):
    service = start("postgres")
    line = SavedLine(service, two_shift_plant(), solver={"time_limit": 2, "simulation_runs": 0}, keep=20)
    erp, unplanned = {}, []

    def send_the_open_orders(day):
        if day <= 9:
            erp.update((row[0], row) for row in erp_rows(1_000 * day, A_DAY, f"2031-05-{day:02}"))
        launched = line.book(state="launched")
        line.post("/orders?replace=true", content=as_export([row for name, row in erp.items() if name not in launched]))

    def rush():
        erp["RUSH"] = ["RUSH", "Van", "1", "2031-05-05 11:00", "red", *[""] * 6]
        line.post("/orders", content=as_export([erp["RUSH"]]))
        line.release()
        assert "RUSH" in line.sequence(limit=70)

    def stop():
        following = line.sequence(limit=20)
        line.release(start_time=at("10:25", 6))
        assert line.sequence(limit=20) == following and line.sequence("launch_at", limit=1) == [at("10:25", 6)]

    def hold():
        line.post("/holds", {"feature": "sunroof", "until": at("13:00", 7), "reason": "No glass"})
        line.release()
        assert line.sequence("launch_at", feature="sunroof", limit=1)[0] >= at("13:00", 7)

    def out_of_order():
        """Two sunroofs in a row, which a hard rule forbids, just where the release has a third."""
        while line.sequence(limit=1) != line.sequence(feature="sunroof", limit=1):
            line.post("/launches", {"next": 1})
        unplanned.extend(line.sequence(feature="sunroof")[30:32])
        times = line.sequence("launch_at", limit=2)
        line.post(
            "/launches", {"units": [{"order": order, "at": time} for order, time in zip(unplanned, times, strict=True)]}
        )
        assert line.get()["attention"]
        line.release(keep=0)  # Kept units hold even against a hard rule.

    def restart():
        before = line.get("/sequence")
        service.front.stop(signal.SIGKILL)
        service.front = service.launch("api", "--port", service.port)
        service.replace_broker()
        service.await_ready()
        assert line.get("/sequence") == before

    send_the_open_orders(5)
    for day, event in enumerate((rush, stop, hold, out_of_order, restart), 5):
        send_the_open_orders(day + 1)
        line.release(start_time=at("06:00") if day == 5 else None)
        assert line.get()["attention"] == []
        line.post("/launches", {"through": at("10:00", day)})
        event()
        line.post("/launches", {"through": f"2031-05-{day:02}"})
    line.post("/launches", {"through": "2031-05-12"})

    launches = line.get("/launches")["items"]
    assert Counter(one["order"] for one in launches) == Counter(list(erp)) and line.get()["open_units"] == 0
    units = [one | dict(zip(ERP_HEADER, erp[one["order"]], strict=True)) for one in launches]
    assert {second["order"] for first, second in pairwise(units) if first["Sunroof"] and second["Sunroof"]} <= set(
        unplanned
    )
    assert not any(
        one["order"] not in unplanned for _, run in groupby(units, lambda one: one["Colour"]) for one in list(run)[15:]
    )
    assert max(Counter((one["day"], one["shift"]) for one in units if one["Hybrid"]).values()) <= 165
    friday = line.get("/adherence", day="2031-05-09")
    assert friday["planned"] == friday["launched"] == friday["in_sequence"] > 900
