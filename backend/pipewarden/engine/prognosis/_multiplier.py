"""What is believed about the rate multiplier that one side of the wall shares across a zone."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import log_ndtr, ndtri

from pipewarden.engine._arrays import Array
from pipewarden.engine.prognosis._parameters import DefectPopulation

# In standard deviations. The failures of a very safe pipe come from far up the prior.
_LOWEST_SCORE, _HIGHEST_SCORE = -7, 9
_NODES_PER_SPREAD = 6
_STATE_EDGES = np.arange(-6, 17) / 3 + 1 / 12  # scores of the posterior, off the nodes of the prior
_LEAST_WEIGHT = 1e-280  # so that a mean survival is never zero


@dataclass(frozen=True, eq=False)
class Multiplier:
    """A distribution on evenly spaced nodes. Evidence of any kind enters through `updated`."""

    log_values: Array
    weights: Array

    @classmethod
    def prior(cls, population: DefectPopulation) -> Self:
        # The nodes must resolve both the prior and the hazard, which changes on the scale of defect scatter.
        refinement = max(1, population.zone_spread / population.defect_spread)
        count = math.ceil((_HIGHEST_SCORE - _LOWEST_SCORE) * _NODES_PER_SPREAD * refinement) + 1
        scores = np.linspace(_LOWEST_SCORE, _HIGHEST_SCORE, count)
        density = np.exp(-(scores**2) / 2)
        log_values = math.log(population.median_multiplier) + population.zone_spread * scores
        return cls(log_values, density / density.sum())

    def updated(self, log_likelihood: Array) -> Self:
        weights = self.weights * np.exp(log_likelihood - log_likelihood.max())
        weights = np.maximum(weights, _LEAST_WEIGHT)
        return type(self)(self.log_values, weights / weights.sum())

    def log_quantiles(self, probabilities: Array) -> Array:
        cell_tops = self.log_values + (self.log_values[1] - self.log_values[0]) / 2
        return _quantiles(cell_tops, np.cumsum(self.weights), probabilities)

    def deepest_defect_quantiles(self, population: DefectPopulation, probabilities: Array) -> Array:
        """Depth over the physics curve, for the deepest of the defects in one kilometre."""
        low, high = self.log_quantiles(np.array([0.001, 0.999]))
        spread, count = population.defect_spread, max(population.density_per_km, 1)
        log_factors = np.linspace(low - 3 * spread, high + 6 * spread, 48)
        all_shallower = np.exp(count * log_ndtr((log_factors[:, None] - self.log_values) / spread))
        return np.exp(_quantiles(log_factors, all_shallower @ self.weights, probabilities))

    def mean_hazard(self, hazards: Array) -> Array:
        """Minus ln of the mean survival, for hazards with a column per node. Exact for tiny and huge ones."""
        least = hazards.min(axis=1)
        excess = hazards - least[:, None]
        failed, survived = -np.expm1(-excess) @ self.weights, np.exp(-excess) @ self.weights
        mean: Array = least + np.log1p(failed / survived)
        return mean

    def coarsened(self, hazards: Array) -> tuple[Array, Array]:
        """A few states in place of the nodes: their weights, and the hazards by part, state and year.

        `hazards` is by part, year and node. A state's total is exact, and is shared among the parts.
        """
        above = np.cumsum(self.weights[::-1])[::-1] - self.weights / 2
        bins = np.digitize(-ndtri(np.minimum(above, 1)), _STATE_EDGES)
        starts = np.flatnonzero(np.diff(bins, prepend=-1))
        weights = np.add.reduceat(self.weights, starts)
        state_of = np.cumsum(np.diff(bins, prepend=bins[0]) > 0)
        within = (state_of[:, None] == np.arange(len(starts))) * self.weights[:, None] / weights
        total = hazards.sum(axis=0)
        least = np.minimum.reduceat(total, starts, axis=1)
        excess = total - least[:, state_of]
        exact = least + np.log1p((-np.expm1(-excess) @ within) / (np.exp(-excess) @ within))
        parts = hazards @ within
        return weights, (parts * (exact / np.maximum(parts.sum(axis=0), _LEAST_WEIGHT))).transpose(0, 2, 1)


def _quantiles(values: Array, cumulative: Array, probabilities: Array) -> Array:
    # On normal scores a bell-shaped distribution is nearly straight, so few nodes are enough.
    quantiles: Array = np.interp(ndtri(probabilities), ndtri(np.clip(cumulative, 1e-12, 1 - 1e-12)), values)
    return quantiles
