"""A saved line, used as an MES would."""

import uuid
from urllib.parse import quote

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
MONDAY = "2031-05-05"
SPACING = {"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 2}


def small_plant(*rules, **changes):
    """Eight units a day, on the hour from 06:00."""
    return {
        "launch_interval": 60,
        "time_unit": "min",
        "time_zone": "Europe/Berlin",
        "shifts": [{"name": "early", "days": WEEKDAYS, "start": "06:00", "end": "14:00"}],
        "stations": [{"name": "Doors", "length": 90}, {"name": "Roof", "length": 75}],
        "models": [{"name": "Sedan", "mean": [50, 55]}, {"name": "Van", "mean": [70, 50], "features": {"tall": True}}],
        "extra_times": [{"feature": "sunroof", "mean": [0, 25]}],
        "rules": list(rules),
    } | changes


def orders_of(letters, **more):
    """K1, K2 and so on: s for a sedan, S for one with a sunroof, and v or V for a van."""
    return [
        {"id": f"K{number}", "model": "Sedan" if letter in "sS" else "Van", "features": {"sunroof": letter.isupper()}}
        | more
        for number, letter in enumerate(letters, 1)
    ]


def at(time, day=5):
    return f"2031-05-{day:02}T{time}:00+02:00"


class SavedLine:
    def __init__(self, service, instance=None, orders=(), name=None, **settings):
        self.service, self.name = service, name or f"line {uuid.uuid4()}"
        self.path = f"/v1/lines/{quote(self.name, safe='')}"
        self.body = {
            "instance": instance or small_plant(),
            "solver": {"time_limit": 5, "max_iterations": 20_000},
        } | settings
        self.call("PUT", "", self.body, 201)
        if orders:
            self.post("/orders", {"orders": list(orders)})

    def send(self, method, path="", body=None, **more):
        return self.service.http.request(method, self.path + path, json=body, **more)

    def call(self, method, path="", body=None, status=None, **more):
        reply = self.send(method, path, body, **more)
        assert reply.status_code == status if status else reply.is_success, f"{reply.status_code}: {reply.text}"
        return reply.json() if reply.content else None

    def get(self, path="", **query):
        return self.call("GET", path, params=query)

    def post(self, path, body=None, status=None, **more):
        return self.call("POST", path, body, status, **more)

    def refusal(self, path, body, status=422, method="POST", **more):
        return str(self.call(method, path, body, status, **more)["detail"])

    def plan(self, **body):
        job = self.service.ended(self.post("/plans", body, 202)["id"])
        assert job["status"] == "succeeded", job["error"]
        return job

    def release(self, job=None, **body):
        """Plans first, unless it is given a job."""
        job = job or self.plan(**body)
        self.post("/releases", {"job": job["id"]}, 201)
        return job

    def release_as_listed(self, **body):
        """The open orders in the order of their arrival, from 06:00 on Monday."""
        listed = [name for name, one in self.book().items() for _ in range(one["quantity"] - one["launched"])]
        return self.release(
            **{"start_time": at("06:00"), "solver": {"name": "none", "initial_sequence": listed}} | body
        )

    def save(self, **changes):
        self.body |= changes
        return self.call("PUT", "", self.body)

    def events(self, **query):
        return self.get("/events", **query)["items"]

    def request(self, job):
        return self.service.http.get(f"/v1/jobs/{job['id']}/request").json()

    def launch(self, *units, day=5):
        """Each is an order and a time of day."""
        return self.post("/launches", {"units": [{"order": order, "at": at(time, day)} for order, time in units]})

    def sequence(self, field="order", **query):
        return [unit[field] for unit in self.get("/sequence", **query)["units"]]

    def page(self, call, body=None, status=200, **query):
        """One of the page's own calls."""
        method = "GET" if body is None else "POST"
        reply = self.service.http.request(method, f"/page/{call}", params={"line": self.name, **query}, json=body)
        assert reply.status_code == status, reply.text
        return reply.json()

    def sheet(self, **query):
        """The units' rows of a list on paper, by their headers."""
        sheet = self.page("sheet", **query)
        headers = [column["header"] for column in sheet["columns"] if column["is_shown"]]
        return [dict(zip(headers, row["cells"], strict=True)) for row in sheet["rows"] if row["kind"] == "unit"]

    def book(self, **query):
        return {order["id"]: order for order in self.get("/orders", limit=20_000, **query)["items"]}
