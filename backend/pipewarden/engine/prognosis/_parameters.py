"""Every number of the forecast that is calibrated, assumed or unverified."""

import math
from dataclasses import dataclass

from scipy.special import ndtri

from pipewarden.engine._checks import require_between
from pipewarden.engine.corrosion import InternalPittingParameters, SoilPittingParameters

MODEL_VERSION = "1"
"""Changes whenever the same inputs and parameters would give another forecast."""

HORIZON_YEARS = 30
ZONE_LENGTH_M = 10_000.0
LEAK_DEPTH_FRACTION = 0.8


@dataclass(frozen=True, kw_only=True)
class DefectPopulation:
    """The unseen defects of one side of the wall. A spread is the standard deviation of a logarithm."""

    median_multiplier: float  # the median defect's depth over the physics curve
    density_per_km: float = 10.0
    zone_spread: float = 0.5  # of the multiplier that a zone's defects share
    defect_spread: float = 0.55  # of depth between defects
    initial_length_mm: float = 30.0
    length_growth_mm_per_year: float = 1.0
    length_spread: float = 0.6

    def __post_init__(self) -> None:
        require_between("The median multiplier", self.median_multiplier, 0.001, 100)
        require_between("Defect density", self.density_per_km, 0.01, 10_000, "per km")
        require_between("The spread between zones", self.zone_spread, 0, 1.5)
        require_between("The spread between defects", self.defect_spread, 0.2, 1.5)
        require_between("Initial defect length", self.initial_length_mm, 1, 1_000, "mm")
        require_between("Length growth", self.length_growth_mm_per_year, 0, 100, "mm a year")
        require_between("The spread of defect length", self.length_spread, 0.2, 1.5)


@dataclass(frozen=True, kw_only=True)
class StrengthScatter:
    """Mean and coefficient of variation of three lognormal factors on a defect's B31G burst pressure."""

    model_error_mean: float = 1.3  # tested over predicted; unverified
    model_error_cov: float = 0.25  # unverified
    yield_ratio_mean: float = 1.10  # actual over SMYS
    yield_ratio_cov: float = 0.032
    wall_ratio_mean: float = 1.01  # actual over nominal
    wall_ratio_cov: float = 0.01

    def __post_init__(self) -> None:
        require_between("The mean burst model error", self.model_error_mean, 0.5, 2)
        require_between("The variation of burst model error", self.model_error_cov, 0.05, 1)
        require_between("The mean of yield over SMYS", self.yield_ratio_mean, 0.5, 2)
        require_between("The variation of yield", self.yield_ratio_cov, 0, 0.5)
        require_between("The mean of actual over nominal wall", self.wall_ratio_mean, 0.8, 1.2)
        require_between("The variation of wall", self.wall_ratio_cov, 0, 0.1)


@dataclass(frozen=True, kw_only=True)
class ModelParameters:
    internal: DefectPopulation = DefectPopulation(median_multiplier=0.4)
    external: DefectPopulation = DefectPopulation(median_multiplier=0.2)
    strength: StrengthScatter = StrengthScatter()
    internal_pitting: InternalPittingParameters = InternalPittingParameters()
    soil_pitting: SoilPittingParameters = SoilPittingParameters()
    # The chance that past failures would not be known of. Survival lowers no rate below this share of it.
    survival_doubt: float = 0.2

    def __post_init__(self) -> None:
        require_between("The doubt about survival", self.survival_doubt, 1e-6, 1)


def describe_parameters(parameters: ModelParameters) -> tuple[str, ...]:
    """What the model itself assumes, in sentences to show beside a result."""
    strength = parameters.strength
    return (
        "Only internal and external pitting are modelled, and no inspection data is used.",
        _describe_population("Internal", parameters.internal),
        _describe_population("External", parameters.external),
        "The default depths are scaled so that a typical line fails about as often as US transmission "
        "lines report. They are not measurements of this line.",
        f"A defect leaks at {100 * LEAK_DEPTH_FRACTION:.0f} % of the wall, or bursts by the original B31G. "
        f"True strength is {strength.model_error_mean:g} times B31G's on average, varies by "
        f"{100 * strength.model_error_cov:.0f} %, and was enough to pass the hydrotest.",
        "The line is taken to have had no corrosion failure to date, with a "
        f"{100 * parameters.survival_doubt:.3g} % chance that one would not be known of.",
        "The soil coefficients, the unit and slowing of internal pit growth, and the B31G model error are "
        "unverified. Soil pitting is extrapolated beyond an age of 50 years.",
    )


def _describe_population(side: str, population: DefectPopulation) -> str:
    zone_factor, defect_factor = (
        math.exp(ndtri(0.95) * spread) for spread in (population.zone_spread, population.defect_spread)
    )
    return (
        f"{side} corrosion: {population.density_per_km:g} unseen defects per km, typically "
        f"{population.median_multiplier:g} times as deep as the pitting model's curve. Nine in ten zones of "
        f"{ZONE_LENGTH_M / 1000:g} km lie within a factor of {zone_factor:.1f} of that, and nine in ten "
        f"defects within a factor of {defect_factor:.1f} of their zone."
    )
