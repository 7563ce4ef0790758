"""Remaining strength of corroded pipe."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipewarden.engine._checks import require_between
from pipewarden.engine.errors import InputError

__all__ = ["B31G_LONG_DEFECT", "b31g_burst_pressure_mpa", "b31g_strength_ratio"]

B31G_LONG_DEFECT = 20.0
"""The value of L²/(D t) above which B31G treats a defect as infinitely long."""


def b31g_strength_ratio(relative_depth: ArrayLike, length_parameter: ArrayLike) -> NDArray[np.float64]:
    """Burst pressure over that of sound pipe by the original B31G, for x = d/t and z = L²/(D t).

    (1 - 2x/3) / (1 - 2x/(3M)) with M = sqrt(1 + 0.8 z) up to z = 20, where it drops to 1 - x.
    """
    x, z = np.asarray(relative_depth, dtype=float), np.asarray(length_parameter, dtype=float)
    if not np.all((x >= 0) & (x <= 1)):
        raise InputError("A defect's depth must be from zero to the wall thickness.")
    if not np.all(z >= 0):
        raise InputError("A defect's length must be zero or more.")
    lost_area = 2 * x / 3
    return np.where(z <= B31G_LONG_DEFECT, (1 - lost_area) / (1 - lost_area / np.sqrt(1 + 0.8 * z)), 1 - x)


def b31g_burst_pressure_mpa(
    *,
    outside_diameter_mm: float,
    wall_thickness_mm: float,
    smys_mpa: float,
    depth_mm: ArrayLike,
    length_mm: ArrayLike,
    smts_mpa: float | None = None,
) -> NDArray[np.float64]:
    """Gauge burst pressure by the original B31G, with no safety factor. Depths and lengths broadcast.

    The flow stress is 1.1 SMYS, and at most `smts_mpa`. B31G is meant for depths up to 80 % of the wall.
    """
    require_between("Outside diameter", outside_diameter_mm, 10, 5_000, "mm")
    require_between("Wall thickness", wall_thickness_mm, 0.5, outside_diameter_mm / 2, "mm")
    require_between("SMYS", smys_mpa, 100, 1_500, "MPa")
    flow_stress_mpa = 1.1 * smys_mpa
    if smts_mpa is not None:
        require_between("SMTS", smts_mpa, smys_mpa, 2_000, "MPa")
        flow_stress_mpa = min(flow_stress_mpa, smts_mpa)
    length = np.asarray(length_mm, dtype=float)
    ratio = b31g_strength_ratio(
        np.asarray(depth_mm, dtype=float) / wall_thickness_mm,
        # Keeping the sign lets a negative length be refused.
        length * np.abs(length) / (outside_diameter_mm * wall_thickness_mm),
    )
    return 2 * wall_thickness_mm * flow_stress_mpa / outside_diameter_mm * ratio
