"""The one way that kernels are compiled."""

import contextlib
import os
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, UserProvidedCacheLocator

from solver.compiling.linking import ForLinking
from solver.compiling.sources import kernel_digest

F = TypeVar("F", bound=Callable[..., Any])


@cache
def _cache_folder() -> str:
    """Its name changes with numba's version, and with any source that a kernel may depend on."""
    name = f"{numba.__version__}-{kernel_digest(Path(__file__).parents[1])[:16]}"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.join(os.environ.get("NUMBA_CACHE_DIR") or home, "taktline", name)


class _Locator(UserProvidedCacheLocator):
    """By module, where numba goes by path, so that every copy of one source shares its compiled kernels."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder = os.path.join(_cache_folder(), function.__module__)

    def get_cache_path(self) -> str:
        return self._folder


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        """A power cut can leave a file empty or half written. Its kernel is then compiled again."""
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling can raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):  # A full disk only costs a compilation.
            super().save_overload(signature, data)


def _compile(function: F, **flags: Any) -> F:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function)
    # numba would compile a function again for each constant that another one calls it with.
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, keywords: template(tuple(map(numba.types.unliteral, args)), keywords)
    if not flags.get("no_cpython_wrapper"):
        usual = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = _cache_folder(), f"{__name__}._Locator"
        try:
            dispatcher._cache = _Cache(function)
        except RuntimeError:
            pass  # No folder is writable, so every process compiles for itself.
        finally:
            numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = usual
    return cast(F, dispatcher)


def kernel(function: F) -> F:
    """An entry point from Python. It cannot allocate, and so pays for no reference counting."""
    return _compile(function, _nrt=False)


def allocating_kernel(function: F) -> F:
    return _compile(function)


def helper(function: F) -> F:
    """Callable from kernels only. Unless told not to, it would inherit `forceinline` from an inlined caller."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, pipeline_class=ForLinking, forceinline=False)


def inlined(function: F) -> F:
    """Callable from kernels only, and compiled into its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, pipeline_class=ForLinking, forceinline=True)
