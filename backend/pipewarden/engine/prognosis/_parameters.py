"""Every number of the forecast that a user may change."""

import math
from dataclasses import dataclass

from pipewarden.engine.corrosion import (
    ErosionParameters,
    FatigueParameters,
    InternalPittingParameters,
    MicrobialParameters,
    SoilPittingParameters,
    StressAssistedParameters,
    UniformParameters,
)
from pipewarden.engine.parameters import Parameters, Standing, choice, group, number
from pipewarden.engine.strength import METHOD_LABELS, Method

MODEL_VERSION = "4"
"""Changes whenever the same inputs and parameters would give another forecast."""

HORIZON_YEARS = 30
YEARS_AHEAD = HORIZON_YEARS + 1  # the last rate is that of the year which starts at the horizon
ZONE_LENGTH_M = 10_000.0
LEAK_DEPTH_FRACTION = 0.8
DAYS_PER_YEAR = 365.25

_ASSUMED, _CONFIRMED, _UNVERIFIED = Standing.ASSUMED, Standing.CONFIRMED, Standing.UNVERIFIED
_Z_95 = 1.644854


@dataclass(frozen=True, kw_only=True)
class DefectPopulation(Parameters):
    """The unseen defects of one side of the wall. A spread is the standard deviation of a logarithm."""

    median_multiplier: float = number(
        None, "Median depth over the physics curve", (0.001, 100), Standing.CALIBRATED
    )
    density_per_km: float = number(10.0, "Unseen defects", (0.01, 10_000), _ASSUMED, "per km")
    zone_spread: float = number(0.5, "Spread of depth between zones", (0.05, 1.5), _ASSUMED)
    defect_spread: float = number(0.55, "Spread of depth between defects", (0.2, 1.5), _ASSUMED)
    initial_length_mm: float = number(50.0, "Median initial length", (1, 1_000), _ASSUMED, "mm")
    length_growth_mm_per_year: float = number(1.0, "Median growth in length", (0, 100), _ASSUMED, "mm/y")
    length_spread: float = number(0.9, "Spread of length", (0.2, 1.5), _ASSUMED)


@dataclass(frozen=True, kw_only=True)
class ModelError(Parameters):
    mean: float = number(1.3, "Mean of tested over predicted burst pressure", (0.5, 2), _UNVERIFIED)
    cov: float = number(0.25, "Its coefficient of variation", (0.05, 1), _UNVERIFIED)


@dataclass(frozen=True, kw_only=True)
class StrengthParameters(Parameters):
    """Model error, steel, wall and load are lognormal, and fixed for a defect's life."""

    method: str = choice(
        Method.MODIFIED_B31G.value, "Method", {m.value: text for m, text in METHOD_LABELS.items()}
    )
    steel_ratio_mean: float = number(1.10, "Mean of actual over specified strength", (0.5, 2), _CONFIRMED)
    steel_ratio_cov: float = number(0.032, "Variation of the steel's strength", (0, 0.5), _CONFIRMED)
    wall_ratio_mean: float = number(1.01, "Mean of actual over nominal wall", (0.8, 1.2), _CONFIRMED)
    wall_ratio_cov: float = number(0.01, "Variation of the wall", (0.005, 0.1), _CONFIRMED)
    load_cov: float = number(0.03, "Variation of the peak pressure", (0, 0.1), _ASSUMED)
    modified_b31g: ModelError = group(ModelError(mean=1.297, cov=0.258), "error of Modified B31G")
    effective_area: ModelError = group(ModelError(mean=1.067, cov=0.165), "error of effective area")
    other_methods: ModelError = group(ModelError(), "error of the other methods")

    @property
    def model_error(self) -> ModelError:
        if self.method in (Method.MODIFIED_B31G, Method.MODIFIED_B31G_SCALED):
            return self.modified_b31g
        return self.effective_area if self.method == Method.EFFECTIVE_AREA else self.other_methods


@dataclass(frozen=True, kw_only=True)
class Scenario(Parameters):
    """The future as a Poisson square wave: conditions hold for a random time, and are then drawn afresh."""

    hold_days: float = number(1.0, "Mean time that conditions hold", (0.01, 365), _CONFIRMED, "days")
    pressure_cov: float = number(0.10, "Variation of pressure", (0, 0.3), _CONFIRMED)
    temperature_sd_c: float = number(3.0, "Standard deviation of temperature", (0, 20), _ASSUMED, "°C")
    velocity_cov: float = number(0.10, "Variation of velocity", (0, 0.5), _CONFIRMED)
    co2_cov: float = number(0.10, "Variation of CO2", (0, 0.5), _CONFIRMED)
    h2s_cov: float = number(0.10, "Variation of H2S", (0, 0.5), _CONFIRMED)
    ph_sd: float = number(0.2, "Standard deviation of pH", (0, 0.7), _ASSUMED)
    chloride_cov: float = number(0.15, "Variation of chloride", (0, 0.5), _CONFIRMED)


