"""Future conditions as a Poisson square wave, and the uncertainty that it leaves in a depth."""

import math
from functools import lru_cache

import numpy as np

from pipewarden.engine._arrays import Array, floats, frozen
from pipewarden.engine.prognosis._parameters import DAYS_PER_YEAR, YEARS_AHEAD, Scenario

Columns = dict[str, Array]

# By what varies: its label, the column that it changes, and the parameter that says how much.
VARYING = {
    "pressure": ("Pressure", "pressure_mpa", "pressure_cov"),
    "temperature": ("Temperature", "temperature_c", "temperature_sd_c"),
    "velocity": ("Gas velocity", "gas_velocity_m_s", "velocity_cov"),
    "co2": ("CO2", "co2_mol_percent", "co2_cov"),
    "h2s": ("H2S", "h2s_mol_percent", "h2s_cov"),
    "ph": ("pH", "ph_shift", "ph_sd"),
    "chloride": ("Chloride", "chloride_ppm", "chloride_cov"),
}

# Three-point Gauss-Hermite quadrature, on one variable at a time: the centre, then each low, then each high.
SCORE = math.sqrt(3)
SCORES = np.vstack([np.zeros(len(VARYING)), -SCORE * np.eye(len(VARYING)), SCORE * np.eye(len(VARYING))])


def varied(columns: Columns, scores: Array, scenario: Scenario) -> Columns:
    """The columns at standard normal scores, a row of them for each row. Every mean is kept."""
    changed = dict(columns)
    for score, (_, name, parameter) in zip(scores.T, VARYING.values(), strict=True):
        size = getattr(scenario, parameter)
        if parameter.endswith("_cov"):
            # Normal scores on a lognormal; cosh is the quadrature's own mean of the factor.
            spread = math.sqrt(math.log1p(size**2))
            changed[name] = columns[name] * np.exp(spread * score) / ((2 + math.cosh(SCORE * spread)) / 3)
        else:
            changed[name] = columns[name] + size * score
    return changed


def mean_and_deviation(at_scores: Array) -> tuple[Array, Array]:
    """Of a quantity that was worked out at each row of `SCORES`."""
    low, high = (at_scores[1:] - at_scores[0]).reshape(2, len(VARYING), *at_scores.shape[1:])
    shift = (low + high) / 6
    variance = ((low**2 + high**2) / 6 - shift**2).sum(axis=0)
    # Effects that are each large could add up to below zero.
    return np.maximum(at_scores[0] + shift.sum(axis=0), at_scores.min(axis=0)), np.sqrt(
        np.maximum(variance, 0)
    )


@lru_cache(maxsize=8)
def yearly_covariance(hold_days: float) -> Array:
    """Of the means of two coming years, for a wave of unit variance."""
    pulses = DAYS_PER_YEAR / hold_days
    fade = -math.expm1(-pulses)
    apart = np.abs(np.subtract.outer(np.arange(YEARS_AHEAD), np.arange(YEARS_AHEAD)))
    others = (fade / pulses) ** 2 * np.exp(-pulses * np.maximum(apart - 1, 0))
    return frozen(floats(np.where(apart == 0, 2 * (pulses - fade) / pulses**2, others)))
