"""Types of sensor, and what one detects from where it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError
from pipewarden.engine.sensors._damage import CLASS_EDGES, Damage
from pipewarden.engine.sensors._problem import Indices

_MOST_PAIRS = 12_000_000


@dataclass(frozen=True, kw_only=True)
class SensorType:
    """Its miss is 1 - accuracy × the class's factor at no distance, and rises exponentially to 1 at its
    radius.
    """

    name: str
    cost_usd: float
    radius_m: float
    accuracy: float
    by_class: Sequence[float] = (
        0.8,
        0.92,
        0.97,
        1.0,
    )  # the second fits Chalgham's Table 11; the rest are assumed
    is_inspection: bool = False  # done by people, and not installed

    def __post_init__(self) -> None:
        require_between(f"The cost of {self.name}", self.cost_usd, 0.01, 1e10, "USD")
        require_between(f"The radius of {self.name}", self.radius_m, 0.01, 10_000, "m")
        require_between(f"The accuracy of {self.name}", self.accuracy, 0, 1)
        if checked(f"A class's factor of {self.name}", self.by_class, 0, 1).shape != (4,):
            raise InputError(f"{self.name} needs a factor for each of the four classes of depth.")


DEFAULT_TYPES = (
    SensorType(name="Acoustic emission", cost_usd=50, radius_m=0.4, accuracy=0.96),
    SensorType(name="Ultrasonic", cost_usd=1_000, radius_m=20, accuracy=0.97, is_inspection=True),
)
"""Chalgham's Table 12."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Sensors:
    """A value for each."""

    measure_m: Array = field(default_factory=lambda: np.zeros(0))
    clock_deg: Array = field(default_factory=lambda: np.zeros(0))
    type: Indices = field(default_factory=lambda: np.zeros(0, np.int64))  # its place in the catalogue

    def __getitem__(self, rows: Any) -> "Sensors":
        return Sensors(**{name: column[rows] for name, column in vars(self).items()})

    def __add__(self, other: "Sensors") -> "Sensors":
        return Sensors(
            **{name: np.append(column, getattr(other, name)) for name, column in vars(self).items()}
        )


def detection_matrix(damage: Damage, sensors: Sensors, types: Sequence[SensorType], diameter_m: float) -> Any:
    """By damage and sensor. Distance is along the wall, the short way round."""
    from scipy.sparse import csc_array

    radii_m = floats([each.radius_m for each in types])[sensors.type]
    firsts, lasts = (
        np.searchsorted(damage.measure_m, sensors.measure_m + sign * radii_m) for sign in (-1, 1)
    )
    if (counts := lasts - firsts).sum() > _MOST_PAIRS:
        raise InputError(
            "There is too much damage within the sensors' reach to work out at once. Choose a shorter "
            "stretch."
        )
    starts = np.append(0, counts.cumsum())
    sensor = np.repeat(np.arange(len(counts)), counts)
    rows = np.arange(starts[-1]) + (firsts - starts[:-1])[sensor]
    around_m = ((damage.clock_deg[rows] - sensors.clock_deg[sensor] + 180) % 360 - 180) * (
        math.pi * diameter_m / 360
    )
    nearness = np.maximum(
        1 - np.hypot(damage.measure_m[rows] - sensors.measure_m[sensor], around_m) / radii_m[sensor], 0
    )
    floors = np.maximum(1 - floats([each.accuracy * floats(each.by_class) for each in types]), 1e-6)
    chances = 1 - floors[sensors.type[sensor], np.digitize(damage.depth, CLASS_EDGES)[rows]] ** nearness
    found = csc_array((chances, rows, starts), (len(damage), len(counts)))
    found.eliminate_zeros()
    return found


def missed(damage: Damage, sensors: Sensors, types: Sequence[SensorType], diameter_m: float) -> Array:
    matrix = detection_matrix(damage, sensors, types, diameter_m)
    return floats(np.exp(np.bincount(matrix.indices, np.log1p(-matrix.data), len(damage))))