@dataclass(frozen=True, kw_only=True)
class WorkEffects(Parameters):
    """The confirmed ones are those of Mahmoodzadeh et al. (2020), Table 3."""

    pigging_life_days: float = number(14.0, "Pigging lasts", (0, 365), _CONFIRMED, "days")
    inhibitor_efficiency: float = number(0.9487, "Efficiency of fresh inhibitor", (0, 1), _CONFIRMED)
    inhibitor_decay_per_day: float = number(0.023, "Decay of that efficiency", (0, 1), _CONFIRMED, "per day")
    inhibitor_life_days: float = number(30.0, "Inhibitor lasts", (0, 365), _CONFIRMED, "days")
    internal_coating_life_years: float = number(5.0, "Internal coating lasts", (0, 100), _CONFIRMED, "years")
    recoating_life_years: float = number(20.0, "New external coating lasts", (0, 100), _ASSUMED, "years")
    lowest_exposure: float = number(
        0.05, "Share of internal corrosion that no treatment stops", (0, 1), _ASSUMED
    )


@dataclass(frozen=True, kw_only=True)
class EvidenceParameters(Parameters):
    survival_doubt: float = number(0.2, "Chance that survival to date proves nothing", (1e-6, 1), _ASSUMED)
    site_doubt: float = number(0.2, "Chance that a reassuring place is not typical", (1e-6, 1), _ASSUMED)
    outlier_share: float = number(
        0.05, "Chance that the physics says nothing of a place", (1e-6, 1), _ASSUMED
    )
    missed_share: float = number(0.02, "Share of deep defects that an inspection misses", (0, 1), _ASSUMED)
    rate_spread: float = number(
        0.5, "Spread of a place's rate about its lifetime trend", (0.2, 1.5), _ASSUMED
    )
    thinning_length_mm: float = number(1_000.0, "Length of general thinning", (10, 10_000), _ASSUMED, "mm")
    baseline_cov: float = number(
        0.03, "Uncertainty of the wall that a sensor started from", (0, 0.2), _ASSUMED
    )


@dataclass(frozen=True, kw_only=True)
class ModelParameters(Parameters):
    internal: DefectPopulation = group(DefectPopulation(median_multiplier=0.4), "Internal defects")
    external: DefectPopulation = group(DefectPopulation(median_multiplier=0.22), "External defects")
    strength: StrengthParameters = group(StrengthParameters(), "Strength")
    scenario: Scenario = group(Scenario(), "Future conditions")
    evidence: EvidenceParameters = group(EvidenceParameters(), "Evidence")
    work: WorkEffects = group(WorkEffects(), "Work")
    uniform: UniformParameters = group(UniformParameters(), "Uniform corrosion")
    internal_pitting: InternalPittingParameters = group(InternalPittingParameters(), "Internal pitting")
    microbial: MicrobialParameters = group(MicrobialParameters(), "Microbial corrosion")
    erosion: ErosionParameters = group(ErosionParameters(), "Erosion")
    fatigue: FatigueParameters = group(FatigueParameters(), "Corrosion fatigue")
    stress_assisted: StressAssistedParameters = group(StressAssistedParameters(), "Stress-assisted corrosion")
    soil_pitting: SoilPittingParameters = group(SoilPittingParameters(), "Soil pitting")


DEFAULTS = ModelParameters()


def describe_parameters(parameters: ModelParameters) -> tuple[str, ...]:
    """What the model itself assumes, in sentences to show beside a result."""
    error = parameters.strength.model_error
    uniform = "NORSOK M-506" if parameters.uniform.model == "norsok" else "a two-stage CO2 and H2S model"
    return (
        f"Inside the pipe: uniform corrosion by {uniform}, pitting, microbes, erosion and fatigue. Outside: "
        "soil pitting and stress-assisted loss. Cracking is not modelled.",
        _describe_population("Internal", parameters.internal),
        _describe_population("External", parameters.external),
        "The default depths are scaled so that a typical line fails about as often as US transmission "
        "lines report. Only measurements make them this line's own.",
        f"A defect leaks at {100 * LEAK_DEPTH_FRACTION:.0f} % of the wall, or bursts by "
        f"{METHOD_LABELS[Method(parameters.strength.method)]}. True strength is {error.mean:g} times that on "
        f"average, varies by {100 * error.cov:.0f} %, and was enough to pass the hydrotest.",
        "The line is taken to have had no corrosion failure to date, with a "
        f"{100 * parameters.evidence.survival_doubt:.3g} % chance that this proves nothing.",
        "Future conditions vary about their latest yearly means, and change "
        f"{DAYS_PER_YEAR / parameters.scenario.hold_days:,.0f} times a year on average.",
        "The coefficients of soil pitting, microbes and stress, the unit and slowing of internal pitting, "
        "and the burst model's error are unverified. Soil pitting is extrapolated beyond an age of 50 years.",
    )


def _describe_population(side: str, population: DefectPopulation) -> str:
    return (
        f"{side} corrosion: {population.density_per_km:g} unseen defects per km, typically "
        f"{population.median_multiplier:g} times as deep as the physics curve. Nine in ten zones of "
        f"{ZONE_LENGTH_M / 1000:g} km lie within a factor of {math.exp(_Z_95 * population.zone_spread):.1f} "
        f"of that, and nine in ten defects within a factor of "
        f"{math.exp(_Z_95 * population.defect_spread):.1f} of their zone."
    )
