"""Stress-assisted metal loss at an external defect, by Gutman's relation as Xu and Cheng (2013) apply it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, range_flags
from pipewarden.engine.corrosion._environment import Soil
from pipewarden.engine.parameters import Parameters, Standing, number
from pipewarden.engine.strength import Section

_MODULUS_MPA, _POISSON = 207_000, 0.3
_FARADAY, _THERMAL_V = 96_485, 8.3143 * 298.15 / 96_485


@dataclass(frozen=True, kw_only=True)
class StressAssistedParameters(Parameters):
    concentration: float = number(1.5, "Stress at a defect over that in sound pipe", (1, 5), Standing.ASSUMED)
    molar_volume_m3: float = number(
        7.13e-6, "Molar volume of steel", (0, 1e-4), Standing.UNVERIFIED, "m³/mol"
    )
    dislocation_gain: float = number(
        751.5, "Dislocations gained per plastic strain", (0, 1e5), Standing.UNVERIFIED
    )
    anodic_slope_v: float = number(0.118, "Anodic Tafel slope", (0.02, 1), Standing.UNVERIFIED, "V")
    cathodic_slope_v: float = number(0.207, "Cathodic Tafel slope", (0.02, 1), Standing.UNVERIFIED, "V")


_DEFAULTS = StressAssistedParameters()


def stress_assisted_ratio(
    section: Section,
    *,
    pressure_mpa: ArrayLike,
    ground_strain_percent: float = 0.0,
    parameters: StressAssistedParameters = _DEFAULTS,
) -> Array:
    """The corrosion current of stressed steel over that of unstressed, with steel that yields at SMYS.

    Stress lowers iron's potential and speeds hydrogen evolution. Where the two Tafel lines cross, each
    shift counts for a decade of current per sum of their slopes.
    """
    hoop_mpa = (
        checked("Pressure", pressure_mpa, 0, 150, "MPa") * section.smys_mpa / section.yield_pressure_mpa
    )
    axial_mpa = _POISSON * hoop_mpa + _MODULUS_MPA * ground_strain_percent / 100
    # A little tension relieves the von Mises stress, but ground that moves earns no credit.
    restrained = hoop_mpa**2 * (1 - _POISSON + _POISSON**2)
    squared = np.maximum(hoop_mpa**2 - hoop_mpa * axial_mpa + axial_mpa**2, restrained)
    elastic_mpa = parameters.concentration * np.sqrt(squared)
    stress_mpa = np.minimum(elastic_mpa, section.smys_mpa)
    elastic_v = 1e6 * stress_mpa * parameters.molar_volume_m3 / (6 * _FARADAY)
    plastic_v = (
        _THERMAL_V / 2 * np.log1p(parameters.dislocation_gain * (elastic_mpa - stress_mpa) / _MODULUS_MPA)
    )
    return floats(
        10 ** ((2 * elastic_v + plastic_v) / (parameters.anodic_slope_v + parameters.cathodic_slope_v))
    )


def stress_assisted_flags(soil: Soil) -> list[str]:
    return range_flags(
        "the stress-assisted model",
        ("Soil pH", soil.ph, 5.5, 8.5, ""),
        ("Ground strain", soil.ground_strain_percent, -0.5, 0.5, "%"),
    )
