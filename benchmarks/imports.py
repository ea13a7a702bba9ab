"""How long a large order list takes to read."""

import csv
import io
import random
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import openpyxl

from app.bodies.read_options import ReadOptions
from app.formats.reading.files.opening import Upload
from app.formats.reading.line import read_line
from app.formats.writing.sheets import Sheet, write_csv, write_workbook
from app.setup.collecting import collect_seldom
from benchmarks.common import SEEDS, Library, table
from solver.schema.limits import Limits

ORDERS, MODELS, STATIONS = 20_000, 20, 50


def _rows() -> tuple[list[list[Any]], list[list[Any]]]:
    draw = random.Random(0)
    line: list[list[Any]] = [["takt (s)", 60], ["start time", "2031-05-06 06:00"], ["changeover", "Colour", "cost", 5]]
    line += [["model", *(f"S{at}" for at in range(STATIONS))], ["length", *[75] * STATIONS]]
    line += [[f"M{model}", *(draw.randint(40, 70) for _ in range(STATIONS))] for model in range(MODELS)]
    orders: list[list[Any]] = [["Order no", "Material", "Qty", "Colour", "Sunroof", "Customer", "Due date"]]
    for at in range(ORDERS):
        features = [f"C{draw.randrange(12)}", draw.choice(["yes", "no"]), f"Dealer {draw.randrange(500)}"]
        orders.append([f"K{at}", f"M{draw.randrange(MODELS)}", 1, *features, f"2031-05-{draw.randint(7, 25):02}"])
    return line, orders


def _seconds(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def order_list(_: Library) -> str:
    """The peer only turns the file into rows of values."""
    collect_seldom()  # as the service and the command line do
    line, orders = _rows()
    write_csv(line, first := io.BytesIO())
    write_csv(orders, text := io.BytesIO())
    write_workbook([Sheet("Orders", orders)], book := io.BytesIO())
    peers = {
        "CSV": (text, lambda: list(csv.reader(io.StringIO(text.getvalue().decode())))),
        "xlsx": (book, lambda: list(openpyxl.load_workbook(book, read_only=True).active.values)),
    }
    rows = []
    for name, (file, peer) in peers.items():
        uploads = [Upload(first.getvalue(), "line"), Upload(file.getvalue(), "orders")]
        ours = median(_seconds(lambda: read_line(uploads, ReadOptions(), Limits())) for _ in SEEDS)  # noqa: B023
        theirs = median(_seconds(peer) for _ in SEEDS)
        rows.append((name, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}"))
    return table(("File", "To a valid instance", "To rows, by `csv` or openpyxl", "Ratio"), rows)
