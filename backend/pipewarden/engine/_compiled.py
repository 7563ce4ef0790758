"""Numba, as this package uses it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compiled at first use and kept on disk. It lets other threads run, so a job's heartbeat goes on."""
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """For a small step that takes a tuple of arrays, which costs more to pass than the step itself."""
    return cast(Function, numba.njit(cache=True, forceinline=True, error_model="numpy")(function))


@compiled
def mixed(number: Any) -> Any:
    """SplitMix64's output for a counter: 64 random bits that depend on nothing else."""
    bits = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
