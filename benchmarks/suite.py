"""The lines on which a change to the search is judged."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import Library
from benchmarks.drawn import (
    Line,
    days_of_orders,
    enlarged,
    hard_rule_day,
    hard_rule_days,
    own,
    random_line,
    replan,
    with_changeover_cost,
    with_changeover_time,
    with_due_dates,
    with_windows,
)
from benchmarks.order_days import order_day

HELD_OUT = True
WEEK = 5  # days


class Case(NamedTuple):
    """Several lines count as one, by the sum of their costs, where each has too few violations for a ratio."""

    kind: str
    name: str
    lines: Callable[[], list[Line]]  # Some take a solve to make.
    seconds: float  # for each line
    is_held_out: bool = False  # Such a case is never looked at while values are chosen.
    objective: str = "chance"


def _generated() -> Iterator[Case]:
    yield Case("plain, small", "shift-300", lambda: [own("shift-300")], 3)
    yield Case("plain, large", "orders-500", lambda: [own("orders-500")], 5)
    yield Case("plain, large", "day-1000", lambda: [own("day-1000")], 5)
    yield Case("noisy", "noisy-60", lambda: [own("noisy-60")], 2, objective="expected")
    yield Case("noisy", "noisy-300", lambda: [own("noisy-300")], 4, objective="expected")
    yield Case("noisy", "a day of orders", lambda: [order_day()], 5, HELD_OUT, "expected")
    yield Case("hard rules", "six days of 200", lambda: hard_rule_days(200), 1)
    yield Case("hard rules", "six days of 400", lambda: hard_rule_days(400), 2)
    yield Case("hard rules", "two drawn days", lambda: [hard_rule_day(300, seed) for seed in (100, 101)], 3, HELD_OUT)
    yield Case("due dates", "windows", lambda: [with_windows(0)], 4)
    yield Case("due dates", "due dates", lambda: [with_due_dates(0)], 4)
    yield Case("due dates", "wider windows", lambda: [with_windows(1, 120)], 4, HELD_OUT)
    yield Case("plain, small", "all different", lambda: [random_line(300, 300)], 3)
    yield Case("large orders", "batches-40 and batches-100", lambda: [own("batches-40"), own("batches-100")], 1)
    yield Case("large orders", "60 drawn orders", lambda: [with_changeover_cost(60, 200)], 1, HELD_OUT)
    yield Case("large orders", "30 larger ones", lambda: [enlarged(with_changeover_cost(30, 201), 5)], 2, HELD_OUT)
    yield Case("changeover time", "100 drawn orders", lambda: [with_changeover_time(100, 0)], 2)
    yield Case("changeover time", "60 drawn orders", lambda: [with_changeover_time(60, 202)], 2, HELD_OUT)
    yield Case("a re-plan", "a day with a rush order", lambda: [replan()], 2)
    yield Case("a week", "five days of orders", lambda: [days_of_orders(WEEK)], 15)


def _third_party(outside: Path) -> Iterator[Case]:
    def case(kind: str, names: list[str], seconds: float, is_held_out: bool = False) -> Case:
        lines = [Library(outside).read(name) for name in names]
        for rule in (rule for line in lines for rule in line.get("rules", ())):
            rule.pop("carry_over", None)  # Release 1.1.0 does not know it.
        name = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
        return Case(kind, name, lambda: lines, seconds, is_held_out)

    yield case("plain, small", ["brammer-large/541"], 2)
    yield case("plain, small", ["brammer-large/816"], 3, HELD_OUT)
    yield case("plain, large", ["renault-times/048-39-1"], 5, HELD_OUT)
    yield case("ranked goals", ["renault-rules/025-38-1"], 5)
    yield case("ranked goals", ["roadef/024_38_3_EP_RAF_ENP"], 5)
    yield case("ranked goals", ["roadef/048_39_1_EP_ENP_RAF"], 5, HELD_OUT)
    yield case("car plant", ["car-plant/0223"], 8)
    yield case("car plant", ["car-plant/0313"], 8, HELD_OUT)
    for numbers, is_held_out in (("03", "05"), False), (("08", "10"), HELD_OUT):
        names = [f"csplib-large/pb_{cars}_{number}" for cars in (200, 300, 400) for number in numbers]
        yield case("tight spacing", names, 2, is_held_out)


def cases(outside: Path | None) -> list[Case]:
    """By kind. Without the folder of third-party instances, some kinds have fewer lines, or none."""
    return sorted([*_generated(), *(_third_party(outside) if outside else ())], key=lambda case: case.kind)
