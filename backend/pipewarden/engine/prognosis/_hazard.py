"""Failures per km on one side of a segment's wall, given the multiplier of its zone."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtr

from pipewarden.engine._arrays import Array
from pipewarden.engine.prognosis._inputs import SegmentInput
from pipewarden.engine.prognosis._parameters import YEARS_AHEAD, DefectPopulation, StrengthParameters
from pipewarden.engine.prognosis._resistance import (
    LOG_CRITICAL_DEPTHS,
    critical_depth_shares,
    log_wall_mm,
    median_length_mm,
)
from pipewarden.engine.prognosis._results import AHEAD, Growth

_TINY = 1e-280  # stands in for zero under a logarithm
_NODES_PER_SPREAD = 4
_HIGHEST_LOG_HAZARD = 60.0  # far beyond certain failure, and short of overflow


@dataclass(frozen=True, eq=False)
class Failures:
    """Expected failures per km, with a column for each multiplier."""

    to_date: Array
    yearly: Array  # a row for each coming year
    leak_share: Array  # of `yearly`


class Hazard:
    """A defect has failed once its depth passes its critical depth, since the one grows and the other falls.

    With p the probability of that, a kilometre of n defects in series has the hazard -n ln(1 - p).
    That is the hazard of reaching the leak depth, which is exact, plus that of bursting short of it, which is
    tabulated once against the median defect's depth. So bursts keep their precision however rare they are.
    """

    def __init__(
        self,
        segment: SegmentInput,
        growth: Growth,
        population: DefectPopulation,
        strength: StrengthParameters,
    ) -> None:
        depth_mm = growth.depth_mm[AHEAD, None]
        log_wall, wall_variance = log_wall_mm(segment.pipe, strength)
        self._density_per_km = population.density_per_km
        spread = math.sqrt(population.defect_spread**2 + wall_variance)
        self._corroded = depth_mm > 0
        self._kept = ~growth.renewed[-YEARS_AHEAD:, None]
        log_variance = np.log1p(growth.variance_mm2[AHEAD, None] / np.maximum(depth_mm**2, _TINY))
        self._log_depth = np.log(np.maximum(depth_mm, _TINY)) - log_variance / 2 - log_wall
        self._spreads = np.sqrt(spread**2 + log_variance)
        lengths_mm = median_length_mm(population, growth.years_corroding[AHEAD])
        shares = critical_depth_shares(segment, lengths_mm, population.length_spread, strength)
        self._leaks_first = shares[1:, -1:]
        self._nodes, burst_only, intact = _depth_scatter(spread)
        blur = log_variance / (self._nodes[1] - self._nodes[0]) ** 2
        # Odds keep full precision whether failure or survival is the rare event.
        odds = _blurred(shares @ burst_only, blur) / np.maximum(_blurred(shares @ intact, blur), _TINY)
        self._log_burst_hazards = np.log(np.maximum(np.log1p(odds), _TINY))

    def given(self, log_multipliers: Array) -> Failures:
        log_depth = self._log_depth + log_multipliers
        log_shallow = log_ndtr((LOG_CRITICAL_DEPTHS[-1] - log_depth) / self._spreads)
        log_burst_hazard = _interpolate_rows(self._log_burst_hazards, self._nodes, log_depth)
        hazard = (np.exp(np.minimum(log_burst_hazard, _HIGHEST_LOG_HAZARD)) - log_shallow) * self._corroded
        at_start = hazard[:-1] * self._kept
        yearly = np.maximum(hazard[1:] - at_start, 0)

        # Of the defects alive at a year's start: those that reach the leak depth unburst, and all that fail.
        log_shallow_at_start = log_shallow[:-1] * self._kept
        shallow_over_alive = np.exp(np.minimum(log_shallow_at_start + at_start, -np.log(_TINY)))
        reaching = -np.expm1(np.minimum(log_shallow[1:] - log_shallow_at_start, 0))
        failing = np.maximum(-np.expm1(-yearly), _TINY)
        leak_share = np.minimum(self._leaks_first * shallow_over_alive * reaching, failing) / failing
        return Failures(self._density_per_km * hazard[0], self._density_per_km * yearly, leak_share)


def _blurred(table: Array, variance: Array) -> Array:
    """Averages each row over a shift with that row's variance, in nodes squared, by steps of diffusion."""
    steps = math.ceil(3 * variance.max())
    for _ in range(steps):
        table[:, 1:-1] += variance / (2 * steps) * np.diff(table, 2)
    return table


@lru_cache(maxsize=8)
def _depth_scatter(spread: float) -> tuple[Array, Array, Array]:
    """Nodes of ln(median depth / wall), and by critical depth the chances of burst alone and survival."""
    lowest, highest = LOG_CRITICAL_DEPTHS[0] - 4 * spread, LOG_CRITICAL_DEPTHS[-1] + 16 * spread
    nodes = np.arange(lowest, highest, spread / _NODES_PER_SPREAD)
    scores = (nodes - LOG_CRITICAL_DEPTHS[:, None]) / spread
    deeper, shallower = ndtr(scores), ndtr(-scores)
    return nodes, np.where(scores < 0, deeper - deeper[-1], shallower[-1] - shallower), shallower


def _interpolate_rows(table: Array, nodes: Array, points: Array) -> Array:
    """Reads each row of `table` at that row's points: cubic between even nodes, straight beyond them.

    A yearly rate is a small difference of two readings, so the kinks of linear interpolation would show.
    """
    position = (points - nodes[0]) / (nodes[1] - nodes[0])
    inside = np.clip(position, 1, len(nodes) - 3)
    index = inside.astype(np.intp)
    t = inside - index
    index += len(nodes) * np.arange(len(table))[:, None]
    before, left, right, after = (table.take(index + offset) for offset in (-1, 0, 1, 2))
    bend = (2 - t) * (before - 2 * left + right) + (1 + t) * (left - 2 * right + after)
    values: Array = left + (t + position - inside) * (right - left) - t * (1 - t) / 6 * bend
    return values
