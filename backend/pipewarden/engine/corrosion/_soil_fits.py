"""The regression coefficients of Velázquez et al. (2009). None has been checked against the paper."""

from dataclasses import asdict, dataclass

from pipewarden.engine._checks import require_between


@dataclass(frozen=True, kw_only=True)
class SoilFit:
    """Depth in mm is k (t - t0)^a. Each `k_` or `a_` slope multiplies the input that it is named for."""

    onset_years: float
    k_constant: float
    k_redox_potential_mv: float
    k_ph: float
    k_resistivity_ohm_m: float
    k_chloride_ppm: float
    k_bicarbonate_ppm: float
    k_sulfate_ppm: float
    a_constant: float
    a_pipe_to_soil_potential_v: float
    a_water_content_percent: float
    a_bulk_density_g_ml: float
    a_coating_score: float

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            low, high = (0, 100) if name == "onset_years" else (-2, 2)
            require_between(f"The soil coefficient {name}", value, low, high)


@dataclass(frozen=True, kw_only=True)
class CoatingScores:
    """From 0 for a perfect coating to 1 for bare steel."""

    bare: float = 1.0
    asphalt_enamel: float = 0.9
    wrap_tape: float = 0.8
    coal_tar: float = 0.7
    fbe: float = 0.3
    polyethylene: float = 0.3  # not in the fit, and taken to be as good as its best coating
    unknown: float = 0.7651  # the fit's mean (Chalgham 2020, Table 7)

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            require_between(f"The coating score of {name}", value, 0, 1)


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
class SoilPittingParameters:
    mixed: SoilFit = _MIXED
    clay: SoilFit = _CLAY
    clay_loam: SoilFit = _CLAY_LOAM
    sandy_clay_loam: SoilFit = _SANDY_CLAY_LOAM
    coating_scores: CoatingScores = CoatingScores()
    # The regressions fall below zero inside their own range, which would promise no corrosion at all.
    lowest_coefficient_mm: float = 0.05
    lowest_exponent: float = 0.25

    def __post_init__(self) -> None:
        require_between("The lowest pitting coefficient", self.lowest_coefficient_mm, 0.001, 1, "mm")
        require_between("The lowest pitting exponent", self.lowest_exponent, 0.01, 1)
