"""What a forecast gives. Unless it says otherwise, a curve has a value for each of 0 to 30 years from now."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array
from pipewarden.engine.prognosis._inputs import Side
from pipewarden.engine.prognosis._parameters import YEARS_AHEAD

BAND_PROBABILITIES = np.array([0.05, 0.5, 0.95])
AHEAD = slice(-YEARS_AHEAD - 1, None)
"""The part of a lifetime curve from now on."""


class Mechanism(StrEnum):
    UNIFORM = "uniform"
    PITTING = "pitting"
    MICROBIAL = "microbial"
    EROSION = "erosion"
    FATIGUE = "fatigue"
    SOIL_PITTING = "soil_pitting"
    STRESS_ASSISTED = "stress_assisted"

    @property
    def label(self) -> str:
        return "Stress-assisted" if self == Mechanism.STRESS_ASSISTED else self.replace("_", " ").capitalize()


@dataclass(frozen=True, kw_only=True)
class WallConditions:
    """What follows from the future's mean conditions, before any mechanism."""

    wall_shear_pa: float
    liquid_velocity_m_s: float
    ph: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Growth:
    """The physics curve of one side, from when the pipe was new or last renewed to 31 years from now."""

    years: Array  # from now
    mechanisms_mm: Mapping[Mechanism, Array]
    variance_mm2: Array  # of their sum, from future conditions
    years_corroding: Array
    renewed: NDArray[np.bool_]  # for each slice between two times: whether it starts from new pipe
    flags: tuple[str, ...]  # sentences about inputs outside a mechanism's range
    wall: WallConditions | None = None  # of the internal side

    @cached_property
    def depth_mm(self) -> Array:
        total: Array = np.sum(list(self.mechanisms_mm.values()), axis=0)
        return total


@dataclass(frozen=True, kw_only=True, eq=False)
class Band:
    """The 5th, 50th and 95th percentiles."""

    low: Array
    median: Array
    high: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class SiteForecast:
    """A measured place. Its annual probability includes the chance that it is past a limit already."""

    name: str
    side: Side
    depth_mm: Band
    annual_probability: Array
    annual_burst_probability: Array
    cumulative_probability: Array
    cumulative_burst_probability: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class AnomalyCurves:
    """A row for each anomaly, and a column for each coming year.

    As at a measured place, the annual probability includes the chance of being past a limit already.
    """

    annual: Array
    annual_burst: Array
    cumulative: Array
    cumulative_burst: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class SegmentForecast:
    """Depths are those of the deepest unseen defect in a kilometre of such pipe, and stop at the wall.

    Rates are the expected failures, in the year that starts then, of a kilometre of such pipe that also holds
    the segment's measured places, and the anomalies of its worst kilometre. `failures_per_year` counts each
    place and anomaly once, and adds over segments.
    The low and high rates put both multipliers at their 5th and 95th percentile. The rate is a mean, which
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
    failures_per_year: Array
    annual_probability: Array
    cumulative_probability: Array
    cumulative_leak_probability: Array
    cumulative_burst_probability: Array
    growth: Mapping[Side, Growth]
    sites: tuple[SiteForecast, ...]
    anomalies: AnomalyCurves | None
    flags: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Belief:
    """A zone's multiplier on the physics curve, as its 5th, 50th and 95th percentile."""

    prior: Array
    posterior: Array  # given survival to date, and the measured places


@dataclass(frozen=True, kw_only=True, eq=False)
class MultiplierStates:
    """One side of a zone, for a fault tree: its segments fail independently only given a state."""

    weights: Array
    cumulative_hazards: Array  # by segment, state and year, with the measured places and anomalies


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneForecast:
    """A cumulative hazard is minus ln of the probability that nothing fails from now. It adds over zones."""

    segments: tuple[SegmentForecast, ...]
    multipliers: Mapping[Side, Belief]
    states: Mapping[Side, MultiplierStates]
    cumulative_hazard: Array
    cumulative_hazard_low: Array
    cumulative_hazard_high: Array
