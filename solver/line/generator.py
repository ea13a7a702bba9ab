"""Random instances by the paper's recipe."""

import random
from typing import Any


def generate(models: int, stations: int, units: int, seed: int) -> dict[str, Any]:
    """An instance as JSON data.

    As in the paper, means are uniform on [5, 15] and variances are 5 % of the mean. Its stations are shorter than any
    time, which makes every order cost the same, so these are 1.5 to 2 launch intervals long instead.
    """
    draw = random.Random(seed)
    demands = [int(index < units) for index in range(models)]
    for index in draw.choices(range(models), k=max(0, units - models)):
        demands[index] += 1
    return {
        "launch_interval": 10,
        "utility_cost": round(draw.uniform(8, 12), 1),
        "idle_cost": round(draw.uniform(5, 10), 1),
        "confidence": 0.975,
        "variance_ratio": 0.05,
        "stations": [{"name": f"S{index + 1}", "length": draw.randint(15, 20)} for index in range(stations)],
        "models": [
            {
                "name": f"M{index + 1}",
                "demand": demand,
                "mean": [round(draw.uniform(5, 15), 1) for _ in range(stations)],
            }
            for index, demand in enumerate(demands)
        ],
    }
