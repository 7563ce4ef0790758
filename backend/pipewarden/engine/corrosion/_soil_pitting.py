"""External pitting by the model of Velázquez et al. (2009), from the end of the coating's life."""

from dataclasses import dataclass

from pipewarden.engine.corrosion._environment import Protection, Soil
from pipewarden.engine.corrosion._soil_fits import SoilFit, SoilPittingParameters

_DEFAULTS = SoilPittingParameters()
# By input: its label, the range of the data behind the fit, and its unit.
_FITTED_RANGES = {
    "redox_potential_mv": ("Soil redox potential", 2, 348, " mV"),
    "ph": ("Soil pH", 4.1, 9.9, ""),
    "resistivity_ohm_m": ("Soil resistivity", 2, 400, " ohm m"),
    "chloride_ppm": ("Soil chloride", 1, 673, " ppm"),
    "bicarbonate_ppm": ("Soil bicarbonate", 1, 195, " ppm"),
    "sulfate_ppm": ("Soil sulfate", 1, 1370, " ppm"),
    "pipe_to_soil_potential_v": ("Pipe-to-soil potential", -1.97, -0.42, " V"),
    "water_content_percent": ("Soil water content", 9, 66, " %"),
    "bulk_density_g_ml": ("Soil bulk density", 1.10, 1.56, " g/mL"),
}


@dataclass(frozen=True, kw_only=True)
class PowerLaw:
    """Depth is `coefficient_mm` times the years since `onset_years` to the power `exponent`."""

    coefficient_mm: float
    exponent: float
    onset_years: float
    flags: tuple[str, ...]


def soil_power_law(
    soil: Soil, protection: Protection, *, parameters: SoilPittingParameters = _DEFAULTS
) -> PowerLaw:
    """An input outside the fitted range is extrapolated where that harms, and held where that would help."""
    fit: SoilFit = getattr(parameters, soil.kind)
    score: float = getattr(parameters.coating_scores, protection.coating)
    sums = {"k": fit.k_constant, "a": fit.a_constant + fit.a_coating_score * score}
    flags = []
    for name, (label, low, high, unit) in _FITTED_RANGES.items():
        value = getattr(soil if hasattr(soil, name) else protection, name)
        part = "k" if hasattr(fit, f"k_{name}") else "a"
        slope = getattr(fit, f"{part}_{name}")
        held = min(max(value, low), high)
        sums[part] += max(slope * value, slope * held)
        if held != value:
            treatment = "is extrapolated" if slope * value > slope * held else f"uses {held:g}{unit} instead"
            flags.append(
                f"{label} of {value:g}{unit} is outside the range of the external pitting model "
                f"({low:g} to {high:g}{unit}), which {treatment}."
            )
    if sums["k"] < parameters.lowest_coefficient_mm or sums["a"] < parameters.lowest_exponent:
        flags.append(
            "The external pitting model gives almost no growth for this soil and protection, "
            "so a minimum is assumed."
        )
    return PowerLaw(
        coefficient_mm=max(sums["k"], parameters.lowest_coefficient_mm),
        exponent=max(sums["a"], parameters.lowest_exponent),
        onset_years=max(fit.onset_years, protection.coating_life_years),
        flags=tuple(flags),
    )
