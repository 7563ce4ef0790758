"""An importance sampler of the continuous model, written from docs/corrosion-model.md.

It shares only the physics curves with the engine. A defect's variables are sampled, and the zone's
multiplier is summed over fixed scores. Standard errors come from independent replicates.
"""

import math
from dataclasses import dataclass

import numpy as np

from pipewarden.engine.prognosis import ModelParameters, Side
from tests.verification.sampler_defect import (
    LEAK_FRACTION,
    TIMES,
    burst_pressure_mpa,
    curve_log_moments,
    lognormal,
    normal_density,
    strength_log_moments,
    unseen_hazards,
)
from tests.verification.sampler_place import GROWTH, Place, Source

DEFAULTS = ModelParameters()
_ZONE_SCORES = np.arange(-6, 9.1, 1 / 3)
_CHUNK = 1 << 15


@dataclass(frozen=True)
class Estimate:
    value: np.ndarray
    standard_error: np.ndarray


def _by_year_start(yearly):
    """Running totals at 0 to 30 years."""
    return np.cumsum(np.concatenate([np.zeros_like(yearly[:1]), yearly[:-1]]), axis=0)


def _unseen_source(hazards, length_km, posterior):
    annual = -np.expm1(-length_km * hazards.yearly)
    first = np.exp(-length_km * _by_year_start(hazards.yearly)) * annual
    return Source(
        rate=hazards.yearly @ posterior,
        leak_rate=hazards.yearly_leak @ posterior,
        annual=annual @ posterior,
        first=first @ posterior,
        first_leak=first * hazards.yearly_leak / np.maximum(hazards.yearly, 1e-300) @ posterior,
    )


def _segment_results(sources):
    rate, leak_rate, annual, first, first_leak = (
        np.array([vars(source)[name] for source in sources]) for name in vars(sources[0])
    )
    before = _by_year_start(first.T).T
    at_midyear = np.maximum(1 - before - first / 2, 1e-300)
    others_intact = at_midyear.prod(axis=0) / at_midyear
    return {
        "rate_per_km_year": rate.sum(axis=0),
        "leak_rate_per_km_year": leak_rate.sum(axis=0),
        "burst_rate_per_km_year": (rate - leak_rate).sum(axis=0),
        "annual_probability": 1 - (1 - annual).prod(axis=0),
        "cumulative_probability": 1 - (1 - before).prod(axis=0),
        "cumulative_leak_probability": _by_year_start((others_intact * first_leak).sum(axis=0)),
        "cumulative_burst_probability": _by_year_start((others_intact * (first - first_leak)).sum(axis=0)),
    }


def _replicate(segments, growths, places, parameters, count, rng):
    results, sources = {}, [[] for _ in segments]
    lengths_km = [segment.length_m / 1000 for segment in segments]
    zone_intact = np.ones(TIMES - 1)
    for side in Side:
        population, doubt = getattr(parameters, side), parameters.evidence.survival_doubt
        log_multipliers = math.log(population.median_multiplier) + population.zone_spread * _ZONE_SCORES
        hazards = [
            unseen_hazards(segment, growth, population, parameters.strength, log_multipliers, count, rng)
            for segment, growth in zip(segments, growths[side], strict=True)
        ]
        to_date = np.dot(lengths_km, [each.now for each in hazards])
        survived = normal_density(_ZONE_SCORES) * (doubt + (1 - doubt) * np.exp(-to_date))
        here = {key: place for key, place in places.items() if place.site.side == side}
        likelihoods = {key: place.draw(log_multipliers, 4 * count, rng) for key, place in here.items()}

        posterior = _posterior(survived, likelihoods)
        for index, each in enumerate(hazards):
            sources[index].append(_unseen_source(each, lengths_km[index], posterior))
        in_zone = np.tensordot(lengths_km, [each.yearly for each in hazards], axes=1)
        zone_intact *= np.exp(-_by_year_start(in_zone)) @ posterior
        for key, place in here.items():
            if place.site.depths:
                source = place.failure(_posterior(survived, likelihoods, without=key), rng)
                sources[key[0]].append(source)
                zone_intact *= 1 - _by_year_start(source.first)
                results[*key, "annual_probability"] = source.annual
                results[*key, "annual_burst_probability"] = source.annual - source.leak_rate
                results[*key, "cumulative_probability"] = _by_year_start(source.first)
    for index, each in enumerate(sources):
        results |= {(index, None, name): curve for name, curve in _segment_results(each).items()}
    return results | {(None, None, "cumulative_hazard"): -np.log(np.maximum(zone_intact, 1e-300))}


