"""The arrays that the solvers exchange."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Shorts = NDArray[np.int16]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]


def padded(values: np.ndarray, multiple: int) -> np.ndarray:
    """With columns of zeros up to a whole number of vectors."""
    width = max(multiple, -(-values.shape[-1] // multiple) * multiple)
    out = np.zeros((*values.shape[:-1], width), values.dtype)
    out[..., : values.shape[-1]] = values
    return out
