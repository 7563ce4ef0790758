"""When a value is in alarm: a limit with a deadband and delays (ISA-18.2), and rates of change."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats

__all__ = ["Change", "Condition", "Standing", "follow", "rates_per_minute"]


@dataclass(frozen=True, kw_only=True)
class Condition:
    """It begins beyond the limit, and ends once the value is back by the deadband."""

    limit: float
    is_low: bool = False
    deadband: float = 0.0
    on_delay_s: float = 0.0
    off_delay_s: float = 0.0


class Standing(NamedTuple):
    is_active: bool = False
    pending_since_s: float | None = None  # since when the value has called for the other state


class Change(NamedTuple):
    is_active: bool
    time_s: float
    value: float


def follow(
    condition: Condition, standing: Standing, times_s: ArrayLike, values: ArrayLike
) -> tuple[Standing, list[Change]]:
    """Times rise. A delay ends at the first reading, that long after it began, that still calls for it."""
    values = floats(values)
    excess = (condition.limit - values) if condition.is_low else (values - condition.limit)
    calls_for_change = {False: excess > 0, True: excess <= -condition.deadband}
    is_active, since_s = standing
    if not calls_for_change[is_active].any():
        return Standing(is_active, None if len(values) else since_s), []
    changes = []
    for index, time_s in enumerate(floats(times_s).tolist()):
        if not calls_for_change[is_active][index]:
            since_s = None
            continue
        since_s = time_s if since_s is None else since_s
        if time_s - since_s >= (condition.off_delay_s if is_active else condition.on_delay_s):
            is_active, since_s = not is_active, None
            changes.append(Change(is_active, time_s, float(values[index])))
    return Standing(is_active, since_s), changes


def rates_per_minute(times_s: ArrayLike, values: ArrayLike, window_s: float) -> Array:
    """Each value's change, up or down, since the last one at least a window earlier. NaN if there is none."""
    times_s, values = floats(times_s), floats(values)
    before = np.searchsorted(times_s, times_s - window_s, side="right") - 1
    minutes = np.where(before >= 0, (times_s - times_s[before]) / 60, np.nan)
    rates: Array = np.abs(values - values[before]) / minutes
    return rates
