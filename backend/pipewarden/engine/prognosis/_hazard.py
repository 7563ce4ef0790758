"""Failures per km on one side of a segment's wall, given the multiplier of its zone."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtr

from pipewarden.engine.corrosion import Growth
from pipewarden.engine.prognosis._inputs import SegmentInput
from pipewarden.engine.prognosis._parameters import DefectPopulation, StrengthScatter
from pipewarden.engine.prognosis._resistance import LOG_CRITICAL_DEPTHS, critical_depth_shares
from pipewarden.engine.prognosis._results import Array

_TINY = 1e-280  # stands in for zero under a logarithm
_NODES_PER_SPREAD = 4


@dataclass(frozen=True, eq=False)
class Failures:
    """Expected failures per km, with a column for each multiplier."""

    to_date: Array
    yearly: Array  # a row for each coming year
    leak_share: Array  # of `yearly`


class Hazard:
    """A defect has failed once its depth passes its critical depth, since the one grows and the other falls.

    With p the probability of that, a kilometre of n defects in series has the hazard -n ln(1 - p).
    It is tabulated once against the median defect's depth, and then read for any multiplier.
    """

    def __init__(
        self, segment: SegmentInput, growth: Growth, population: DefectPopulation, scatter: StrengthScatter
    ) -> None:
        self._population = population
        self._corroded = growth.depth_mm[:, None] > 0
        self._log_depth = np.log(np.maximum(growth.depth_mm[:, None] / segment.pipe.wall_thickness_mm, _TINY))
        shares = critical_depth_shares(segment, growth.years_corroding, population, scatter)
        self._leaks_first = shares[1:, -1:]
        self._nodes, deeper, shallower = _depth_scatter(population.defect_spread)
        # Odds keep full precision whether failure or survival is the rare event.
        odds = (shares @ deeper) / np.maximum(shares @ shallower, _TINY)
        self._log_hazards = np.log(np.maximum(np.log1p(odds), _TINY))

    def given(self, log_multipliers: Array) -> Failures:
        log_depth = self._log_depth + log_multipliers
        hazard = np.exp(_interpolate_rows(self._log_hazards, self._nodes, log_depth)) * self._corroded
        yearly = np.maximum(hazard[1:] - hazard[:-1], 0)

        # Of the defects alive at a year's start: those that reach the leak depth unburst, and all that fail.
        log_shallow = log_ndtr((LOG_CRITICAL_DEPTHS[-1] - log_depth) / self._population.defect_spread)
        shallow_over_alive = np.exp(np.minimum(log_shallow[:-1] + hazard[:-1], -np.log(_TINY)))
        leaking = self._leaks_first * shallow_over_alive * -np.expm1(log_shallow[1:] - log_shallow[:-1])
        failing = np.maximum(-np.expm1(-yearly), _TINY)
        density = self._population.density_per_km
        return Failures(density * hazard[0], density * yearly, np.clip(leaking, 0, failing) / failing)


@lru_cache(maxsize=8)
def _depth_scatter(spread: float) -> tuple[Array, Array, Array]:
    """Nodes of ln(median depth / wall), and the chances of lying above and below each critical depth."""
    lowest, highest = LOG_CRITICAL_DEPTHS[0] - 4 * spread, LOG_CRITICAL_DEPTHS[-1] + 16 * spread
    nodes = np.arange(lowest, highest, spread / _NODES_PER_SPREAD)
    scores = (nodes - LOG_CRITICAL_DEPTHS[:, None]) / spread
    return nodes, ndtr(scores), ndtr(-scores)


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
