"""Burst pressure from a measured depth profile."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import floats
from pipewarden.engine.errors import InputError
from pipewarden.engine.strength._methods import Method, Section, bulged, modified_bulging

_MOST_POINTS = 2_000


@dataclass(frozen=True, kw_only=True)
class EffectiveArea:
    """The weakest part of a profile."""

    burst_pressure_mpa: float
    start_mm: float
    end_mm: float
    area_mm2: float


def effective_area(section: Section, *, positions_mm: ArrayLike, depths_mm: ArrayLike) -> EffectiveArea:
    """Tries every pair of points along the deepest path, with the metal lost between them by trapezoids."""
    positions, depths = floats(positions_mm), floats(depths_mm)
    if positions.ndim != 1 or positions.shape != depths.shape or not 2 <= len(positions) <= _MOST_POINTS:
        raise InputError(f"A profile needs 2 to {_MOST_POINTS:,} positions, each with a depth.")
    if not np.all(np.diff(positions) > 0):
        raise InputError("The positions of a profile must rise.")
    first, last = np.triu_indices(len(positions), 1)
    lengths_mm = positions[last] - positions[first]
    _, z = section.dimensionless(depths, lengths_mm)
    lost_mm2 = np.append(0, np.cumsum(np.diff(positions) * (depths[1:] + depths[:-1]) / 2))
    areas_mm2 = lost_mm2[last] - lost_mm2[first]
    lost_share = np.minimum(areas_mm2 / (lengths_mm * section.wall_thickness_mm), 1)
    ratios = bulged(lost_share, modified_bulging(z))
    weakest = ratios.argmin()
    return EffectiveArea(
        burst_pressure_mpa=section.sound_pressure_mpa(Method.EFFECTIVE_AREA) * float(ratios[weakest]),
        start_mm=float(positions[first[weakest]]),
        end_mm=float(positions[last[weakest]]),
        area_mm2=float(areas_mm2[weakest]),
    )
