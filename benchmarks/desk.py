"""How long a planner waits for what the page asks of a large job."""

import json
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.common import HERE, Library, table
from benchmarks.order_days import order_day
from tests.support.service import Embedded

TRIES = 7


def _waits(ask: Callable[[], Any]) -> str:
    seconds = []
    for _ in range(TRIES):
        began = time.perf_counter()
        ask().raise_for_status()
        seconds.append(time.perf_counter() - began)
    return f"{median(seconds):.2f} s (at most {max(seconds):.2f})"


def _of_line(service: Any, line: dict[str, Any]) -> list[str]:
    job = service.solve({"instance": line, "solver": {"time_limit": 10}})
    sequence = job["result"]["orders"] or job["result"]["sequence"]
    body = json.dumps({"instance": line, "sequence": sequence, "simulation_runs": 0})
    paths = (
        f"/v1/jobs/{job['id']}/{part}"
        for part in ("moves?position=412", "verdict", "advice", "launch-list.xlsx", "schedule?format=xlsx")
    )
    moved = _waits(lambda: service.http.post("/v1/evaluations", content=body))
    return [moved, *(_waits(lambda: service.http.get(path)) for path in paths)]  # noqa: B023


def trade_offs(library: Library) -> str:
    """Of the day with the most rules."""
    if not (days := library.names("car-plant/*")):
        return "It needs the third-party instances."
    name = max(days, key=lambda day: len(library.load(day).rules))
    with tempfile.TemporaryDirectory() as folder, closing(Embedded(Path(folder)).start()) as service:
        job = service.solve({"instance": library.load(name).model_dump(mode="json", exclude_unset=True)})
        path, began = f"/v1/jobs/{job['id']}/trade-offs", time.perf_counter()
        found = first = service.http.post(path).json()
        while found["status"] != "done":
            time.sleep(2)
            found = service.http.get(path).json()
        seconds = time.perf_counter() - began
    print(found["message"], *(item["message"] for item in found["items"]), sep="\n", file=sys.stderr)
    clear = sum(bool(item["saving"]) and not item["within_noise"] for item in found["items"])
    row = (
        f"`{name}`",
        len(found["items"]) + 1,
        f"{found['time_limit']:g} s",
        f"{first['seconds_left']:.0f} s",
        f"{seconds:.0f} s",
        clear,
    )
    return table(("Day", "Jobs", "Time limit", "Announced", "Taken", "Savings beyond noise"), [row])


def waits(_: Library) -> str:
    lines = {"`day-1000`": json.loads((HERE / "instances" / "day-1000.json").read_text()), "1,000 orders": order_day()}
    with tempfile.TemporaryDirectory() as folder:
        service = Embedded(Path(folder)).start()
        try:
            rows = [(name, *_of_line(service, line)) for name, line in lines.items()]
        finally:
            service.close()
    return table(
        ("Line", "A moved unit's figures", "Its moves", "Verdict", "Advice", "Launch list", "Full workbook"), rows
    )
