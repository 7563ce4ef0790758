"""Corrosion mechanisms: how deep the published models say a pit grows. Uncertainty is `prognosis`'s job."""

from pipewarden.engine.corrosion._environment import (
    COATING_LIFE_YEARS,
    WETTING_FRACTION,
    Conditions,
    Protection,
    Soil,
)
from pipewarden.engine.corrosion._growth import Growth
from pipewarden.engine.corrosion._internal_pitting import (
    InternalPittingParameters,
    internal_pit_rate_mm_per_year,
    internal_pitting,
)
from pipewarden.engine.corrosion._soil_fits import CoatingScores, SoilFit, SoilPittingParameters
from pipewarden.engine.corrosion._soil_pitting import PowerLaw, soil_pitting, soil_power_law

__all__ = [
    "COATING_LIFE_YEARS",
    "WETTING_FRACTION",
    "CoatingScores",
    "Conditions",
    "Growth",
    "InternalPittingParameters",
    "PowerLaw",
    "Protection",
    "Soil",
    "SoilFit",
    "SoilPittingParameters",
    "internal_pit_rate_mm_per_year",
    "internal_pitting",
    "soil_pitting",
    "soil_power_law",
]
