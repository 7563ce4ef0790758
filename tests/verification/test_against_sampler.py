"""The forecast against an independent sampler. `python -m` on this module prints the figures."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest

from pipewarden.engine.prognosis import Scenario, Side, forecast_zone, internal_growth
from tests.verification.sampler import DEFAULTS, plain_monte_carlo, sample_zone
from tests.verification.sampler_cases import CASES, WET, defect, pipe, trunk
from tests.verification.sampler_defect import draw_scores, lognormal

TOLERANCE = 0.25
WANTED_SAMPLER_ERROR, LARGEST_SAMPLER_ERROR = 0.05, 0.07
LOWEST, HIGHEST = 1e-7, 1e-1
YEARS = (0, 1, 10, 30)
DECADES = range(-7, -1)


@dataclass(frozen=True)
class Comparison:
    case: str
    place: str | None
    what: str
    forecast: float
    sampled: float
    standard_error: float

    @property
    def disagreement(self):
        return abs(self.forecast / self.sampled - 1) if self.sampled else math.inf

    @property
    def sampler_error(self):
        return self.standard_error / abs(self.sampled) if self.sampled else math.inf

    def __str__(self):
        return (
            f"{self.case}, {self.what}: forecast {self.forecast:.3g}, "
            f"sampled {self.sampled:.3g} ± {self.sampler_error:.1%}"
        )


@cache
def compare(case):
    """Samples afresh with more draws until its own error is small, whether or not the two agree."""
    for count in (256, 1024, 4096):
        found = _compare(case, count)
        if all(each.sampler_error < WANTED_SAMPLER_ERROR for each in found):
            break
    return found


def _compare(case, count):
    """A value counts if either side puts it in range, so that a false zero cannot hide."""
    segments, parameters = CASES[case]
    zone = forecast_zone(segments, parameters=parameters)
    found = []
    sampled = sample_zone(segments, parameters, seed=[count, *case.encode()], count=count)
    for (index, place, name), estimate in sampled.items():
        result = zone if index is None else zone.segments[index]
        if place:
            result = next(site for site in result.sites if site.name == place)
        where = "zone" if index is None else place or f"segment {index}"
        for year in YEARS:
            values = getattr(result, name)[year], estimate.value[year]
            if any(LOWEST <= value <= HIGHEST for value in values):
                what = f"{where}, {name} at {year} y"
                found.append(Comparison(case, place, what, *values, estimate.standard_error[year]))
    return found


def all_comparisons():
    return [each for case in CASES for each in compare(case)]


def by_decade(comparisons):
    counts = Counter(math.floor(math.log10(each.sampled)) for each in comparisons if each.sampled > 0)
    return {f"1e{decade}": counts[decade] for decade in DECADES}


def summary():
    """Disagreements and errors are shares of the sampled value."""
    comparisons = all_comparisons()
    disagreements = [each.disagreement for each in comparisons]
    errors = [each.sampler_error for each in comparisons]
    return {
        "zones": len(CASES),
        "segments": sum(len(segments) for segments, _ in CASES.values()),
        "comparisons": len(comparisons),
        "of measured places": sum(each.place is not None for each in comparisons),
        "by decade": by_decade(comparisons),
        "worst disagreement": float(np.max(disagreements)),
        "median disagreement": float(np.median(disagreements)),
        "worst sampler error": float(np.max(errors)),
        "median sampler error": float(np.median(errors)),
        "worst comparison": str(comparisons[np.argmax(disagreements)]),
    }


@pytest.mark.parametrize("case", CASES)
def test_the_forecast_agrees_with_the_sampler(case):
    comparisons = compare(case)
    assert len(comparisons) >= 10
    # Written so that a NaN fails.
    assert [str(each) for each in comparisons if not each.sampler_error < LARGEST_SAMPLER_ERROR] == []
    assert [str(each) for each in comparisons if not each.disagreement < TOLERANCE] == []


def test_the_comparisons_cover_every_decade():
    comparisons = all_comparisons()
    assert len(CASES) >= 24
    assert min(by_decade(comparisons).values()) >= 20
    assert min(by_decade(each for each in comparisons if each.place).values()) >= 3


def test_the_cumulative_split_of_a_place_that_may_be_past_a_limit():
    segment = pipe(609.6, 9.5, "X52", 0.72, 40, sites=(defect(0.75, (0, 5.1), length_mm=300),))
    sampled = sample_zone([segment], seed=1, count=1024)[0, None, "cumulative_leak_probability"]
    forecast = forecast_zone([segment]).segments[0].cumulative_leak_probability
    assert forecast[10] == pytest.approx(sampled.value[10], rel=TOLERANCE)


def test_plain_monte_carlo_agrees_with_the_sampler():
    # A dry new kilometre with one defect in it fails as that defect does.
    segment = pipe(406.4, 4, "X52", 0.72, 0, coating_life_years=3, wetting_fraction=0)
    parameters = replace(DEFAULTS, external=replace(DEFAULTS.external, density_per_km=1))
    plain = plain_monte_carlo(segment, 2_000_000, seed=1, side=Side.EXTERNAL, parameters=parameters)
    sampled = sample_zone([segment], parameters, seed=1)[0, None, "cumulative_probability"]
    assert plain.standard_error < 0.03 * plain.value
    assert sampled.value[30] == pytest.approx(plain.value, abs=3 * plain.standard_error)


def _yearly_growth_mm(segment, scenario, count, rng):
    """A row for each draw of conditions: what each coming year would add under them alone."""
    steady = replace(DEFAULTS, scenario=Scenario(**dict.fromkeys(vars(scenario).keys() - {"hold_days"}, 0)))
    mean, scores = segment.future, draw_scores(7, count, rng)
    drawn = {
        "pressure_mpa": lognormal(mean.pressure_mpa, scenario.pressure_cov, scores[0]),
        "gas_velocity_m_s": lognormal(mean.gas_velocity_m_s, scenario.velocity_cov, scores[1]),
        "co2_mol_percent": lognormal(mean.co2_mol_percent, scenario.co2_cov, scores[2]),
        "h2s_mol_percent": lognormal(mean.h2s_mol_percent, scenario.h2s_cov, scores[3]),
        "chloride_ppm": lognormal(mean.chloride_ppm, scenario.chloride_cov, scores[4]),
        "temperature_c": mean.temperature_c + scenario.temperature_sd_c * scores[5],
        "ph": mean.ph + scenario.ph_sd * scores[6],
    }
    futures = [replace(mean, **{name: each[row] for name, each in drawn.items()}) for row in range(count)]
    curves = [internal_growth(replace(segment, future=each), parameters=steady).depth_mm for each in futures]
    return np.diff(curves)[:, -31:-1]


def _square_wave_mm(yearly_mm, hold_years, paths, rng):
    """Growth from now to each of 1 to 30 years, with a row for each simulated path."""
    start, grown_mm = np.zeros((paths, 1)), np.zeros((paths, 30))
    year = np.arange(30)
    while start.min() < 30:
        end = start + rng.exponential(hold_years, start.shape)
        overlap = np.clip(end - year, 0, 1) - np.clip(start - year, 0, 1)
        grown_mm += overlap * yearly_mm[rng.integers(len(yearly_mm), size=paths)]
        start = end
    return grown_mm.cumsum(axis=1)


WAVES = {
    "sour": (WET | {"ph": 6.5, "temperature_c": 25}, Scenario(hold_days=30)),
    "sweet": ({"wetting_fraction": 0.1, "h2s_mol_percent": 0, "ph": 5.5}, Scenario(hold_days=365)),
    "sandy": (
        WET | {"ph": 5.5, "sand_kg_s": 0.05, "bend_radius_diameters": 3},
        Scenario(hold_days=120, velocity_cov=0.2),
    ),
    "near the limits of microbes": (WET | {"ph": 5.5, "temperature_c": 15}, Scenario(hold_days=30)),
}
_MISSES_RAMPS = pytest.mark.xfail(
    strict=True, reason="three points at ±1.7 deviations miss the fall of microbes below pH 5 and 10 °C"
)


@cache
def _growth_and_simulation(wave):
    given, scenario = WAVES[wave]
    segment, rng = trunk(10, **given), np.random.default_rng(3)
    yearly_mm = _yearly_growth_mm(segment, scenario, 512, rng)
    simulated_mm = _square_wave_mm(yearly_mm, scenario.hold_days / 365.25, 6000, rng)
    return internal_growth(segment, parameters=replace(DEFAULTS, scenario=scenario)), simulated_mm


@pytest.mark.parametrize("wave", WAVES)
def test_internal_growth_has_the_mean_of_a_simulated_square_wave(wave):
    growth, simulated_mm = _growth_and_simulation(wave)
    assert growth.depth_mm[-31:-1] - growth.depth_mm[-32] == pytest.approx(
        simulated_mm.mean(axis=0), rel=0.01
    )


@pytest.mark.parametrize(
    "wave", ["sour", "sweet", "sandy", pytest.param("near the limits of microbes", marks=_MISSES_RAMPS)]
)
def test_internal_growth_has_the_variance_of_a_simulated_square_wave(wave):
    growth, simulated_mm = _growth_and_simulation(wave)
    assert growth.variance_mm2[-31:-1] == pytest.approx(simulated_mm.var(axis=0), rel=0.15)


if __name__ == "__main__":
    for label, figure in summary().items():
        print(f"{label}: {figure:.1%}" if isinstance(figure, float) else f"{label}: {figure}")
