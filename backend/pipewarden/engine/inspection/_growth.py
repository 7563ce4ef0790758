"""Each anomaly's true depth and rate of growth, by a hierarchical Bayesian model of up to three runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError
from pipewarden.engine.inspection._growth_fit import fit, fitted_counts
from pipewarden.engine.inspection._growth_model import DEPTH, DEPTH_STEP, LOG_RATE, Population, Reports
from pipewarden.engine.inspection._listing import Indices
from pipewarden.engine.inspection._tracks import NOT_COVERED, Run, Tracks, follow

MOST_RUNS = 3
_NEIGHBOURHOOD_SHARES = (0.0, 0.15, 0.3, 0.45, 0.6)
_SCORES, _SCORE_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_CHUNK = 4_000
_NO_GROWTH = 1e-5


@dataclass(frozen=True, kw_only=True)
class RunEstimate:
    bias: float  # reported minus true depth, as a share of the wall
    bias_error: float
    depth_error: float
    capture: float
    threshold: float


@dataclass(frozen=True, kw_only=True, eq=False)
class GrowthEstimate:
    """For each row of the last run, NaN unless it is metal loss: depth and ln(rate) as a joint normal.

    Depths are shares of the wall on the day of that run, and rates shares of it a year.
    """

    depth: Array
    depth_error: Array
    log_rate: Array
    log_rate_error: Array
    correlation: Array
    is_real: Array  # the probability that it is no false call
    runs: tuple[RunEstimate, ...]
    median_rate: float  # of an anomaly of a quarter of the wall
    neighbourhood_share: float  # of the variance of ln(rate), that neighbours have in common

    def sample_depths(self, rows: Indices, years: float, count: int, seed: int) -> Array:
        """True depths so long after the run, a row of samples for each."""
        first, second = np.random.default_rng(seed).standard_normal((2, count))
        depth, depth_error, log_rate, rate_error, correlation = (
            each[rows, None]
            for each in (self.depth, self.depth_error, self.log_rate, self.log_rate_error, self.correlation)
        )
        rates = np.exp(log_rate + rate_error * (correlation * first + np.sqrt(1 - correlation**2) * second))
        return floats(np.clip(np.maximum(depth + depth_error * first, 0) + years * rates, 0, 1))


def estimate_growth(runs: Sequence[Run], *, seed: int = 0) -> GrowthEstimate:
    """From the last three runs, oldest first. The seed picks what a long listing is fitted to."""
    if not runs:
        raise InputError("Give at least one run.")
    runs = runs[-MOST_RUNS:]
    tracks, listing, rows = follow(runs), runs[-1].listing, runs[-1].rows
    reports = Reports(runs, tracks.digs)
    patterns, pattern_of = _distinct(np.column_stack([tracks.reports, tracks.dig]))
    walls_mm = listing.wall_mm[rows][~np.isnan(listing.wall_mm[rows])]
    prior = Population.prior(len(runs), float(np.median(walls_mm)) if len(walls_mm) else 9.5)
    population, variances = fit(reports, patterns, fitted_counts(tracks, pattern_of, seed), *prior)

    moments, is_real, share = _posteriors(reports, population, patterns, pattern_of, tracks)
    depth, depth_squared, log_rate, log_rate_squared, cross = moments[:, : len(rows)]
    # What is not known of the population is not known of each anomaly either, unless it was dug.
    bias_variances = variances[Population.BIASES]
    depth_variance = np.maximum(depth_squared - depth**2, (DEPTH_STEP / 2) ** 2) + bias_variances[-1] * (
        tracks.dig[: len(rows)] < 0
    )
    rate_variance = np.maximum(log_rate_squared - log_rate**2, 0.04) + variances[Population.RATE]
    grows = tracks.grows[: len(rows)]

    def by_row(values: Array) -> Array:
        found = np.full(len(listing), np.nan)
        found[rows] = values
        return found

    return GrowthEstimate(
        depth=by_row(depth),
        depth_error=by_row(np.sqrt(depth_variance)),
        log_rate=by_row(np.where(grows, log_rate, math.log(_NO_GROWTH))),
        log_rate_error=by_row(np.where(grows, np.sqrt(rate_variance), 0.3)),
        correlation=by_row(
            grows * np.clip((cross - depth * log_rate) / np.sqrt(depth_variance * rate_variance), -0.9, 0.9)
        ),
        is_real=by_row(is_real[: len(rows)]),
        runs=tuple(
            RunEstimate(
                bias=float(population.biases[number]),
                bias_error=math.sqrt(bias_variances[number]),
                depth_error=float(run.tool.depth_error * population.error_ratios[number]),
                capture=float(population.captures[number]),
                threshold=run.threshold,
            )
            for number, run in enumerate(runs)
        ),
        median_rate=math.exp(population.values[Population.RATE]),
        neighbourhood_share=share,
    )


def _distinct(patterns: Indices) -> tuple[Indices, Indices]:
    keys = (patterns + 1) @ (NOT_COVERED + 2) ** np.arange(patterns.shape[1])
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return patterns[first], which


def _posteriors(
    reports: Reports, population: Population, patterns: Indices, pattern_of: Indices, tracks: Tracks
) -> tuple[Array, Array, float]:
    """By track: five moments and the probability that it is real. Also the likeliest neighbourhood share."""
    tables, false_calls = reports.tables(population), reports.false_calls(patterns)
    features = floats([np.ones_like(DEPTH), DEPTH, DEPTH**2, LOG_RATE, LOG_RATE**2, DEPTH * LOG_RATE])

    def integrals(weights: Array) -> Array:
        chunks = (patterns[at : at + _CHUNK] for at in range(0, len(patterns) + 1, _CHUNK))
        return np.concatenate([reports.likelihoods(tables, chunk) @ weights for chunk in chunks])

    def by_shift(share: float) -> tuple[Array, Array, Array]:
        """For each shift of a neighbourhood: the prior, each pattern's probability if real, and its odds."""
        shifts = population.rate_spread * math.sqrt(share) * _SCORES
        weights = floats([population.weights(shift, 1 - share) for shift in shifts]).T
        real = integrals(weights) / reports.ever_reported(tables, patterns, weights) + 1e-300
        logs = np.log(real + false_calls[:, None])
        sums = floats(
            [np.bincount(tracks.neighbourhood, each[pattern_of] * tracks.is_typical) for each in logs.T]
        ).T
        return weights, real, sums + np.log(_SCORE_WEIGHTS)

    share = (
        max(_NEIGHBOURHOOD_SHARES, key=lambda share: logsumexp(by_shift(share)[2], axis=1).sum())
        if len(pattern_of)
        else 0.0
    )
    weights, real, log_odds = by_shift(share)
    sums = integrals((weights[:, :, None] * features.T[:, None]).reshape(len(DEPTH), -1)).reshape(
        len(patterns), len(_SCORES), 6
    )
    shift_weights = softmax(log_odds, axis=1) if len(pattern_of) else log_odds
    conditional = [
        *(sums[:, :, n] / (sums[:, :, 0] + 1e-300) for n in range(1, 6)),
        real / (real + false_calls[:, None]),
    ]
    moments = np.zeros((len(conditional), len(pattern_of)))
    for shift in range(len(_SCORES)):
        weight = shift_weights[tracks.neighbourhood, shift]
        for moment, each in zip(moments, conditional, strict=True):
            moment += each[pattern_of, shift] * weight
    return moments[:-1], moments[-1], share
