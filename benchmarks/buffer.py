"""The next unit from a buffer: what a day costs, and how soon the service answers."""

import time
from statistics import mean, median, quantiles

from benchmarks.buffer_days import Outcome, outcome_of, painted_day, replayed, spacing_day
from benchmarks.common import KNOWN, Library, table
from benchmarks.lines import OPEN, START, running
from benchmarks.order_days import as_export, erp_rows, two_shift_plant
from benchmarks.rivals.buffer import day_by_plain_search
from solver import warm_up
from solver.buffer.replay import after_rework
from solver.request.buffer import USUAL_SECONDS
from tests.support.lines import long_job
from tests.support.saved import SavedLine

FRESH = range(100, 104)  # seeds that no value was chosen by
SHAPES = {"6 lanes, options at 60 %": (6, 0.6), "6 lanes, options at 80 %": (6, 0.8), "A store, at 80 %": (0, 0.8)}
TAKTS, LANES, LANE_LENGTH, FILL = 500, 6, 6, 30


def _shown(outcomes: list[Outcome]) -> str:
    return f"{mean(one.cost for one in outcomes):,.0f} ({mean(one.violations for one in outcomes):.3g})"


def days(library: Library) -> str:
    warm_up()
    sets = {f"`{name.partition('/')[2]}`": ([library.read(name)], KNOWN[name]) for name in library.names("buffer/*")}
    sets |= {title: ([spacing_day(*shape, seed) for seed in FRESH], 0) for title, shape in SHAPES.items()}
    rows = []
    for title, (own, listed) in sets.items():
        first, ours = ([replayed(day, seconds) for day in own] for seconds in (None, USUAL_SECONDS))
        plain, cost = [outcome_of(day, day_by_plain_search(day)) for day in own], mean(one.cost for one in ours)
        ratios = f"{cost / listed:.2f}" if listed else "", f"{cost / mean(one.cost for one in plain):.2f}"
        published = f"{listed:,}" if listed else ""
        rows.append((title, len(own), _shown(first), published, _shown(plain), _shown(ours), *ratios))
    header = "Day", "Days", "First planned", "Listed", "Plain search", "Taktline", "÷ listed", "÷ plain search"
    return f"{table(header, rows)}\n\n{_painted()}"


def _painted() -> str:
    days, rows = [painted_day(seed) for seed in FRESH], []
    for title, seconds in (("First planned", None), ("Taktline", USUAL_SECONDS)):
        means = map(mean, zip(*(replayed(day, seconds) for day in days), strict=True))
        rows.append((title, *(f"{one:,.0f}" for one in means)))
    return table(("With stations and colours", "Cost", "Violations", "Utility time", "Distance"), rows)


def _takts(line: SavedLine, arrivals: list[str], lanes: list[list[str]]) -> list[float]:
    """Asks, pulls and reports, as an MES would. Returns the seconds of each answer."""
    seconds, shown = [], line.get("/sequence", limit=TAKTS)["units"]
    for when in (unit["launch_at"] for unit in shown):
        while sum(map(len, lanes)) < FILL:
            began, arriving = time.perf_counter(), arrivals.pop()
            choice = line.post("/next", {"lanes": lanes, "lane_length": LANE_LENGTH, "arriving": arriving})
            seconds.append(time.perf_counter() - began)
            lanes[choice["put"] - 1].append(arriving)
        assert not choice["plain"]
        line.post("/launches", {"units": [{"order": lanes[choice["lane"] - 1].pop(0), "at": when}]})
    return seconds


def _large(line: SavedLine, is_store: bool) -> list[float]:
    names, seconds = after_rework(line.sequence(limit=500), 0.08, (20, 80), 0), []
    body = {"store": names} if is_store else {"lanes": [names[at:400:20] for at in range(20)]}
    for _ in range(200):
        began = time.perf_counter()
        line.post("/next", body)
        seconds.append(time.perf_counter() - began)
    return seconds


def answers(_: Library) -> str:
    columns: dict[str, list[str]] = {}
    for setup in ("SQLite", "Postgres"):
        with running(setup) as service:
            line = SavedLine(service, two_shift_plant(), solver={"time_limit": 5})
            line.post("/orders", content=as_export(erp_rows(0, OPEN, "2031-06-30")))
            release = line.release(**START)["result"]["orders"]
            arrivals, lanes = after_rework(release, 0.08, (20, 80), 0)[::-1], [list[str]() for _ in range(LANES)]
            found = {"20 lanes of 20": _large(line, False), "A store of 500": _large(line, True)}
            found = {"6 lanes of 6, takt by takt": _takts(line, arrivals, lanes)} | found
            busy = [service.submit(long_job(600, seed=0)) for _ in range(2)]
            service.with_sequence(busy[1])
            found["6 lanes of 6, while both cores solve"] = _takts(line, arrivals, lanes)
        for what, seconds in found.items():
            shown = f"{1000 * median(seconds):.0f} ms; {1000 * quantiles(seconds, n=100)[-1]:.0f} ms"
            columns.setdefault(what, []).append(shown)
    return table(("Buffer", "SQLite", "Postgres"), ((what, *cells) for what, cells in columns.items()))
