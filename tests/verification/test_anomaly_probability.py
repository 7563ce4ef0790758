"""An inspected anomaly's forecast against plain sampling of the model that docs/inspections.md states."""

from dataclasses import replace

import numpy as np
import pytest

from pipewarden.engine.prognosis import Anomalies, Inspected, Work, WorkKind, forecast_zone
from tests.verification.sampler_cases import pipe

SEGMENT = pipe(609.6, 9.5, "X52", 0.72, 40)
YEARS_AGO = 3


def inspected(segment=SEGMENT, offsets_m=(10.0,), **given):
    values = {
        "is_internal": False,
        "wall_mm": 9.5,
        "smys_mpa": segment.pipe.smys_mpa,
        "length_mm": 40.0,
        "depth": 0.4,
        "depth_error": 0.06,
    }
    values |= {"log_rate": np.log(0.01), "log_rate_error": 0.5, "correlation": 0.4, "is_real": 1.0} | given
    anomalies = Anomalies(
        offset_m=np.array(offsets_m),
        **{name: np.full(len(offsets_m), value) for name, value in values.items()},
    )
    deepest = values["depth"] if len(offsets_m) else 0
    return replace(
        segment,
        inspected=Inspected(
            at_years=-YEARS_AGO, anomalies=anomalies, deepest_internal=0, deepest_external=deepest
        ),
    )


def forecast(segment):
    return forecast_zone([segment]).segments[0]


def sampled(depth, length_mm, count=1_500_000):
    rng, own = np.random.default_rng(1), SEGMENT.pipe

    def lognormal(mean, cov):
        return mean / np.sqrt(1 + cov**2) * np.exp(np.sqrt(np.log1p(cov**2)) * rng.standard_normal(count))

    first, second = rng.standard_normal((2, count))
    rate = 0.01 * np.exp(0.5 * (0.4 * first + np.sqrt(1 - 0.4**2) * second))
    wall_mm, load_mpa = lognormal(1.01 * 9.5, 0.01), SEGMENT.peak_pressure_mpa * lognormal(1, 0.03)
    sound_mpa = 2 * wall_mm * (own.smys_mpa + 68.95) / 609.6 * lognormal(1.1, 0.032) * lognormal(1.297, 0.258)
    z = ((length_mm + 15 + YEARS_AGO) * np.exp(0.2 * rng.standard_normal(count))) ** 2 / (609.6 * wall_mm)
    bulging = np.where(
        z > 50, 0.032 * z + 3.3, np.sqrt(1 + 0.6275 * np.minimum(z, 50) - 0.003375 * np.minimum(z, 50) ** 2)
    )

    def state(year):
        x = depth + 0.06 * first + rate * (year + YEARS_AGO)
        area = 0.85 * np.clip(x, 0, 0.8)
        return sound_mpa * (1 - area) / (1 - area / bulging) < load_mpa, x > 0.8

    weights = (sound_mpa > np.maximum(own.hydrotest_pressure_mpa, load_mpa)) * np.where(state(0)[0], 0.2, 1)
    return [np.average(np.logical_or(*state(year)), weights=weights) for year in (1, 10, 30)]


@pytest.mark.parametrize(("depth", "length_mm"), [(0.55, 20.0), (0.35, 120.0), (0.45, 600.0)])
def test_agrees_with_plain_sampling(depth, length_mm):
    ours = forecast(inspected(depth=depth, length_mm=length_mm)).anomalies.cumulative[0, [1, 10, 30]]
    assert ours == pytest.approx(sampled(depth, length_mm), rel=0.25)


def test_the_rate_is_that_of_the_worst_kilometre():
    segment = replace(SEGMENT, length_m=2000)
    near, apart = (forecast(inspected(segment, (10.0, other_m), depth=0.7)) for other_m in (500.0, 1500.0))
    alone = near.anomalies.annual[0, 0]
    assert [near.rate_per_km_year[0], apart.rate_per_km_year[0]] == pytest.approx(
        [2 * alone, alone], rel=0.02
    )
    assert apart.failures_per_year[0] == pytest.approx(2 * alone, rel=0.02)


def test_a_clean_run_earns_credit_and_a_deep_anomaly_raises_its_zone():
    before, clean, deep = (
        forecast_zone([each]) for each in (SEGMENT, inspected(offsets_m=()), inspected(depth=0.7))
    )
    assert clean.segments[0].rate_per_km_year[0] < before.segments[0].rate_per_km_year[0] / 5
    assert deep.multipliers["external"].posterior[1] > 1.2 * before.multipliers["external"].posterior[1]


def test_work_since_the_run_counts():
    def after(kind, at_years):
        return forecast(inspected(replace(SEGMENT, work=(Work(kind=kind, at_years=at_years),)))).anomalies

    plain = forecast(inspected()).anomalies
    assert after(WorkKind.REPLACEMENT, -1) is None
    assert after(WorkKind.REPLACEMENT, 5).annual[0].tolist() == [*plain.annual[0, :5], *[0] * 26]
    assert after(WorkKind.RECOATING, 0).cumulative[0, 15] < plain.cumulative[0, 15] / 10
