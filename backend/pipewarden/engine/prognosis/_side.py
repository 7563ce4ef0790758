"""The forecast for one side of the wall across a zone. The two sides are independent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipewarden.engine.corrosion import Growth
from pipewarden.engine.prognosis._hazard import Failures, Hazard
from pipewarden.engine.prognosis._inputs import SegmentInput
from pipewarden.engine.prognosis._multiplier import Multiplier
from pipewarden.engine.prognosis._parameters import DefectPopulation, ModelParameters
from pipewarden.engine.prognosis._results import Array, Band

_BAND = np.array([0.05, 0.5, 0.95])


@dataclass(frozen=True, kw_only=True, eq=False)
class SegmentSide:
    """Curves have a value for each coming year."""

    depth_mm: Band
    leak_rate: Array
    burst_rate: Array
    low_rate: Array
    high_rate: Array
    annual_probability: Array
    first_leak_probability: Array  # that this side's first failure falls in that year, and is a leak
    first_burst_probability: Array
    km_survival_to_date: float  # how likely the prior finds it that a kilometre of this has lasted
    flags: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class ZoneSide:
    segments: list[SegmentSide]
    cumulative_hazard: Array


def forecast_side(
    segments: Sequence[SegmentInput],
    growths: Sequence[Growth],
    population: DefectPopulation,
    parameters: ModelParameters,
) -> ZoneSide:
    """Segments combine given the multiplier, and are only then averaged over it."""
    prior = Multiplier.prior(population)
    hazards = [
        Hazard(segment, growth, population, parameters.strength)
        for segment, growth in zip(segments, growths, strict=True)
    ]
    failures = [hazard.given(prior.log_values) for hazard in hazards]
    zone_to_date, zone_yearly = np.zeros_like(failures[0].to_date), np.zeros_like(failures[0].yearly)
    for segment, each in zip(segments, failures, strict=True):
        zone_to_date += segment.length_m / 1000 * each.to_date
        zone_yearly += segment.length_m / 1000 * each.yearly

    doubt = parameters.survival_doubt
    posterior = prior.updated(doubt + (1 - doubt) * np.exp(-zone_to_date))
    band_log_multipliers = posterior.log_quantiles(_BAND[[0, -1]])
    depth_factors = posterior.deepest_defect_quantiles(population, _BAND)

    sides = []
    for segment, growth, hazard, each in zip(segments, growths, hazards, failures, strict=True):
        band_rates = hazard.given(band_log_multipliers).yearly
        fails_in_year, fails_first = _failure_probabilities(each, segment.length_m / 1000)
        sides.append(
            SegmentSide(
                depth_mm=_depth_band(growth, depth_factors, segment.pipe.wall_thickness_mm),
                leak_rate=(each.yearly * each.leak_share) @ posterior.weights,
                burst_rate=(each.yearly * (1 - each.leak_share)) @ posterior.weights,
                low_rate=band_rates.min(axis=1),
                high_rate=band_rates.max(axis=1),
                annual_probability=fails_in_year @ posterior.weights,
                first_leak_probability=(fails_first * each.leak_share) @ posterior.weights,
                first_burst_probability=(fails_first * (1 - each.leak_share)) @ posterior.weights,
                km_survival_to_date=float(np.exp(-each.to_date) @ prior.weights),
                flags=growth.flags,
            )
        )
    return ZoneSide(sides, posterior.mean_hazard(sum_of_earlier_years(zone_yearly)))


def sum_of_earlier_years(yearly: Array) -> Array:
    total = np.zeros_like(yearly)
    np.cumsum(yearly[:-1], axis=0, out=total[1:])
    return total


def _failure_probabilities(failures: Failures, length_km: float) -> tuple[Array, Array]:
    """Given the multiplier: of a failure in each year, and of the first failure in each year."""
    yearly = length_km * failures.yearly
    fails_in_year = -np.expm1(-yearly)
    return fails_in_year, fails_in_year * np.exp(-sum_of_earlier_years(yearly))


def _depth_band(growth: Growth, factors: Array, wall_mm: float) -> Band:
    low, median, high = np.minimum(factors[:, None] * growth.depth_mm[:-1], wall_mm)
    return Band(low=low, median=median, high=high)
