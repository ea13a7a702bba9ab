"""A line's set-up in another unit of time. It is JSON that a planner may still be typing, so any field may lack."""

from typing import Any

from app.views.replies import Written
from app.wording.tally import SECONDS

# The power of time in each field, wherever it stands.
_POWERS = {
    "launch_interval": 1,
    "variance_ratio": 1,
    "mean": 1,
    "std_dev": 1,
    "time": 1,
    "variance": 2,
    "conveyor_speed": -1,
    "utility_cost": -1,
    "idle_cost": -1,
}
_OWNERS = ("stations", "models", "extra_times", "rules", "pairs")


def in_unit(instance: Written, unit: str | None, *, with_default_costs: bool = True) -> Written:
    """Every time lasts as long as before, and costs as much. One without a unit is taken to be in this one."""
    if not unit or (old := instance.get("time_unit") or unit) == unit:
        return instance | ({"time_unit": unit} if unit else {})
    if with_default_costs and instance.get("stations"):
        instance = {"utility_cost": 1, "idle_cost": 1} | instance
    # Without a speed, a length is a time.
    powers = _POWERS if "conveyor_speed" in instance else _POWERS | {"length": 1}
    return _converted(instance, SECONDS[old] / SECONDS[unit], powers) | {"time_unit": unit}


def _converted(owner: Written, factor: float, powers: dict[str, int]) -> Written:
    def field(name: str, value: Any) -> Any:
        if isinstance(value, list) and (name in powers or name in _OWNERS):
            return [_converted(one, factor, powers) if isinstance(one, dict) else field(name, one) for one in value]
        if name in powers and isinstance(value, int | float):
            figure = float(f"{value * factor ** powers[name]:.12g}")
            return int(figure) if figure.is_integer() else figure
        return value

    return {name: field(name, value) for name, value in owner.items()}
