"""Microbial corrosion by Pots et al. (2002): a rate from a product of factors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import range_flags
from pipewarden.engine.parameters import Parameters, Standing, number


@dataclass(frozen=True, kw_only=True)
class MicrobialParameters(Parameters):
    rate_mm_per_year: float = number(2.0, "Rate when every factor is 1", (0, 20), Standing.UNVERIFIED, "mm/y")
    exponent: float = number(0.57, "Exponent of the product of factors", (0.1, 1), Standing.UNVERIFIED)
    hostile_ph_factor: float = number(0.001, "Factor outside pH 5 to 9.5", (1e-6, 1), Standing.UNVERIFIED)
    low_sulfate_factor: float = number(0.2, "Factor below 10 mg/L of sulfate", (1e-6, 1), Standing.UNVERIFIED)
    downtime_factor: float = number(1.0, "Factor for downtime (2 for a year)", (1, 2), Standing.UNVERIFIED)


@dataclass(frozen=True, kw_only=True, eq=False)
class Habitat:
    """The fields broadcast against each other. Concentrations are those of the water on the wall."""

    temperature_c: ArrayLike
    ph: ArrayLike
    liquid_velocity_m_s: ArrayLike
    dissolved_solids_ppm: ArrayLike
    sulfate_ppm: ArrayLike
    fatty_acid_carbon_ppm: ArrayLike
    nitrogen_ppm: ArrayLike
    oxygen_ppb: ArrayLike
    solids_fraction: ArrayLike
    biocide: ArrayLike


_DEFAULTS = MicrobialParameters()


def microbial_rate_mm_per_year(habitat: Habitat, *, parameters: MicrobialParameters = _DEFAULTS) -> Array:
    """On a wet wall that is never pigged.

    The model's steps in pH and temperature are ramps here, 0.5 and 10 °C wide and outside the range in
    which microbes thrive. A reading that crosses pH 5 would otherwise change the rate fifty-fold.
    """
    carbon, nitrogen = floats(habitat.fatty_acid_carbon_ppm), floats(habitat.nitrogen_ppm)
    product = (
        parameters.hostile_ph_factor ** np.interp(floats(habitat.ph), (4.5, 5, 9.5, 10), (1, 0, 0, 1))
        * 0.2 ** np.interp(floats(habitat.temperature_c), (0, 10, 45, 55), (1, 0, 0, 1))
        * np.interp(floats(habitat.liquid_velocity_m_s), (1, 2, 2.5, 3), (1, 0.6, 0.1, 0.01))
        * np.where(floats(habitat.dissolved_solids_ppm) < 60_000, 1, 0.2)
        * np.where(floats(habitat.sulfate_ppm) > 10, 1, parameters.low_sulfate_factor)
        * np.where(carbon >= 20, 1, 0.2)
        * np.where(nitrogen >= 5, 1, 0.2)
        * np.where(carbon < 10 * nitrogen, 1, 0.4)
        * np.where(floats(habitat.oxygen_ppb) >= 50, 5, 1)
        * np.where(habitat.biocide, 0.2, 1)
        * (1 + floats(habitat.solids_fraction))
        * parameters.downtime_factor
    )
    return floats(parameters.rate_mm_per_year * product**parameters.exponent)


def microbial_pigging_effect(
    runs_per_year: ArrayLike, *, parameters: MicrobialParameters = _DEFAULTS
) -> Array:
    """What pigging leaves of the rate. The factor is 0.3 every 13 weeks, 0.001 every 4, and 0.0001 weekly."""
    log_factor = np.interp(floats(runs_per_year), (0, 4, 13, 52), np.log((1, 0.3, 1e-3, 1e-4)))
    return floats(np.exp(parameters.exponent * log_factor))


def microbial_flags(habitat: Habitat) -> list[str]:
    velocity = ("The liquid's velocity", habitat.liquid_velocity_m_s, 0, 3, "m/s")
    return range_flags("the microbial model", velocity)
