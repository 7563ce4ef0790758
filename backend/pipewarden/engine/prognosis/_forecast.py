"""Joins the two sides of the wall into segments, segments into a zone, and zones into a system."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine.corrosion import Growth, internal_pitting, soil_pitting
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis._inputs import SegmentInput
from pipewarden.engine.prognosis._parameters import HORIZON_YEARS, ModelParameters
from pipewarden.engine.prognosis._resistance import load_flags
from pipewarden.engine.prognosis._results import Array, SegmentForecast, ZoneForecast
from pipewarden.engine.prognosis._side import SegmentSide, forecast_side, sum_of_earlier_years

_DEFAULTS = ModelParameters()
_YEARS_AHEAD = HORIZON_YEARS + 1  # the last rate is that of the year which starts at the horizon


def forecast_zone(
    segments: Sequence[SegmentInput], *, parameters: ModelParameters = _DEFAULTS
) -> ZoneForecast:
    """Forecasts the segments of one correlation zone, which share a rate multiplier per side of the wall."""
    if not segments:
        raise InputError("A zone must hold at least one segment.")
    inside = [_internal_growth(segment, parameters) for segment in segments]
    outside = [_external_growth(segment, parameters) for segment in segments]
    internal = forecast_side(segments, inside, parameters.internal, parameters)
    external = forecast_side(segments, outside, parameters.external, parameters)
    forecasts = tuple(map(_join_sides, segments, internal.segments, external.segments))
    lengths_km = np.array([segment.length_m / 1000 for segment in segments])
    return ZoneForecast(
        segments=forecasts,
        # Rounding must not make the curve dip.
        cumulative_hazard=np.maximum.accumulate(internal.cumulative_hazard + external.cumulative_hazard),
        cumulative_hazard_low=sum_of_earlier_years(lengths_km @ [f.rate_low_per_km_year for f in forecasts]),
        cumulative_hazard_high=sum_of_earlier_years(
            lengths_km @ [f.rate_high_per_km_year for f in forecasts]
        ),
    )


def series_reliability(cumulative_hazards: Iterable[ArrayLike]) -> Array:
    """The probability that no zone fails between now and each year, from each zone's cumulative hazard."""
    total = np.zeros(HORIZON_YEARS + 1)
    for hazard in cumulative_hazards:
        curve = np.asarray(hazard, dtype=float)
        if curve.shape != total.shape or not np.all(curve >= 0):
            raise InputError(f"Each cumulative hazard must be {len(total)} numbers, none of them negative.")
        total += curve
    return np.exp(-total)


def _internal_growth(segment: SegmentInput, parameters: ModelParameters) -> Growth:
    return internal_pitting(
        history=segment.history,
        future=segment.future,
        age_years=segment.pipe.age_years,
        years_ahead=_YEARS_AHEAD,
        parameters=parameters.internal_pitting,
    )


def _external_growth(segment: SegmentInput, parameters: ModelParameters) -> Growth:
    return soil_pitting(
        soil=segment.soil,
        protection=segment.protection,
        age_years=segment.pipe.age_years,
        years_ahead=_YEARS_AHEAD,
        parameters=parameters.soil_pitting,
    )


def _join_sides(segment: SegmentInput, internal: SegmentSide, external: SegmentSide) -> SegmentForecast:
    # A side's first failure is the segment's first only if the other side has lasted until then.
    internal_lasts, external_lasts = _survival_to_midyear(internal), _survival_to_midyear(external)
    leak = sum_of_earlier_years(
        internal.first_leak_probability * external_lasts + external.first_leak_probability * internal_lasts
    )
    burst = sum_of_earlier_years(
        internal.first_burst_probability * external_lasts + external.first_burst_probability * internal_lasts
    )
    annual = internal.annual_probability + external.annual_probability * (1 - internal.annual_probability)
    internal_rate = internal.leak_rate + internal.burst_rate
    external_rate = external.leak_rate + external.burst_rate

    flags = (*load_flags(segment), *internal.flags, *external.flags)
    if internal.km_survival_to_date * external.km_survival_to_date < 0.5:
        flags += (
            "By the model, a kilometre of this pipe has probably failed already. "
            "Check the inputs and the line's leak and repair records.",
        )
    return SegmentForecast(
        internal_depth_mm=internal.depth_mm,
        external_depth_mm=external.depth_mm,
        rate_per_km_year=internal_rate + external_rate,
        rate_low_per_km_year=internal.low_rate + external.low_rate,
        rate_high_per_km_year=internal.high_rate + external.high_rate,
        leak_rate_per_km_year=internal.leak_rate + external.leak_rate,
        burst_rate_per_km_year=internal.burst_rate + external.burst_rate,
        internal_rate_per_km_year=internal_rate,
        external_rate_per_km_year=external_rate,
        # Rounding can carry a sum of probabilities just past one.
        annual_probability=np.minimum(annual, 1),
        cumulative_probability=np.minimum(leak + burst, 1),
        cumulative_leak_probability=np.minimum(leak, 1),
        cumulative_burst_probability=np.minimum(burst, 1),
        flags=flags,
    )


def _survival_to_midyear(side: SegmentSide) -> Array:
    first = side.first_leak_probability + side.first_burst_probability
    return np.maximum(1 - np.cumsum(first) + first / 2, 0)
