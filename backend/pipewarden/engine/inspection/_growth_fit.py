"""Fits what the anomalies of a line share."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.inspection._growth_model import Population, Reports
from pipewarden.engine.inspection._listing import Indices, Mask
from pipewarden.engine.inspection._tracks import NOT_REPORTED, Tracks

_MOST_FITTED = 3_000
# The model is not exact, so the anomalies seen once, and those seen again, each count as no more than this
# many.
_MOST_WEIGHT = 100


def fitted_counts(tracks: Tracks, pattern_of: Indices, seed: int) -> Indices:
    """How often each pattern counts in the fit. Every dig does, repaired or not."""
    typical = np.flatnonzero(tracks.is_typical & (tracks.dig < 0))
    if len(typical) > _MOST_FITTED:
        typical = np.random.default_rng(seed).choice(typical, _MOST_FITTED, replace=False)
    return np.bincount(
        pattern_of[np.append(typical, np.flatnonzero(tracks.dig >= 0))],
        minlength=pattern_of.max(initial=-1) + 1,
    )


def fit(
    reports: Reports, patterns: Indices, counts: Indices, means: Array, spreads: Array
) -> tuple[Population, Array]:
    """The likeliest population, and the variance of each of its values by Laplace's approximation.

    Vendors differ in what they list, so a longer listing must not pass for growth. Which runs report an
    anomaly therefore tells only each run's capture, and the rest is learnt from the depths, given that.
    Only digs move a run's bias, since the shape of its depths could as well be the line's own.
    """
    patterns, counts = patterns[counts > 0], counts[counts > 0]
    is_dug = patterns[:, -1] >= 0
    times_reported = np.minimum((patterns[:, :-1] < NOT_REPORTED).sum(axis=1), 2)
    totals = np.bincount(times_reported, counts * ~is_dug, 3)[times_reported]
    weights = np.where(is_dug, counts, counts * _MOST_WEIGHT / np.maximum(totals, _MOST_WEIGHT))
    false_calls, false_shares = reports.false_calls(patterns), reports.false_shares(patterns)

    def log_probabilities(scores: Array, *, of_depths: bool) -> Array:
        population = Population(means + spreads * scores)
        tables, prior = reports.tables(population), population.weights()
        known = reports.ever_reported(tables, patterns, prior)
        so_reported = reports.so_reported(tables, patterns, prior) / known + false_shares + 1e-300
        if not of_depths:
            return floats(np.log(so_reported))
        return floats(
            np.log(
                (reports.likelihoods(tables, patterns) @ prior / known + false_calls + 1e-300) / so_reported
            )
        )

    of_depths, of_runs = (
        partial(log_probabilities, of_depths=True),
        partial(log_probabilities, of_depths=False),
    )
    is_bias, is_capture = np.zeros((2, len(means)), dtype=bool)
    is_bias[Population.BIASES] = is_capture[Population.CAPTURES] = True
    stages = [(of_runs, floats(counts), is_capture), (of_depths, weights, ~is_capture & ~is_bias)]
    if is_dug.any():
        stages.insert(1, (of_depths, weights * is_dug, is_bias))
    scores = np.zeros(len(means))
    for function, counted, free in 2 * stages:
        scores[free] = _maximised(function, counted, scores, free)
    variances = np.ones(len(means))
    # A bias that is not known is a rate that is not known.
    variances[~is_capture] = _variances(_slopes(of_depths, scores, ~is_capture)[1], weights)
    variances[is_bias] = _variances(_slopes(of_depths, scores, is_bias)[1], weights * is_dug)
    return Population(means + spreads * scores), spreads**2 * variances


def _slopes(function: Callable[[Array], Array], at: Array, free: Mask) -> tuple[Array, Array]:
    values, step = function(at), 1e-6
    return values, floats([(function(at + nudge) - values) / step for nudge in step * np.eye(len(at))[free]])


def _maximised(
    log_probabilities: Callable[[Array], Array], weights: Array, start: Array, free: Mask
) -> Array:
    """The free scores, under a standard normal prior."""

    from scipy.optimize import minimize

    def cost(own: Array) -> tuple[float, Array]:
        at = start.copy()
        at[free] = own
        values, slopes = _slopes(log_probabilities, at, free)
        return float(own @ own / 2 - weights @ values), own - slopes @ weights

    bounds = [(-5, 5)] * int(free.sum())
    return floats(
        minimize(cost, start[free], jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-5}).x
    )


def _variances(slopes: Array, weights: Array) -> Array:
    """The outer product of the slopes stands for the curvature, and cannot be negative."""
    return floats(np.linalg.inv(np.eye(len(slopes)) + (slopes * weights) @ slopes.T).diagonal())
