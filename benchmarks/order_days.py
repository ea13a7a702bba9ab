"""Invented days of orders. Run as a module, it prints the example `order-day.json`."""

import json
import random
from typing import Any

DAY = "2031-05-06"
BODIES = {"Sedan": 0.4, "Estate": 0.3, "Van": 0.2, "Coupé": 0.1}
OPTIONS = {"sunroof": 0.22, "towbar": 0.15, "hybrid": 0.3, "leather": 0.35, "camera": 0.45, "all-wheel drive": 0.2}
COLOURS = {
    "white": 24,
    "black": 20,
    "grey": 16,
    "silver": 12,
    "blue": 9,
    "red": 7,
    "green": 4,
    "sand": 3,
    "teal": 3,
    "orange": 2,
}
ERP_HEADER = ["Order no", "Material", "Qty", "Due date", "Colour", *(name.capitalize() for name in OPTIONS)]
TRUCKS = ("10:00", "14:00", "18:00")


def _line(draw: random.Random, stations: int, options: dict[str, float]) -> dict[str, Any]:
    """Each option adds work at four stations. A station's base time leaves it 92 % loaded on average."""
    extras = {name: [0] * stations for name in options}
    for added in extras.values():
        for station in draw.sample(range(stations), 4):
            added[station] = draw.randint(8, 20)
    base = [0.92 * 57 - sum(options[name] * added[at] for name, added in extras.items()) for at in range(stations)]
    means = {name: [round(time + draw.uniform(-6, 6), 1) for time in base] for name in BODIES}
    return {
        "launch_interval": 57,
        "utility_cost": 1.2,
        "idle_cost": 0.5,
        "horizon": "open",
        "time_unit": "s",
        "stations": [{"name": f"S{at + 1:02}", "length": draw.randint(70, 84)} for at in range(stations)],
        "models": [
            {"name": name, "mean": mean, "std_dev": [round(0.03 * time, 1) for time in mean]}
            for name, mean in means.items()
        ],
        "extra_times": [
            {"feature": name, "mean": added, "std_dev": [time / 10 for time in added]} for name, added in extras.items()
        ],
    }


def _pick(draw: random.Random, shares: dict[str, Any]) -> str:
    return draw.choices(list(shares), list(shares.values()))[0]


def order_day() -> dict[str, Any]:
    """Two shifts. Three orders in ten must make a truck."""
    draw = random.Random(0)
    line, orders = _line(draw, 40, OPTIONS), []
    for number in range(1, 1001):
        features: dict[str, Any] = {name: True for name, share in OPTIONS.items() if draw.random() < share}
        order: dict[str, Any] = {"id": f"K{number:04}", "model": _pick(draw, BODIES)}
        order["features"] = {"colour": _pick(draw, COLOURS)} | features
        orders.append(order | ({"due": f"{DAY}T{draw.choice(TRUCKS)}", "late_cost": 5} if draw.random() < 0.3 else {}))
    breaks = (("09:00", "09:20"), ("17:00", "17:20"))
    return line | {
        "start_time": f"{DAY}T06:00",
        "time_zone": "Europe/Berlin",
        "breaks": [{"start": f"{DAY}T{start}", "end": f"{DAY}T{end}"} for start, end in breaks],
        "rules": [
            {"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 2},
            {"type": "spacing", "feature": "towbar", "at_most": 1, "in_any": 4, "penalty": 30},
            {"type": "changeover", "feature": "colour", "cost": 15, "max_run": 15},
        ],
        "orders": orders,
    }


def two_shift_plant() -> dict[str, Any]:
    """That day's line, to be saved. It builds about 970 units a day."""
    day, weekdays = order_day(), ["mon", "tue", "wed", "thu", "fri"]
    hours = {"early": ("06:00", "09:00", "09:20", "14:00"), "late": ("14:00", "17:00", "17:20", "22:00")}
    shifts = [
        {"name": name, "days": weekdays, "start": start, "end": end, "breaks": [{"start": pause, "end": resume}]}
        for name, (start, pause, resume, end) in hours.items()
    ]
    quota = {"type": "quota", "feature": "hybrid", "at_most": 165, "per": "shift"}
    plant = {name: value for name, value in day.items() if name not in ("orders", "start_time", "breaks")}
    return plant | {"shifts": shifts, "rules": [*day["rules"], quota]}


def erp_rows(first: int, count: int, due: str) -> list[list[str]]:
    """Orders for that line under `ERP_HEADER`, numbered from `first`."""
    draw, rows = random.Random(first), []
    for number in range(first, first + count):
        options = ["x" if draw.random() < share else "" for share in OPTIONS.values()]
        rows.append([f"K{number:07}", _pick(draw, BODIES), "1", due, _pick(draw, COLOURS), *options])
    return rows


def as_export(rows: list[list[str]]) -> str:
    return "\n".join(";".join(row) for row in [ERP_HEADER, *rows])


def distinct_orders(count: int) -> dict[str, Any]:
    """On 50 stations. No two have the same options, and each has a colour and a due date."""
    draw, options = random.Random(0), {f"option {bit}": 0.5 for bit in range(15)}
    orders = [
        {
            "id": f"K{bits:05}",
            "model": _pick(draw, BODIES),
            "features": {"colour": _pick(draw, COLOURS)}
            | {name: True for bit, name in enumerate(options) if bits >> bit & 1},
            "due": number + draw.randint(1, 500),
        }
        for number, bits in enumerate(draw.sample(range(2 ** len(options)), count))
    ]
    draw.shuffle(orders)
    rules = [{"type": "changeover", "feature": "colour", "cost": 15}]
    return _line(draw, 50, options) | {"start_time": f"{DAY}T06:00", "rules": rules, "orders": orders}


def _entry_to_a_row(value: Any) -> str:
    rows = [json.dumps(entry, ensure_ascii=False) for entry in value] if isinstance(value, list) else None
    return "[\n  " + ",\n  ".join(rows) + "]" if rows else json.dumps(value)


if __name__ == "__main__":
    print("{" + ",\n ".join(f'"{name}": {_entry_to_a_row(value)}' for name, value in order_day().items()) + "}")
