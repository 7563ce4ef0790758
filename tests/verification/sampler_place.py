"""A measured place of docs/corrosion-model.md, by importance sampling of its depth and rate.

It leaves out the widening of errors and the clipping of negative fits, so give it readings that need neither.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from pipewarden.engine.prognosis import Mechanism, Side, external_growth, internal_growth
from tests.verification.sampler_defect import (
    LEAK_FRACTION,
    TIMES,
    Limits,
    curve_log_moments,
    draw_scores,
    normal_density,
    widened,
)

GROWTH = {Side.INTERNAL: internal_growth, Side.EXTERNAL: external_growth}


@dataclass(frozen=True)
class Source:
    """One independent way for a segment to fail, by year: a side's unseen defects, or a measured place."""

    rate: np.ndarray
    leak_rate: np.ndarray
    annual: np.ndarray
    first: np.ndarray  # the probability that its first failure falls in that year
    first_leak: np.ndarray


class Place:
    """A measured place, with a proposal for ln D and ln R that centres on its readings."""

    def __init__(self, segment, site, parameters):
        self.segment, self.site, self._parameters = segment, site, parameters
        self._population = getattr(parameters, site.side)
        expected = self._growth = GROWTH[site.side](segment, parameters=parameters)
        years = expected.years
        if site.side == Side.EXTERNAL:
            first_age = min(reading.at_years for reading in site.depths + site.rates) - years[0]
            self._growth = external_growth(segment, parameters=parameters, latest_onset_years=first_age / 2)

        def curve_mm(growth):
            general_mm = [growth.mechanisms_mm.get(m) for m in (Mechanism.UNIFORM, Mechanism.EROSION)]
            return growth.depth_mm if site.on_defect else sum(general_mm)

        self._h_mm = h_mm = curve_mm(self._growth) + 1e-4 * (years - years[0] + 0.1)
        at_depths = np.interp([reading.at_years for reading in site.depths], years, h_mm)
        if site.depths:
            self._h0_mm = np.average(at_depths, weights=[reading.error**-2 for reading in site.depths])
        else:
            self._h0_mm = np.interp(max(reading.at_years for reading in site.rates), years, h_mm)
        self._log_g0 = math.log(max(np.interp(self._h0_mm, h_mm, curve_mm(expected)), 1e-30))

        slices = np.searchsorted(years, [reading.at_years for reading in site.rates]) - 1
        slopes = (np.diff(h_mm) / np.diff(years))[np.maximum(slices, 0)]
        is_depth = np.append(np.ones(len(site.depths)), np.zeros(len(site.rates)))
        design = np.column_stack([is_depth, np.append(at_depths - self._h0_mm, slopes) / self._h0_mm])
        readings = site.depths + site.rates
        covariance = np.diag([reading.error**2 for reading in readings])
        root = np.linalg.cholesky(covariance + site.shared_error_mm**2 * np.outer(is_depth, is_depth))
        self._design = np.linalg.solve(root, design)
        self._values = np.linalg.solve(root, [reading.value for reading in readings])
        self._proposal = self._fit_proposal()

    def _fit_proposal(self):
        """Normals of ln D, ln R and the wall's score: about the fit, toward fast growth, and the prior."""
        rate_spread = self._parameters.evidence.rate_spread
        prior = max(self._log_g0 + math.log(self._population.median_multiplier), -10)

        def misfit(point):
            loose = [(point[0] - prior) / 2, (point[1] - point[0]) / rate_spread, point[2]]
            return np.append(self._design @ np.exp(point[:2]) - self._values, loose)

        fit = least_squares(misfit, np.zeros(3))
        root = np.linalg.cholesky(np.linalg.inv(fit.jac.T @ fit.jac))
        broad = np.array([[2, 0, 0], [2, 1.5 * rate_spread, 0], [0, 0, 1]])
        return [
            *((fit.x, scale * root) for scale in (1.2, 2, 3.5)),
            (fit.x + 3 * root[:, 1], root * [1, 1.5, 1]),
            (np.array([prior, prior, 0]), broad),
        ]

    def draw(self, log_multipliers, count, rng):
        """Draws afresh, and gives the likelihood of each multiplier as the zone takes it."""
        blocks = [draw_scores(6, count, rng) for _ in self._proposal]
        points = np.hstack(
            [centre[:, None] + root @ b[:3] for b, (centre, root) in zip(blocks, self._proposal, strict=True)]
        )
        proposed = sum(
            normal_density(np.linalg.inv(root) @ (points - centre[:, None])).prod(axis=0)
            / np.linalg.det(root)
            for centre, root in self._proposal
        )
        log_d, log_r, wall_scores = points
        self._scores, self._d_and_r_mm = (wall_scores, *np.hstack(blocks)[3:]), np.exp(points[:2])
        misfit = ((self._design @ self._d_and_r_mm - self._values[:, None]) ** 2).sum(axis=0)
        evidence, spread = self._parameters.evidence, self._population.defect_spread
        prior = normal_density((log_r - log_d) / evidence.rate_spread) * normal_density(wall_scores)
        self._weight = np.exp((misfit.min() - misfit) / 2) * prior / proposed
        self._log_d_density = (
            normal_density((log_d - log_multipliers[:, None] - self._log_g0) / spread) / spread
        )
        likelihood = self._log_d_density @ self._weight + 1e-300
        doubt = evidence.site_doubt
        taken = (1 - doubt) * likelihood + doubt * np.maximum.accumulate(likelihood)
        return taken / taken.max()

    def _length_mm(self, scores):
        population, corroding_years = self._population, self._growth.years_corroding[-TIMES:]
        grown_mm = population.length_growth_mm_per_year * corroding_years
        if self.site.on_defect and self.site.length_mm is None:
            return np.outer(
                population.initial_length_mm + grown_mm, np.exp(population.length_spread * scores)
            )
        now_mm = self.site.length_mm or self._parameters.evidence.thinning_length_mm
        return np.outer(now_mm + grown_mm - grown_mm[0], np.exp(0.2 * scores))

    def failure(self, other_evidence, rng):
        """`other_evidence` is the posterior of the multiplier without this place."""
        evidence, nominal_mm = self._parameters.evidence, self.segment.pipe.wall_thickness_mm
        d_mm, r_mm = self._d_and_r_mm
        wall_scores, wave_scores, length_scores, load_scores = self._scores
        flat = d_mm / nominal_mm * (d_mm < 1.5 * nominal_mm)
        prior = (
            1 - evidence.outlier_share
        ) * other_evidence @ self._log_d_density + evidence.outlier_share * flat
        limits = Limits(self.segment, self._parameters.strength, wall_scores, load_scores, rng)
        length_scores, length_weight = widened(length_scores, 0.5, 1.3)

        _, spreads = curve_log_moments(self._growth.depth_mm[-TIMES:], self._growth.variance_mm2[-TIMES:])
        wave_scores, wave_weight = widened(wave_scores, 0, 1 + min(10 * spreads.max(), 1))
        h_mm = self._h_mm[-TIMES:, None] * np.exp(spreads[:, None] * (wave_scores - spreads[:, None] / 2))
        relative_depth = np.maximum(d_mm + r_mm * (h_mm / self._h0_mm - 1), 0) / limits.wall_mm
        leaked = relative_depth > LEAK_FRACTION
        burst = limits.burst(np.minimum(relative_depth, LEAK_FRACTION), self._length_mm(length_scores))

        # Whether it leaks does not depend on length or load, whose weights would only add noise there.
        weight = self._weight * prior * wave_weight * limits.held_weight
        weight /= weight.sum()
        burst *= length_weight * limits.load_weight
        burst_now = burst[0] @ weight
        within = (~leaked * (1 - burst)) @ weight
        bursts = (~leaked[:-1] * np.diff(burst, axis=0)) @ weight
        leaks = -np.diff(within) - bursts

        n = 1 - (1 - evidence.survival_doubt) * burst_now
        past_limit = 1 - within[0] / n
        past_leak = past_limit - evidence.survival_doubt * burst_now / n
        # Once no draw is left within the limits, the sampler cannot say what a survivor would do.
        at_risk = (1 - past_limit) / np.where(within[:-1] > 1e-100, within[:-1], np.nan)
        annual = 1 - at_risk * within[1:]
        is_first_year = np.arange(TIMES - 1) == 0
        return Source(
            rate=annual,
            leak_rate=past_leak + at_risk * leaks,
            annual=annual,
            first=past_limit * is_first_year + (leaks + bursts) / n,
            first_leak=past_leak * is_first_year + leaks / n,
        )
