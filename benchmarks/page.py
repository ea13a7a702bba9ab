"""How long the page takes to open a large saved line, in Chromium."""

import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import Library, table
from benchmarks.order_days import as_export, erp_rows, two_shift_plant
from tests.support.processes import QUIET_BROWSER, chromium
from tests.support.saved import SavedLine, at
from tests.support.service import Embedded

ORDERS, TRIES = 20_000, 3
FOLLOWED = {"week": ".shifts tbody", "sequence": ".units tbody", "screen": "#next-units tbody"}
# By each view's name: its address, and something that it draws last.
VIEWS = {
    "Lines": ("", ".line-entry"),
    "Week": ("lines/{line}/week", ".shifts .mix"),
    "Sequence": ("lines/{line}/sequence", ".units td"),
    "Orders": ("lines/{line}/orders", "#view td"),
    "One order": ("lines/{line}/order?id={order}", "#view td"),
    "What happened": ("lines/{line}/events", "#view form"),
    "Plans": ("lines/{line}/plans", "#view td"),
    "Parts": ("lines/{line}/parts", ".chart .main-svg"),
    "Buffer": ("lines/{line}/buffer?lanes={order}", "#pull"),
    "Print": ("lines/{line}/print", "#sheet td"),
    "Adherence": ("lines/{line}/adherence", "#adherence"),
    "History": ("lines/{line}/history", "#view td"),
    "Set-up": ("lines/{line}/setup", "#rules li"),
    "Screen": ("lines/{line}/screen", "#next-units td"),
    "The plan's job: what differs": ("jobs/{job}", ".shifts .mix"),
    "The plan's job: its sequence": ("jobs/{job}/plan", ".unit"),
    "A new plan, beside the release": ("jobs/{new}", ".shifts .mix"),
}


def _seconds(browser: Browser, address: str, selector: str) -> float:
    with browser.new_context() as context:
        page, began = context.new_page(), time.perf_counter()
        page.goto(address, wait_until="commit")
        page.wait_for_function("(selector) => document.querySelector(selector)", arg=selector)
        page.evaluate("new Promise(requestAnimationFrame)")
        return time.perf_counter() - began


def _follows(browser: Browser, line: SavedLine, part: str, selector: str) -> float:
    """Seconds from reporting a launch until an open view has changed."""
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{line.service.url}/#/lines/{line.name}/{part}")
        shown, began = page.locator(selector).first.text_content(), time.perf_counter()
        line.post("/launches", {"next": 1})
        page.wait_for_function("([one, old]) => document.querySelector(one).textContent !== old", arg=[selector, shown])
        return time.perf_counter() - began


def _row(name: str, measure: Callable[[], float]) -> tuple[str, str, str]:
    tries = [measure() for _ in range(TRIES)]
    return name, f"{median(tries):.2f} s", f"{max(tries):.2f} s"


def opening(_: Library) -> str:
    program, plant = chromium(), two_shift_plant()
    supply = {
        "type": "supply",
        "feature": "model",
        "value": plant["models"][0]["name"],
        "stock": ORDERS,
        "since": at("05:00"),
    }
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Embedded(Path(folder)).start()) as service,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=program, args=QUIET_BROWSER)
        line = SavedLine(
            service, plant | {"rules": [*plant["rules"], supply]}, name="L", solver={"time_limit": 5}, keep={"days": 1}
        )
        line.post("/orders", content=as_export(erp_rows(0, ORDERS, "2031-06-30")))
        job = service.ended(line.post("/plans", {"start_time": at("06:00")})["id"])
        line.post("/releases", {"job": job["id"], "accept_violations": True})
        names = {"line": line.name, "job": job["id"], "new": line.plan()["id"], "order": line.sequence(limit=1)[0]}
        rows = [
            _row(name, partial(_seconds, browser, f"{service.url}/#/{address.format(**names)}", selector))
            for name, (address, selector) in VIEWS.items()
        ]
        for part, selector in FOLLOWED.items():
            rows.append(
                _row(f"A launch shows in an open {part.capitalize()}", partial(_follows, browser, line, part, selector))
            )
    return table(("View", "Median", "Slowest"), rows)
