"""What recorded work and measurements do to a forecast."""

import math

import numpy as np
import pytest

from pipewarden.engine.prognosis import (
    Mechanism,
    Reading,
    Side,
    Site,
    Work,
    external_growth,
    forecast_zone,
    internal_growth,
    sensitivities,
)
from tests.support.segments import forecast, segment

NOW = -32  # in a lifetime curve


def defect(*readings, side=Side.EXTERNAL, **options):
    depths = tuple(Reading(at_years=at, value=mm, error=error) for at, mm, error in readings)
    return (Site(name="Dig", side=side, on_defect=True, depths=depths, **options),)


def probe(rate):
    rates = (Reading(at_years=-0.1, value=rate, error=0.002),)
    return (Site(name="Probe", side=Side.INTERNAL, on_defect=False, rates=rates),)


@pytest.mark.parametrize(
    ("work", "years_saved"),
    [
        (Work(kind="pigging", at_years=0.5), 0.95 * 14 / 365.25),
        (Work(kind="inhibitor", at_years=0.5), 0.9487 * -math.expm1(-0.023 * 30) / 0.023 / 365.25),
        (Work(kind="internal_coating", at_years=2), 0.95 * 5),
        (Work(kind="pigging", at_years=1, every_days=100, until_years=2), 4 * 0.95 * 14 / 365.25),
        (Work(kind="recoating", at_years=1), 0),
    ],
)
def test_a_treatment_saves_its_share_of_a_steady_rate(work, years_saved):
    plain, treated = (
        internal_growth(segment(work=w)).mechanisms_mm[Mechanism.UNIFORM] for w in ((), (work,))
    )
    assert (plain[-1] - treated[-1]) / (plain[-1] - plain[-2]) == pytest.approx(years_saved, rel=0.02)


def test_recoating_pauses_the_outside_for_twenty_years():
    plain, recoated = (
        external_growth(segment(work=w)).depth_mm[NOW:] for w in ((), (Work(kind="recoating", at_years=2),))
    )
    assert recoated[2:23] == pytest.approx(plain[2])
    assert recoated[22:] == pytest.approx(plain[2:12])


@pytest.mark.parametrize("at_years", [-12.5, 0, 8])
def test_replaced_pipe_grows_like_new_pipe(at_years):
    given = {"coating_life_years": 20, "wetting_fraction": 0.1}
    replaced = forecast(work=(Work(kind="replacement", at_years=at_years),), **given)
    new = forecast(age_years=max(-at_years, 0), **given)
    wait = max(at_years, 0) + 1
    for side in Side:
        assert replaced.growth[side].depth_mm[NOW + wait :] == pytest.approx(
            new.growth[side].depth_mm[NOW + 1 :][: 32 - wait]
        )
    if at_years <= 0:
        assert replaced.rate_per_km_year == pytest.approx(new.rate_per_km_year)
    else:
        assert replaced.rate_per_km_year[:8] == pytest.approx(forecast(**given).rate_per_km_year[:8])
        assert replaced.rate_per_km_year[8] < 1e-4 * replaced.rate_per_km_year[7]


def test_a_precise_series_gives_its_own_depth_and_rate():
    [site] = forecast(sites=defect(*((-year, 4 - 0.2 * year, 0.01) for year in range(4)))).sites
    assert site.depth_mm.median[0] == pytest.approx(4, abs=0.03)
    assert site.depth_mm.median[1] - site.depth_mm.median[0] == pytest.approx(0.2, rel=0.1)


def test_a_larger_error_leaves_a_wider_band_nearer_the_prior():
    precise, rough = (forecast(sites=defect((0, 3, error))).sites[0].depth_mm for error in (0.05, 1.5))
    assert precise.high[0] - precise.low[0] == pytest.approx(2 * 1.645 * 0.05, rel=0.05)
    assert rough.high[0] - rough.low[0] > 2
    assert rough.median[0] < precise.low[0]


@pytest.mark.parametrize("coating_life_years", [15, 100])
def test_a_defect_past_the_leak_depth_needs_repair_until_it_gets_one(coating_life_years):
    given = {"coating_life_years": coating_life_years, "sites": defect((-1, 8.5, 0.1))}
    recoated = forecast(work=(Work(kind="recoating", at_years=-1),), **given)
    assert recoated.rate_per_km_year.min() > 0.99
    assert forecast(work=(Work(kind="repair", at_years=-1),), **given).rate_per_km_year[0] < 1e-9
    planned = forecast(work=(Work(kind="repair", at_years=3),), **given).rate_per_km_year
    assert planned[2] > 0.99 > 1e-5 > planned[3]


def test_deeper_or_longer_is_never_safer():
    by_depth = [
        forecast(sites=defect((-0.5, mm, 0.3))).cumulative_probability[10] for mm in np.arange(0.0, 9.5, 0.75)
    ]
    assert np.all(np.diff(by_depth) >= 0)
    short, long = (forecast(sites=defect((0, 4.5, 0.1), length_mm=mm)).sites[0] for mm in (20, 400))
    assert long.annual_burst_probability[0] > 100 * short.annual_burst_probability[0]


def test_a_probe_moves_the_whole_zone_and_a_quiet_one_earns_limited_credit():
    def neighbour(sites):
        return forecast_zone([segment(wetting_fraction=0.1, sites=sites), segment()]).segments[1]

    quiet, unknown, busy = neighbour(probe(0)), neighbour(()), neighbour(probe(0.4))
    rates = [each.internal_rate_per_km_year[10] for each in (quiet, unknown, busy)]
    assert 0.2 * rates[1] < rates[0] < rates[1] < rates[2] / 10
    assert (
        quiet.internal_depth_mm.median[0]
        < unknown.internal_depth_mm.median[0]
        < busy.internal_depth_mm.median[0]
    )
    assert busy.external_rate_per_km_year == pytest.approx(unknown.external_rate_per_km_year)
    assert any("times what its inputs suggest" in flag for flag in busy.flags)


def test_a_sensitivity_is_the_forecast_with_that_input_moved():
    found = {each.input: each for each in sensitivities([segment()], 0)}
    assert found["pipe.wall_thickness_mm"].lower_rate_per_km_year == pytest.approx(
        forecast(wall_thickness_mm=0.9 * 9.525).rate_per_km_year
    )
    assert found["conditions.temperature_c"].higher_rate_per_km_year == pytest.approx(
        forecast(temperature_c=25).rate_per_km_year
    )
    assert not found.keys() & {"conditions.sand_kg_s", "conditions.ph"}
