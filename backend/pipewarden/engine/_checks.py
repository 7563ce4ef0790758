"""Checks of inputs against their physical bounds."""

from collections.abc import Collection
from numbers import Real

from pipewarden.engine.errors import InputError


def require_between(label: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Also refuses NaN, and anything that is not a number."""
    if not isinstance(value, float | int | Real):
        raise InputError(f"{label} must be a number, not {value!r}.")
    if not low <= value <= high:
        bounds = f"from {low:,.10g} to {high:,.10g} {unit}".rstrip()
        raise InputError(f"{label} must be {bounds}, not {float(value):g}.")


def require_one_of(label: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{label} {value!r} is not known. Use one of: {', '.join(choices)}.")
