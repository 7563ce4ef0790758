"""The depth at which a defect fails, with its length, the steel and the load integrated out."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from pipewarden.engine._arrays import Array, floats, frozen
from pipewarden.engine.prognosis._inputs import Pipe, SegmentInput
from pipewarden.engine.prognosis._parameters import LEAK_DEPTH_FRACTION, DefectPopulation, StrengthParameters
from pipewarden.engine.strength import B31G_LONG_DEFECT, Method, strength_ratio

LOG_DEPTH_EDGES = math.log(LEAK_DEPTH_FRACTION) - 8 * np.linspace(1, 0, 128) ** 2
"""Of cells of ln(depth / wall), finest near the leak depth. The first also takes in all that is shallower."""

LOG_CRITICAL_DEPTHS = np.concatenate(
    [LOG_DEPTH_EDGES[:1], (LOG_DEPTH_EDGES[:-1] + LOG_DEPTH_EDGES[1:]) / 2, LOG_DEPTH_EDGES[-1:]]
)
"""ln(depth / wall) of each cell in which a defect can burst and, last, of the leak depth."""

# Three to a cell, for a measured depth: the chance of bursting is far from straight across one.
_FINE_EDGES = np.interp(
    np.linspace(0, 1, 3 * len(LOG_DEPTH_EDGES) - 2),
    np.linspace(0, 1, len(LOG_DEPTH_EDGES)),
    LOG_DEPTH_EDGES,
)

# Cells of ln(L²/(D t)), open at both ends. An edge lies on B31G's jump, which keeps rates smooth in time.
_LENGTH_STEP = 0.2
_LENGTH_EDGES = math.log(B31G_LONG_DEFECT) + _LENGTH_STEP * np.arange(-40, 21)
_LENGTH_CELLS = np.append(_LENGTH_EDGES - _LENGTH_STEP / 2, _LENGTH_EDGES[-1] + _LENGTH_STEP / 2)

_WEAKENINGS = np.linspace(0, math.sqrt(-math.log(1 - LEAK_DEPTH_FRACTION)), 120) ** 2
_LOAD_SCORES = np.linspace(-4, 6, 21)
_LOAD_WEIGHTS = np.exp(-(_LOAD_SCORES**2) / 2) / np.exp(-(_LOAD_SCORES**2) / 2).sum()


def log_moments(mean: float, cov: float) -> tuple[float, float]:
    """The mean and variance of the logarithm of a lognormal variable."""
    variance = math.log1p(cov**2)
    return math.log(mean) - variance / 2, variance


def log_wall_mm(pipe: Pipe, strength: StrengthParameters) -> tuple[float, float]:
    return log_moments(pipe.wall_thickness_mm * strength.wall_ratio_mean, strength.wall_ratio_cov)


def _log_strength_mpa(pipe: Pipe, strength: StrengthParameters) -> tuple[float, float]:
    """The mean and variance of ln(burst pressure) of sound pipe, before it has held anything."""
    error = strength.model_error
    means, variances = zip(
        log_moments(error.mean * pipe.sound_pressure_mpa(Method(strength.method)), error.cov),
        log_moments(strength.steel_ratio_mean, strength.steel_ratio_cov),
        log_moments(strength.wall_ratio_mean, strength.wall_ratio_cov),
        strict=True,
    )
    return sum(means), sum(variances)


def median_length_mm(population: DefectPopulation, years_corroding: Array) -> Array:
    return population.initial_length_mm + population.length_growth_mm_per_year * years_corroding


def shorter_shares(pipe: Pipe, median_mm: Array, spread: float) -> Array:
    """By year (rows), the share of defects that are shorter than each edge of a length cell."""
    log_median = np.log(median_mm**2 / (pipe.outside_diameter_mm * pipe.wall_thickness_mm))
    shorter = np.empty((len(median_mm), len(_LENGTH_EDGES) + 2))
    shorter[:, 0], shorter[:, -1] = 0, 1
    shorter[:, 1:-1] = ndtr((_LENGTH_EDGES - log_median[:, None]) / (2 * spread))
    return shorter


def critical_depth_shares(
    segment: SegmentInput, median_mm: Array, spread: float, strength: StrengthParameters
) -> Array:
    """By year (rows), the share of defects that fail at each of `LOG_CRITICAL_DEPTHS` (columns)."""
    pipe, peak_mpa = segment.pipe, segment.peak_pressure_mpa
    lengths = np.diff(shorter_shares(pipe, median_mm / math.sqrt(strength.wall_ratio_mean), spread))
    shares = lengths @ shares_by_length(pipe, strength, peak_mpa, peak_mpa)
    if peak_mpa > pipe.maop_mpa:
        # A reading above MAOP earns no credit as a proof test: what it can burst is still to come.
        shares[0] = lengths[0] @ shares_by_length(pipe, strength, peak_mpa, pipe.maop_mpa)
    return shares


@lru_cache(maxsize=8)
def _weakenings(method: Method) -> tuple[Array, Array]:
    """For each length cell and depth edge: -ln(strength ratio), and its fall for each unit of ln(wall)."""
    step = 1e-4
    mean, thicker = (
        -np.log(strength_ratio(method, np.exp(LOG_DEPTH_EDGES - by), np.exp(_LENGTH_CELLS - by)[:, None]))
        for by in (0, step)
    )
    return mean, (mean - thicker) / step


def _read(table: Array, weakenings: Array) -> Array:
    """Of a table with a value for each of `_WEAKENINGS`."""
    place = np.minimum(np.sqrt(np.maximum(weakenings, 0) / _WEAKENINGS[1]), len(_WEAKENINGS) - 1)
    index = np.minimum(place.astype(np.intp), len(_WEAKENINGS) - 2)
    return floats(table[index] + (place - index) * np.diff(table)[index])


@lru_cache(maxsize=64)
def shares_by_length(pipe: Pipe, strength: StrengthParameters, peak_mpa: float, load_mpa: float) -> Array:
    """As `critical_depth_shares`, by length cell. Strength is lognormal, cut off below what it has held."""
    log_median, variance = _log_strength_mpa(pipe, strength)
    load_log_median, load_variance = log_moments(1, strength.load_cov)
    log_factors = load_log_median + math.sqrt(load_variance) * _LOAD_SCORES
    # Sound pipe holds its load, whatever it was tested to: such a failure would not be corrosion.
    log_proofs = np.maximum(
        math.log(max(pipe.hydrotest_pressure_mpa, 1e-9)), math.log(peak_mpa) + log_factors
    )
    margins = log_median - math.log(load_mpa) - log_factors - _WEAKENINGS[:, None]
    spread = math.sqrt(variance)
    log_holds = np.minimum(log_ndtr(margins / spread) - log_ndtr((log_median - log_proofs) / spread), 0)

    # Pipe that is weak enough to burst tends to be thin, so the same defect takes more of its wall.
    weakenings, relief = _weakenings(Method(strength.method))
    coupling = relief * log_moments(1, strength.wall_ratio_cov)[1] / variance
    coupled = (weakenings + coupling * (log_median - math.log(load_mpa))) / (1 + coupling)
    burst = -np.expm1(log_holds) @ _LOAD_WEIGHTS
    burst_by_edge = np.minimum(_read(burst, coupled), _read(burst, weakenings[:, -1:]))
    burst_by_edge[:, -1] = _read(burst, weakenings[:, -1])  # the leak depth moves with the wall too
    log_held = np.log(np.maximum(np.exp(log_holds) @ _LOAD_WEIGHTS, 1e-280))
    leaks = np.exp(_read(log_held, weakenings[:, -1]))
    shares = np.column_stack([np.maximum(np.diff(burst_by_edge, prepend=0), 0), leaks])
    return frozen(floats(shares / shares.sum(axis=1, keepdims=True)))


def log_wall_shifts(segment: SegmentInput, strength: StrengthParameters, leak_shares: Array) -> Array:
    """The mean of ln(wall / median wall) in pipe just strong enough to leak first, and in all that is."""
    log_median, variance = _log_strength_mpa(segment.pipe, strength)
    proof_mpa = max(segment.pipe.hydrotest_pressure_mpa, segment.peak_pressure_mpa)
    held = ndtr((log_median - math.log(proof_mpa)) / math.sqrt(variance))
    stronger = np.clip(held * leak_shares, 1e-15, 1 - 1e-15)
    least = -ndtri(stronger)
    mean = np.exp(-(least**2) / 2) / math.sqrt(2 * math.pi) / stronger
    return floats([least, mean]) * log_wall_mm(segment.pipe, strength)[1] / math.sqrt(variance)


@lru_cache(maxsize=4)
def wall_scatter(spread: float) -> tuple[Array, Array]:
    """Nodes of ln(depth / median wall), and the chance that each is short of each cell's depth (rows)."""
    edges = _FINE_EDGES
    nodes = np.union1d(edges, edges[-1] + spread * np.linspace(-8, 12, 161))
    critical = np.append(edges[0], (edges[:-1] + edges[1:]) / 2)
    return nodes, ndtr((critical[:, None] - nodes) / spread)


def finer(burst_shares: Array) -> Array:
    """Moves shares of critical depth to the cells of `_FINE_EDGES`."""
    log_totals = np.log(np.cumsum(burst_shares, axis=1) + 1e-100)
    totals = np.exp([np.interp(_FINE_EDGES, LOG_DEPTH_EDGES, row) for row in log_totals])
    return floats(np.maximum(np.diff(totals, prepend=0), 0))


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
