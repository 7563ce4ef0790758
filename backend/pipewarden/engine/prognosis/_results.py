"""What a forecast gives. Every curve has a value for each of 0 to 30 years from now."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True, eq=False)
class Band:
    """The 5th, 50th and 95th percentiles."""

    low: Array
    median: Array
    high: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class SegmentForecast:
    """Depths are those of the deepest defect in a kilometre of such pipe, and stop at the wall.

    Rates are the expected failures in the year that starts then. `rate_low_per_km_year` and
    `rate_high_per_km_year` put both multipliers at their 5th and 95th percentile. The rate is a mean, which
    rare bad cases can lift above the high curve.

    Probabilities are those of at least one failure in the segment: in that year, or between now and then.
    The cumulative one is split by whether the first failure is a leak or a burst.
    """

    internal_depth_mm: Band
    external_depth_mm: Band
    rate_per_km_year: Array
    rate_low_per_km_year: Array
    rate_high_per_km_year: Array
    leak_rate_per_km_year: Array
    burst_rate_per_km_year: Array
    internal_rate_per_km_year: Array
    external_rate_per_km_year: Array
    annual_probability: Array
    cumulative_probability: Array
    cumulative_leak_probability: Array
    cumulative_burst_probability: Array
    flags: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneForecast:
    """A cumulative hazard is minus ln of the probability that nothing fails from now. It adds over zones."""

    segments: tuple[SegmentForecast, ...]
    cumulative_hazard: Array
    cumulative_hazard_low: Array
    cumulative_hazard_high: Array
