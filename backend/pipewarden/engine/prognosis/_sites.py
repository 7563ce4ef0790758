"""A measured place: what its readings say of its own depth and rate, and of its zone.

Its depth is D + R (h(t)/h(t0) - 1), for a curve h from the physics. D is the depth at the readings' centre
t0, and R is what D would be had the present rate always held. The readings' likelihood splits into one
factor for each, and both are integrated on grids that are finest where the readings point.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import logsumexp, ndtr

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.prognosis import _resistance
from pipewarden.engine.prognosis._growth import external_growth
from pipewarden.engine.prognosis._inputs import Reading, SegmentInput, Side, Site
from pipewarden.engine.prognosis._multiplier import Multiplier
from pipewarden.engine.prognosis._parameters import (
    HORIZON_YEARS,
    LEAK_DEPTH_FRACTION,
    DefectPopulation,
    ModelParameters,
)
from pipewarden.engine.prognosis._results import (
    AHEAD,
    BAND_PROBABILITIES,
    Band,
    Growth,
    Mechanism,
    SiteForecast,
)

_LEAST_RATE_MM_PER_YEAR = 1e-4  # keeps h rising where the physics expects nothing
_MEASURED_LENGTH_SPREAD = 0.2
_LOG_STEP = 0.05
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
_NEGLIGIBLE = 1e-15
_LEAST_RESOLVED = 1e-12  # of the chance of being within both limits
_MOST_WAVE_NODES = 32


@dataclass(frozen=True)
class _Estimate:
    """A normal likelihood. An infinite error means that the readings say nothing."""

    value_mm: float = 0.0
    error_mm: float = math.inf

    def grid(self, log_low: float, log_high: float, places: Array | float = 0.5) -> tuple[Array, Array]:
        """Nodes of the logarithm, at `places` from 0 to 1 within their cells, and ln(likelihood × width)."""
        edges = np.arange(log_low, log_high, _LOG_STEP)
        if self.error_mm < math.exp(log_high):
            near = self.value_mm + self.error_mm * np.linspace(-8, 8, 97)
            edges = np.union1d(edges, np.log(near[near > math.exp(log_low)]))
        widths = np.diff(edges)
        nodes = edges[:-1] + places * widths
        misfit = (np.exp(nodes) - self.value_mm) / self.error_mm
        return nodes, np.log(widths) - misfit**2 / 2


def _columns(readings: Sequence[Reading]) -> Array:
    return floats([(each.at_years, each.value, each.error**-2) for each in readings]).reshape(-1, 3).T


class SiteModel:
    """Give it only a site with readings that were taken since the pipe was last renewed."""

    def __init__(
        self,
        site: Site,
        segment: SegmentInput,
        growth: Growth,
        population: DefectPopulation,
        parameters: ModelParameters,
    ) -> None:
        self.site, self._segment, self._population, self._parameters = site, segment, population, parameters
        self.flags: list[str] = []
        shape = growth
        if site.side == Side.EXTERNAL:
            # The coating failed some time before the first reading: at the latest, half-way.
            first_age = min(each.at_years for each in (*site.depths, *site.rates)) - growth.years[0]
            shape = external_growth(segment, parameters=parameters, latest_onset_years=first_age / 2)
        self._years_corroding = shape.years_corroding[AHEAD]
        expected_mm, curve_mm = growth.depth_mm, shape.depth_mm
        if not site.on_defect:
            expected_mm = curve_mm = (
                growth.mechanisms_mm[Mechanism.UNIFORM] + growth.mechanisms_mm[Mechanism.EROSION]
            )
        # The place is gone once the pipe is renewed.
        last = int(np.argmax(np.append(growth.renewed, True)))
        years = growth.years[: last + 1]
        self._years_left = int(years[-1])
        curve_mm = curve_mm[: last + 1] + _LEAST_RATE_MM_PER_YEAR * (years - years[0] + 0.1)

        centre_mm, depth, rate = self._fit(years, curve_mm)
        self._ratios = curve_mm[years >= 0] / centre_mm
        wave_covs = np.sqrt(growth.variance_mm2) / np.maximum(growth.depth_mm, 1e-100)
        self._wave_spreads = np.sqrt(np.log1p(wave_covs[: last + 1][years >= 0] ** 2))
        centre_expected_mm = float(np.interp(centre_mm, curve_mm, expected_mm[: last + 1]))
        self._log_expected = math.log(centre_expected_mm) if centre_expected_mm > 0 else None
        if self._log_expected is None:
            self.flags.append(
                f"{site.name} was measured where the model expects no corrosion yet, so it says nothing of "
                "the defects around it. Check the coating's life and the wetting."
            )
        wall_mm, spread = segment.pipe.wall_thickness_mm, parameters.evidence.rate_spread
        typical_mm = population.median_multiplier * centre_mm
        log_low = math.log(min(typical_mm, 0.1 * wall_mm)) - 5 * (
            population.zone_spread + population.defect_spread
        )
        log_high = math.log(1.5 * wall_mm if site.depths else 1e3 * max(typical_mm, wall_mm))
        self._log_depths, log_depth_weights = depth.grid(log_low, log_high)
        # Were the rates the same for each depth, an exact depth would reach the leak in steps, not steadily.
        places = floats(np.arange(len(self._log_depths))[:, None] * _GOLDEN_RATIO % 1)
        self._log_rates, log_rate_weights = rate.grid(log_low - 5 * spread, log_high + 7 * spread, places)
        drift = (self._log_rates - self._log_depths[:, None]) / spread
        self._log_weights = log_depth_weights[:, None] + log_rate_weights - drift**2 / 2
        self._log_depth_weights = logsumexp(self._log_weights, axis=1)

    def _fit(self, years: Array, curve_mm: Array) -> tuple[float, _Estimate, _Estimate]:
        """h(t0), and what the readings say of D and of R, by weighted least squares."""
        depth_times, depths_mm, depth_weights = _columns(self.site.depths)
        rate_times, rates, rate_weights = _columns(self.site.rates)
        depth, mean_mm = _Estimate(), 0.0
        at_mm = np.interp(depth_times, years, curve_mm)
        if self.site.depths:
            centre_mm = float(np.average(at_mm, weights=depth_weights))
            mean_mm = float(np.average(depths_mm, weights=depth_weights))
        else:
            centre_mm = float(np.interp(rate_times.max(), years, curve_mm))
        slices = np.clip(np.searchsorted(years, rate_times) - 1, 0, len(years) - 2)
        levers = np.append(at_mm - centre_mm, (np.diff(curve_mm) / np.diff(years))[slices]) / centre_mm
        values, weights = np.append(depths_mm - mean_mm, rates), np.append(depth_weights, rate_weights)
        precision = float(weights @ levers**2)
        has_rate = precision > 1e-12
        rate_mm = float(weights @ (levers * values)) / precision if has_rate else 0.0
        # Readings that scatter more than their stated errors have larger errors than stated.
        freedom = len(values) - has_rate - bool(self.site.depths)
        inflation = max(float(weights @ (values - rate_mm * levers) ** 2) / freedom, 1) if freedom > 0 else 1
        if inflation > 9:
            self.flags.append(
                f"The readings at {self.site.name} do not follow one steady trend within their errors. "
                "Look at them: a recent change of rate is averaged away."
            )
        if self.site.depths:
            error_mm = math.sqrt(inflation / depth_weights.sum() + self.site.shared_error_mm**2)
            depth = _Estimate(float(np.clip(mean_mm, 0, self._segment.pipe.wall_thickness_mm)), error_mm)
            if mean_mm < -3 * error_mm:
                self.flags.append(f"The wall at {self.site.name} is thicker than the pipe's. Check both.")
        rate = _Estimate(max(rate_mm, 0), math.sqrt(inflation / precision)) if has_rate else _Estimate()
        return centre_mm, depth, rate

    def _log_priors(self, log_multipliers: Array) -> Array:
        """The density of ln D at its nodes (columns), given each multiplier (rows)."""
        spread = self._population.defect_spread
        scores = (self._log_depths - (self._log_expected or 0.0) - log_multipliers[:, None]) / spread
        return floats(-(scores**2) / 2 - math.log(spread * math.sqrt(2 * math.pi)))

    def log_likelihood(self, log_multipliers: Array) -> Array:
        """Of each of a rising row of multipliers. A reassuring place earns limited credit."""
        if self._log_expected is None:
            return np.zeros_like(log_multipliers)
        plain = logsumexp(self._log_priors(log_multipliers) + self._log_depth_weights, axis=1)
        doubt = self._parameters.evidence.site_doubt
        best_so_far = np.maximum.accumulate(plain)
        doubted = best_so_far + np.log(doubt + (1 - doubt) * np.exp(plain - best_so_far))
        return floats(doubted - doubted.max())

    def forecast(self, others: Multiplier) -> SiteForecast:
        """`others` is the belief about the zone from everything but this place."""
        segment, strength = self._segment, self._parameters.strength
        log_wall, wall_variance = _resistance.log_wall_mm(segment.pipe, strength)
        nodes, short_of_critical = _resistance.wall_scatter(math.sqrt(wall_variance))
        masses, band = self._depths(others, np.exp(log_wall + nodes))
        shares = _resistance.critical_depth_shares(segment, *self._length_mm(), strength)[: len(masses)]
        bursts, leak_share = _resistance.finer(shares[:, :-1]), shares[:, -1]
        burst_share = bursts.sum(axis=1)
        yet_to_burst = (masses * (bursts @ short_of_critical)).sum(axis=1)
        log_leaks = math.log(LEAK_DEPTH_FRACTION) + _resistance.log_wall_shifts(segment, strength, leak_share)
        unleaked = ndtr((log_leaks[..., None] - nodes) / math.sqrt(wall_variance))
        barely_unleaked, all_unleaked = (masses * unleaked).sum(axis=-1)
        return self._result(
            alive=np.minimum.accumulate(yet_to_burst + leak_share * all_unleaked),
            burst_now=float(np.clip(burst_share[0] - yet_to_burst[0], 0, 1)),
            # Lengthening turns leaks to come into bursts, but not a leak that has happened.
            new_bursts=np.diff(burst_share) * barely_unleaked[:-1] - np.diff(yet_to_burst),
            burst_share=burst_share[1:],
            band=band,
        )

    def _depths(self, others: Multiplier, nodes_mm: Array) -> tuple[Array, Array]:
        """By year (rows), the chance of the depth lying at each node, and its percentiles."""
        depths_mm, rates_mm, weights = self._posterior(others)
        gains, wave_weights = self._gains(depths_mm, rates_mm, weights)
        weights = np.outer(wave_weights, weights).ravel()
        count = len(nodes_mm)
        masses, band = np.empty((len(gains), count)), np.zeros((HORIZON_YEARS + 2, 3))
        for year, gain in enumerate(gains):
            now_mm = np.maximum(depths_mm + gain[:, None] * rates_mm, 0).ravel()
            # Sharing each weight between its two neighbouring nodes is linear interpolation.
            place = np.interp(now_mm, nodes_mm, np.arange(count))
            index = np.minimum(place.astype(np.intp), count - 2)
            upper = weights * (place - index)
            masses[year] = np.bincount(index, weights - upper, count) + np.bincount(index + 1, upper, count)
            band[year] = _quantiles(np.minimum(now_mm, self._segment.pipe.wall_thickness_mm), weights)
        return masses, band

    def _gains(self, depths_mm: Array, rates_mm: Array, weights: Array) -> tuple[Array, Array]:
        """h(t)/h(t0) - 1 by year (rows) and node of the future's wave (columns), and the nodes' weights."""
        covariance = np.cov([depths_mm, rates_mm], aweights=weights, ddof=0)
        levers = np.stack([np.ones_like(self._ratios), self._ratios - 1])
        leak_mm = LEAK_DEPTH_FRACTION * self._segment.pipe.wall_thickness_mm
        other_variance = (levers * (covariance @ levers)).sum(axis=0)
        other_variance += (leak_mm * self._parameters.strength.wall_ratio_cov) ** 2
        wave_mm = (weights @ rates_mm) * self._ratios * self._wave_spreads
        # One node will do unless the readings fix the rate so well that the wave is the larger doubt.
        count = min(1 + int(20 * (wave_mm / np.sqrt(other_variance)).max()), _MOST_WAVE_NODES)
        scores, wave_weights = hermegauss(count)
        wave_weights = wave_weights / wave_weights.sum()
        factors = np.exp(np.outer(self._wave_spreads, scores))
        return (self._ratios / (factors @ wave_weights))[:, None] * factors - 1, wave_weights

    def _posterior(self, others: Multiplier) -> tuple[Array, Array, Array]:
        """D, R and the weight of each pair that has any."""
        outlier = self._parameters.evidence.outlier_share if self._log_expected is not None else 1.0
        anywhere = self._log_depths - math.log(self._segment.pipe.wall_thickness_mm)
        with np.errstate(divide="ignore"):
            physics = logsumexp(self._log_priors(others.log_values) + np.log(others.weights)[:, None], axis=0)
            log_prior = np.logaddexp(np.log1p(-outlier) + physics, math.log(outlier) + anywhere)
        log_weights = self._log_weights + log_prior[:, None]
        weights = np.exp(log_weights - logsumexp(log_weights))
        rows, columns = np.nonzero(weights > _NEGLIGIBLE)
        kept = weights[rows, columns]
        return np.exp(self._log_depths)[rows], np.exp(self._log_rates[rows, columns]), kept / kept.sum()

    def _length_mm(self) -> tuple[Array, float]:
        """The median by year, and the spread."""
        site, population, years = self.site, self._population, self._years_corroding
        if site.on_defect and site.length_mm is None:
            return _resistance.median_length_mm(population, years), population.length_spread
        length_mm = site.length_mm or self._parameters.evidence.thinning_length_mm
        grown_mm = population.length_growth_mm_per_year * np.maximum(years - years[0], 0)
        return length_mm + grown_mm, _MEASURED_LENGTH_SPREAD

    def _result(
        self, *, alive: Array, burst_now: float, new_bursts: Array, burst_share: Array, band: Array
    ) -> SiteForecast:
        """`burst_share` is the chance that a burst comes before the leak, whatever the depth."""
        # A defect can be past the leak depth and still hold gas, so only not having burst is evidence.
        doubted_burst = self._parameters.evidence.survival_doubt * burst_now
        possible = 1 - burst_now + doubted_burst
        within = min(alive[0] / possible, 1)
        before = np.maximum(alive[:-1], _LEAST_RESOLVED)
        annual, bursting, cumulative = np.zeros((3, HORIZON_YEARS + 1))
        years = self._years_left
        annual[:years] = 1 - within * alive[1:] / before
        if_within = np.where(alive[:-1] > _LEAST_RESOLVED, new_bursts / before, burst_share)
        bursting[:years] = doubted_burst / possible + within * if_within
        cumulative[1:] = np.clip(1 - alive / possible, 0, 1)[
            np.minimum(np.arange(1, HORIZON_YEARS + 1), years)
        ]
        burst_by = (doubted_burst + np.cumsum(np.maximum(new_bursts, 0))) / possible
        cumulative_burst = np.append(
            0,
            np.append(doubted_burst / possible, burst_by)[np.minimum(np.arange(1, HORIZON_YEARS + 1), years)],
        )
        low, median, high = band[:-1].T
        return SiteForecast(
            name=self.site.name,
            side=Side(self.site.side),
            depth_mm=Band(low=low, median=median, high=high),
            annual_probability=annual,
            annual_burst_probability=np.clip(bursting, 0, annual),
            cumulative_probability=cumulative,
            cumulative_burst_probability=np.minimum(cumulative_burst, cumulative),
        )


def _quantiles(values: Array, weights: Array) -> Array:
    mean = float(weights @ values)
    reach = 5 * math.sqrt(weights @ (values - mean) ** 2) + 1e-9
    edges = np.linspace(max(mean - reach, 0), min(mean + reach, float(values.max())) + 1e-9, 401)
    bins = np.clip((values - edges[0]) / (edges[1] - edges[0]), 0, 399).astype(np.intp)
    return floats(
        np.interp(BAND_PROBABILITIES, np.append(0, np.cumsum(np.bincount(bins, weights, 400))), edges)
    )
