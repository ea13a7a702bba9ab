"""Taktline's mathematics, usable without the service.

from solver import Instance, Options, solve

result = solve(Instance.model_validate_json(text), Options(time_limit=5))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.request.buffer import Buffer
    from solver.request.instance import Instance
    from solver.request.options import Options
    from solver.running.monitor import Monitor, Progress
    from solver.schema.choice import Choice
    from solver.schema.result import Result
    from solver.solving import choose_next, evaluate, solve, warm_up

__all__ = [
    "Buffer",
    "Choice",
    "Instance",
    "Monitor",
    "Options",
    "Progress",
    "Result",
    "choose_next",
    "evaluate",
    "solve",
    "warm_up",
]

_HOMES = {
    "Buffer": "request.buffer",
    "Choice": "schema.choice",
    "Instance": "request.instance",
    "Monitor": "running.monitor",
    "Options": "request.options",
    "Progress": "running.monitor",
    "Result": "schema.result",
}


def __getattr__(name: str) -> Any:
    """Import on first use: a program that only validates should not wait for numba."""
    if name not in __all__:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES.get(name, 'solving')}"), name)
