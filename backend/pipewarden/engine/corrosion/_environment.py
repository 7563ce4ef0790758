"""What touches the wall: the gas inside; the soil, coating and cathodic protection outside."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from pipewarden.engine._checks import require_between, require_one_of

WETTING_FRACTION: Mapping[str, float] = MappingProxyType({"dry": 0.02, "occasionally_wet": 0.1, "wet": 1.0})
"""The wetting factor to assume. Dry gas is not at zero, because upsets leave water at low points."""

COATING_LIFE_YEARS: Mapping[str, float] = MappingProxyType(
    {
        "bare": 0.0,
        "asphalt_enamel": 10.0,
        "wrap_tape": 10.0,
        "coal_tar": 15.0,
        "fbe": 20.0,
        "polyethylene": 25.0,
        "unknown": 10.0,
    }
)
"""The years to assume before corrosion starts under each coating. Judgement, not data."""

_SOIL_KINDS = ("mixed", "clay", "clay_loam", "sandy_clay_loam")
_ALL_PPM = 1_000_000


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Mean operating conditions of one year. Pressure is gauge; ppm are of the water on the wall."""

    pressure_mpa: float
    temperature_c: float = 15.0
    gas_velocity_m_s: float = 5.0
    gas_gravity: float = 0.6
    co2_mol_percent: float = 1.0
    h2s_mol_percent: float = 0.0  # a trace slows two of the models, so none is assumed
    wetting_fraction: float = WETTING_FRACTION["dry"]
    ph: float | None = None  # None works it out from the acid gases and the bicarbonate
    chloride_ppm: float = 100.0
    sulfate_ppm: float = 50.0
    bicarbonate_ppm: float = 100.0
    dissolved_solids_ppm: float = 1_000.0
    fatty_acid_carbon_ppm: float = 10.0
    nitrogen_ppm: float = 1.0  # that microbes can use
    oxygen_ppb: float = 0.0
    biocide: bool = False
    solids_fraction: float = 0.0  # share of the time with solids on the wall
    sand_kg_s: float = 0.0

    def __post_init__(self) -> None:
        require_between("Operating pressure", self.pressure_mpa, 0, 100, "MPa")
        require_between("Gas temperature", self.temperature_c, -100, 300, "°C")
        require_between("Gas velocity", self.gas_velocity_m_s, 0, 200, "m/s")
        require_between("Gas gravity", self.gas_gravity, 0.5, 1.5)
        require_between("CO2", self.co2_mol_percent, 0, 100, "mol %")
        require_between("H2S", self.h2s_mol_percent, 0, 100, "mol %")
        require_between("The wetting fraction", self.wetting_fraction, 0, 1)
        if self.ph is not None:
            require_between("The pH of the water", self.ph, 0, 14)
        require_between("Chloride in the water", self.chloride_ppm, 0, _ALL_PPM, "ppm")
        require_between("Sulfate in the water", self.sulfate_ppm, 0, _ALL_PPM, "ppm")
        require_between("Bicarbonate in the water", self.bicarbonate_ppm, 0, _ALL_PPM, "ppm")
        require_between("Dissolved solids", self.dissolved_solids_ppm, 0, _ALL_PPM, "ppm")
        require_between("Fatty-acid carbon", self.fatty_acid_carbon_ppm, 0, _ALL_PPM, "ppm")
        require_between("Usable nitrogen", self.nitrogen_ppm, 0, _ALL_PPM, "ppm")
        require_between("Oxygen in the water", self.oxygen_ppb, 0, _ALL_PPM, "ppb")
        require_between("The share of time with solids", self.solids_fraction, 0, 1)
        require_between("Sand flow", self.sand_kg_s, 0, 100, "kg/s")


@dataclass(frozen=True, kw_only=True)
class Soil:
    """The defaults are the mean of the soils that Velázquez et al. (2009) dug."""

    kind: str
    ph: float = 6.13
    resistivity_ohm_m: float = 50.2
    redox_potential_mv: float = 167.0  # against the standard hydrogen electrode
    chloride_ppm: float = 47.7
    bicarbonate_ppm: float = 19.7
    sulfate_ppm: float = 153.0
    water_content_percent: float = 23.9
    bulk_density_g_ml: float = 1.3
    ground_strain_percent: float = 0.0  # along the pipe, positive in tension

    def __post_init__(self) -> None:
        require_one_of("Soil", self.kind, _SOIL_KINDS)
        require_between("Soil pH", self.ph, 0, 14)
        require_between("Soil resistivity", self.resistivity_ohm_m, 0.01, 10_000_000, "ohm m")
        require_between("Soil redox potential", self.redox_potential_mv, -1_000, 1_500, "mV")
        require_between("Soil chloride", self.chloride_ppm, 0, _ALL_PPM, "ppm")
        require_between("Soil bicarbonate", self.bicarbonate_ppm, 0, _ALL_PPM, "ppm")
        require_between("Soil sulfate", self.sulfate_ppm, 0, _ALL_PPM, "ppm")
        require_between("Soil water content", self.water_content_percent, 0, 100, "%")
        require_between("Soil bulk density", self.bulk_density_g_ml, 0.05, 4, "g/mL")
        require_between("Ground strain", self.ground_strain_percent, -10, 10, "%")


@dataclass(frozen=True, kw_only=True)
class Protection:
    coating: str
    coating_life_years: float
    pipe_to_soil_potential_v: float = -0.95  # against Cu/CuSO4; more negative protects better

    def __post_init__(self) -> None:
        require_one_of("Coating", self.coating, COATING_LIFE_YEARS)
        require_between("Coating life", self.coating_life_years, 0, 200, "years")
        require_between("Pipe-to-soil potential", self.pipe_to_soil_potential_v, -5, 0, "V")
