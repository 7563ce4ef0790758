"""The best policy, by dynamic programming on the bench's own law of growth."""

import math
from dataclasses import dataclass

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.bench._model import MONTH_DAYS, Action, Bench
from pipewarden.engine.bench._policies import Policy
from pipewarden.engine.strength import Method, strength_ratio

_NODES_PER_MONTH = 20  # of growth


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimum:
    policy: Policy
    monthly_cost: float  # as the programme reckons it
    depth_step_mm: float
    discretisation_error: float  # how far that cost is from the one on a grid half as fine


def optimum(bench: Bench) -> Optimum:
    """It may take several actions in a month, as a periodic policy does."""
    month_mm = MONTH_DAYS * float(bench.tables.depths_mm.mean())
    steps = 2 * min(math.ceil(_NODES_PER_MONTH * bench.allowance_mm / month_mm / 2), 4_000)
    (coarse, _), (fine, table) = (_least_monthly_cost(_Programme(bench, n)) for n in (steps // 2, steps))
    return Optimum(
        policy=Policy(description="Dynamic programming", by_depth=table),
        monthly_cost=fine,
        depth_step_mm=bench.allowance_mm / steps,
        discretisation_error=abs(fine - coarse),
    )


def _least_monthly_cost(programme: "_Programme") -> tuple[float, np.ndarray]:
    """A ratio of cost to life is least where cost, less that ratio times life, has a minimum of zero."""
    rate = 100.0 * programme.bench.leak_cost
    for _ in range(8):
        cost, months, table = programme.solve(rate)
        if abs(rate - (rate := cost / months)) < 1e-9:
            break
    return rate, table


class _Programme:
    """A month's growth is taken as normal, and the length as in proportion to the depth."""

    def __init__(self, bench: Bench, steps: int) -> None:
        self.bench, self._nodes, tables = bench, steps + 1, bench.tables
        depths_mm = np.linspace(0, bench.allowance_mm, self._nodes)
        days = np.arange(MONTH_DAYS)
        covariance = tables.depths_mm.var() * np.exp(-np.abs(days[:, None] - days)) / depths_mm[1] ** 2
        day = tables.depths_mm.mean() / depths_mm[1]
        self._growths = [
            [_spread(day * e.sum(), e @ covariance @ e) for e in each] for each in tables.exposures
        ]
        lengths_mm = depths_mm * tables.length_mm_per_day / tables.depths_mm.mean()
        z = lengths_mm**2 / (tables.diameter_mm * tables.wall_mm)
        bursts_mpa = tables.sound_mpa * strength_ratio(Method.B31G, depths_mm / tables.wall_mm, z)
        below = np.searchsorted(np.sort(tables.pressures_mpa), bursts_mpa) / len(tables.pressures_mpa)
        self._holds = below * (1 + math.expm1(-1) * (1 - below)) ** (MONTH_DAYS - 1)

    def solve(self, rate: float) -> tuple[float, float, np.ndarray]:
        """Cost and life travel as the real and imaginary parts of one number."""
        bench, doses, everywhere = self.bench, len(self._growths), np.arange(self._nodes)
        values = np.zeros((bench.months + 1, doses, self._nodes), complex)
        table = np.zeros((bench.months, doses, self._nodes), np.uint8)
        inhibitor, pigging, costs = Action.INHIBITOR.bit, Action.PIGGING.bit, bench.tables.costs
        choices = np.array(
            [Action.COATING.bit, 0, pigging, inhibitor, inhibitor | pigging, Action.REPLACEMENT.bit]
        )
        for month in range(bench.months - 1, -1, -1):
            onward = [
                [self._onward(values[month + 1, min(dosed + 1, doses - 1)], growth) for growth in growths]
                for dosed, growths in enumerate(self._growths)
            ]
            coated_months = min(bench.coating_months, bench.months - month)
            lasts = self._holds**coated_months
            coated = lasts * values[month + coated_months, -1] + (1 - lasts) * bench.burst_cost
            coated += 0.5j * coated_months * (1 + lasts)
            for dosed in range(doses):
                options = np.array([coated, *onward[dosed], *onward[0], np.full(self._nodes, 1j)])
                options += costs[choices, None]
                # Rounded, so that of equally good choices the first, a coating, is taken.
                chosen = (options.real - rate * options.imag).round(6).argmin(axis=0)
                values[month, dosed], table[month, dosed] = options[chosen, everywhere], choices[chosen]
        return values[0, -1, 0].real, values[0, -1, 0].imag, table

    def _onward(self, later: np.ndarray, growth: Array) -> np.ndarray:
        reached = self._holds * later + (1 - self._holds) * self.bench.burst_cost
        beyond = np.append(reached[:-1], np.full(len(growth), self.bench.leak_cost))
        return np.asarray(np.correlate(beyond, growth, "valid") + 1j)


def _spread(mean: float, variance: float) -> Array:
    """The chance of each number of steps, with that mean."""
    points = np.maximum(mean + math.sqrt(variance) * (scores := np.linspace(-5, 5, 201)), 0)
    weights = np.exp(-(scores**2) / 2)
    steps = np.arange(math.ceil(points[-1]) + 1)
    return floats(weights @ np.maximum(1 - np.abs(points[:, None] - steps), 0) / weights.sum())
