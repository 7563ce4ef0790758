"""The depth at which a defect fails, with its length and strength integrated out."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtr

from pipewarden.engine.prognosis._inputs import Pipe, SegmentInput
from pipewarden.engine.prognosis._parameters import LEAK_DEPTH_FRACTION, DefectPopulation, StrengthScatter
from pipewarden.engine.prognosis._results import Array
from pipewarden.engine.strength import B31G_LONG_DEFECT, b31g_burst_pressure_mpa, b31g_strength_ratio

# Cells of ln(depth / wall), finest near the leak depth. The first also takes in everything shallower.
_DEPTH_EDGES = math.log(LEAK_DEPTH_FRACTION) - 8 * np.linspace(1, 0, 128) ** 2
LOG_CRITICAL_DEPTHS = np.concatenate(
    [_DEPTH_EDGES[:1], (_DEPTH_EDGES[:-1] + _DEPTH_EDGES[1:]) / 2, _DEPTH_EDGES[-1:]]
)
"""ln(depth / wall) of each cell in which a defect can burst and, last, of the leak depth."""

# Cells of ln(L²/(D t)), open at both ends. An edge lies on B31G's jump, which keeps rates smooth in time.
_LENGTH_STEP = 0.2
_LENGTH_EDGES = math.log(B31G_LONG_DEFECT) + _LENGTH_STEP * np.arange(-40, 1)
_LENGTH_CELLS = np.append(_LENGTH_EDGES - _LENGTH_STEP / 2, _LENGTH_EDGES[-1] + _LENGTH_STEP / 2)
_LOG_STRENGTH_RATIOS = np.log(b31g_strength_ratio(np.exp(_DEPTH_EDGES), np.exp(_LENGTH_CELLS)[:, None]))


def critical_depth_shares(
    segment: SegmentInput, years_corroding: Array, population: DefectPopulation, scatter: StrengthScatter
) -> Array:
    """By year (rows), the share of defects that fail at each of `LOG_CRITICAL_DEPTHS` (columns)."""
    pipe, peak_mpa = segment.pipe, segment.peak_pressure_mpa
    # Sound pipe holds its load, whatever it was tested to: such a failure would not be corrosion.
    proof_mpa = max(pipe.hydrotest_pressure_mpa, peak_mpa)
    lengths = _length_shares(pipe, years_corroding, population)
    shares = lengths @ _shares_by_length(pipe, scatter, proof_mpa, peak_mpa)
    if peak_mpa > pipe.maop_mpa:
        # A reading above MAOP earns no credit as a proof test: what it can burst is still to come.
        shares[0] = lengths[0] @ _shares_by_length(pipe, scatter, proof_mpa, pipe.maop_mpa)
    return shares


def load_flags(segment: SegmentInput) -> tuple[str, ...]:
    pipe, peak_mpa = segment.pipe, segment.peak_pressure_mpa
    peak = f"The peak pressure of {peak_mpa:.4g} MPa"
    flags = []
    if peak_mpa > pipe.maop_mpa:
        flags.append(f"{peak} is above MAOP. Defects that hold MAOP but not this count in the first year.")
    if peak_mpa > pipe.hydrotest_pressure_mpa:
        flags.append(
            f"{peak} is above the hydrotest, so no margin is proven and even a shallow defect may burst."
        )
    if peak_mpa > pipe.yield_pressure_mpa:
        flags.append(
            f"{peak} stresses the wall beyond SMYS. Sound pipe may fail, which this forecast leaves out."
        )
    return tuple(flags)


def _length_shares(pipe: Pipe, years_corroding: Array, population: DefectPopulation) -> Array:
    median_mm = population.initial_length_mm + population.length_growth_mm_per_year * years_corroding
    log_median = np.log(median_mm**2 / (pipe.outside_diameter_mm * pipe.wall_thickness_mm))
    longer = ndtr((log_median[:, None] - _LENGTH_EDGES) / (2 * population.length_spread))
    return -np.diff(longer, prepend=1, append=0)


@lru_cache(maxsize=64)
def _shares_by_length(pipe: Pipe, scatter: StrengthScatter, proof_mpa: float, load_mpa: float) -> Array:
    """As `critical_depth_shares`, by length cell. Strength is lognormal, cut off below the proof."""
    sound_mpa = b31g_burst_pressure_mpa(
        outside_diameter_mm=pipe.outside_diameter_mm,
        wall_thickness_mm=pipe.wall_thickness_mm,
        smys_mpa=pipe.smys_mpa,
        depth_mm=0,
        length_mm=0,
    )
    variance = sum(
        math.log1p(cov**2)
        for cov in (scatter.model_error_cov, scatter.yield_ratio_cov, scatter.wall_ratio_cov)
    )
    mean_mpa = sound_mpa * scatter.model_error_mean * scatter.yield_ratio_mean * scatter.wall_ratio_mean
    log_median, spread = math.log(mean_mpa) - variance / 2, math.sqrt(variance)

    log_holds = log_ndtr((log_median + _LOG_STRENGTH_RATIOS - math.log(load_mpa)) / spread)
    log_holds = np.minimum(log_holds - log_ndtr((log_median - math.log(proof_mpa)) / spread), 0)
    bursts = np.diff(-np.expm1(log_holds), prepend=0)
    return np.column_stack([np.maximum(bursts, 0), np.exp(log_holds[:, -1])])
