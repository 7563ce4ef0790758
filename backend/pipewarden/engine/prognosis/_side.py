"""The forecast for one side of the wall across a zone. The two sides are independent."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.prognosis import _inspected
from pipewarden.engine.prognosis._growth import external_growth, internal_growths
from pipewarden.engine.prognosis._hazard import Hazard
from pipewarden.engine.prognosis._inputs import SegmentInput, Side
from pipewarden.engine.prognosis._multiplier import Multiplier
from pipewarden.engine.prognosis._parameters import YEARS_AHEAD, DefectPopulation, ModelParameters
from pipewarden.engine.prognosis._results import AHEAD, BAND_PROBABILITIES, Band, Belief, Growth, SiteForecast
from pipewarden.engine.prognosis._sites import SiteModel

_SURPRISE = 2.0  # a multiplier this many times the prior's is worth a flag


def population_of(side: Side, parameters: ModelParameters) -> DefectPopulation:
    return parameters.internal if side == Side.INTERNAL else parameters.external


class _SegmentModel:
    """All that does not depend on the segment's length, or on its neighbours."""

    def __init__(
        self, segment: SegmentInput, side: Side, growth: Growth, parameters: ModelParameters
    ) -> None:
        population = population_of(side, parameters)
        self.growth = growth
        self.hazard = Hazard(segment, self.growth, population, parameters.strength)
        log_multipliers = Multiplier.prior(population).log_values
        self.failures = self.hazard.given(log_multipliers)
        self.sites = []
        for site in segment.sites:
            # What was measured before a renewal, or on its day, is the old pipe.
            depths, rates = (
                tuple(each for each in readings if each.at_years > self.growth.years[0])
                for readings in (site.depths, site.rates)
            )
            if site.side == side and (depths or rates):
                current = replace(site, depths=depths, rates=rates)
                self.sites.append(SiteModel(current, segment, self.growth, population, parameters))
        self.site_log_likelihoods = [site.log_likelihood(log_multipliers) for site in self.sites]


@lru_cache(maxsize=32)
def _slot(segment: SegmentInput, side: Side, parameters: ModelParameters) -> list[_SegmentModel]:
    """Empty at first. Filling it afterwards lets the segments that are new be worked out together."""
    return []


def _models(segments: Sequence[SegmentInput], side: Side, parameters: ModelParameters) -> list[_SegmentModel]:
    keys = [replace(segment, length_m=0, inspected=None) for segment in segments]
    slots = {key: _slot(key, side, parameters) for key in keys}
    new = [key for key, slot in slots.items() if not slot]
    if side == Side.INTERNAL:
        growths = internal_growths(new, parameters)
    else:
        growths = {key: external_growth(key, parameters=parameters) for key in new}
    for key, growth in growths.items():
        slots[key].append(_SegmentModel(key, side, growth, parameters))
    return [slots[key][0] for key in keys]


@dataclass(frozen=True, kw_only=True, eq=False)
class SegmentSide:
    """Curves have a value for each coming year. All but `sites` describe the unseen defects."""

    growth: Growth
    depth_mm: Band
    leak_rate: Array
    burst_rate: Array
    low_rate: Array
    high_rate: Array
    annual_probability: Array
    first_leak_probability: Array  # that this side's first failure falls in that year, and is a leak
    first_burst_probability: Array
    km_survival_to_date: float  # how likely the prior finds it that a kilometre of this has lasted
    sites: list[SiteForecast]
    flags: tuple[str, ...]