def _posterior(survived, likelihoods, without=None):
    weights = survived * math.prod(each for key, each in likelihoods.items() if key != without)
    return weights / weights.sum()


def sample_zone(segments, parameters=DEFAULTS, *, seed, replicates=8, count=256):
    """Curves for 0 to 30 years, by segment index (or None), place name (or None) and the result's name."""
    rng = np.random.default_rng(seed)
    growths = {side: [GROWTH[side](each, parameters=parameters) for each in segments] for side in Side}
    places = {
        (index, site.name): Place(segment, site, parameters)
        for index, segment in enumerate(segments)
        for site in segment.sites
    }
    runs = [_replicate(segments, growths, places, parameters, count, rng) for _ in range(replicates)]
    curves = {key: np.array([run[key] for run in runs]) for key in runs[0]}
    return {
        key: Estimate(each.mean(axis=0), each.std(axis=0, ddof=1) / math.sqrt(replicates))
        for key, each in curves.items()
    }


def plain_monte_carlo(segment, samples, seed, *, side=Side.EXTERNAL, parameters=DEFAULTS):
    """The share of unseen defects that have failed by year 30, with the multiplier at its prior."""
    rng = np.random.default_rng(seed)
    pipe, strength, population = segment.pipe, parameters.strength, getattr(parameters, side)
    growth = GROWTH[side](segment, parameters=parameters)
    centre, wave_spread = curve_log_moments(growth.depth_mm[-2], growth.variance_mm2[-2])
    median_depth_mm = population.median_multiplier * math.exp(centre)
    depth_spread = math.hypot(population.zone_spread, population.defect_spread, wave_spread)
    median_length_mm = (
        population.initial_length_mm + population.length_growth_mm_per_year * growth.years_corroding[-2]
    )
    strength_centre, strength_spread = strength_log_moments(strength)
    failures = 0
    for start in range(0, samples, _CHUNK):
        count = min(_CHUNK, samples - start)
        load_mpa = segment.peak_pressure_mpa * lognormal(1, strength.load_cov, rng.standard_normal(count))
        proof_mpa = np.maximum(load_mpa, pipe.hydrotest_pressure_mpa)
        wall_mm, factor, pending = np.empty(count), np.empty(count), np.arange(count)
        while pending.size:  # pipe that would not have held is drawn again, under the same load
            scores = rng.standard_normal((2, pending.size))
            walls_mm = pipe.wall_thickness_mm * lognormal(
                strength.wall_ratio_mean, strength.wall_ratio_cov, scores[0]
            )
            factors = np.exp(strength_centre + strength_spread * scores[1])
            wall_mm[pending], factor[pending] = walls_mm, factors
            sound_mpa = factors * burst_pressure_mpa(strength.method, pipe, walls_mm, 0.0, 1.0)
            pending = pending[sound_mpa < proof_mpa[pending]]
        relative_depth = median_depth_mm * np.exp(depth_spread * rng.standard_normal(count)) / wall_mm
        length_mm = median_length_mm * np.exp(population.length_spread * rng.standard_normal(count))
        burst_mpa = factor * burst_pressure_mpa(
            strength.method, pipe, wall_mm, np.minimum(relative_depth, LEAK_FRACTION), length_mm
        )
        failures += np.count_nonzero((relative_depth > LEAK_FRACTION) | (burst_mpa < load_mpa))
    share = failures / samples
    return Estimate(share, math.sqrt(share * (1 - share) / samples))
