"""What an in-line inspection says of the defects that it did not report."""

import math

import numpy as np
from scipy.special import ndtr

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.prognosis._growth import life_of
from pipewarden.engine.prognosis._inputs import Inspected, SegmentInput, Side
from pipewarden.engine.prognosis._parameters import DefectPopulation, ModelParameters
from pipewarden.engine.prognosis._results import AHEAD, Growth

_FAILING_DEPTH = 0.6  # between the depths at which long defects burst and short ones leak


def current_inspection(segment: SegmentInput, parameters: ModelParameters) -> Inspected | None:
    """None also if the pipe has been renewed since."""
    found = segment.inspected
    return found if found and found.at_years > life_of(segment, parameters).born_years else None


def _depth_at_run_mm(inspected: Inspected, growth: Growth) -> float:
    return float(np.interp(inspected.at_years, growth.years, growth.depth_mm))


def unseen_shares(inspected: Inspected, growth: Growth, parameters: ModelParameters) -> Array:
    """Of the defects that fail in each coming year, the share that was missed or too shallow to report."""
    depths = (
        _FAILING_DEPTH * _depth_at_run_mm(inspected, growth) / np.maximum(growth.depth_mm[AHEAD][1:], 1e-100)
    )
    reported = (1 - 0.1 ** (depths / inspected.detection_depth)) * ndtr(
        (depths - inspected.threshold) / inspected.depth_error
    )
    is_same_pipe = ~np.logical_or.accumulate(growth.renewed[-len(depths) :])
    return floats(1 - (1 - parameters.evidence.missed_share) * reported * is_same_pipe)


def log_likelihood(
    segment: SegmentInput,
    inspected: Inspected,
    side: Side,
    growth: Growth,
    population: DefectPopulation,
    log_multipliers: Array,
    parameters: ModelParameters,
) -> Array:
    """Of each multiplier, from the segment's deepest anomaly, or from its having none.

    Their number is not used: it depends on how a vendor boxes them, and on the tool's threshold.
    """
    expected = _depth_at_run_mm(inspected, growth) / segment.pipe.wall_thickness_mm
    if expected <= 0:
        return np.zeros_like(log_multipliers)
    deepest = inspected.deepest_internal if side == Side.INTERNAL else inspected.deepest_external
    surely_seen = max(inspected.threshold, inspected.detection_depth) + inspected.depth_error
    scores = (math.log(max(deepest, surely_seen) / expected) - log_multipliers) / population.defect_spread
    logs = (
        -population.density_per_km * segment.length_m / 1000 * ndtr(-scores)
        - (deepest > surely_seen) * scores**2 / 2
    )
    plain, doubt = np.exp(logs - logs.max()), parameters.evidence.site_doubt
    # As for a measured place, good news earns limited credit.
    return floats(np.log(doubt * np.maximum.accumulate(plain) + (1 - doubt) * plain + 1e-100))
