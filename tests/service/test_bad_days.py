"""Three days that go wrong, through HTTP, with a firm horizon of one day."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import httpx

from tests.support.processes import eventually
from tests.support.saved import SPACING, SavedLine, at, small_plant

A_DAY = 48  # takts
COLOURS = {"type": "changeover", "feature": "colour", "cost": 5}


def orders_for(day):
    features = ({"sunroof": at % 5 == 0, "colour": ("red", "blue", "grey")[at % 3]} for at in range(A_DAY - 4))
    return [
        {"id": f"{day}-{at}", "model": ("Sedan", "Van")[at % 2], "features": one, "due": f"2031-05-{day:02}"}
        for at, one in enumerate(features)
    ]


class Follower:
    """All that it knows comes from the line's events."""

    def __init__(self, line):
        self._line, self.last, self.over = line, 0, threading.Event()
        self.orders, self.launches, self.holds, self.stops, self.releases = set(), {}, {}, {}, []

    def follow(self):
        with httpx.Client(base_url=self._line.service.url + self._line.path) as http:
            while not self.over.is_set():
                for event in http.get("/events", params={"after": self.last, "wait": 0.5}).json()["items"]:
                    assert event["id"] == self.last + 1
                    self._learn(*event["type"].split("."), event["data"])
                    self.last += 1

    def _learn(self, what, how, data):
        if what == "orders":
            self.orders = (self.orders | set(data["orders"]["added"])) - set(data["orders"]["removed"])
        elif what == "release":
            self.releases.insert(0, data)
        elif what != "line":
            known = {"launches": self.launches, "hold": self.holds, "stop": self.stops}[what]
            for one in data.get("launches", [data]):
                if how in ("removed", "lifted"):
                    del known[one["id"]]
                else:
                    known[one["id"]] = one


def test_three_days_with_a_firm_horizon(service):
    plant = small_plant(SPACING, COLOURS, launch_interval=10, stations=[], extra_times=[])
    plant["models"] = [{"name": "Sedan"}, {"name": "Van"}]
    line = SavedLine(service, plant, orders_for(5) + orders_for(6), keep={"days": 1})
    line.release(start_time=at("06:00"))
    follower, promises = Follower(line), []

    def takt():
        """The MES launches the first unit that may go."""
        units = line.get("/sequence", limit=5)["units"]
        order = next(unit["order"] for unit in units if not unit["held"])
        line.post("/launches", {"units": [{"order": order, "at": units[0]["launch_at"]}]})

    def plan_while_launching(firm):
        job = line.post("/plans", {}, 202)
        takt()
        service.ended(job["id"])
        takt()
        line.post("/releases", {"job": job["id"]}, 201)
        launched = line.book(state="launched")
        remaining = [name for name in firm if name not in launched]
        assert line.sequence()[: len(remaining)] == remaining
        promises.append(firm)

    def cancel():
        line.post("/orders", {"remove": line.sequence()[4:12:3]})

    def hold():
        line.post("/holds", {"orders": line.sequence()[1:2], "until": at("10:00", 6), "reason": "No seats"})

    def rush():
        line.post("/orders", {"orders": [{"id": "RUSH", "model": "Van", "due": line.sequence("launch_at")[3]}]})

    def stop():
        line.post("/stops", {"start": line.sequence("launch_at")[0], "minutes": 25})

    def wrong_report():
        before = line.get("/sequence")
        line.post("/launches", {"units": [{"order": line.sequence()[-1], "at": before["units"][0]["launch_at"]}]})
        line.call("DELETE", f"/launches/{line.get('/launches')['items'][-1]['id']}")
        assert line.get("/sequence") == before

    with ThreadPoolExecutor(1) as pool:
        following = pool.submit(follower.follow)
        try:
            for day, mishaps in enumerate([(cancel, hold, rush), (stop, wrong_report), (cancel, stop)], 5):
                today = f"2031-05-{day:02}"
                line.post("/orders", {"orders": orders_for(day + 2)})
                for mishap in mishaps:
                    for _ in range(4):
                        takt()
                    before = line.sequence(day=today)
                    mishap()
                    units = line.get("/sequence", day=today)["units"]
                    plan_while_launching([one["order"] for one in units if one["order"] in before and not one["held"]])
                while line.sequence("day", limit=1) == [today]:
                    takt()
            eventually(lambda: following.done() or follower.last == line.get()["last_event"])
        finally:
            follower.over.set()
        following.result()

    launches = line.get("/launches")["items"]
    turn = {one["order"]: number for number, one in enumerate(launches)}
    held = {name for one in line.get("/holds")["items"] for name in one["orders"]}
    for firm in promises:
        assert all(
            turn[one] < turn[other] for one, other in pairwise(name for name in firm if name in turn.keys() - held)
        )
    assert len(launches) == 3 * A_DAY - 5 and "RUSH" in turn
    for stood in (stops := line.get("/stops")["items"]):
        assert not any(stood["start"] <= one["at"] < stood["end"] for one in launches)
    assert (list(follower.launches.values()), list(follower.stops.values())) == (launches, stops)
    assert follower.orders == set(line.book()) and follower.releases == line.get("/releases")["items"]
    assert list(follower.holds) == [one["id"] for one in line.get("/holds")["items"]]