class ZoneSide:
    """Segments combine given the multiplier, and are only then averaged over it."""

    def __init__(self, segments: Sequence[SegmentInput], side: Side, parameters: ModelParameters) -> None:
        self._segments, self._side = segments, side
        self.population = population_of(side, parameters)
        self.models = _models(segments, side, parameters)
        self.prior = Multiplier.prior(self.population)
        self._lengths_km = floats([segment.length_m / 1000 for segment in segments])
        to_date = self._lengths_km @ [model.failures.to_date for model in self.models]
        doubt = parameters.evidence.survival_doubt
        self.survival_likelihood = doubt + (1 - doubt) * np.exp(-to_date)
        by_site = [each for model in self.models for each in model.site_log_likelihoods]
        self._unseen_shares = np.ones((len(segments), YEARS_AHEAD, 1))
        for index, (segment, model) in enumerate(zip(segments, self.models, strict=True)):
            if inspected := _inspected.current_inspection(segment, parameters):
                self._unseen_shares[index, :, 0] = _inspected.unseen_shares(
                    inspected, model.growth, parameters
                )
                by_site.append(
                    _inspected.log_likelihood(
                        segment,
                        inspected,
                        side,
                        model.growth,
                        self.population,
                        self.prior.log_values,
                        parameters,
                    )
                )
        self.has_evidence = bool(by_site)
        self.sites_log_likelihood = sum(by_site, np.zeros_like(to_date))
        self._log_likelihood = np.log(self.survival_likelihood) + self.sites_log_likelihood
        self.posterior = self.prior.updated(self._log_likelihood)

    @cached_property
    def belief(self) -> Belief:
        prior, posterior = (np.exp(m.log_quantiles(BAND_PROBABILITIES)) for m in (self.prior, self.posterior))
        return Belief(prior=prior, posterior=posterior)

    @cached_property
    def hazards(self) -> Array:
        """Of the unseen defects, cumulative, by segment, year and multiplier."""
        yearly = self._unseen_shares * [model.failures.yearly for model in self.models]
        return sum_of_earlier_years(self._lengths_km[:, None] * yearly.swapaxes(0, 1)).swapaxes(0, 1)

    def cumulative_hazard(self) -> Array:
        return self.posterior.mean_hazard(self.hazards.sum(axis=0))

    @cached_property
    def _depth_factors(self) -> Array:
        return self.posterior.deepest_defect_quantiles(self.population, BAND_PROBABILITIES)

    def segment(self, index: int) -> SegmentSide:
        model, weights = self.models[index], self.posterior.weights
        unseen = self._unseen_shares[index]
        failures = replace(model.failures, yearly=unseen * model.failures.yearly)
        band_rates = unseen * model.hazard.given(np.log(self.belief.posterior[::2])).yearly
        yearly = self._lengths_km[index] * failures.yearly
        fails_in_year = -np.expm1(-yearly)
        fails_first = fails_in_year * np.exp(-sum_of_earlier_years(yearly))
        wall_mm = self._segments[index].pipe.wall_thickness_mm
        low, median, high = np.minimum(
            self._depth_factors[:, None] * model.growth.depth_mm[AHEAD][:-1], wall_mm
        )
        return SegmentSide(
            growth=model.growth,
            depth_mm=Band(low=low, median=median, high=high),
            leak_rate=(failures.yearly * failures.leak_share) @ weights,
            burst_rate=(failures.yearly * (1 - failures.leak_share)) @ weights,
            low_rate=band_rates.min(axis=1),
            high_rate=band_rates.max(axis=1),
            annual_probability=fails_in_year @ weights,
            first_leak_probability=(fails_first * failures.leak_share) @ weights,
            first_burst_probability=(fails_first * (1 - failures.leak_share)) @ weights,
            km_survival_to_date=float(np.exp(-failures.to_date) @ self.prior.weights),
            sites=[
                site.forecast(self.prior.updated(self._log_likelihood - own))
                for site, own in zip(model.sites, model.site_log_likelihoods, strict=True)
                if site.site.depths  # a probe is not part of the wall, and cannot fail
            ],
            flags=(
                *model.growth.flags,
                *(flag for site in model.sites for flag in site.flags),
                *self._surprise(),
            ),
        )

    def _surprise(self) -> list[str]:
        if (factor := self.belief.posterior[1] / self.belief.prior[1]) < _SURPRISE:
            return []
        return [
            f"Measurements in this zone put {self._side} corrosion at {factor:.1f} times what its inputs "
            "suggest, and it may be more. Check the inputs, and measure in the neighbouring zones."
        ]


def sum_of_earlier_years(yearly: Array) -> Array:
    total = np.zeros_like(yearly)
    np.cumsum(yearly[:-1], axis=0, out=total[1:])
    return total
