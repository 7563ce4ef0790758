"""Corrosion fatigue: pressure cycles by rainflow counting, and growth by Paris's law."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.parameters import Parameters, Standing, number
from pipewarden.engine.strength import Section

_BIN_RATIO = 1.2
_SMALLEST_RANGE_MPA = 0.005


@dataclass(frozen=True, kw_only=True)
class FatigueParameters(Parameters):
    dry_coefficient: float = number(
        1.65e-11, "Paris C on a dry wall", (0, 1e-8), Standing.CONFIRMED, "m/cycle"
    )
    wet_coefficient: float = number(
        7.3e-11, "Paris C on a wet wall", (0, 1e-8), Standing.UNVERIFIED, "m/cycle"
    )
    exponent: float = number(3.0, "Paris m", (2, 5), Standing.CONFIRMED)
    threshold: float = number(2.0, "Threshold of stress intensity", (0, 10), Standing.CONFIRMED, "MPa √m")
    geometry_factor: float = number(1.12, "Geometry factor Y", (0.5, 5), Standing.ASSUMED)


@dataclass(frozen=True, kw_only=True)
class Cycles:
    """Pressure cycles of one size."""

    range_mpa: float
    per_year: float

    def __post_init__(self) -> None:
        require_between("The range of a pressure cycle", self.range_mpa, 0, 100, "MPa")
        require_between("The number of cycles a year", self.per_year, 0, 1e9)


def count_cycles(pressures_mpa: ArrayLike, *, years: float) -> tuple[Cycles, ...]:
    """Rainflow counting (ASTM E1049) of a record that spans `years`.

    Ranges within a fifth of each other are pooled, keeping the sum of their cubes. Those under 5 kPa go.
    """
    require_between("The span of the record", years, 1e-6, 1_000, "years")
    record = checked("Pressure", pressures_mpa, -1, 100, "MPa").ravel()
    # The library needs three points to see the last one.
    found = rainflow.extract_cycles([*record.tolist(), *record[-1:].tolist()])
    kept = [(size, count) for size, _, count, *_ in found if size >= _SMALLEST_RANGE_MPA]
    if not kept:
        return ()
    sizes, counts = floats(kept).T
    _, bins = np.unique(np.floor(np.log(sizes) / math.log(_BIN_RATIO)), return_inverse=True)
    totals, cubes = np.bincount(bins, counts), np.bincount(bins, counts * sizes**3)
    return tuple(
        Cycles(range_mpa=math.cbrt(cube / total), per_year=total / years)
        for total, cube in zip(totals.tolist(), cubes.tolist(), strict=True)
    )


_DEFAULTS = FatigueParameters()


def fatigue_rate_mm_per_year(
    section: Section,
    cycles: Sequence[Cycles],
    *,
    depth_mm: float,
    wetting_fraction: ArrayLike,
    parameters: FatigueParameters = _DEFAULTS,
) -> Array:
    """da/dN = C (Y Δσ √(π a))^m over the cycles above the threshold, with C between dry and wet."""
    require_between("A defect's depth", depth_mm, 0, section.wall_thickness_mm, "mm")
    stress_per_mpa = section.outside_diameter_mm / (2 * section.wall_thickness_mm)
    intensity_per_mpa = parameters.geometry_factor * stress_per_mpa * math.sqrt(math.pi * depth_mm / 1000)
    damage = sum(
        each.per_year * intensity**parameters.exponent
        for each in cycles
        if (intensity := intensity_per_mpa * each.range_mpa) > parameters.threshold
    )
    wet = checked("The wetting fraction", wetting_fraction, 0, 1)
    return floats(1000 * damage * (wet * parameters.wet_coefficient + (1 - wet) * parameters.dry_coefficient))


def fatigue_flags(section: Section, cycles: Sequence[Cycles]) -> list[str]:
    if any(each.range_mpa > section.yield_pressure_mpa for each in cycles):
        return ["A pressure cycle takes the wall beyond SMYS, where Paris's law does not hold."]
    return []
