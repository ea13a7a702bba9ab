"""The arrays that the solvers exchange."""

import math

import numpy as np
from numpy.typing import DTypeLike, NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Shorts = NDArray[np.int16]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]

CACHE_LINE = 64


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Starting on a cache line. numpy aligns to 16 bytes, which can split every other vector between two lines."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % CACHE_LINE
    return memory[first : first + size].view(dtype).reshape(shape)


def padded(values: np.ndarray, multiple: int) -> np.ndarray:
    """With columns of zeros up to a whole number of vectors."""
    width = max(multiple, -(-values.shape[-1] // multiple) * multiple)
    out = aligned_zeros((*values.shape[:-1], width), values.dtype)
    out[..., : values.shape[-1]] = values
    return out


def numbered_rows(rows: NDArray[np.generic]) -> Ints:
    """The same number for equal rows, counted as they first appear."""
    seen: dict[bytes, int] = {}
    whole = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()
    return np.array([seen.setdefault(row, len(seen)) for row in whole], np.int32)


def turns(values: Ints) -> Ints:
    """How often each entry's value has occurred before it."""
    order, counted = np.argsort(values, kind="stable"), np.empty_like(values)
    counted[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return counted


def without(values: Ints, others: Ints) -> Ints:
    """Less the first occurrence of a value for each time that it is among `others`."""
    return values[turns(values) >= np.bincount(others, minlength=values.max(initial=0) + 1)[values]]
