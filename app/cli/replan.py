"""`taktline replan`."""

import json
import re
import sys
import time
from pathlib import Path
from typing import Any

from app.bodies.parsing import decode_json, fingerprint
from app.cli.client import Client, QueueFullError
from app.cli.loading import form_of, read_bytes, write_whole
from app.cli.summary import printable, summarise
from app.errors import InvalidInputError
from app.store.records import ENDED
from solver.schema.fields import quoted
from solver.schema.limits import Limits
from solver.schema.result import Result


def read_changes(keep: str | None, add: list[str], demands: list[str], limits: Limits) -> dict[str, Any]:
    """The flags that are not already as the route takes them."""
    return {
        "keep": position_or_time(keep),
        "add": [order for source in add for order in _orders(source, limits)] or None,
        "demand": dict(map(_demand, demands)) or None,
    }


def position_or_time(flag: str | None) -> int | str | None:
    return int(flag) if flag and re.fullmatch("[0-9]{1,12}", flag) else flag


def _orders(source: str, limits: Limits) -> list[Any]:
    inline = source.lstrip().startswith(("{", "["))
    orders = decode_json(source.encode(errors="replace") if inline else read_bytes(Path(source), limits), limits)
    return orders if isinstance(orders, list) else [orders]


def _demand(flag: str) -> tuple[str, int]:
    if not (found := re.fullmatch(r"(.+)=\s*([0-9]{1,12})", flag, re.DOTALL)):
        raise InvalidInputError.at(
            ("--demand",), f"Write a model and a whole number, as in Sedan=40, not {quoted(flag)}."
        )
    return found[1], int(found[2])


def replan_job(
    client: Client, job_id: str, changes: dict[str, Any], label: str, schedule: Path | None, *, as_json: bool
) -> int:
    """Returns the exit status. The idempotency key comes from the changes, so a second run finds the first's job."""
    form = schedule and form_of(schedule)
    try:
        job = _send(client, job_id, changes, fingerprint([label, job_id, changes]))
        while job["status"] not in ENDED:
            job = client.wait_for(job["id"], 30)
    except KeyboardInterrupt:
        print("Interrupted. The job goes on; run the same command again to collect it.", file=sys.stderr)
        return 130
    if as_json:
        print(json.dumps(job))
    else:
        print(f"{'Job':<11}{job['id']} ({job['status']})")
        if job["result"]:
            print(summarise(client.request(job["id"]), Result.model_validate(job["result"])))
    if schedule and form and job["result"]:
        write_whole(schedule, client.schedule(job["id"], form))
    if job["error"]:
        print(printable(job["error"]), file=sys.stderr)
    return 0 if job["status"] == "succeeded" else 1


def _send(client: Client, job_id: str, changes: dict[str, Any], key: str) -> dict[str, Any]:
    while True:
        try:
            return client.replan(job_id, json.dumps(changes).encode(), key)
        except QueueFullError:
            time.sleep(2)
