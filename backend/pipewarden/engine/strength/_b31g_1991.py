"""The screening of the 1991 edition of B31G, with the rounding of its program CRVL.BAS."""

import math
from dataclasses import dataclass

from pipewarden.engine._checks import require_between
from pipewarden.engine.strength._methods import Section

_MPA_PER_PSI = 0.006894757293168


@dataclass(frozen=True, kw_only=True)
class B31g1991:
    design_pressure_mpa: float
    safe_pressure_mpa: float
    allowed_depth_mm: float  # for this length, at MAOP
    allowed_length_mm: float  # for this depth, at MAOP; infinite if any length will do


def b31g_1991(
    section: Section, *, maop_mpa: float, design_factor: float, depth_mm: float, length_mm: float
) -> B31g1991:
    """Pressures are rounded to whole psi, as the program rounds them."""
    require_between("The design factor", design_factor, 0.1, 1)
    require_between("MAOP", maop_mpa, 0.001, section.yield_pressure_mpa, "MPa")
    x, z = map(float, section.dimensionless(depth_mm, length_mm))
    maop = maop_mpa / _MPA_PER_PSI
    design = _whole(section.yield_pressure_mpa * design_factor / _MPA_PER_PSI)
    sound, lost = 1.1 * design, 2 * x / 3
    a = math.floor(893 * math.sqrt(z)) / 1000
    bulging = math.hypot(1, a)
    if a <= 4:
        safe = sound * (1 - lost) / (1 - lost / bulging)
        depth = 1.5 * (sound - maop) / (sound - maop / bulging) if sound > maop else 0
    else:
        safe, depth = sound * (1 - x), 1 - maop / sound

    if maop <= min(design, sound * (1 - x)):
        longest = math.inf
    elif sound * (1 - lost) >= maop:
        longest = 4.0
    else:
        longest = min(4.0, math.sqrt(max((lost / (1 - sound * (1 - lost) / maop)) ** 2 - 1, 0)))
    wall_mm = section.wall_thickness_mm
    return B31g1991(
        design_pressure_mpa=design * _MPA_PER_PSI,
        safe_pressure_mpa=min(_whole(safe), design) * _MPA_PER_PSI,
        allowed_depth_mm=wall_mm * min(max(depth, 0), 0.8),
        allowed_length_mm=1.12 * longest * math.sqrt(section.outside_diameter_mm * wall_mm),
    )


def _whole(psi: float) -> int:
    # Halves go up, also after a conversion has left them a hair short.
    return math.floor(psi + 0.5 + 1e-6)
