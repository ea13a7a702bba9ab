"""The whole life of a line, held to a plain model of it."""

from collections import Counter
from datetime import datetime, timedelta
from itertools import combinations, count, groupby, islice, pairwise

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from tests.support.saved import SPACING, SavedLine, small_plant

FIRST = datetime.fromisoformat("2031-05-05T18:00+02:00")
IDS = st.sampled_from("ABCDEF")
ORDER = st.tuples(st.integers(1, 3), st.booleans())  # its quantity, and whether it has a sunroof


def time_of(hour):
    return FIRST + timedelta(hours=hour)


def seen(units):
    return [(one["order"], one["launch_at"], one["held"]) for one in units]


class Life(RuleBasedStateMachine):
    """A unit is launched each hour, around the clock. Times are hours from the first."""

    service = None

    def __init__(self):
        super().__init__()
        self.line = SavedLine(self.service, small_plant(SPACING, shifts=[]))
        self.book, self.launches, self.holds, self.releases, self.job = {}, [], {}, [], None
        self.step, self.changed, self.saved, self.idle_cost = 0, {}, 0, 1
        self.stops, self.cancelled, self.events = {}, {}, ["line.saved"]

    def teardown(self):
        self.line.call("DELETE")

    def tick(self):
        self.step += 1
        return self.step

    def launched(self):
        return Counter(order for _, order, *_ in self.launches)

    def left(self):
        return +(Counter({name: quantity for name, (quantity, _) in self.book.items()}) - self.launched())

    def hours_from(self, hour):
        """Those in which the line moves."""
        return (one for one in count(hour) if not any(start <= one < end for start, end in self.stops.values()))

    def units_of(self, job):
        """Each with its state."""
        seen, launched = Counter(), self.launched()
        for order in job["orders"]:
            seen[order] += 1
            turn = job["launched"][order] + seen[order]
            is_open = turn <= self.book.get(order, [0])[0]
            yield order, turn, "launched" if turn <= launched[order] else "open" if is_open else "cancelled"

    def timed(self, job):
        """Its units that are still to launch, each with its hour."""
        hours = self.hours_from(job["start"])
        if self.launches and (self.launches[-1][2] > job["step"] or self.launches[-1][0] >= job["start"]):
            following = next(islice(self.hours_from(self.launches[-1][0]), 1, None))
            hours = self.hours_from(max(following, job["start"]))
        return list(zip(hours, (order for order, _, state in self.units_of(job) if state == "open"), strict=False))

    def to_launch(self):
        return self.timed(self.releases[-1]) if self.releases else []

    def firm(self, keep, start):
        """The orders of the units that a plan must keep."""
        moved = max((launch[2] for launch in self.launches), default=0)
        units = [
            (order, state)
            for order, turn, state in (self.units_of(self.releases[-1]) if self.releases else ())
            if state == "open" or (state == "cancelled" and self.cancelled[order, turn] > moved)
        ]
        hours, kept = list(islice(self.hours_from(start), len(units))), []
        if isinstance(keep, dict):
            keep = sum(time_of(hour).date() == time_of(hours[0]).date() for hour in hours)
        for order, state in units[:keep]:
            if state == "open" and not self.is_held(order, hours[len(kept)]):
                kept.append(order)
        return kept

    def crowded(self, orders):
        """The indices of the sunroofs that follow another. A launch has the sunroof that it had."""
        roofs = [bool(self.launches) and self.launches[-1][3], *(self.book[name][1] for name in orders)]
        return [at for at, pair in enumerate(pairwise(roofs)) if all(pair)]

    def is_held(self, order, hour):
        return any(name == order and (until is None or hour < until) for name, until, _ in self.holds.values())

    @rule(listed=st.dictionaries(IDS, ORDER, min_size=1), replace=st.booleans())
    def send_orders(self, listed, replace):
        orders = [
            {"id": name, "model": "Van", "quantity": units, "features": {"sunroof": roof}}
            for name, (units, roof) in listed.items()
        ]
        self.line.post(f"/orders?replace={replace}", {"orders": orders})
        step, launched, before = self.tick(), self.launched(), dict(self.book)
        gone = {name: (0, self.book[name][1]) for name in self.left() if replace and name not in listed}
        for name, (units, roof) in (gone | listed).items():
            new = max(units, launched[name]), roof
            if self.book.get(name, new) != new:
                self.changed[name] = step
            self.cancelled |= {(name, turn): step for turn in range(new[0] + 1, before.get(name, [0])[0] + 1)}
            self.book[name] = new
            if not new[0]:
                del self.book[name], self.changed[name]
        self.events += ["orders.changed"] * (self.book != before)

    @rule()
    def save_anew(self):
        self.idle_cost += 1
        self.line.call(
            "PUT", "", self.line.body | {"instance": self.line.body["instance"] | {"idle_cost": self.idle_cost}}
        )
        self.saved = self.tick()
        self.events.append("line.saved")

    @rule(order=IDS, gap=st.integers(-2, 2))
    def launch(self, order, gap):
        hour = (self.launches[-1][0] if self.launches else 0) + gap
        is_known = any((hour, order) == launch[:2] for launch in self.launches)
        unit = {"order": order, "at": time_of(hour).isoformat()}
        self.line.post("/launches", {"units": [unit]}, 200 if is_known or self.left()[order] else 422)
        if not is_known and self.left()[order]:
            self.add_launches([(hour, order)])

    @precondition(to_launch)
    @rule(number=st.integers(1, 4))
    def launch_as_released(self, number):
        units = self.to_launch()[:number]
        self.line.post("/launches", {"next": len(units)})
        self.add_launches([unit for unit in units if unit not in [launch[:2] for launch in self.launches]])

    def add_launches(self, units):
        step = self.tick()
        new = [(hour, order, step, self.book[order][1]) for hour, order in units]
        self.launches = sorted([*self.launches, *new], key=lambda launch: launch[0])
        self.events += ["launches.added"] * bool(new)

    @precondition(lambda self: self.launches)
    @rule(hours=st.integers(0, 1))
    def take_back(self, hours):
        since = self.launches[-1][0] - hours
        self.line.call("DELETE", "/launches", params={"since": time_of(since).isoformat()})
        self.launches = [launch for launch in self.launches if launch[0] < since]
        self.events.append("launches.removed")

    @precondition(lambda self: self.launches)
    @rule(back=st.integers(1, 3))
    def take_one_back(self, back):
        index = max(0, len(self.launches) - back)
        self.line.call("DELETE", f"/launches/{self.line.get('/launches')['items'][index]['id']}")
        del self.launches[index]
        self.events.append("launches.removed")

    @rule(later=st.integers(-1, 4), hours=st.integers(1, 3))
    def stop_or_remove(self, later, hours):
        if len(self.stops) > 1:
            self.line.call("DELETE", f"/stops/{self.stops.popitem()[0]}")
            self.events.append("stop.removed")
            return
        start = (self.launches[-1][0] if self.launches else 0) + later
        stop = self.line.post("/stops", {"start": time_of(start).isoformat(), "minutes": 60 * hours})
        self.stops[stop["id"]] = start, start + hours
        self.events.append("stop.added")

    @rule(order=IDS, until=st.none() | st.integers(0, 12))
    def hold_or_lift(self, order, until):
        if len(self.holds) > 1:
            self.line.call("DELETE", f"/holds/{self.holds.popitem()[0]}")
            self.events.append("hold.lifted")
        elif order in self.book:
            hold = self.line.post(
                "/holds", {"orders": [order], "until": None if until is None else time_of(until).isoformat()}
            )
            self.holds[hold["id"]] = order, until, self.tick()
            self.events.append("hold.placed")

    @precondition(left)
    @rule(at_once=st.booleans(), keep=st.sampled_from([0, 1, 2, 5, {"days": 1}]), later=st.sampled_from([0, 0, 3]))
    def plan(self, at_once, keep, later):
        start = (self.launches[-1][0] + 1 if self.launches else 0) + later
        reply = self.line.send("POST", "/plans", {"start_time": time_of(start).isoformat(), "keep": keep})
        kept, first = self.firm(keep, start), next(self.hours_from(start))
        may_go = kept or [name for name in self.left() if not (self.is_held(name, first) or self.crowded([name]))]
        assert reply.status_code == (202 if may_go else 409), reply.text
        if not may_go:
            return
        job = self.service.ended(reply.json()["id"])
        orders, hours = job["result"]["orders"], list(islice(self.hours_from(start), len(job["result"]["orders"])))
        assert Counter(orders) + Counter({one["order"]: one["units"] for one in job["waiting"]}) == self.left()
        assert job["result"]["launch_at"] == [time_of(hour).isoformat() for hour in hours]
        assert self.line.request(job)["instance"].get("frozen", []) == kept == orders[: len(kept)]
        assert not any(map(self.is_held, orders, hours)) and all(at < len(kept) for at in self.crowded(orders))
        assert bool(self.crowded(orders)) == any("is excused" in one for one in job["result"]["warnings"])
        facts = {"launches": list(self.launches), "launched": self.launched(), "book": dict(self.book)}
        self.job = {"id": job["id"], "orders": orders, "kept": len(kept), "start": start, "step": self.tick(), **facts}
        if at_once:
            self.release()

    def is_stale(self, job):
        return (
            max([self.saved, *(release["made"] for release in self.releases)]) > job["step"]
            or any(
                self.changed.get(name, 0) > job["step"] or self.book.get(name) != job["book"][name]
                for name in job["orders"]
            )
            or any(
                name in job["orders"] and self.left()[name] and step > job["step"]
                for name, _, step in self.holds.values()
            )
            or [launch for launch in self.launches if launch[2] < job["step"]] != job["launches"]
        )

    def breaks_something(self, job):
        units = self.timed(job)
        orders = [order for _, order in units]
        frozen = [order for order, _, state in islice(self.units_of(job), job["kept"]) if state == "open"]
        firm = self.firm(99, units[0][0]) if units else []
        kept = max(size for size in range(len(frozen) + 1) if frozen[:size] == firm[:size])
        return any(self.is_held(order, hour) for hour, order in units) or any(at >= kept for at in self.crowded(orders))

    @precondition(lambda self: self.job)
    @rule()
    def release(self):
        job, reply = self.job, self.line.send("POST", "/releases", {"job": self.job["id"]})
        if self.is_stale(job):
            assert reply.json()["code"] in ("stale", "released")
        elif self.breaks_something(job):
            assert reply.json()["code"] == "violations"
        else:
            assert reply.status_code == 201, reply.text
            self.releases.append(job | {"made": self.tick(), "as made": self.timed(job)})
            self.events.append("release.made")

    def shown(self, units):
        return [(order, time_of(hour).isoformat(), self.is_held(order, hour)) for hour, order in units]

    @invariant()
    def every_view_agrees(self):
        line, launched = self.line, self.launched()
        book = {
            name: (one["quantity"], one["features"]["sunroof"], one["launched"]) for name, one in line.book().items()
        }
        assert book == {name: (*order, launched[name]) for name, order in self.book.items()}
        listed = [(one["at"], one["order"]) for one in line.get("/launches")["items"]]
        assert listed == [(time_of(hour).isoformat(), order) for hour, order, *_ in self.launches]
        sequence, expected = line.get("/sequence"), self.shown(self.to_launch())
        board = self.service.http.get("/page/board", params={"line": line.name}).json()
        assert seen(sequence["units"]) == expected
        on_paper = [(row["Order"], row["Launch"], "held" in (row.get("Note") or "")) for row in line.sheet()]
        assert on_paper == [(order, at[11:16], held) for order, at, held in expected]
        assert sequence["release"] == (len(self.releases) or None)
        assert ("held" in board["state"]["attention_codes"]) == any(held for *_, held in expected)
        for name in {order for order, *_ in expected[:1] + expected[-1:]}:
            assert seen(line.get(f"/orders/{name}")["planned"]) == [unit for unit in expected if unit[0] == name]
        assert [(one["id"], one["type"]) for one in line.events()] == list(enumerate(self.events, 1))
        if self.job and not self.is_stale(self.job):
            review = self.service.http.get(f"/page/jobs/{self.job['id']}/review").json()
            days = [list(own) for _, own in groupby(self.shown(self.timed(self.job)), lambda unit: unit[1][:10])]
            rows = [(row["units"], row["first"], row["last"], row["held"]) for row in review["week"]["rows"]]
            assert rows == [(len(own), own[0][1], own[-1][1], sum(held for *_, held in own)) for own in days]
            assert not review["refusal"]
            assert bool(review["breaches"]) == self.breaks_something(self.job)

    @precondition(lambda self: self.releases)
    @rule()
    def read_the_first_release(self):
        units = self.line.get("/sequence", release=1)["units"]
        assert [one[:2] for one in seen(units)] == [one[:2] for one in self.shown(self.releases[0]["as made"])]

    @precondition(lambda self: self.launches)
    @rule()
    def measure_adherence(self):
        day = time_of(self.launches[-1][0]).date()
        launches = [launch for launch in self.launches if time_of(launch[0]).date() == day]
        before = [one for one in self.releases if one["made"] < min(launch[2] for launch in launches)]
        planned = [name for one in before[-1:] for hour, name in one["as made"] if time_of(hour).date() == day]
        went = [order for _, order, *_ in launches]
        sizes = range(min(len(planned), len(went)) + 1)
        best = max(size for size in sizes if set(combinations(planned, size)) & set(combinations(went, size)))
        found = self.line.get("/adherence", day=day.isoformat())
        assert (found["planned"], found["launched"], found["in_sequence"]) == (len(planned), len(launches), best)


def test_a_line_does_what_its_plain_model_does(service):
    machine = type("Life", (Life,), {"service": service})
    run_state_machine_as_test(machine, settings=settings(max_examples=12, stateful_step_count=40))
