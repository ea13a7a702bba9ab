"""The whole life of a line, held to a plain model of it."""

from collections import Counter
from datetime import datetime, timedelta
from itertools import combinations

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from tests.support.saved import SPACING, SavedLine, small_plant

FIRST = datetime.fromisoformat("2031-05-05T18:00+02:00")
IDS = st.sampled_from("ABCDEF")
ORDER = st.tuples(st.integers(1, 3), st.booleans())  # its quantity, and whether it has a sunroof


def time_of(hour):
    return FIRST + timedelta(hours=hour)


class Life(RuleBasedStateMachine):
    """A unit is launched each hour, around the clock. Times are hours from the first."""

    service = None

    def __init__(self):
        super().__init__()
        self.line = SavedLine(self.service, small_plant(SPACING, shifts=[]))
        self.book, self.launches, self.holds, self.releases, self.job = {}, [], {}, [], None
        self.step, self.changed, self.saved, self.idle_cost = 0, {}, 0, 1

    def teardown(self):
        self.line.call("DELETE")

    def tick(self):
        self.step += 1
        return self.step

    def launched(self):
        return Counter(order for _, order, _ in self.launches)

    def left(self):
        return +(Counter({name: quantity for name, (quantity, _) in self.book.items()}) - self.launched())

    def to_launch(self):
        """Each with its hour."""
        if not self.releases:
            return []
        job, seen, launched = self.releases[-1], Counter(), self.launched()
        units = []
        for order in job["orders"]:
            seen[order] += 1
            if launched[order] < job["launched"][order] + seen[order] <= self.book.get(order, [0])[0]:
                units.append(order)
        follows = self.launches and self.launches[-1][2] > job["step"]
        return list(enumerate(units, self.launches[-1][0] + 1 if follows else job["start"]))

    def is_held(self, order, hour):
        return any(name == order and (until is None or hour < until) for name, until, _ in self.holds.values())

    @rule(listed=st.dictionaries(IDS, ORDER, min_size=1), replace=st.booleans())
    def send_orders(self, listed, replace):
        orders = [
            {"id": name, "model": "Van", "quantity": units, "features": {"sunroof": roof}}
            for name, (units, roof) in listed.items()
        ]
        self.line.post(f"/orders?replace={replace}", {"orders": orders})
        step, launched = self.tick(), self.launched()
        gone = {name: (0, self.book[name][1]) for name in self.left() if replace and name not in listed}
        for name, (units, roof) in (gone | listed).items():
            new = max(units, launched[name]), roof
            if self.book.get(name, new) != new:
                self.changed[name] = step
            self.book[name] = new
            if not new[0]:
                del self.book[name], self.changed[name]

    @rule()
    def save_anew(self):
        self.idle_cost += 1
        self.line.call(
            "PUT", "", self.line.body | {"instance": self.line.body["instance"] | {"idle_cost": self.idle_cost}}
        )
        self.saved = self.tick()

    @rule(order=IDS, gap=st.integers(-2, 2))
    def launch(self, order, gap):
        hour = (self.launches[-1][0] if self.launches else 0) + gap
        is_known = any((hour, order) == launch[:2] for launch in self.launches)
        unit = {"order": order, "at": time_of(hour).isoformat()}
        self.line.post("/launches", {"units": [unit]}, 200 if is_known or self.left()[order] else 422)
        if not is_known and self.left()[order]:
            self.add_launches([(hour, order)])

    @precondition(to_launch)
    @rule(count=st.integers(1, 4))
    def launch_as_released(self, count):
        units = self.to_launch()[:count]
        self.line.post("/launches", {"next": len(units)})
        self.add_launches([unit for unit in units if unit not in [launch[:2] for launch in self.launches]])

    def add_launches(self, units):
        step = self.tick()
        self.launches = sorted([*self.launches, *((*unit, step) for unit in units)], key=lambda launch: launch[0])

    @precondition(lambda self: self.launches)
    @rule(hours=st.integers(0, 1))
    def take_back(self, hours):
        since = self.launches[-1][0] - hours
        self.line.call("DELETE", "/launches", params={"since": time_of(since).isoformat()})
        self.launches = [launch for launch in self.launches if launch[0] < since]

    @rule(order=IDS, until=st.none() | st.integers(0, 12))
    def hold_or_lift(self, order, until):
        if len(self.holds) > 1:
            self.line.call("DELETE", f"/holds/{self.holds.popitem()[0]}")
        elif order in self.book:
            hold = self.line.post(
                "/holds", {"orders": [order], "until": None if until is None else time_of(until).isoformat()}
            )
            self.holds[hold["id"]] = order, until, self.tick()

    @precondition(left)
    @rule(at_once=st.booleans(), keep=st.integers(0, 2))
    def plan(self, at_once, keep):
        start = self.launches[-1][0] + 1 if self.launches else 0
        reply = self.line.send("POST", "/plans", {"start_time": time_of(start).isoformat(), "keep": keep})
        last_has_roof = bool(self.launches) and self.book[self.launches[-1][1]][1]
        may_go = [
            name for name in self.left() if not (self.is_held(name, start) or (last_has_roof and self.book[name][1]))
        ]
        assert reply.status_code == (202 if may_go else 409), reply.text
        if not may_go:
            return
        job = self.service.ended(reply.json()["id"])
        orders = job["result"]["orders"]
        assert Counter(orders) + Counter({one["order"]: one["units"] for one in job["waiting"]}) == self.left()
        assert not any(self.is_held(order, hour) for hour, order in enumerate(orders, start))
        assert "11" not in "".join(str(int(roof)) for roof in [last_has_roof, *(self.book[name][1] for name in orders)])
        facts = {"launches": list(self.launches), "launched": self.launched(), "book": dict(self.book)}
        self.job = {"id": job["id"], "orders": orders, "start": start, "step": self.tick(), **facts}
        if at_once:
            self.release()

    @precondition(lambda self: self.job)
    @rule()
    def release(self):
        job, left = self.job, self.left()
        since = [order for _, order, step in self.launches if step > job["step"]]
        is_stale = (
            max([self.saved, *(release["made"] for release in self.releases)]) > job["step"]
            or any(
                self.changed.get(name, 0) > job["step"] or self.book.get(name) != job["book"][name]
                for name in job["orders"]
            )
            or any(name in job["orders"] and left[name] and step > job["step"] for name, _, step in self.holds.values())
            or [launch for launch in self.launches if launch[2] < job["step"]] != job["launches"]
            or since != job["orders"][: len(since)]
        )
        self.line.post("/releases", {"job": job["id"]}, 409 if is_stale else 201)
        if not is_stale:
            self.releases.append(job | {"made": self.tick()})

    @invariant()
    def agrees_with_the_service(self):
        line, launched = self.line, self.launched()
        book = {
            name: (one["quantity"], one["features"]["sunroof"], one["launched"]) for name, one in line.book().items()
        }
        assert book == {name: (*order, launched[name]) for name, order in self.book.items()}
        listed = [(one["at"], one["order"]) for one in line.get("/launches")["items"]]
        assert listed == [(time_of(hour).isoformat(), order) for hour, order, _ in self.launches]
        sequence = line.get("/sequence")
        expected = [(order, time_of(hour).isoformat(), self.is_held(order, hour)) for hour, order in self.to_launch()]
        assert [(one["order"], one["launch_at"], one["held"]) for one in sequence["units"]] == expected
        assert sequence["release"] == (len(self.releases) or None)

    @precondition(lambda self: self.launches)
    @rule()
    def measure_adherence(self):
        day = time_of(self.launches[-1][0]).date()
        launches = [launch for launch in self.launches if time_of(launch[0]).date() == day]
        before = [one for one in self.releases if one["made"] < min(step for *_, step in launches)]
        planned = [
            name
            for one in before[-1:]
            for hour, name in enumerate(one["orders"], one["start"])
            if time_of(hour).date() == day
        ]

        def numbered(names):
            return [(name, names[:at].count(name)) for at, name in enumerate(names)]

        units = numbered(planned)
        places = [units.index(unit) for unit in numbered([order for _, order, _ in launches]) if unit in units]
        best = max(
            size for size in range(len(places) + 1) for some in combinations(places, size) if list(some) == sorted(some)
        )
        found = self.line.get("/adherence", day=day.isoformat())
        assert (found["planned"], found["launched"], found["in_sequence"]) == (len(planned), len(launches), best)


def test_a_line_does_what_its_plain_model_does(service):
    machine = type("Life", (Life,), {"service": service})
    run_state_machine_as_test(machine, settings=settings(max_examples=12, stateful_step_count=40))
