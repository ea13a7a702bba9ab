"""How long a planner waits to learn what each rule costs."""

import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.common import Library, table
from tests.support.service import Embedded


def waiting(library: Library) -> str:
    """Of the day with the most rules."""
    name = max(library.names("car-plant/*"), key=lambda day: len(library.load(day).rules))
    with tempfile.TemporaryDirectory() as folder, closing(Embedded(Path(folder)).start()) as service:
        job = service.solve({"instance": library.read(name)})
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
