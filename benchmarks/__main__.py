"""Runs the benchmarks, and prints their tables or writes them into docs/benchmarks.md."""

import argparse
import platform
import re
import time
from pathlib import Path

import pytest

from benchmarks import (
    buffer,
    crowded,
    imports,
    large_orders,
    lines,
    mechanisms,
    orders,
    page,
    peers,
    quality,
    rules,
    scale,
    service,
    starting,
    trade_offs,
    uncertainty,
)
from benchmarks.common import DOCS, Library, NeedsOutside, outside_folder

SECTIONS = {
    "csplib": rules.csplib,
    "car-plant": rules.car_plant,
    "peers": peers.side_by_side,
    "timefold": peers.timefold,
    "large-orders": large_orders.against_whole_orders,
    "proofs": quality.proofs,
    "more-time": quality.more_time,
    "week": quality.week,
    "hard-rules": rules.hard_rules,
    "lot-sizing": rules.lot_sizing,
    "crowded": crowded.books,
    "uncertainty": uncertainty.plans,
    "replanning": orders.replanning,
    "staying-near": lines.staying_near,
    "buffer": buffer.days,
    "scale": scale.growth,
    "many-orders": orders.many_orders,
    "imports": imports.order_list,
    "saved-lines": lines.speed,
    "next-unit": buffer.answers,
    "waiting": lines.waiting_clients,
    "page": page.opening,
    "trade-offs": trade_offs.waiting,
    "starting": starting.first_and_later,
    "service": service.speed,
    "workers": service.workers,
    "mechanisms": mechanisms.gains,
}


def _processor() -> str:
    facts = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", facts.read_text()) if facts.exists() else None
    return re.sub(r"\((R|TM)\)| Processor", "", named[1]) if named else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--outside", type=outside_folder, help="the folder of third-party instances")
    parser.add_argument("--write", action="store_true", help="replace the tables in docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(sorted(unknown))}. There are: {', '.join(SECTIONS)}")
    for name in arguments.sections or SECTIONS:
        began = time.perf_counter()
        try:
            found = SECTIONS[name](Library(arguments.outside))
        except (NeedsOutside, pytest.skip.Exception) as missing:  # The tests' helpers skip for want of a program.
            print(f"\n## {name}\n\nLeft out: {missing}.", flush=True)
            continue
        text = f"{found}\n\nSection `{name}`: {time.perf_counter() - began:.0f} s on {_processor()}."
        print(f"\n## {name}\n\n{text}", flush=True)
        if arguments.write:
            page = DOCS / "benchmarks.md"
            block = f"<!-- {name} -->\n{text}\n<!-- /{name} -->"
            page.write_text(re.sub(f"<!-- {name} -->.*<!-- /{name} -->", block, page.read_text(), flags=re.DOTALL))


if __name__ == "__main__":
    main()
