"""Running kernels as plain Python, where an answer cannot wait for the compiler."""

from collections.abc import Callable
from functools import cache
from operator import getitem
from types import FunctionType
from typing import Any, TypeVar, cast

from numba.core.dispatcher import Dispatcher

F = TypeVar("F", bound=Callable[..., Any])

_INTRINSICS = {"by_reference": lambda value: value, "entry": getitem}


@cache
def interpreted(function: F) -> F:
    """The same kernel or function, with every kernel that it calls by name interpreted too. It may use no vectors."""
    plain = cast(FunctionType, function.py_func if isinstance(function, Dispatcher) else function)
    names = dict(plain.__globals__) | _INTRINSICS
    for name in plain.__code__.co_names:
        if isinstance(names.get(name), Dispatcher):
            names[name] = interpreted(names[name])
    return cast(F, FunctionType(plain.__code__, names, plain.__name__, plain.__defaults__))
