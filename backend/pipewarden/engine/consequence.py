"""What a failure would reach. docs/inspections.md states the assumptions."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats

__all__ = ["LEAK_SHARE", "Buildings", "buildings_by_class", "impact_radius_m"]

LEAK_SHARE = 0.01
"""Assumed: of a burst's consequence, what a leak has."""

_PSI_PER_MPA = 145.0377377
_CLASS_UNIT_M2 = 1609.344 * 402.336  # a mile long, and 220 yards to each side
# 49 CFR 192.5 gives the most for Classes 1 and 2. The other two are assumed.
_BUILDINGS_PER_UNIT = {1: 10, 2: 45, 3: 300, 4: 1_500}
_EARTH_RADIUS_M = 6_371_008.8


def impact_radius_m(outside_diameter_mm: float, maop_mpa: float) -> float:
    """The potential impact radius of natural gas, 49 CFR 192.903: 0.69 d √p, in feet, inches and psi."""
    return 0.3048 * 0.69 * outside_diameter_mm / 25.4 * math.sqrt(maop_mpa * _PSI_PER_MPA)


def buildings_by_class(class_location: int, radius_m: float) -> float:
    return _BUILDINGS_PER_UNIT[class_location] / _CLASS_UNIT_M2 * math.pi * radius_m**2


def _on_sphere_m(lon_lat_deg: ArrayLike) -> Array:
    lon, lat = np.radians(floats(lon_lat_deg)).T
    return _EARTH_RADIUS_M * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )


class Buildings:
    def __init__(self, lon_lat_deg: ArrayLike) -> None:
        from scipy.spatial import KDTree

        self._tree = KDTree(_on_sphere_m(lon_lat_deg))

    def within(self, lon_lat_deg: ArrayLike, radius_m: float) -> Array:
        """How many stand within the radius of each point."""
        return floats(self._tree.query_ball_point(_on_sphere_m(lon_lat_deg), radius_m, return_length=True))

    def nearest_m(self, lon_lat_deg: ArrayLike) -> Array:
        return floats(self._tree.query(_on_sphere_m(lon_lat_deg))[0])
