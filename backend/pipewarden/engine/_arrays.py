"""Array types and small helpers that the whole engine uses."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def frozen(values: Array) -> Array:
    """For an array that a cache hands out more than once."""
    values.setflags(write=False)
    return values
