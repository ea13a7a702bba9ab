"""How long a planner waits for what the page asks of a large job."""

import json
import tempfile
import time
from collections.abc import Callable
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
    paths = (f"/v1/jobs/{job['id']}/{part}" for part in ("advice", "launch-list.xlsx", "schedule?format=xlsx"))
    moved = _waits(lambda: service.http.post("/v1/evaluations", content=body))
    return [moved, *(_waits(lambda: service.http.get(path)) for path in paths)]  # noqa: B023


def waits(_: Library) -> str:
    lines = {"`day-1000`": json.loads((HERE / "instances" / "day-1000.json").read_text()), "1,000 orders": order_day()}
    with tempfile.TemporaryDirectory() as folder:
        service = Embedded(Path(folder)).start()
        try:
            rows = [(name, *_of_line(service, line)) for name, line in lines.items()]
        finally:
            service.close()
    return table(("Line", "A moved unit's figures", "Advice", "Launch list", "Full workbook"), rows)
