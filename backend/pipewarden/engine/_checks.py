"""Checks of inputs against their physical bounds, and against the range of a model."""

from collections.abc import Collection
from numbers import Real

from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError


def require_between(label: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Also refuses NaN, and anything that is not a number."""
    if type(value) is not float and (not isinstance(value, int | Real) or isinstance(value, bool)):
        raise InputError(f"{label} must be a number, not {value!r}.")
    if not low <= value <= high:
        bounds = f"from {low:,.10g} to {high:,.10g} {unit}".rstrip()
        raise InputError(f"{label} must be {bounds}, not {float(value):g}.")


def checked(label: str, values: ArrayLike, low: float, high: float, unit: str = "") -> Array:
    """The values as an array, if every one is within bounds."""
    array = floats(values)
    if array.size and not low <= array.min() <= array.max() <= high:
        require_between(label, array[~((low <= array) & (array <= high))].flat[0], low, high, unit)
    return array


def require_one_of(label: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{label} {value!r} is not known. Use one of: {', '.join(choices)}.")


def range_flags(model: str, *inputs: tuple[str, ArrayLike, float, float, str]) -> list[str]:
    """A sentence for each input, given as label, values, low, high and unit, that leaves a model's range."""
    flags = []
    for label, values, low, high, unit in inputs:
        array = floats(values)
        least, most = array.min(), array.max()
        if least < low or most > high:
            value = f"{most if most > high else least:,.3g} {unit}".rstrip()
            bounds = f"{low:,g} to {high:,g} {unit}".rstrip()
            flags.append(f"{label} of {value} is outside the range of {model} ({bounds}).")
    return flags
