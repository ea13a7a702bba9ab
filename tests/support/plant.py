"""The files in tests/data/inputs/plant, with the right result of each."""

from dataclasses import dataclass, field

import pytest

from tests.support.lines import DATA

PLANT = DATA / "inputs" / "plant"
TIMES = [[48, 68], [71, 50]]
ORDERS = [f"K50{number}" for number in range(1, 7)]


@dataclass
class Case:
    cost: float | None = 16
    beside: str | None = None  # the line that it is a second file of
    field_name: str = "file"
    options: dict = field(default_factory=dict)
    warning: str | None = None
    means: list | None = field(default_factory=lambda: TIMES)
    stations: int = 2
    orders: list | None = None


CASES = {
    "reference.csv": Case(),
    "order-list.csv": Case(26, orders=ORDERS),
    "order-lines.csv": Case(orders=["K601"] * 3 + ["K602"] * 3),
    "several-sheets.xlsx": Case(26, warning="'Read me'", orders=ORDERS),
    "stations-as-rows.csv": Case(),
    "routing.csv": Case(beside="empty-line.csv"),
    "routing.csv as observations": Case(beside="empty-line.csv", field_name="observations"),
    "start-end-log.csv": Case(None, "empty-line.csv", "observations", warning="Few samples"),
    "erp-header.csv": Case(),
    "no-lengths.csv": Case(
        options={"launch_interval": "60", "length": "75", "horizon": "open"}, warning="'Frame', 'Wiring'"
    ),
    "rules-only.csv": Case(0, means=[[], []], stations=0),
    "min-run.csv": Case(70),
    "minutes.csv": Case(9, means=[[48, 69], [72, 51]]),
    "metres.csv": Case(),
    "units-row.csv": Case(),
    "clock-times.csv": Case(316, means=[[48, 68, 0], [71, 50, 0]], stations=3),
    "total-row.csv": Case(warning="Row 7 ('Gesamt') was left out as a total"),
    "total-column.csv": Case(warning="Column E ('Total') was left out as a total"),
    "id-columns.csv": Case(warning="'Colour') holds codes", orders=["480017"] * 3 + ["480018"] * 3),
    "unknown-row.csv": Case(warning="Row 3 was left out"),
    "filtered.xlsx": Case(None, warning="Row 7 is hidden, and was read", means=[*TIMES, [66, 66]]),
    "korean-cp949.csv": Case(warning="cp949"),
}
UNCALCULATED = "Row 5, column B: The demand of 'Alder' cannot be read: its formula has no saved result"
each_case = pytest.mark.parametrize("name", CASES)


def files_of(name):
    """Pairs of a form field and a path."""
    case, path = CASES[name], PLANT / name.split()[0]
    return [("file", PLANT / case.beside), (case.field_name, path)] if case.beside else [("file", path)]


def check(name, instance, warnings, result):
    case = CASES[name]
    assert [model["mean"] for model in instance["models"]] == case.means
    assert len(instance["stations"]) == case.stations
    assert case.warning in warnings if case.warning else not warnings
    assert case.cost is None or result["cost"] == pytest.approx(case.cost)
    assert case.orders == (result["orders"] and sorted(result["orders"]))
    if name == "start-end-log.csv":
        assert [model["std_dev"] for model in instance["models"]] == [pytest.approx([2**0.5] * 2)] * 2
