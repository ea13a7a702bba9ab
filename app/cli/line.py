"""The steps of `taktline line`."""

import json
import sys
import time
import uuid
from datetime import date, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from app.bodies.parsing import fingerprint
from app.cli import line_words
from app.cli.client import Client, QueueFullError
from app.cli.columns import print_columns
from app.cli.loading import Reading, form_of, load_plant, read_bytes, write_whole
from app.cli.summary import printable, summarise
from app.errors import ConflictError, InvalidInputError, NotFoundError
from app.store.records import ENDED
from solver.schema.limits import Limits
from solver.schema.result import Result

SHOWN = 20
NIGHTLY_TRIES = 3  # A plan is stale if the line has changed while it was made.


class RemoteLine:
    """Each POST has an idempotency key, so the client may repeat it. Each step prints what came of it."""

    def __init__(self, client: Client, name: str, limits: Limits, *, as_json: bool) -> None:
        if name in (".", "..") or not name.strip():
            raise InvalidInputError.at((), "A line's name cannot be blank, `.` or `..`.")
        self._was_repeat = False  # whether the last POST had been carried out by an earlier run
        self._client, self._name, self._limits, self._as_json = client, name, limits, as_json
        self._path = f"/v1/lines/{_in_a_path(name)}"

    def _get(self, path: str = "", **query: Any) -> Any:
        return self._client.call("GET", self._path + path, params=query).json()

    def _post(self, path: str, key: str | None = None, **more: Any) -> Any:
        headers = {"Idempotency-Key": fingerprint(key) if key else str(uuid.uuid4())}
        while True:
            try:
                reply = self._client.call("POST", self._path + path, headers=headers, **more)
                self._was_repeat = bool(key) and "Idempotent-Replayed" in reply.headers
                return reply.json()
            except QueueFullError:
                time.sleep(2)

    def _say(self, reply: dict[str, Any], *lines: str) -> None:
        print_columns(() if self._as_json else reply.get("tables", ()))
        for warning in reply.get("warnings", ()):
            print(printable(warning), file=sys.stderr)
        print(json.dumps(reply) if self._as_json else "\n".join(map(printable, lines)))

    def save(self, file: Path, reading: Reading, settings: dict[str, Any]) -> None:
        body = load_plant(file, reading, self._limits)
        try:
            old = self._get()
        except NotFoundError:
            old = {}
        body = {name: old[name] for name in ("solver", "keep", "columns") if old.get(name)} | body
        for name, value in settings.items():
            body[name] = body.get(name, {}) | value if name in ("solver", "columns") else value
        self._put(body, old)

    def restore(self, event_id: int) -> None:
        found = self._get("/events", after=event_id - 1, limit=1)["items"]
        if [(one["id"], one["type"]) for one in found] != [(event_id, "line.saved")]:
            raise InvalidInputError.at((), f"The line has no event {event_id} of the type line.saved.")
        self._put(found[0]["data"], self._get())

    def _put(self, body: dict[str, Any], old: dict[str, Any]) -> None:
        line = self._client.call("PUT", self._path, json=body).json()
        outcome = "is unchanged" if line["revision"] == old.get("revision") else "has been saved"
        self._say(line, f"{line['name']} {outcome}, as revision {line['revision']}.")

    def _parts(self, files: list[Path]) -> list[tuple[str, tuple[str, bytes]]]:
        return [("file", (file.name, read_bytes(file, self._limits))) for file in files]

    def send_orders(self, files: list[Path], query: dict[str, Any], label: str) -> None:
        """A list with ids can be sent any number of times. One without is known by its content, for one day."""
        parts = self._parts(files)
        reply = self._post("/orders", params=query | {"dry_run": True}, files=parts)
        if not query.get("dry_run"):
            content = repr([label, date.today(), query, [data for _, (_, data) in parts]])
            reply = self._post("/orders", content if reply["without_id"] else None, params=query, files=parts)
        if self._was_repeat:
            self._say(reply, "This list has no ids, and was sent earlier today. Nothing has changed. See --again.")
        else:
            self._say_orders(reply, dry_run=bool(query.get("dry_run")))

    def remove_orders(self, ids: list[str], *, dry_run: bool) -> None:
        self._say_orders(self._post("/orders", params={"dry_run": dry_run}, json={"remove": ids}), dry_run=dry_run)

    def _say_orders(self, reply: dict[str, Any], *, dry_run: bool) -> None:
        counts = ", ".join(f"{reply[name]:,} {name}" for name in ("added", "changed", "unchanged", "removed"))
        self._say(reply, f"Orders, if this were sent: {counts}." if dry_run else f"Orders: {counts}.")

    def plan(self, body: dict[str, Any], key: str | None = None, schedule: Path | None = None) -> dict[str, Any]:
        form = schedule and form_of(schedule)
        job = self._post("/plans", key, json=body)
        while job["status"] not in ENDED:
            job = self._client.wait_for(job["id"], 30)
        lines = [f"{'Job':<11}{job['id']} ({job['status']})"]
        if job["result"] and not self._as_json:
            lines += summarise(self._client.request(job["id"]), Result.model_validate(job["result"])).splitlines()
        lines += [f"{'Waiting':<11}{one['order']}: {one['reason']}" for one in job["waiting"][:SHOWN]]
        if len(job["waiting"]) > SHOWN:
            lines.append(f"{'Waiting':<11}and {len(job['waiting']) - SHOWN:,} more orders")
        self._say(job if self._as_json else {}, *lines)
        if schedule and form and job["result"]:
            write_whole(schedule, self._client.schedule(job["id"], form))
        if job["error"]:
            print(printable(job["error"]), file=sys.stderr)
        return dict(job)

    def release(self, job: str | None, note: str | None, *, accept_violations: bool = False) -> None:
        released = self._get()["released"]
        if job is None:
            newest = self._client.call("GET", "/v1/jobs", params={"line": self._name, "limit": 1}).json()["items"]
            if not newest:
                raise ConflictError("The line has no job. Plan it first.", "no_job")
            job = newest[0]["id"]
        if not (released and released["job"] == job):
            released = self._post("/releases", json={"job": job, "note": note, "accept_violations": accept_violations})
        self._say(released, line_words.release(released))

    def launch(self, body: dict[str, Any], key: str | None) -> None:
        reply = self._post("/launches", key, json=body)
        counts = f"Launches: {reply['added']:,} added, {reply['repeated']:,} known already."
        counts += " The gaps are noted." * any(unit["order"] is None for unit in body.get("units", ()))
        self._say(reply, "These launches were reported earlier. Nothing has changed." if self._was_repeat else counts)

    def take_back(self, since: str) -> None:
        reply = self._client.call("DELETE", f"{self._path}/launches", params={"since": since}).json()
        self._say(reply, f"Launches: {reply['removed']:,} taken back.")

    def hold(self, body: dict[str, Any], key: str | None) -> None:
        hold = self._post("/holds", key, json=body)
        self._say(hold, line_words.hold(hold))

    def stop(self, body: dict[str, Any], key: str | None) -> None:
        stop = self._post("/stops", key, json=body)
        self._say(stop, line_words.stop(stop))

    def delete(self, kinds: str, name: object, outcome: str) -> None:
        """Deletes one of the line's holds, stops or launches by its id."""
        self._client.call("DELETE", f"{self._path}/{kinds}/{_in_a_path(str(name))}")
        self._say({}, outcome)

    def show_stops(self) -> None:
        page = self._get("/stops")
        while page["next_cursor"]:
            more = self._get("/stops", cursor=page["next_cursor"])
            page = more | {"items": page["items"] + more["items"]}
        self._say(page, *list(map(line_words.stop, page["items"])) or ["The line has no stop."])

    def show_order(self, order_id: str) -> None:
        order = self._get(f"/orders/{_in_a_path(order_id)}")
        self._say(order, *line_words.order(order))

    def show_next(self, body: dict[str, Any]) -> None:
        choice = self._client.call("POST", f"{self._path}/next", json=body).json()
        self._say(choice, *line_words.choice(choice, body))

    def show_events(self, after: int, *, follow: bool) -> None:
        """One line for each, also as JSON."""
        while (events := self._get("/events", after=after, wait=30 * follow)["items"]) or follow:
            for event in events:
                self._say(event, line_words.event(event))
                after = event["id"]
            sys.stdout.flush()

    def show_all(self) -> None:
        reply = self._client.call("GET", "/v1/lines").json()
        self._say(
            reply,
            *[text for line in reply["items"] for text in line_words.standing(line)] or ["There is no saved line."],
        )

    def show(self, query: dict[str, Any], out: Path | None) -> None:
        form, line, holds = out and form_of(out), self._get(), self._get("/holds")["items"]
        units = self._get("/sequence", **{"limit": SHOWN} | query)["units"]
        reply, lines = (
            line | {"holds": holds, "units": units},
            [*line_words.standing(line), *map(line_words.hold, holds)],
        )
        if "day" in query:
            reply["adherence"] = day = self._get("/adherence", day=query["day"])
            counts = f"{day['planned']:,} planned, {day['launched']:,} launched, {day['in_sequence']:,} in sequence"
            lines.append(f"{day['day']}: {counts}.")
        if "release" in query:
            lines.append(f"Release {query['release']} as it was made:")
        self._say(reply, *lines, *map(line_words.unit, units))
        if out:
            write_whole(
                out, self._client.call("GET", f"{self._path}/sequence", params=query | {"format": form}).content
            )

    def nightly(
        self,
        files: list[Path],
        query: dict[str, Any],
        through: str | None,
        plan: dict[str, Any],
        note: str | None,
        label: str,
    ) -> int:
        """Returns the exit status. Each step is left out where the line shows that it has been done."""
        if through:
            # A list that is refused should change nothing, and a second run should not launch the first one's plan.
            parts = self._parts(files)
            self._post("/orders", params=query | {"dry_run": True}, files=parts)
            self.launch({"through": through}, repr([label, through, parts]))
        self.send_orders(files, query | {"replace": True}, label)
        for tries_left in reversed(range(NIGHTLY_TRIES)):
            line = self._get()
            if not line["open_units"] or (not line["attention"] and self._starts_at(plan.get("start_time"), line)):
                print(f"Release {line['release']} still holds." if line["open_units"] else "There is nothing to plan.")
                break
            if (job := self.plan(plan))["status"] != "succeeded":
                return 1
            try:
                self.release(job["id"], note)
                break
            except ConflictError as error:
                if not tries_left:
                    raise
                print(printable(str(error)), file=sys.stderr)
        return 0

    def _starts_at(self, start: str | None, line: dict[str, Any]) -> bool:
        """Whether the release was planned for that start, or has nothing before it."""
        if start is None:
            return True
        try:
            wanted = datetime.fromisoformat(start)
        except ValueError:
            return False  # The service says what is wrong with it.
        times = [
            line["released"]["start_time"],
            *(unit["launch_at"] for unit in self._get("/sequence", limit=1)["units"]),
        ]
        moments = map(datetime.fromisoformat, filter(None, times))
        return any(wanted == (one if wanted.tzinfo else one.replace(tzinfo=None)) for one in moments)


def _in_a_path(text: str) -> str:
    """A client would take `.` or `..` for a folder, unless its dots are encoded too."""
    encoded = quote(text, safe="", errors="surrogateescape")
    return encoded if encoded.strip(".") else encoded.replace(".", "%2E")
