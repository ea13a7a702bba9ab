"""How long the page takes to open a large saved line, in Chromium."""

import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import Library, table
from benchmarks.order_days import as_export, erp_rows, two_shift_plant
from tests.support.processes import QUIET_BROWSER, chromium
from tests.support.saved import SavedLine, at
from tests.support.service import Embedded

TRIES = 5
# By each view's address, something that it draws last.
VIEWS = {"week": ".shifts .mix", "sequence": ".units td", "orders": "#view td", "print": "#sheet td"}


def _seconds(browser: Browser, address: str, selector: str) -> float:
    with browser.new_context() as context:
        page, began = context.new_page(), time.perf_counter()
        page.goto(address, wait_until="commit")
        page.wait_for_function("(selector) => document.querySelector(selector)", arg=selector)
        page.evaluate("new Promise(requestAnimationFrame)")
        return time.perf_counter() - began


def opening(_: Library) -> str:
    program, rows = chromium(), []
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Embedded(Path(folder)).start()) as service,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=program, args=QUIET_BROWSER)
        for count in (5_000, 20_000):
            line = SavedLine(service, two_shift_plant(), name=str(count), solver={"time_limit": 5})
            line.post("/orders", content=as_export(erp_rows(0, count, "2031-06-30")))
            job = service.ended(line.post("/plans", {"start_time": at("06:00")})["id"])
            line.post("/releases", {"job": job["id"], "accept_violations": True})
            cells = [f"{count:,}"]
            for view, selector in VIEWS.items():
                tries = [_seconds(browser, f"{service.url}/#/lines/{count}/{view}", selector) for _ in range(TRIES)]
                cells.append(f"{median(tries):.2f} s (at most {max(tries):.2f})")
            rows.append(cells)
    return table(("Open orders", *map(str.capitalize, VIEWS)), rows)
