"""The regression coefficients of Velázquez et al. (2009). None has been checked against the paper."""

from dataclasses import dataclass
from typing import Any

from pipewarden.engine.parameters import Parameters, Standing, group, number


def _slope(label: str) -> Any:
    return number(None, label, (-2, 2), Standing.UNVERIFIED)


@dataclass(frozen=True, kw_only=True)
class SoilFit(Parameters):
    """Depth in mm is k (t - t0)^a. Each `k_` or `a_` slope multiplies the input that it is named for."""

    onset_years: float = number(None, "Earliest onset", (0, 100), Standing.UNVERIFIED, "years")
    k_constant: float = _slope("k: constant")
    k_redox_potential_mv: float = _slope("k: per mV of redox potential")
    k_ph: float = _slope("k: per unit of pH")
    k_resistivity_ohm_m: float = _slope("k: per ohm m of resistivity")
    k_chloride_ppm: float = _slope("k: per ppm of chloride")
    k_bicarbonate_ppm: float = _slope("k: per ppm of bicarbonate")
    k_sulfate_ppm: float = _slope("k: per ppm of sulfate")
    a_constant: float = _slope("Exponent: constant")
    a_pipe_to_soil_potential_v: float = _slope("Exponent: per V of pipe-to-soil potential")
    a_water_content_percent: float = _slope("Exponent: per % of water")
    a_bulk_density_g_ml: float = _slope("Exponent: per g/mL of bulk density")
    a_coating_score: float = _slope("Exponent: per unit of coating score")


@dataclass(frozen=True, kw_only=True)
class CoatingScores(Parameters):
    """From 0 for a perfect coating to 1 for bare steel."""

    bare: float = number(1.0, "Bare", (0, 1), Standing.UNVERIFIED)
    asphalt_enamel: float = number(0.9, "Asphalt enamel", (0, 1), Standing.UNVERIFIED)
    wrap_tape: float = number(0.8, "Wrap tape", (0, 1), Standing.UNVERIFIED)
    coal_tar: float = number(0.7, "Coal tar", (0, 1), Standing.UNVERIFIED)
    fbe: float = number(0.3, "Fusion-bonded epoxy", (0, 1), Standing.UNVERIFIED)
    # Not in the fit, and taken to be as good as its best coating.
    polyethylene: float = number(0.3, "Polyethylene", (0, 1), Standing.ASSUMED)
    # The fit's mean (Chalgham 2020, Table 7).
    unknown: float = number(0.7651, "Unknown", (0, 1), Standing.CONFIRMED)


_COEFFICIENTS = {  # mixed, clay, clay loam, sandy clay loam
    "onset_years": (2.88, 3.05, 3.06, 2.57),
    "k_constant": (0.608, 0.551, 0.984, 0.599),
    "k_redox_potential_mv": (-1.80e-4, -8.98e-5, -1.06e-4, -1.82e-4),
    "k_ph": (-6.54e-2, -5.90e-2, -1.15e-1, -6.42e-2),
    "k_resistivity_ohm_m": (-2.60e-4, -2.15e-4, -2.99e-4, -2.12e-4),
    "k_chloride_ppm": (8.74e-4, 8.38e-4, 1.80e-3, 8.62e-4),
    "k_bicarbonate_ppm": (-6.39e-4, -1.28e-3, -4.88e-4, -6.78e-4),
    "k_sulfate_ppm": (-1.22e-4, -5.33e-5, -2.09e-4, -1.13e-4),
    "a_constant": (0.896, 0.885, 0.282, 0.965),
    "a_pipe_to_soil_potential_v": (0.519, 0.493, 0.461, 0.512),
    "a_water_content_percent": (4.65e-4, 3.72e-3, 1.69e-2, 4.50e-4),
    "a_bulk_density_g_ml": (-9.91e-2, -1.01e-1, -9.87e-2, -1.58e-1),
    "a_coating_score": (0.431, 0.467, 0.567, 0.434),
}
_MIXED, _CLAY, _CLAY_LOAM, _SANDY_CLAY_LOAM = (
    SoilFit(**{name: row[column] for name, row in _COEFFICIENTS.items()}) for column in range(4)
)


@dataclass(frozen=True, kw_only=True)
class SoilPittingParameters(Parameters):
    # The regressions fall below zero inside their own range, which would promise no corrosion at all.
    lowest_coefficient_mm: float = number(0.05, "Lowest k", (0.001, 1), Standing.ASSUMED, "mm")
    lowest_exponent: float = number(0.25, "Lowest exponent", (0.01, 1), Standing.ASSUMED)
    coating_scores: CoatingScores = group(CoatingScores(), "coating scores")
    mixed: SoilFit = group(_MIXED, "mixed soil")
    clay: SoilFit = group(_CLAY, "clay")
    clay_loam: SoilFit = group(_CLAY_LOAM, "clay loam")
    sandy_clay_loam: SoilFit = group(_SANDY_CLAY_LOAM, "sandy clay loam")
