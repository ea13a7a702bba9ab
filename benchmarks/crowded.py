"""Order books with more options than their hard rules allow: how many units a saved line's plan holds."""

import contextlib
import random
import tempfile
from collections import Counter
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from benchmarks.common import Library, table
from tests.support.inline import Inline
from tests.support.saved import WEEKDAYS, SavedLine, at

BOOKS, PLAIN_STEPS, COLOURS = 1_000, 50_000, 4

Unit = tuple[int, ...]  # its colour, and then 1 for each option that it has


class Book(NamedTuple):
    units: list[Unit]
    ratios: list[tuple[int, int]]  # for each option: at most so many in any so many
    max_run: int | None
    a_day: int
    daily: int | None  # at most so many a day have the first option

    def allows(self, line: list[Unit], unit: Unit) -> bool:
        """Whether the unit may follow the line. It is written from the rules' definitions, apart from the solver."""
        for option, (most, span) in enumerate(self.ratios, 1):
            if unit[option] and sum(one[option] for one in line[1 - span :]) >= most:
                return False
        if self.max_run and [one[0] for one in line[-self.max_run :]] == [unit[0]] * self.max_run:
            return False
        today = line[len(line) - len(line) % self.a_day :]
        return not (self.daily and unit[1] and sum(one[1] for one in today) >= self.daily)

    def is_valid(self, line: list[Unit]) -> bool:
        return all(self.allows(line[:at], unit) for at, unit in enumerate(line))

    def plant(self) -> dict[str, Any]:
        rules: list[dict[str, Any]] = [
            {"type": "spacing", "feature": f"option {option}", "at_most": most, "in_any": span}
            for option, (most, span) in enumerate(self.ratios, 1)
        ]
        rules += [{"type": "changeover", "feature": "colour", "cost": 1, "max_run": self.max_run}]
        rules += [{"type": "quota", "feature": "option 1", "at_most": self.daily, "per": "day"}] * bool(self.daily)
        shift = {"name": "day", "days": WEEKDAYS, "start": "06:00", "end": "14:00", "units": self.a_day}
        return {"time_zone": "Europe/Berlin", "shifts": [shift], "models": [{"name": "Van"}], "rules": rules}


def crowded_book(draw: random.Random) -> Book:
    """Of 20 to 160 units. Each option is ordered up to 30 % more often than its rule allows."""
    ratios = [draw.choice([(1, 2), (1, 3), (1, 3), (1, 4), (2, 3), (2, 5)]) for _ in range(draw.randint(1, 3))]
    shares = [most / span * draw.uniform(1, 1.3) for most, span in ratios]
    count, a_day = draw.randint(20, 160), draw.choice([8, 12, 24])
    units = [(draw.randrange(COLOURS), *(int(draw.random() < share) for share in shares)) for _ in range(count)]
    daily = max(1, round(0.9 * a_day * ratios[0][0] / ratios[0][1]))
    return Book(units, ratios, draw.choice([None, 2, 4]), a_day, draw.choice([None, None, daily]))


def longest_by_plain_search(book: Book, steps: int) -> int:
    """Builds sequences with a random weight for each set of options, and keeps new weights that do no harm."""
    draw, best = random.Random(0), 0
    weights = {unit[1:]: 0.0 for unit in book.units}
    while steps > 0 and best < len(book.units):
        tried = {options: weight + draw.gauss(0, 1) for options, weight in weights.items()}
        left, line = Counter(book.units), list[Unit]()
        while allowed := [unit for unit, count in left.items() if count and book.allows(line, unit)]:
            line.append(max(allowed, key=lambda unit: tried[unit[1:]] + 0.3 * draw.random() + 0.05 * left[unit]))
            left[line[-1]] -= 1
        steps -= (1 + len(line)) * len(left)
        if len(line) >= best:
            best, weights = len(line), tried
    return best


def planned_sequence(service: Inline, book: Book) -> list[Unit]:
    """That of a saved line's job, which must succeed."""
    features = [
        {"colour": unit[0]} | {f"option {at}": bool(has) for at, has in enumerate(unit) if at} for unit in book.units
    ]
    orders = [{"id": str(number), "model": "Van", "features": own} for number, own in enumerate(features)]
    line = SavedLine(service, book.plant(), orders, solver={"max_iterations": 2_000, "time_limit": 0.2, "threads": 1})
    planned = line.plan(start_time=at("06:00"))["result"]["orders"]
    line.call("DELETE")
    return [book.units[int(name)] for name in planned]


def books(_: Library) -> str:
    rows, seconds = [], []
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Inline(Path(folder))) as service:
        for seed in range(BOOKS):
            book, began = crowded_book(random.Random(10_000 + seed)), perf_counter()
            sequence = planned_sequence(service, book)
            seconds.append(perf_counter() - began)
            rows.append((book.is_valid(sequence), len(sequence), longest_by_plain_search(book, PLAIN_STEPS)))
    valid, planned, plain = map(sum, zip(*rows, strict=True))
    lowest = min(own / other for _, own, other in rows)
    header = (
        "Books",
        "Valid plans",
        "Units planned ÷ the plain search's",
        "The lowest book",
        "From saving to the result",
    )
    return table(
        header, [(f"{BOOKS:,}", f"{valid:,}", f"{planned / plain:.3f}", f"{lowest:.3f}", f"{median(seconds):.2f} s")]
    )
