"""The published corrosion mechanisms, each for steady conditions. `prognosis` adds time and uncertainty."""

from pipewarden.engine.corrosion._environment import (
    COATING_LIFE_YEARS,
    WETTING_FRACTION,
    Conditions,
    Protection,
    Soil,
)
from pipewarden.engine.corrosion._erosion import (
    ErosionParameters,
    SandFlow,
    erosion_flags,
    erosion_rate_mm_per_year,
)
from pipewarden.engine.corrosion._fatigue import (
    Cycles,
    FatigueParameters,
    count_cycles,
    fatigue_flags,
    fatigue_rate_mm_per_year,
)
from pipewarden.engine.corrosion._internal_pitting import (
    InternalPittingParameters,
    PitEnvironment,
    internal_pit_rate_mm_per_year,
    internal_pit_years,
    internal_pitting_flags,
)
from pipewarden.engine.corrosion._microbial import (
    Habitat,
    MicrobialParameters,
    microbial_flags,
    microbial_pigging_effect,
    microbial_rate_mm_per_year,
)
from pipewarden.engine.corrosion._norsok import (
    co2_fugacity_bar,
    norsok_flags,
    norsok_ph_factor,
    norsok_rate_mm_per_year,
)
from pipewarden.engine.corrosion._soil_fits import CoatingScores, SoilFit, SoilPittingParameters
from pipewarden.engine.corrosion._soil_pitting import PowerLaw, soil_power_law
from pipewarden.engine.corrosion._stress_assisted import (
    StressAssistedParameters,
    stress_assisted_flags,
    stress_assisted_ratio,
)
from pipewarden.engine.corrosion._uniform import (
    SulfideLayer,
    UniformParameters,
    WetSteel,
    bare_steel_rate_mm_per_year,
    sulfide_layer,
    two_stage_flags,
    two_stage_loss_mm,
)
from pipewarden.engine.corrosion._water import water_ph

__all__ = [
    "COATING_LIFE_YEARS",
    "WETTING_FRACTION",
    "CoatingScores",
    "Conditions",
    "Cycles",
    "ErosionParameters",
    "FatigueParameters",
    "Habitat",
    "InternalPittingParameters",
    "MicrobialParameters",
    "PitEnvironment",
    "PowerLaw",
    "Protection",
    "SandFlow",
    "Soil",
    "SoilFit",
    "SoilPittingParameters",
    "StressAssistedParameters",
    "SulfideLayer",
    "UniformParameters",
    "WetSteel",
    "bare_steel_rate_mm_per_year",
    "co2_fugacity_bar",
    "count_cycles",
    "erosion_flags",
    "erosion_rate_mm_per_year",
    "fatigue_flags",
    "fatigue_rate_mm_per_year",
    "internal_pit_rate_mm_per_year",
    "internal_pit_years",
    "internal_pitting_flags",
    "microbial_flags",
    "microbial_pigging_effect",
    "microbial_rate_mm_per_year",
    "norsok_flags",
    "norsok_ph_factor",
    "norsok_rate_mm_per_year",
    "soil_power_law",
    "stress_assisted_flags",
    "stress_assisted_ratio",
    "sulfide_layer",
    "two_stage_flags",
    "two_stage_loss_mm",
    "water_ph",
]
